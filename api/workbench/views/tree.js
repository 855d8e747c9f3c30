// A fault tree with its cut sets, importance, gates and what-ifs.

import { gql, pairs } from "../api.js";
import { canvas, deepest } from "../canvas.js";
import { button } from "../dialogs.js";
import { empty, fill, h, link, loaded, own, sentence, table } from "../dom.js";
import { count, figure, likelihood, percent, probability, rest } from "../format.js";
import { FAILURE, ODDS } from "../project.js";
import { go, remember } from "../routes.js";
import { depthChooser, depths, topChooser } from "./failure.js";
import { gateButton } from "./gates.js";
import { whatIf } from "./whatif.js";

const MOST = 100;
const CAVEATS =
  "gate-unused gate-overridden beside-gate channel-dropped loop ambiguous-cause unmatched-cause group-uneven probability-unused probability-conflict rate-incomplete rate-conflict beta-unused no-mission-time".split(
    " ",
  );
// Up to this many events, a tree is drawn whole: at first, and when one of them is pointed at.
const [SMALL, DRAWABLE] = [15, 300];

/** A single point may need a condition, such as β. A group's common cause is several failures. */
function kindOf(events) {
  const [first, ...others] = events.filter((it) => !it.id.startsWith("condition-"));
  return (
    first &&
    !others.length &&
    h("span.badge.error", first.failure ? "single point" : "defeats a redundancy")
  );
}

/** The findings that say that a figure or a gate does not count as it is written. */
async function caveats(project) {
  const { check } = await project.read(
    gql`check(only: ${CAVEATS}, first: 20) { totalCount nodes { message subject } }`,
  );
  const entry = (it) =>
    h("li", h("a.quiet", { href: project.rowsUrl(it.subject) }, sentence(it.message)));
  return (
    check.length > 0 &&
    h(
      "details.caveats",
      { open: check.length < 3 },
      h("summary", `⚠ ${count(check.totalCount, "finding")} on this project's gates and figures`),
      h("ul", check.map(entry)),
      rest(check),
    )
  );
}

async function cutSets(tree, point) {
  const found = await tree(gql`cutSetCount cutSetsByOrder { nodes { order count } }
    cutSets(first: ${MOST}) { totalCount nodes { probability share events { nodes { id label basis failure { id } } } } }`);
  const rows = found.cutSets.map((it) => [
    h(
      "button.plain.entry",
      { onclick: () => point(it.events.map((event) => event.id)) },
      it.events.map((event, at) =>
        h("span", at > 0 && h("strong.muted", "and "), own(event.label), !at && kindOf(it.events)),
      ),
    ),
    probability(
      it.probability,
      it.events.some((event) => event.basis === "OCCURRENCE"),
    ),
    percent(it.share),
  ]);
  const orders = found.cutSetsByOrder
    .slice(0, 6)
    .map((it) => `${BigInt(it.count).toLocaleString("en")} of order ${it.order}`);
  return [
    h(
      "p.muted",
      `Each set is enough to cause the top. Sets: ${orders.join("; ")}${found.cutSetsByOrder.length > 6 ? ", and larger ones" : ""}.`,
    ),
    table(["Minimal cut set", "P>", "Share>"], rows),
    Number(found.cutSetCount) > MOST &&
      h(
        "p.muted",
        `These are the ${MOST} most probable of ${BigInt(found.cutSetCount).toLocaleString("en")}.`,
      ),
  ];
}

async function importance(tree, point) {
  const found = await tree(
    gql`importance(first: ${MOST}) { totalCount nodes { id label failure { id } criticality birnbaum raw rrw essential } }`,
  );
  const rows = found.importance.map((it) => [
    h("button.plain.entry", { onclick: () => point([it.id]) }, own(it.label)),
    percent(it.criticality),
    figure(it.birnbaum),
    figure(it.raw),
    it.essential ? "∞" : figure(it.rrw),
  ]);
  return [
    h(
      "p.muted",
      "Criticality is the share of the top's probability that goes with the event. RAW is the factor by which it rises if the event is certain, and RRW that by which it falls without it.",
    ),
    table(["Basic event", "Critic.>", "Birnbaum>", "RAW>", "RRW>"], rows),
    rest(found.importance),
    found.importance.some((it) => !it.failure && !it.id.startsWith("condition-")) &&
      h(
        "p.muted",
        "Here and in the cut sets, a member of a declared group counts with only the share that it has on its own. A what-if sets its whole probability.",
      ),
  ];
}

