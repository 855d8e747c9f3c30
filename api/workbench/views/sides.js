// A failure with what surrounds it, to be read beside another.

import { gql } from "../api.js";
import { h, joined, own } from "../dom.js";
import { likelihood, source } from "../format.js";
import { ODDS } from "../project.js";

const SOME = gql`(first: 6) { totalCount nodes { name } }`;
const ROLES = { FailureMode: "Failure mode", Cause: "Cause", Effect: "Effect" };

export const SIDE = gql`__typename id name severity item { path } leadsTo ${SOME} causedBy ${SOME}
  rows(first: 1) { nodes { source { file sheet row } } }
  ... on Quantity { ${ODDS} }
  ... on Cause { causeItem { path } }`;

/** @param {import("../project.js").Project} project @param {any} it As `SIDE` asks for it. */
export function side(project, it) {
  const names = (list) => [
    joined(
      list.map((one) => own(one.name)),
      "; ",
    ),
    list.totalCount > list.length && "; …",
  ];
  const entries = [
    ["Item", own(it.item.path)],
    it.causeItem && ["Its own item", own(it.causeItem.path)],
    it.severity && ["Severity", project.severity(it.severity)],
    "probability" in it && ["Probability", likelihood(it)],
    it.leadsTo.some(({ name }) => name !== it.name) && ["Leads to", names(it.leadsTo)],
    it.causedBy.length && ["Caused by", names(it.causedBy)],
    ["Stated in", h("a", { href: project.rowsUrl(it.id) }, source(it.rows[0].source))],
  ];
  return h(
    "section.card.side",
    h("p.muted", ROLES[it.__typename]),
    h(
      "h2",
      { dir: "auto" },
      h("a.quiet", { href: project.url("failure", { id: it.id }) }, it.name),
    ),
    h(
      "dl",
      entries.filter(Boolean).map(([name, value]) => [h("dt", name), h("dd", [value])]),
    ),
  );
}
