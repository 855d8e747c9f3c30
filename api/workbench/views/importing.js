// Shows how files would be read, lets the user correct that, and imports them.

import { ask, gql, pairs, wholeList } from "../api.js";
import { button, dialog, toast } from "../dialogs.js";
import {
  card,
  empty,
  fill,
  h,
  input,
  labelled,
  loaded,
  own,
  problem,
  select,
  sentence,
  table,
} from "../dom.js";
import { count, rest, title } from "../format.js";
import { go, url } from "../routes.js";
import { ROW_CHANGES, rowChanges } from "./differences.js";
import { dropZone, encoded, takeOver } from "./files.js";

const REPORT = gql`changed notes { nodes }
  sheets { nodes { file sheet headerRow rows hazards notes { nodes } columns { nodes { letter label field analysed sample } } } }
  conflicts { nodes { key item mode field edited inFile } }
  changes(first: 50) { ${ROW_CHANGES} }
  project { rows { totalCount } links(status: ACTIVE) { totalCount } citations(status: ACTIVE) { totalCount } endEffects { totalCount }
    check(only: ["class-scale", "rating-unread", "mixed-scales", "short-scale", "no-mission-time", "loop"], first: 8) { nodes { message } } }`;
const NAMES = {
  mode: "Failure mode",
  parent: "Parent item",
  keep: "Keep as text",
  id: "Row number or id",
};
const OPTIONS = [
  ["under", "Put under the item (--under)", "For sheets that name no parent"],
  ["headerRow", "Row of the header (--header-row)", "", "number"],
  ["sheets", "Only this sheet (--sheet)"],
  ["scale", "Rating scale (--scale)", "Such as 1-5, or classes"],
  ["rateUnit", "Unit of rates (--rate-unit)", "Such as FIT, or per year"],
  ["encoding", "Encoding (--encoding)", "Such as cp1252"],
  ["replaces", "Is a new version of (--replaces)", "The stored file's name"],
];

function conflictText({ key, item, mode, field, edited, inFile }) {
  const row = [key, item, mode].filter(Boolean).join(": ");
  return `${row}: the ${field} stays "${edited ?? ""}" as edited here, though the file now says "${inFile ?? ""}".`;
}

