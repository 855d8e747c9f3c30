// The projects, and the ways to begin one.

import { ask, gql, wholeList } from "../api.js";
import { button, dialog } from "../dialogs.js";
import { card, empty, h, input, labelled, link, own, table } from "../dom.js";
import { time } from "../format.js";
import { go, url } from "../routes.js";
import { dropZone, handOver } from "./files.js";

const EXAMPLES = [
  ["underpass", "A pumping station on four levels, with redundancy, actions and costs"],
  ["cooling", "A cooling loop in 11 rows"],
  ["booster", "Two sheets that word things differently, with links to review"],
  ["door", "A design FMEA and its process FMEA"],
];

async function openExample(name) {
  await ask(gql`mutation { importExample(name: ${name}) { changed } }`);
  go(url(name, "overview"));
}

function createProject() {
  return dialog("New project", labelled("Name", input({ name: "name", required: true })), {
    async Create({ name }) {
      const { createProject } = await ask(gql`mutation { createProject(name: ${name}) { name } }`);
      go(url(createProject.name, "worksheet"));
    },
  });
}

function deleteProject({ project, revision }) {
  const content = [
    h(
      "p",
      own(project),
      " and its whole history go, for good. Download it first if you may need it.",
    ),
    labelled("Type its name to confirm", input({ name: "name", required: true })),
  ];
  return dialog("Delete the project", content, {
    async Delete({ name }) {
      if (name.trim() !== project) throw new Error("That is not its name.");
      await ask(
        gql`mutation { deleteProject(name: ${project}, expectedRevision: ${revision.number}) }`,
      );
      go();
    },
  });
}

/** @param {import("../main.js").Context} context */
export async function start({ canWrite, signal }) {
  const projects = await wholeList(async (page) => {
    const query = gql`{ latestRevisions(${page}) { totalCount nodes { project revision { number time author summary } } } }`;
    return (await ask(query)).latestRevisions;
  });
  const rows = projects.map((it) => [
    link(url(it.project, "overview"), h("strong", own(it.project))),
    it.revision.number,
    h("span.nowrap", time(it.revision.time)),
    own(it.revision.author ?? ""),
    own(it.revision.summary),
    canWrite && button("Delete…", () => deleteProject(it), { class: "plain" }),
  ]);
  const examples = EXAMPLES.filter(([name]) => !projects.some((it) => it.project === name));
  function onFiles(files) {
    handOver(files);
    go(url(null, "import"));
  }
  const welcome = h(
    "section.card.welcome",
    h("h1", "Link your FMEA worksheets into one graph"),
    h(
      "p",
      "See how severe each low-level failure really is, which ones stop the system alone, and what defeats a redundancy.",
    ),
    button("Open the example", () => openExample("underpass"), { class: "primary" }),
  );
  return h(
    "div.page",
    rows.length > 0 &&
      card("Projects", table(["Project", "Revision>", "Last changed", "By", "What", ""], rows)),
    !rows.length &&
      (canWrite
        ? welcome
        : empty("There are no projects that this token can see. Ask for one that has some.")),
    canWrite && dropZone(onFiles, signal),
    canWrite &&
      card(
        "Or begin with",
        h(
          "ul.choices",
          h(
            "li",
            button("An empty project", createProject),
            "Type the rows here, with suggestions from past FMEAs",
          ),
          examples.map(([name, text]) =>
            h(
              "li",
              button(`Example: ${name}`, () => openExample(name)),
              text,
            ),
          ),
        ),
      ),
  );
}
