// What needs attention in a project.

import { ask, gql } from "../api.js";
import { button, dialog } from "../dialogs.js";
import { card, empty, h, input, labelled, link, loaded, select, table } from "../dom.js";
import { count, likelihood, rest, whole } from "../format.js";
import { ODDS } from "../project.js";
import { go } from "../routes.js";
import { matrixChart, paretoChart } from "./charts.js";
import { attention } from "./attention.js";

async function settings(project, now) {
  const { schemes } = await ask(gql`
    {
      schemes {
        nodes {
          name
          title
        }
      }
    }
  `);
  const content = [
    labelled(
      "Rating scheme",
      select({ name: "scheme" }, [
        ["", `Keep: ${now.scheme.title}`],
        ...schemes.map((it) => [it.name, it.title]),
      ]),
      "No rating is converted.",
    ),
    labelled(
      "Mission time in hours",
      input({ name: "hours", type: "number", min: 0, step: "any", value: now.missionTime }),
      "Turns failure rates into probabilities.",
    ),
  ];
  await dialog("Settings", content, {
    async Save({ scheme, hours }) {
      if (scheme) await project.write("setScheme", { scheme });
      const wanted = hours ? Number(hours) : null;
      if (wanted !== now.missionTime) await project.write("setMissionTime", { hours: wanted });
      go();
    },
  });
}

async function endEffects(project) {
  const { endEffects } = await project.read(gql`endEffects(first: 12) { totalCount nodes {
    id name severity ${ODDS} problem singlePointFailures { totalCount } } }`);
  if (!endEffects.length)
    return empty(
      "No row states an effect yet. ",
      link(project.url("worksheet"), "Add some in the worksheet."),
    );
  const rows = endEffects.map((it) => [
    project.failureLink(it),
    project.severity(it.severity),
    h("span", { title: it.problem }, likelihood(it)),
    it.singlePointFailures.totalCount
      ? link(project.url("worksheet", { alone: it.id }), whole(it.singlePointFailures.totalCount))
      : 0,
    h("a.nowrap", { href: project.url("fault-tree", { top: it.id }) }, "Fault tree"),
  ]);
  return [
    table(["End effect", "Severity>", "Probability>", "Single points>", ""], rows),
    endEffects.some((it) => it.estimated) &&
      h("p.muted", "~ marks an estimate from occurrence ranks."),
    rest(endEffects, "The fault tree's view lists them all."),
  ];
}

/** @param {import("../main.js").Context} context */
export async function overview({ project, follow, signal }) {
  const now = await project.read(gql`rows { totalCount }`);
  if (!now.rows.totalCount) {
    return empty(
      "This project is empty. ",
      link(project.url("import"), "Import worksheets"),
      ", ",
      link(project.url("worksheet"), "type rows"),
      ", or ",
      link(project.url("search"), "copy from a past FMEA"),
      ".",
    );
  }
  async function facts() {
    const it = await project.read(
      gql`revision missionTime scheme { title } rows { totalCount } items { totalCount } failureModes { totalCount }`,
    );
    const sizes = [
      count(it.items.totalCount, "item"),
      count(it.failureModes.totalCount, "failure mode"),
      count(it.rows.totalCount, "row"),
    ];
    const texts = [
      ...sizes,
      it.scheme.title,
      it.missionTime && `mission of ${whole(it.missionTime)} h`,
      `revision ${it.revision}`,
    ];
    return h(
      "p.facts",
      texts.filter(Boolean).join(" · "),
      project.canWrite && button("Settings…", () => settings(project, it), { class: "plain" }),
    );
  }
  // One after the other, so that what matters most is not slowed by the charts.
  let turn = Promise.resolve();
  const inTurn = (part) => () =>
    (turn = turn.catch(() => {}).then(() => !signal.aborted && part(project)));
  const parts = [facts, attention, endEffects, matrixChart, paretoChart].map((it) =>
    loaded(inTurn(it)),
  );
  follow(() => Promise.all(parts.map((it) => it.reload())));
  return h(
    "div.page.wide",
    parts[0],
    parts[1],
    card("End effects", parts[2]),
    h("div.pair", card("Criticality matrix", parts[3]), card("Pareto chart", parts[4])),
  );
}
