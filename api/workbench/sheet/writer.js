// Takes each edit of the grid through to the server, and says what it has moved.

import { gql } from "../api.js";
import { button, toast } from "../dialogs.js";
import { count } from "../format.js";
import { watchRow } from "./outcome.js";
import { replaced } from "./rewording.js";
import { ROW } from "./rows.js";
import { folded, inTurn, keep, question, store } from "./saving.js";

export class Writer {
  /** The revision that Ctrl+Z would take back. */
  #last = null;

  /**
   * @param {import("../project.js").Project} project @param {import("./rows.js").Rows} rows
   * @param {import("./grid.js").Grid} grid
   */
  constructor(project, rows, grid) {
    Object.assign(this, { project, rows, grid });
  }

  /** Note a write of ours. @param {{written?: number}} result */
  wrote({ written }) {
    this.#last = written ?? this.#last;
    if (!this.grid.signal.aborted) this.rows.refresh();
    else if (written) this.project.tell(written);
  }

  /** @param {import("./saving.js").Edit} edit */
  save(edit) {
    const { grid, rows, project } = this;
    const settle = () => {
      grid.pending.delete(edit);
      grid.draw(new Set([edit.row.id]));
    };
    const discard = () => {
      settle();
      if (edit.isNew && rows.ids.includes(edit.row.id))
        rows.splice(rows.ids.indexOf(edit.row.id), 1);
    };
    const attempt = (work) =>
      inTurn(async () => {
        try {
          const result = await work();
          if (!result) return; // A question waits for its answer.
          if (result.item) rows.put(result);
          this.wrote(result);
        } catch (error) {
          this.#last = null;
          const again = (it) => this.save({ ...it, isReplaced: false });
          keep(project, edit, error, again, discard);
          rows.refresh();
        }
        settle();
      });
    if (edit.isNew) rows.put(edit.row);
    this.#withdraw((it) => it.row.id === edit.row.id && it.column === edit.column);
    grid.pending.add(edit);
    grid.draw(new Set([edit.row.id]));
    attempt(() => (edit.isNew ? this.#create(edit) : this.#change(edit, attempt, discard)));
  }

  async #create({ row, column, text }) {
    const { grid, rows } = this;
    const values = {
      ...column.write(text)[1].values,
      function: row.like ? undefined : row.function?.name,
    };
    const given = { item: row.item.id, like: row.like?.id, values, expectedRevision: null };
    if (row.like) given.expectedRevision = await this.#stillOfItsMode(row);
    const made = await this.project.write("createRow", given, ROW).catch((error) => {
      if (error.code === "CONFLICT") return null;
      if (error.code === "OFFLINE")
        error.message += " If the row shows up meanwhile, it was stored: discard this.";
      throw error;
    });
    if (!made) return this.#create({ row, column, text });
    const [old, cursor] = [row.id, rows.ids[grid.at]];
    // What was typed into the row meanwhile holds this object, and so follows it to its real id.
    row.id = made.id;
    rows.put(made);
    // The id is listed already if an item's row without a mode was used up.
    const others = rows.ids.filter((id) => id !== made.id);
    rows.ids = others.includes(old)
      ? others.map((id) => (id === old ? made.id : id))
      : [...others, made.id];
    rows.splice(0, 0);
    if (cursor === old) grid.moveTo(rows.ids.indexOf(made.id));
    return made;
  }

  /** Return a revision at which a new cause would go to the mode that its row shows. */
  async #stillOfItsMode(row) {
    const { revision, rows } = await this.project.read(
      gql`revision rows(where: ${{ of: [row.like.id] }}) { nodes { mode { name } } }`,
    );
    if (!rows.length)
      throw new Error("The row that it was to follow is not stored. Settle that first.");
    const [shown, { mode }] = [row.mode.name, rows[0]];
    if (folded(mode.name) === folded(shown)) return revision;
    if (![...this.grid.pending].some((it) => it.withdraw && it.text === shown)) row.mode = mode;
    throw new Error(
      `The row that it follows has the failure mode “${mode.name}”, and not “${shown}”. Answer any question on that, and try again.`,
    );
  }

