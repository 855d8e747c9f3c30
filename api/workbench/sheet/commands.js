// What the keys and buttons of the worksheet do.

import { dialog, toast } from "../dialogs.js";
import { h, own, table } from "../dom.js";
import { go } from "../routes.js";
import { editAction } from "../views/actions.js";
import { openEditor } from "./editor.js";
import { NEW } from "./rows.js";
import { Writer } from "./writer.js";

const KEYS = [
  ["Arrows, Tab, Page Up and Down, Home, End", "Move"],
  ["Any character", "Type over a cell"],
  ["Enter, F2, double click", "Edit a cell"],
  ["Enter, Tab, Escape", "Store and go down, store and go right, give up"],
  ["Down arrow, while typing", "Take a suggestion from past FMEAs"],
  ["Shift+Enter, while typing", "A further effect or control"],
  ["Delete", "Clear a cell"],
  ["Ctrl+C, Ctrl+V", "Copy and paste a cell"],
  ["Ctrl+Enter", "Add a cause to this failure mode"],
  ["Ctrl+Shift+Enter", "Add a failure mode to this item"],
  ["Ctrl+Delete", "Delete the row"],
  ["Ctrl+Z", "Undo your last change"],
  ["Alt+1, Alt+2", "Answer the question at the foot of the page"],
  ["Alt+Enter", "Open the failure's net"],
];
const READS_ONLY = "This token can only read. Sign in with one that can write.";
const FIXED = {
  item: "Rename or move an item in the tree.",
  other: "Change these in the file, and import it again.",
};
const BLANK = {
  effects: [],
  effectTexts: [],
  otherColumns: [],
  current: {},
  controls: [],
  actions: [],
  resulting: {},
};

export class Commands {
  #finish = null;
  #drafts = 0;

