// What the keys and buttons of the worksheet do.

import { gql } from "../api.js";
import { button, dialog, toast } from "../dialogs.js";
import { h, own, table } from "../dom.js";
import { count } from "../format.js";
import { go } from "../routes.js";
import { editAction } from "../views/actions.js";
import { openEditor } from "./editor.js";
import { NEW, ROW } from "./rows.js";
import { inTurn, keep, store } from "./saving.js";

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
  ["Alt+Enter", "Open the failure's net"],
];
const BLANK = { effects: [], controls: [], actions: [], resulting: {} };

export class Commands {
  #last = null;
  #finish = null;
  #drafts = 0;

  /**
   * @param {import("../project.js").Project} project @param {import("./rows.js").Rows} rows
   * @param {import("./grid.js").Grid} grid @param {{chosen: () => any}} tree
   */
  constructor(project, rows, grid, tree) {
    Object.assign(this, { project, rows, grid, tree });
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
    if (event.target !== this.grid.element) return;
    const run = (work) => {
      event.preventDefault();
      new Promise((resolve) => resolve(work())).catch(toast);
    };
    if (key === "Enter" && altKey) run(() => this.#openNet());
    else if (key === "Enter" && isCommand) run(() => this.addRow(shiftKey ? "mode" : "cause"));
    else if (isCommand && ["Delete", "Backspace"].includes(key)) run(() => this.deleteRow());
    else if (isCommand && key === "z") run(() => this.#undo());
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
    if (it ?? row?.mode) go(this.project.url("failure", { id: (it ?? row.mode).id }));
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
    if (!this.project.canWrite)
      return toast("This token can only read. Sign in with one that can write.");
    if (column.key === "actions") return void this.#editActions(row);
    if (!column.write)
      return toast(
        column.key === "item"
          ? "Rename or move an item in the tree."
          : `${column.label} is computed from the ratings.`,
      );
    const context = grid.columns.filter(
      (it) => it === column || it.key === "mode" || it.key === "cause",
    );
    const seen = context.map((it) => [it, grid.text(row, it)]);
    const before = grid.text(row, column);
    return (this.#finish = openEditor(grid, typed, (text) => {
      this.#finish = null;
      const isNew = row === rows.draft;
      if (isNew) rows.draft = null;
      if (isNew && !text) rows.splice(rows.ids.indexOf(row.id), 1);
      else if (text !== null && text !== before) this.#save({ row, column, text, seen, isNew });
    }));
  }

  #save(edit) {
    const { grid, rows, project } = this;
    if (edit.isNew) rows.put(edit.row);
    grid.pending.add(edit);
    grid.draw(new Set([edit.row.id]));
    inTurn(async () => {
      try {
        const result = edit.isNew ? await this.#create(edit) : await this.#change(edit);
        if (result?.item) rows.put(result);
        this.#last = result?.written ?? this.#last;
      } catch (error) {
        if (edit.isNew && rows.ids.includes(edit.row.id))
          rows.splice(rows.ids.indexOf(edit.row.id), 1);
        keep(project, edit, error, (again) => this.#save(again));
      }
      grid.pending.delete(edit);
      rows.refresh();
      grid.draw(new Set([edit.row.id]));
    });
  }