  async #change(edit, attempt, discard) {
    const { project, rows } = this;
    const plain = edit.column.write(edit.text);
    const {
      rename,
      heading,
      content,
      rows: shared,
    } = await replaced(project, rows.get(edit.row.id) ?? edit.row, edit);
    const as = (mutation) => store(project, { ...edit, mutation: () => mutation });
    if (heading && edit.isReplaced) return {};
    if (heading) {
      // The user may change the row's other cells before answering.
      edit.seen = edit.seen.filter(([column]) => column === edit.column);
      const answer = (work) => () => {
        edit.withdraw = null;
        attempt(work);
      };
      const note = question(project, edit, heading, content, [
        ...(rename ? [["Reword it", answer(() => as(["rename", rename])), "1"]] : []),
        [
          rename ? "Something else" : "Store it",
          answer(() => this.#telling(edit.row, () => as(plain))),
          "2",
        ],
        ["Discard", discard],
      ]);
      edit.withdraw = () => {
        note.remove();
        discard();
      };
      return null;
    }
    if (edit.column.movesProbability)
      return this.#telling(edit.row, () => as(plain), { isFigure: true });
    const result = await as(plain);
    if (rename && shared > 1 && result.written) {
      const everywhere = () =>
        inTurn(async () => {
          await project.undo(result.written);
          const renamed = await project.write("rename", rename).catch((error) => {
            this.save(edit); // The change in this row still holds.
            throw error;
          });
          this.wrote(renamed);
          toast(`Reworded in ${count(shared, "row")}.`);
        });
      toast(
        "Changed in this row alone. ",
        button(`Reword it in all ${count(shared, "row")}`, everywhere),
      );
    }
    return result;
  }

  /** Write, and say how the end effects of a row have moved, or else why they may not have. */
  async #telling({ id }, write, { isFigure = false, isDeletion = false } = {}) {
    const { gate, since } = await watchRow(this.project, id);
    const result = await write();
    since().then(({ moved, unmoved }) => {
      const done = isDeletion && [
        "The row is deleted. ",
        gate && `Its cause was an input of the gate ${gate}. `,
      ];
      const news = moved ?? (isFigure && unmoved);
      if (result.written && (done || news))
        toast(
          done,
          news,
          button("Undo", () => this.undo(result.written)),
        );
    });
    return result;
  }

  /** The row goes from the screen at once, so that nothing more is typed into it. @param {any} row */
  delete(row) {
    const { grid, rows, project } = this;
    const checked = grid.columns.filter((it) => it.write || it.key === "actions");
    const seen = checked.map((it) => [it, grid.text(row, it), it.text(row)]);
    const at = rows.ids.indexOf(row.id);
    this.#withdraw((it) => it.row.id === row.id);
    rows.splice(at, 1);
    return inTurn(async () => {
      const write = () => store(project, { row, seen, mutation: () => ["delete", {}] });
      try {
        this.wrote(await this.#telling(row, write, { isDeletion: true }));
      } catch (error) {
        if (!rows.ids.includes(row.id)) rows.splice(at, 0, row.id);
        rows.refresh();
        throw new Error(`The row is not deleted. ${error.message}`, { cause: error });
      }
      if (rows.ids.includes(row.id)) rows.splice(rows.ids.indexOf(row.id), 1);
    });
  }

  /** Drop the edits that wait for an answer, or would. @param {(edit: any) => boolean} isMeant */
  #withdraw(isMeant) {
    for (const edit of [...this.grid.pending].filter(isMeant)) {
      edit.isReplaced = true;
      edit.withdraw?.();
    }
  }

  /** @param {number} [written] By default the last edit in this grid, stored or not. */
  undo(written) {
    const { grid, rows, project } = this;
    return inTurn(async () => {
      const asked = !written && [...grid.pending].findLast((it) => it.withdraw);
      if (asked) return asked.withdraw();
      const revision = written ?? this.#last;
      if (!revision)
        return toast("There is nothing to undo here. The History can go back further.");
      this.wrote({ written: await project.undo(revision) });
      this.#last = null;
      if (!grid.signal.aborted) await rows.update(true);
    });
  }
}
