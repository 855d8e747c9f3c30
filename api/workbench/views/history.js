// The log of a project, and what each write changed.

import { gql, wholeList } from "../api.js";
import { button, dialog } from "../dialogs.js";
import { empty, fill, h, input, labelled, loaded, own, select } from "../dom.js";
import { time } from "../format.js";
import { go, remember } from "../routes.js";
import { COMPARISON, comparison } from "./differences.js";

const AT_A_TIME = 200;

function nameIt(project, revision) {
  return dialog(
    `A baseline at revision ${revision}`,
    labelled("Baseline", input({ name: "name", required: true }), 'Such as "Design freeze"'),
    {
      Save: ({ name }) =>
        project
          .write("createBaseline", { name, revision, expectedRevision: null })
          .then(() => go()),
    },
  );
}

function revert(project, revision) {
  const text = h(
    "p",
    "The project becomes as it was then, as a new revision. The history keeps all that came between.",
  );
  return dialog(`Revert to revision ${revision}`, text, {
    Revert: () => project.write("revert", { revision }).then(() => go(project.url("history"))),
  });
}

/** @param {import("../main.js").Context} context */
export async function history({ project, params }) {
  const log = await wholeList(async (page) => {
    const fields = gql`revisions(${page}) { totalCount nodes { number time author summary baselines { nodes } } }`;
    return (await project.read(fields)).revisions;
  });
  const [list, detail] = [h("ul.entries"), h("div.detail")];

  function choose(end, start = end - 1) {
    remember({ revision: end, since: start !== end - 1 && start });
    for (const it of list.children) it.ariaCurrent = String(it.value === end);
    const earlier = log
      .slice(0, end - 1)
      .reverse()
      .map((it) => [String(it.number), [`revision ${it.number}`, ...it.baselines].join(" · ")]);
    const differences = async () =>
      comparison(
        (await project.read(gql`comparison(revision: ${start}) { ${COMPARISON} }`, end)).comparison,
      );
    fill(
      detail,
      h(
        "div.toolbar",
        h("h1", `Revision ${end}`),
        end > 1 &&
          h(
            "label",
            "compared with ",
            select({ onchange: ({ target }) => choose(end, Number(target.value)) }, earlier, start),
          ),
        project.canWrite && button("Create a baseline…", () => nameIt(project, end)),
        project.canWrite && end < log.length && button("Revert to it…", () => revert(project, end)),
        h("a", { href: project.url("downloads", { revision: end }) }, "Download it"),
      ),
      end > 1
        ? loaded(differences)
        : empty(
            "This is the first revision. Each later write shows here with what it changed, risks included.",
          ),
    );
  }

  function listSome(most) {
    const entry = (it) =>
      h(
        "li",
        {
          value: it.number,
          tabindex: 0,
          onclick: () => choose(it.number),
          onkeydown: ({ key }) => key === "Enter" && choose(it.number),
        },
        h(
          "div",
          h("strong", it.number),
          " ",
          own(it.summary),
          it.baselines.map((name) => [" ", h("span.chip", "⚑ ", own(name))]),
        ),
        h("div.muted", time(it.time), it.author && [" · ", own(it.author)]),
      );
    fill(
      list,
      log.slice(-most).reverse().map(entry),
      most < log.length &&
        h(
          "li",
          button("Show older ones", () => listSome(most + AT_A_TIME)),
        ),
    );
  }

  listSome(AT_A_TIME);
  const end = log[params.revision - 1]?.number ?? log.length;
  choose(end, Number(params.since) < end ? log[params.since - 1]?.number : undefined);
  return h("div.review", h("div.list", list), detail);
}
