// Stores what is typed, in turn. What cannot be stored stays on the page until the user settles it.

import { gql } from "../api.js";
import { button } from "../dialogs.js";
import { h, joined, own } from "../dom.js";
import { nameOf } from "./columns.js";
import { ROW } from "./rows.js";

const TRIES = 5;
const tray = document.getElementById("banners").appendChild(h("div.tray"));
let turn = Promise.resolve();
let waiting = 0;

addEventListener("beforeunload", (event) => {
  if (waiting || tray.children.length) event.preventDefault();
});

/**
 * @typedef {object} Edit
 * @property {any} row The row as the user saw it.
 * @property {import("./columns.js").Column} column
 * @property {string} text
 * @property {[import("./columns.js").Column, string][]} seen The texts that the edit rests on.
 * @property {(row: any) => [string, object]} mutation
 */

/** Someone else has changed what an edit rests on. */
class Clash extends Error {}

const folded = (text) => text.normalize("NFKC").toLowerCase().split(/\s+/).join(" ");

/** Run a piece of work after all that was typed before it. @param {() => Promise<any>} work */
export function inTurn(work) {
  waiting++;
  const result = turn.then(work);
  turn = result.catch(() => {}).then(() => waiting--);
  return result;
}

/**
 * Others' changes elsewhere are no conflict: the write expects the revision at which the cells that
 * it rests on were found unchanged.
 * @param {import("../project.js").Project} project @param {Edit} edit
 */
export async function store(project, edit) {
  for (let tries = 1; ; tries++) {
    const {
      revision,
      rows: [row],
    } = await project.read(
      gql`revision rows(where: ${{ of: [edit.row.id] }}) { nodes { ${ROW} } }`,
    );
    if (!row) throw new Error("Its row has been deleted.");
    const [column] = edit.seen.find(([it, text]) => folded(it.text(row)) !== folded(text)) ?? [];
    if (column && !(column === edit.column && column.text(row) === edit.text)) {
      const who = (await project.lastWrite()).author;
      const clash = new Clash(
        `${nameOf(column)} has meanwhile become “${column.text(row) || "blank"}”.${who ? ` The last to write was ${who}.` : ""}`,
      );
      throw Object.assign(clash, { seen: edit.seen.map(([it]) => [it, it.text(row)]) });
    }
    const [mutation, values] = edit.mutation(row);
    try {
      const fields = mutation === "delete" ? undefined : gql`... on Row { ${ROW} }`;
      return await project.write(
        mutation,
        { id: row.id, ...values, expectedRevision: revision },
        fields,
      );
    } catch (error) {
      if (error.code !== "CONFLICT" || tries === TRIES) throw error;
    }
  }
}

/**
 * Keep an edit that failed in view.
 * @param {import("../project.js").Project} project @param {Edit} edit @param {Error} error
 * @param {(edit: Edit) => void} retry
 */
export function keep(project, edit, error, retry) {
  const { row, column } = edit;
  const isClash = error instanceof Clash;
  const field = h("textarea", { dir: "auto", rows: 1, "aria-label": "Your text" });
  field.value = edit.text;
  function again() {
    note.remove();
    retry({ ...edit, text: field.value.trim(), seen: error.seen ?? edit.seen });
  }
  const names = [project.name, row.item.name, row.mode?.name, row.cause?.name].filter(Boolean);
  const note = h(
    "div.banner.unsaved",
    { role: "alert" },
    h(
      "span",
      h("strong", isClash ? "⚠ Conflict: " : "⚠ Not stored: "),
      `${nameOf(column)} in `,
      joined(names.map(own), " · "),
      ". ",
      error.message,
    ),
    h("label", "Yours ", field),
    button(isClash ? "Use mine" : "Try again", again),
    button(isClash ? "Keep theirs" : "Discard", () => note.remove()),
  );
  tray.append(note);
}