async function chosenBox(project, id, top, suppose) {
  const { resource: it } =
    await project.read(gql`resource(id: ${id}) { ... on Failure { ${FAILURE} label }
    ... on Quantity { ${ODDS} } ... on FailureMode { gate } }`);
  if (!it.id) return null;
  return h(
    "div.chosen",
    h("div", project.failureLink(it), ` · P ${likelihood(it)}`, it.gate && ` · ${it.gate}`),
    h(
      "div.toolbar",
      it.gate && gateButton(project, it),
      id !== top && button("What if…", () => suppose(it), { class: "plain" }),
      it.gate && id !== top && link(project.url("fault-tree", { top: id }), "Make it the top"),
      link(project.rowsUrl(id), "Its rows"),
    ),
  );
}

/** @param {import("../main.js").Context} context */
export async function faultTree({ project, params, signal }) {
  const { endEffects, failureModes } = await project.read(
    gql`endEffects(first: 2000) { nodes { id name } } failureModes(first: 1) { nodes { id } }`,
  );
  const wanted = params.top ?? endEffects[0]?.id ?? failureModes[0]?.id;
  if (!wanted)
    return empty(
      "A fault tree grows from failure modes and their effects. ",
      link(project.url("worksheet"), "Add some in the worksheet."),
    );
  const { resource: head } =
    await project.read(gql`resource(id: ${wanted}) { ... on Failure { ${FAILURE} }
    ... on Quantity { ${ODDS} problem missingData(first: 10) { totalCount nodes { ${FAILURE} } } } }`);
  if (!head.missingData)
    return empty(
      "That has no fault tree. ",
      link(project.url("fault-tree"), "Choose an end effect."),
    );
  const top = head.id;
  const tree = async (fields) =>
    (await project.read(gql`faultTree(top: ${top}) { ${fields} }`)).faultTree;
  const show = (values) => go(project.url("fault-tree", { top, ...values }));
  const [chosen, body, tabs] = [h("div"), h("div"), h("div.tabs", { role: "tablist" })];
  let stage, size, drawnTo;

  async function point(ids) {
    if (drawnTo && size <= DRAWABLE) {
      remember({ depth: (params.depth = "all") });
      await drawing.reload();
    }
    stage?.mark("pointed", ids);
    stage?.reveal(ids[0]);
  }
  const supposing = whatIf(project, tree, params, signal);
  const panels = {
    "Cut sets": () => loaded(() => cutSets(tree, point)),
    Importance: () => loaded(() => importance(tree, point)),
    "What if": supposing.panel,
  };
  function openTab(name) {
    if (!signal.aborted) remember({ tab: name });
    fill(
      tabs,
      Object.keys(panels).map((it) =>
        h(
          "button",
          { role: "tab", "aria-selected": String(it === name), onclick: () => openTab(it) },
          it,
        ),
      ),
    );
    fill(body, panels[name]());
  }
  function suppose(it) {
    supposing.add(it.id);
    openTab("What if");
  }
  function choose(id) {
    if (!signal.aborted) remember({ at: id });
    stage.mark("picked", [id]);
    fill(
      chosen,
      loaded(() => chosenBox(project, id, top, suppose)),
    );
  }

  const drawing = loaded(async () => {
    const { events } = await tree(gql`events { totalCount }`);
    size = events.totalCount;
    const draw = async (depth) =>
      (await tree(gql`diagram(${pairs({ depth })}) { svg }`)).diagram.svg;
    const { depth, text } = await deepest(draw, depths(params.depth, size > SMALL ? 3 : null));
    fill(
      levels,
      depthChooser((drawnTo = depth), (other) => show({ depth: other })),
    );
    const files = { SVG: "svg", PNG: "png", PDF: "pdf" };
    fill(
      saving,
      Object.entries(files).map(([label, it]) =>
        project.downloadButton(label, `fault-tree.${it}`, () => ({ top, depth })),
      ),
    );
    stage = canvas(text, params.at ?? top, choose);
    if (params.at) choose(params.at);
    return stage;
  });
  const [levels, saving] = [h("span"), h("span.toolbar")];
  openTab(Object.hasOwn(panels, params.tab) ? params.tab : "Cut sets");
  return h(
    "div.split.wide",
    h(
      "div.loaded",
      h(
        "div.toolbar",
        topChooser(endEffects, head, (other) => show({ top: other })),
        levels,
        h("span.muted.grow", "Click a box for its gate, or to go further down."),
        saving,
      ),
      drawing,
    ),
    h(
      "aside.panel",
      h("h1", own(head.name)),
      h(
        "p",
        "Probability ",
        h("strong.big", likelihood(head)),
        head.estimated && h("span.muted", " rests on occurrence ranks"),
      ),
      head.problem && h("p.problem", head.problem),
      head.missingData.length > 0 &&
        h(
          "details",
          h("summary", `Without a probability: ${count(head.missingData.totalCount, "event")}`),
          h(
            "ul",
            head.missingData.map((it) => h("li", link(project.rowsUrl(it.id), own(it.name)))),
          ),
          rest(head.missingData),
        ),
      loaded(() => caveats(project)),
      chosen,
      tabs,
      body,
    ),
  );
}
