// Takes each edit of the grid through to the server, and says what it has moved.

import { gql } from "../api.js";
import { button, toast } from "../dialogs.js";
import { h, joined, own, sentence } from "../dom.js";
import { count, likelihood, shift } from "../format.js";
import { replaced } from "./rewording.js";
import { ROW } from "./rows.js";
import { inTurn, keep, question, store } from "./saving.js";

const ODDS = gql`id name probability estimated lowerBound upperBound`;
const MOST_EFFECTS = 3;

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
          keep(project, edit, error, (again) => this.save(again), discard);
          rows.refresh();
        }
        settle();
      });
    if (edit.isNew) rows.put(edit.row);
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
    const made = await this.project.write("createRow", given, ROW);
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
    if (heading) {
      // The user may change the row's other cells before answering.
      edit.seen = edit.seen.filter(([column]) => column === edit.column);
      question(project, edit, heading, content, [
        ...(rename ? [["Reword it", () => attempt(() => as(["rename", rename])), "1"]] : []),
        [
          rename ? "Something else" : "Store it",
          () => attempt(() => this.#telling(edit.row, () => as(plain))),
          "2",
        ],
        ["Discard", discard],
      ]);
      return null;
    }
    if (edit.column.movesProbability)
      return this.#telling(edit.row, () => as(plain), "No end effect's probability has moved. ");
    const result = await as(plain);
    if (rename && shared > 1 && result.written) {
      const everywhere = () =>
        inTurn(async () => {
          await project.undo(result.written);
          this.wrote(await project.write("rename", rename));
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
  async #telling({ id }, write, unmoved = "", done = "") {
    const { project } = this;
    const {
      rows: [row],
    } = await project.read(gql`rows(where: ${{ of: [id] }}) { nodes {
      cause { ties { nodes } } mode { gate causes { totalCount } endEffects(first: ${MOST_EFFECTS}) { nodes { ${ODDS} } } } } }`);
    const result = await write();
    const before = row?.mode?.endEffects ?? [];
    const odds = (it) =>
      project.read(gql`endEffect(name: ${it.id}) { ${ODDS} }`).then(
        (found) => found.endEffect,
        () => null,
      );
    Promise.all(before.map(odds)).then((after) => {
      const text = (was, now) =>
        !now
          ? "is gone"
          : was.probability === null || now.probability === null
            ? `${likelihood(was)} → ${likelihood(now)}`
            : shift(was, now);
      const moved = before.flatMap((it, at) =>
        JSON.stringify(it) === JSON.stringify(after[at])
          ? []
          : [[own(it.name), " ", h("strong", text(it, after[at]))]],
      );
      const why =
        !row?.cause && row?.mode?.causes.totalCount
          ? "The mode is computed from its causes."
          : (row?.cause?.ties.join(" ") ?? "");
      const gate =
        done &&
        row?.cause &&
        row.mode.gate !== "OR" &&
        `Its cause was an input of the gate ${row.mode.gate}. `;
      const news = moved.length
        ? [joined(moved, "; "), ". "]
        : unmoved && [unmoved, sentence(why), " "];
      if (result.written && (done || news))
        toast(
          done,
          gate,
          news,
          button("Undo", () => this.undo(result.written)),
        );
    });
    return result;
  }

  /** @param {any} row */
  delete(row) {
    const { grid, rows, project } = this;
    const seen = grid.columns
      .filter((it) => it.write || it.key === "actions")
      .map((it) => [it, grid.text(row, it)]);
    return inTurn(async () => {
      if (!rows.ids.includes(row.id)) return;
      const write = () => store(project, { row, seen, mutation: () => ["delete", {}] });
      const result = await this.#telling(row, write, "", "The row is deleted. ").catch((error) => {
        rows.refresh();
        throw new Error(`The row is not deleted. ${error.message}`);
      });
      rows.splice(rows.ids.indexOf(row.id), 1);
      this.wrote(result);
    });
  }

  /** @param {number} [written] By default the last write from this grid. */
  undo(written) {
    return inTurn(async () => {
      const revision = written ?? this.#last;
      if (!revision)
        return toast("There is nothing to undo here. The History can go back further.");
      this.wrote({ written: await this.project.undo(revision) });
      this.#last = null;
      if (!this.grid.signal.aborted) await this.rows.update();
    });
  }
}