  async #create({ row, column, text }) {
    const { grid, rows } = this;
    const values = {
      ...column.write(text)[1].values,
      function: row.like ? undefined : row.function?.name,
    };
    const made = await this.project.write(
      "createRow",
      { item: row.item.id, like: row.like, values, expectedRevision: null },
      ROW,
    );
    const [at, isThere] = [rows.ids.indexOf(row.id), grid.row === row];
    // What was typed into the row meanwhile holds this object, and so follows it to its real id.
    Object.assign(row, { id: made.id, like: undefined });
    rows.put(made);
    const spare = rows.ids.indexOf(made.id); // An item's row without a mode is used up.
    if (at >= 0) rows.ids[at] = made.id;
    if (spare >= 0 && at >= 0) rows.ids.splice(spare, 1);
    if (at < 0 && spare < 0) rows.ids.push(made.id);
    rows.splice(0, 0);
    if (isThere) grid.moveTo(rows.ids.indexOf(made.id));
    return made;
  }

  async #change(edit) {
    const plain = edit.column.write(edit.text);
    const renamed = await this.#rewording(edit);
    if (renamed === false) return null;
    return store(this.project, {
      ...edit,
      mutation: () => (renamed ? ["rename", { id: renamed, name: edit.text }] : plain),
    });
  }

  /** Ask what a new text means, where that matters. Returns an id to rename, or false to cancel. */
  async #rewording({ row, column, text }) {
    const [it, ...others] = column.things?.(this.rows.get(row.id) ?? row) ?? [];
    if (!it || others.length || !text || text.includes("\n") || column.isReference) return null;
    const isMode = column.key === "mode";
    const { rows, resource } = await this.project
      .read(gql`rows(where: ${{ of: [it.id] }}) { totalCount }
      resource(id: ${it.id}) { ... on FailureMode { leadsTo { totalCount } causedBy { totalCount } } }`);
    const isLinked =
      it.linkedMode || (isMode && resource.leadsTo.totalCount + resource.causedBy.totalCount > 0);
    if (rows.totalCount < 2 && !isLinked) return null;
    const where =
      rows.totalCount > 1
        ? `It changes in all its ${count(rows.totalCount, "row")}`
        : "Only the text changes";
    const content = [
      h("p", h("del", own(it.name)), " → ", h("ins", own(text))),
      h("p", h("strong", "Reword it: "), `${where}${isLinked ? ", and its links stay" : ""}.`),
      h(
        "p",
        h("strong", "Something else: "),
        `Only this row changes${isLinked ? ", and is linked afresh by its new text" : ""}.`,
      ),
    ];
    const choice = await dialog(
      `Is it still the same ${column.kind === "MODE" ? "failure mode" : column.kind.toLowerCase()}?`,
      content,
      { "Reword it": () => it.id, "Something else": () => "" },
    );
    return choice === "" ? null : choice;
  }

  async #editActions(row) {
    const edit = async (action) => {
      if (await editAction(this.project, action)) this.rows.refresh();
    };
    if (!row.mode) return toast("The row has no failure mode. Give it one first.");
    if (!row.actions.length) return edit({ failure: row.id });
    const choices = row.actions.map((it, at) =>
      h(
        "label.choice",
        h("input", { type: "radio", name: "at", value: at, checked: !at }),
        own(it.name),
      ),
    );
    const chosen = await dialog("Actions", choices, {
      "Change it": ({ at }) => row.actions[at],
      "Plan another": () => ({ failure: row.id }),
    });
    if (chosen) await edit(chosen);
  }

  /** Begin a row under the cursor's. It is stored once its text is typed. @param {"mode" | "cause"} key */
  addRow(key) {
    const { grid, rows } = this;
    this.#finish?.();
    const [like, item] = [grid.row, grid.row?.item ?? this.tree.chosen()];
    if (!this.project.canWrite)
      return toast("This token can only read. Sign in with one that can write.");
    if (!item) return toast("Add an item on the left first, or choose one.");
    if (key === "cause" && !like?.mode) return toast("Go to a row that has a failure mode first.");
    if (like && !like.source)
      return toast("The row above is still being stored. Try again in a moment.");
    const column = grid.columns.findIndex((it) => it.key === key);
    if (like && !like.mode) {
      grid.moveTo(grid.at, column);
      return void this.#edit("");
    }
    const shared = key === "cause" && {
      like: like.id,
      mode: like.mode,
      effects: like.effects,
      severity: like.severity,
    };
    rows.draft = { ...BLANK, id: NEW + ++this.#drafts, item, function: like?.function, ...shared };
    let at = Math.min(grid.at + 1, rows.ids.length);
    while (key === "mode" && like && rows.get(rows.ids[at])?.mode?.id === like.mode.id) at++;
    rows.splice(at, 0, rows.draft.id);
    grid.moveTo(at, column);
    this.#edit("");
  }

  deleteRow() {
    const { grid, rows, project } = this;
    const { row } = grid;
    if (!row || !project.canWrite) return;
    const seen = grid.columns.filter((it) => it.write).map((it) => [it, grid.text(row, it)]);
    grid.element.focus({ preventScroll: true });
    return inTurn(async () => {
      if (!rows.ids.includes(row.id)) return;
      const result = await store(project, { row, seen, mutation: () => ["delete", {}] }).finally(
        () => rows.refresh(),
      );
      this.#last = result.written;
      rows.splice(rows.ids.indexOf(row.id), 1);
      rows.refresh();
      toast(
        "The row is deleted. ",
        button("Undo", () => this.#undo(result.written)),
      );
    });
  }

  #undo(written) {
    return inTurn(async () => {
      const revision = written ?? this.#last;
      if (!revision)
        return toast("There is nothing of yours to undo here. The History can go back further.");
      await this.project.undo(revision);
      this.#last = null;
      await this.rows.list();
    });
  }

  showKeys() {
    return dialog("Keys", table(["Press", "To"], KEYS), {});
  }
}
