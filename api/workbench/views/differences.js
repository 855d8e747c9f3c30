// What differs between two states of a project.

import { gql } from "../api.js";
import { card, empty, h, joined, own, table } from "../dom.js";
import { moved, rest, shift, source, title } from "../format.js";

const MOST = 200;
const MARKS = { ADDED: "+ Added", CHANGED: "± Changed", REMOVED: "− Removed" };
const RISK = gql`severity rpn actionPriority singlePointFor { nodes }`;

export const ROW_CHANGES = gql`totalCount nodes {
  kind item mode cause source { file sheet row } cells { nodes { field before after } } }`;

export const COMPARISON = gql`start end
  effects(first: ${MOST}) { totalCount nodes {
    name before { severity probability estimated } after { severity probability estimated } } }
  risks(first: ${MOST}) { totalCount nodes { label before { ${RISK} } after { ${RISK} } } }
  rows(first: ${MOST}) { ${ROW_CHANGES} }
  others(first: ${MOST}) { totalCount nodes { kind subject name before after } }`;

const mark = (kind) => h(`span.nowrap.${kind.toLowerCase()}`, MARKS[kind]);

/** @param {{before: string | null, after: string | null}} it */
export const difference = ({ before, after }) =>
  joined([before && h("del", own(before)), after && h("ins", own(after))].filter(Boolean), " → ");

/** @param {any[]} changes As `ROW_CHANGES` asks for them. */
export function rowChanges(changes) {
  const rows = changes.map((it) => [
    mark(it.kind),
    [
      joined([it.item, it.mode, it.cause].filter(Boolean).map(own), " · "),
      h("div.muted", source(it.source)),
    ],
    it.cells.map((cell) =>
      h("div", h("span.muted", own(title(cell.field)), ": "), difference(cell)),
    ),
  ]);
  return table(["", "Row", "Cells"], rows);
}

/** @param {any} found As `COMPARISON` asks for it. */
export function comparison({ effects, risks, rows, others }) {
  if (![effects, risks, rows, others].some((it) => it.length))
    return empty("Nothing differs between these two revisions.");
  const both = (it, field) => h("span.nowrap", moved(it.before?.[field], it.after?.[field]));
  const alone = (risk) => risk?.singlePointFor.join("; ") || null;
  const section = (heading, list, content) =>
    list.length > 0 &&
    card(heading, content, rest(list, "fmeagraph compare --format json has them all."));
  const riskCells = (it) => [
    own(it.label),
    ...["severity", "rpn", "actionPriority"].map((field) => both(it, field)),
    alone(it.before) === alone(it.after)
      ? own(alone(it.after) ?? "")
      : difference({ before: alone(it.before), after: alone(it.after) }),
  ];
  return [
    section(
      "End effects",
      effects,
      table(
        ["End effect", "Severity>", "Probability>"],
        effects.map((it) => [own(it.name), both(it, "severity"), shift(it.before, it.after)]),
      ),
    ),
    section(
      "Risks, after completed actions and at the rolled-up severity",
      risks,
      table(["Failure mode", "Severity>", "RPN>", "AP>", "Causes alone"], risks.map(riskCells)),
    ),
    section("Rows", rows, rowChanges(rows)),
    section(
      "Hierarchy, links, gates and settings",
      others,
      table(
        ["", "What", "Which", ""],
        others.map((it) => [mark(it.kind), title(it.subject), own(it.name), difference(it)]),
      ),
    ),
  ];
}