/** @param {import("../main.js").Context} context */
export async function importing({ project, canWrite, signal }) {
  if (!canWrite) return empty("This token can only read. Sign in with one that can write.");
  const { columnFields, schemes } = await ask(gql`
    {
      columnFields {
        nodes
      }
      schemes {
        nodes {
          name
          title
        }
      }
    }
  `);
  const names = await wholeList(
    async (page) =>
      (await ask(gql`{ latestRevisions(${page}) { totalCount nodes { project } } }`))
        .latestRevisions,
  );
  const fields = columnFields.map((it) => [it, NAMES[it] ?? title(it)]);
  const [files, columns] = [new Map(), new Map()];
  let expected = null;

  const values = () =>
    Object.fromEntries([...new FormData(form)].map(([key, it]) => [key, it.trim() || undefined]));
  const target = () => project?.name ?? values().name;
  function call(field, more, wanted) {
    const { under, headerRow, sheets, scale, rateUnit, encoding, replaces, scheme, hours } =
      values();
    const given = [...columns].map(([column, field]) => ({ column, field }));
    const options = {
      under,
      scale,
      rateUnit,
      encoding,
      columns: given,
      sheets: sheets && [sheets],
      headerRow: headerRow && Number(headerRow),
    };
    const all = pairs({
      project: target(),
      options,
      replaces,
      scheme,
      keepEdits: true,
      missionTime: hours && Number(hours),
      ...more,
    });
    return gql`($files: [FileInput!]!) { report: ${field}(files: $files ${all}) { ${wanted} } }`;
  }

  /** @param {number} seen The revision that the preview with this button was of. */
  async function store(seen) {
    if (!form.reportValidity()) return;
    await refreshing;
    if (expected !== seen) return;
    const query = gql`mutation ${call(gql`importFiles`, { expectedRevision: expected }, gql`project { name }`)}`;
    try {
      const { report } = await ask(query, { files: [...files.values()] });
      go(url(report.project.name, "overview"));
    } catch (error) {
      if (error.code !== "CONFLICT") throw error;
      refresh();
      throw new Error(
        "The project has changed meanwhile, and nothing is stored. Look at the preview again.",
      );
    }
  }

  function assign(column, field) {
    columns.set(column, field);
    refresh();
  }
  const assignByHand = () =>
    dialog(
      "Assign a column",
      [
        labelled("The column's label or letter", input({ name: "column", required: true })),
        labelled("Read as", select({ name: "field" }, fields, "mode")),
      ],
      { Assign: (it) => assign(it.column, it.field) },
    );

  const reading = (sheet) => sheet?.columns.map((it) => [it.letter, it.label, it.field]).join();
  function sheetCard(sheet, before) {
    const name = [own(sheet.file), sheet.sheet && [", ", own(sheet.sheet)]];
    const header = sheet.headerRow ? ` under the header in row ${sheet.headerRow}` : "";
    const hazards = sheet.hazards && `${count(sheet.hazards, "line")} of hazards or goals`;
    const read = `${sheet.rows ? count(sheet.rows, "row") : hazards || "skipped: the table"}${header}`;
    const isAsAbove = sheet.columns.length > 0 && reading(sheet) === reading(before);
    const choice = (it) => {
      const isUnique =
        it.label && sheet.columns.filter(({ label }) => label === it.label).length === 1;
      const onchange = ({ target }) => assign(isUnique ? it.label : it.letter, target.value);
      const known = fields.some(([field]) => field === it.field) ? it.field : "keep";
      const chooser = select(
        { onchange, "aria-label": `Read ${it.label || it.letter} as` },
        fields,
        known,
      );
      return h(
        it.analysed ? "label.column" : "label.column.kept",
        h("span", h("span.badge", it.letter), " ", own(it.label)),
        chooser,
        h("small.muted", { title: it.sample, dir: "auto" }, it.sample || "(blank)"),
      );
    };
    return h(
      "section.card",
      h("h2", name, h("span.muted", ` · ${read}`)),
      isAsAbove
        ? h("p.muted", "Its columns are read as above.")
        : h("div.columns", sheet.columns.map(choice)),
      h(
        "ul.notes",
        sheet.notes.map((it) =>
          h("li", sentence(it.replace(/add --map "[^"]*"/, "choose that above"))),
        ),
      ),
    );
  }

  async function preview() {
    expected = null;
    if (!files.size) return null;
    const isKnown = project || names.some((it) => it.project === target());
    const stored = isKnown && (await ask(gql`{ project(name: ${target()}) { revision } }`)).project;
    let report;
    try {
      ({ report } = await ask(gql`query ${call(gql`previewImport`, {}, REPORT)}`, {
        files: [...files.values()],
      }));
    } catch (error) {
      more.open = true;
      return card(
        "These files cannot be imported yet",
        problem(error),
        h(
          "p",
          "Correct the file and drop it again, set an option above, or ",
          button("assign a column (--map)", assignByHand),
          ".",
        ),
      );
    }
    expected = stored ? stored.revision : 0;
    const { rows, links, citations, endEffects, check } = report.project;
    report.notes.push(...check.map((it) => it.message));
    report.notes.push(...report.conflicts.map(conflictText));
    const cited = citations.totalCount ? `, ${count(citations.totalCount, "cited key")}` : "";
    const outcome = `${count(rows.totalCount, "row")}, ${count(links.totalCount, "link")}${cited} and ${count(endEffects.totalCount, "end effect")}`;
    return [
      h(
        "div.card.toolbar",
        report.changed &&
          button("Import", () => store(stored ? stored.revision : 0), { class: "primary" }),
        report.changed
          ? `The ${stored ? "stored" : "new"} project will have ${outcome}. Check the columns below first.`
          : "The project holds all of this already.",
      ),
      report.notes.length > 0 &&
        card(
          "Before you import",
          h(
            "ul.notes",
            report.notes.map((it) => h("li", sentence(it))),
          ),
        ),
      report.sheets.map((it, at) => sheetCard(it, report.sheets[at - 1])),
      stored &&
        report.changes.length > 0 &&
        card("What would change", rowChanges(report.changes), rest(report.changes)),
    ];
  }

  const chip = (content, from, key) =>
    h(
      "span.chip",
      content,
      h(
        "button.plain",
        {
          type: "button",
          "aria-label": `Remove ${key}`,
          onclick: () => from.delete(key) && refresh(),
        },
        "✕",
      ),
    );
  let refreshing;
  function refresh() {
    form.hidden = !files.size;
    fill(
      chips,
      [...files.keys()].map((name) => chip(own(name), files, name)),
      [...columns].map(([name, field]) =>
        chip([own(name), ` = ${NAMES[field] ?? title(field)}`], columns, name),
      ),
    );
    refreshing = shown.reload();
  }
  async function add(given) {
    for (const it of await Promise.all(given.map(encoded))) files.set(it.name, it);
    if (!project && files.size) form.elements.name.value ||= given[0].name.replace(/\.[^.]*$/, "");
    refresh();
  }

  const chips = h("div.chips");
  const more = h(
    "details",
    h("summary", "More options"),
    h(
      "div.fields",
      OPTIONS.map(([name, label, hint, type]) => labelled(label, input({ name, type }), hint)),
    ),
  );
  const form = h(
    "form.card",
    { onchange: refresh, onsubmit: (event) => event.preventDefault() },
    chips,
    h(
      "div.fields",
      !project &&
        labelled(
          "Project",
          input({ name: "name", required: true }),
          "A new name, or a stored project's",
        ),
      labelled(
        "Rating scheme (--scheme)",
        select({ name: "scheme" }, [
          ["", "As the files or the project say"],
          ...schemes.map((it) => [it.name, it.title]),
        ]),
      ),
      labelled(
        "Mission time in hours (--mission-time)",
        input({ name: "hours", type: "number", min: 0, step: "any" }),
        "Turns failure rates into probabilities",
      ),
    ),
    more,
  );
  const shown = loaded(preview);
  await add(takeOver());
  const stored =
    project &&
    (
      await project.read(
        gql`worksheets(first: 200) { totalCount nodes { file sheet kind rows { totalCount } } }`,
      )
    ).worksheets;
  const listed = stored?.map((it) => [
    own(it.file ?? "Rows added here"),
    own(it.sheet ?? ""),
    title(it.kind),
    it.rows.totalCount,
  ]);
  return h(
    "div.page",
    dropZone((given) => add(given).catch(toast), signal),
    form,
    shown,
    listed?.length > 0 &&
      card(
        "In the project",
        h(
          "p.muted",
          "A file of the same name takes the place of its rows, and of what was typed into them here. The preview lists each difference.",
        ),
        table(["File", "Sheet", "Kind", "Rows>"], listed),
        rest(stored),
      ),
  );
}