  /**
   * @param {import("../project.js").Project} project @param {import("./rows.js").Rows} rows
   * @param {import("./grid.js").Grid} grid @param {{chosen: () => any}} tree
   */
  constructor(project, rows, grid, tree) {
    Object.assign(this, { project, rows, grid, tree, writer: new Writer(project, rows, grid) });
    const { signal } = grid;
    grid.element.addEventListener("keydown", (event) => this.#onKey(event));
    grid.body.addEventListener("dblclick", () => this.#edit(null));
    grid.body.addEventListener("pointerdown", () => this.#finish?.(), { capture: true });
    signal.addEventListener("abort", () => this.#finish?.());
    for (const type of ["copy", "paste"])
      addEventListener(type, (event) => this.#onClipboard(event), { signal });
    addEventListener("beforeunload", (event) => this.#finish && event.preventDefault(), { signal });
  }

  get #column() {
    return this.grid.columns[this.grid.column];
  }

  #onKey(event) {
    const { key, shiftKey, altKey } = event;
    const isCommand = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
    if (document.activeElement !== this.grid.element) return;
    const run = (work) => {
      event.preventDefault();
      new Promise((resolve) => resolve(work())).catch(toast);
    };
    if (key === "Enter" && altKey) run(() => this.#openNet());
    else if (key === "Enter" && isCommand) run(() => this.addRow(shiftKey ? "mode" : "cause"));
    else if (isCommand && ["Delete", "Backspace"].includes(key)) run(() => this.deleteRow());
    else if (isCommand && key === "z") run(() => this.writer.undo());
    else if (isCommand) return;
    else if (["Enter", "F2"].includes(key)) run(() => this.#edit(null));
    else if (["Delete", "Backspace"].includes(key)) run(() => this.#edit("")?.());
    else if (key === "Process") this.#edit("");
    else if ([...key].length === 1) run(() => this.#edit(key));
  }

  #onClipboard(event) {
    if (document.activeElement !== this.grid.element || !this.grid.row) return;
    event.preventDefault();
    if (event.type === "copy")
      return event.clipboardData.setData("text/plain", this.grid.text(this.grid.row, this.#column));
    const text = event.clipboardData.getData("text/plain").trim();
    if (text.includes("\t") || (text.includes("\n") && !this.#column.isList)) {
      return toast("That is several cells. Paste one at a time, or import the file.");
    }
    this.#edit(text)?.();
  }

  #openNet() {
    const { row } = this.grid;
    const [it] =
      (["CAUSE", "EFFECT"].includes(this.#column.kind) && row && this.#column.things(row)) || [];
    if ((it ?? row?.mode)?.id) go(this.project.url("failure", { id: (it ?? row.mode).id }));
  }

  /** @param {string | null} typed @returns {(() => void) | undefined} Stores the cell. */
  #edit(typed) {
    const { grid, rows } = this;
    const [row, column] = [grid.row, this.#column];
    if (!row)
      return rows.ids.length
        ? toast(
            row === null
              ? "This row has been deleted."
              : "This row is still loading. Type again in a moment.",
          )
        : undefined;
    if (!this.project.canWrite) return toast(READS_ONLY);
    if (column.key === "actions") return void this.#editActions(row, typed);
    if (!column.write)
      return toast(FIXED[column.key] ?? `${column.label} is computed from the ratings.`);
    const context = grid.columns.filter(
      (it) => it === column || it.key === "mode" || it.key === "cause",
    );
    // A text that waits for an answer may never be stored, so the one under it counts too.
    const seen = context.map((it) => [it, grid.text(row, it), it.text(row)]);
    const before = grid.text(row, column);
    return (this.#finish = openEditor(grid, typed, (text) => {
      this.#finish = null;
      const isNew = row === rows.draft;
      if (isNew) rows.draft = null;
      if (isNew && !text) rows.splice(rows.ids.indexOf(row.id), 1);
      else if (text !== null && text !== before)
        this.writer.save({ row, column, text, seen, isNew });
    }));
  }

  /** @param {string | null} typed The first letter of a new action. */
  async #editActions(row, typed) {
    if (!row.mode?.id) return toast("The row has no stored failure mode yet. Give it one first.");
    const revision = this.rows.revisions.get(row.id) ?? this.project.revision;
    const fresh = { failure: row.id, name: typed ?? "" };
    const choices = row.actions.map((it, at) =>
      h(
        "label.choice",
        h("input", { type: "radio", name: "at", value: at, checked: !at }),
        own(it.name),
      ),
    );
    const answers = { "Change it": ({ at }) => row.actions[at], "Plan another": () => fresh };
    const chosen = typed || !choices.length ? fresh : await dialog("Actions", choices, answers);
    if (!chosen) return;
    this.project.revision = revision;
    this.writer.wrote((await editAction(this.project, chosen)) || {});
  }

  /** Begin a row under the cursor's. It is stored once its text is typed. @param {"mode" | "cause"} key */
  addRow(key) {
    const { grid, rows } = this;
    this.#finish?.();
    const [like, item] = [grid.row, grid.row?.item ?? this.tree.chosen()];
    if (!this.project.canWrite) return toast(READS_ONLY);
    if (!item) return toast("Add an item on the left first, or choose one.");
    const placeOf = (name) => grid.columns.findIndex((it) => it.key === name);
    const named = (name) => {
      const text = like && grid.text(like, grid.columns[placeOf(name)]);
      return text ? { ...like[name], name: text } : null;
    };
    const [mode, column] = [named("mode"), placeOf(key)];
    if (key === "cause" && !mode) return toast("Go to a row that has a failure mode first.");
    if (like && !named(key)) {
      grid.moveTo(grid.at, column);
      return void this.#edit("");
    }
    const { effects, effectTexts, severity } = like ?? {};
    const shared = key === "cause" && { like, mode, effects, effectTexts, severity };
    rows.draft = {
      ...BLANK,
      id: NEW + ++this.#drafts,
      item,
      function: named("function"),
      ...shared,
    };
    let at = Math.min(grid.at + 1, rows.ids.length);
    while (key === "mode" && mode?.id && rows.get(rows.ids[at])?.mode?.id === mode.id) at++;
    rows.splice(at, 0, rows.draft.id);
    grid.moveTo(at, column);
    this.#edit("");
  }

  deleteRow() {
    const { row, element } = this.grid;
    element.focus({ preventScroll: true });
    if (row && this.project.canWrite) return this.writer.delete(row);
  }

  showKeys() {
    return dialog("Keys", table(["Press", "To"], KEYS), {});
  }
}
