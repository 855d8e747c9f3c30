// Every export of a project.

import { download, gql } from "../api.js";
import { button } from "../dialogs.js";
import { card, h, labelled, select, table } from "../dom.js";

const FORMS = [
  ["", "The usual one"],
  ["iec", "IEC 60812"],
  ["aiag", "AIAG, 4th edition"],
  ["aiag-vda", "AIAG-VDA"],
  ["mil", "MIL-STD-1629A"],
];
const PICTURES = { SVG: "svg", PNG: "png", PDF: "pdf", DOT: "dot" };
const SHEETS = { Excel: "xlsx", CSV: "csv", Markdown: "md" };
const RDF = {
  Turtle: "ttl",
  "JSON-LD": "jsonld",
  "N-Triples": "nt",
  "RDF/XML": "rdf",
  TriG: "trig",
};

/** @param {import("../main.js").Context} context */
export async function downloads({ project, params }) {
  const revision = Number(params.revision) || undefined;
  const found = await project.read(
    gql`phases { nodes } processSteps { totalCount } endEffects(first: 2000) { nodes { id name } }`,
    revision,
  );
  const form = select({ "aria-label": "Form" }, FORMS);
  const top = select(
    { "aria-label": "End effect" },
    found.endEffects.map((it) => [it.id, it.name]),
  );
  const phase = select({}, [["", "All"], ...found.phases.map((it) => [it, it])]);
  const file = (label, name, more = () => ({})) =>
    project.downloadButton(label, name, () => ({ revision, phase: phase.value, ...more() }));
  const files = (stem, suffixes, more) =>
    Object.entries(suffixes).map(([label, suffix]) => file(label, `${stem}.${suffix}`, more));
  const ofTop = () => ({ top: top.value });
  const rows = [
    [
      "Worksheets",
      "They import again as the same graph.",
      [files("export", SHEETS, () => ({ form: form.value })), form],
    ],
    ["Report", "One file that prints well.", file("HTML", "report.html")],
    found.processSteps.totalCount && [
      "Control plan",
      "From the process FMEAs.",
      file("Excel", "control-plan.xlsx"),
    ],
    found.endEffects.length && [
      "Fault tree",
      "Of one end effect.",
      [
        files("fault-tree", { ...PICTURES, "Open-PSA": "xml" }, ofTop),
        file("PDF in pages", "fault-tree-pages.pdf", ofTop),
        top,
      ],
    ],
    ["Failure net", "All modes, up to the end effects.", files("net", PICTURES)],
    ["Hierarchy", "The items with their modes.", files("hierarchy", PICTURES)],
    ["Criticality matrix", "One for each level.", files("matrix", PICTURES)],
    ["RDF", "The whole project, with nothing lost.", files("export", RDF)],
  ];
  const general = [
    [
      "Template",
      "An empty worksheet to fill in.",
      Object.entries(SHEETS).map(([label, suffix]) =>
        button(label, () => download(`template.${suffix}`)),
      ),
    ],
    ["All projects", "As they are now.", button("TriG", () => download("library.trig"))],
  ];
  const listed = (entries) =>
    h(
      "div.downloads",
      table(
        ["What", "As"],
        entries
          .filter(Boolean)
          .map(([name, text, buttons]) => [
            [h("strong", name), h("div.muted", text)],
            h("div.toolbar", buttons),
          ]),
      ),
    );
  return h(
    "div.page",
    card(
      revision ? `The project at revision ${revision}` : "The project as it is now",
      found.phases.length > 0 && labelled("Phase", phase),
      listed(rows),
    ),
    card("Beyond this project", listed(general)),
  );
}
