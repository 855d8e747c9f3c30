// Tells a new wording of one thing from another thing in its place, by asking where it matters.

import { gql } from "../api.js";
import { h, own, sentence } from "../dom.js";
import { count } from "../format.js";
import { oneLine } from "./columns.js";

const NOUNS = { MODE: "failure mode", CAUSE: "cause", EFFECT: "effect" };

/** Return the name within a cell's line, or null if the customer before it has changed too. */
function nameIn(line, old) {
  const typed = oneLine(old);
  const customer = typed.slice(0, Math.max(typed.length - old.name.length, 0));
  return line.startsWith(customer) ? line.slice(customer.length).trim() : null;
}

/**
 * Find what an edit replaces.
 * @param {import("../project.js").Project} project @param {any} row
 * @param {import("./saving.js").Edit} edit
 * @returns {Promise<{rename?: {id: string, name: string}, rows?: number, heading?: string, content?: any}>}
 *   With a `heading`, the user must be asked. `rename` would make the edit a rewording.
 */
export async function replaced(project, row, { column, text }) {
  const had = (!column.isReference && column.things?.(row)) || [];
  const lines = column.isList
    ? text
        .split("\n")
        .map((it) => it.trim())
        .filter(Boolean)
    : [text].filter(Boolean);
  const added = lines.filter((line) => !had.some((it) => oneLine(it) === line));
  const gone = had.filter(
    (it) =>
      it.id &&
      !lines.includes(oneLine(it)) &&
      !lines.some(
        (line) => line.endsWith(it.name) && /[:：]\s*$/.test(line.slice(0, -it.name.length)),
      ),
  );
  if (!gone.length || !added.length) return {};
  const facts = await Promise.all(
    gone.map(({ id }) =>
      project.read(
        gql`rows(where: ${{ of: [id] }}) { totalCount } resource(id: ${id}) { ... on Failure { ties { nodes } } }`,
      ),
    ),
  );
  const [ties, rows] = [facts.flatMap((it) => it.resource.ties ?? []), facts[0].rows.totalCount];
  const name = gone.length === 1 && added.length === 1 && nameIn(added[0], gone[0]);
  const rename = name ? { id: gone[0].id, name } : undefined;
  const noun = NOUNS[column.kind];
  if (!noun || !(ties.length || (rename && rows > 1))) return { rename, rows };
  const change = [
    h("del", own(gone.map(oneLine).join("; "))),
    " → ",
    h("ins", own(added.join("; "))),
    ". ",
  ];
  const meaning = rename
    ? `Rewording changes ${rows > 1 ? `all its ${count(rows, "row")}` : "only the text"}${ties.length ? ", and all that stays" : ""}. Something else changes this row alone${ties.length ? ", and starts without it" : ""}.`
    : "The new texts lose that. To keep it, reword one line at a time.";
  return {
    rename,
    rows,
    heading: rename ? `Is it still the same ${noun}?` : "Not stored yet:",
    content: [change, sentence(ties.join(" ")), " ", meaning],
  };
}
