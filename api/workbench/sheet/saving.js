// Stores what is typed, in turn. What cannot be stored stays on the page until the user settles it.

import { gql } from "../api.js";
import { button } from "../dialogs.js";
import { h, joined, own, sentence } from "../dom.js";
import { nameOf } from "./columns.js";
import { NEW, ROW } from "./rows.js";

const TRIES = 5;
const tray = document.getElementById("tray");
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
 * @property {[import("./columns.js").Column, ...string[]][]} seen The cells that the edit rests on, each
 *   with the texts that the user knows it to have.
 * @property {(row: any) => [string, object]} mutation
 * @property {(() => void) | null} [withdraw] Takes back the question that it waits on.
 * @property {boolean} [isReplaced] Whether the user has typed over it since.
 */

/** Someone else has changed what an edit rests on. */
class Clash extends Error {}

/** A figure is the same however it is written. @param {string} text */
const exact = (text) =>
  text && Number.isFinite(Number(text)) ? String(Number(text)) : text.split(/\s+/).join(" ");

/** @param {string} text */
export const folded = (text) => exact(text.normalize("NFKC").toLowerCase());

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
  if (edit.row.id.startsWith(NEW)) throw new Error("Its row is not stored yet. Settle that first.");
  for (let tries = 1; ; tries++) {
    const {
      revision,
      rows: [row],
    } = await project.read(
      gql`revision rows(where: ${{ of: [edit.row.id] }}) { nodes { ${ROW} } }`,
    );
    if (!row) throw new Error("Its row has been deleted.");
    const changed = edit.seen.filter(([it, ...known]) => {
      // Of the mode and the cause only the identity counts. In the cell itself, case matters.
      const key = it === edit.column ? exact : folded;
      return ![...known, ...(it === edit.column ? [edit.text] : [])]
        .map(key)
        .includes(key(it.text(row)));
    });
    if (changed.length) {
      const who = (await project.lastWrite()).author;
      const news = changed.map(
        ([it]) => `${nameOf(it)} has meanwhile become “${it.text(row) || "blank"}”.`,
      );
      const clash = new Clash(`${news.join(" ")}${who ? ` The last to write was ${who}.` : ""}`);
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

/** Put a note on an edit at the foot of the page, where it moves no row from under the mouse. Any of its buttons takes it away. */
function pin(project, { row, column }, kind, heading, content, more, answers) {
  const names = [project.name, row.item.name, row.mode?.name, row.cause?.name].filter(Boolean);
  const buttons = answers.map(([label, run, key]) => {
    function answer() {
      const hadFocus = note.contains(document.activeElement);
      note.remove();
      if (hadFocus) document.querySelector(".grid")?.focus({ preventScroll: true });
      run();
    }
    const element = button(label, answer, { "aria-keyshortcuts": key && `Alt+${key}` });
    if (key) element.append(h("kbd", `Alt+${key}`));
    return element;
  });
  const place = [`${nameOf(column)} in `, joined(names.map(own), " · "), ". "];
  const note = h(
    `div.banner.${kind}`,
    { role: "alert" },
    h("span", h("strong", heading), " ", place, content),
    more,
    buttons,
  );
  return tray.appendChild(note);
}

/**
 * Keep an edit that failed in view.
 * @param {import("../project.js").Project} project @param {Edit} edit @param {Error} error
 * @param {(edit: Edit) => void} retry @param {() => void} discard
 */
export function keep(project, edit, error, retry, discard) {
  const isClash = error instanceof Clash;
  const field = h("textarea", { dir: "auto", rows: 1, "aria-label": "Your text" });
  field.value = edit.text;
  const again = () => retry({ ...edit, text: field.value.trim(), seen: error.seen ?? edit.seen });
  pin(
    project,
    edit,
    "unsaved",
    isClash ? "⚠ Conflict:" : "⚠ Not stored:",
    sentence(error.message),
    h("label", "Yours ", field),
    [
      [isClash ? "Use mine" : "Try again", again],
      [isClash ? "Keep theirs" : "Discard", discard],
    ],
  );
}

/**
 * Ask about an edit without taking the keyboard, as the user may be typing on.
 * @param {import("../project.js").Project} project @param {Edit} edit
 * @param {string} heading @param {import("../dom.js").Child} content
 * @param {[string, () => void, string?][]} answers Each has a label, its work, and a digit as its key.
 */
export function question(project, edit, heading, content, answers) {
  return pin(project, edit, "unsaved.question", heading, content, null, answers);
}

addEventListener(
  "keydown",
  (event) => {
    const digit = event.altKey && !event.ctrlKey && /^Digit(\d)$/.exec(event.code)?.[1];
    const answer =
      digit &&
      [...tray.querySelectorAll(".question")]
        .at(-1)
        ?.querySelector(`[aria-keyshortcuts="Alt+${digit}"]`);
    if (!answer) return;
    event.preventDefault();
    event.stopPropagation();
    answer.click();
  },
  { capture: true },
);
