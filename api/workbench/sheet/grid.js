// Draws the rows that are in view, and moves the cursor among them.

import { fill, h } from "../dom.js";

export const ROW_HEIGHT = 42;
const HEADER_HEIGHT = 40;
const MARGIN = 6;

/** It sends "moved" when the cursor is on another cell. */
export class Grid extends EventTarget {
  at = 0;
  column = 2;
  /** Whether a key or a click has gone to a cell since this was last cleared. */
  isInUse = false;
  /** @type {Set<import("./saving.js").Edit>} What is typed and not yet stored. */
  pending = new Set();
  #id = null;
  #frame = 0;
  #drawn = new Map();

  /**
   * @param {import("./rows.js").Rows} rows
   * @param {import("./columns.js").Column[]} columns
   * @param {AbortSignal} signal
   */
  constructor(rows, columns, signal) {
    super();
    Object.assign(this, { rows, columns, signal });
    this.header = h("div.line.header", { role: "row", "aria-rowindex": 1 });
    this.body = h("div", { role: "rowgroup" });
    this.nothing = h("div.nothing");
    this.surface = h(
      "div.surface",
      { style: { width: `${this.left(columns.length)}px` } },
      this.header,
      this.body,
      this.nothing,
    );
    this.element = h(
      "div.grid",
      { role: "grid", tabindex: 0, autofocus: true, "aria-label": "Worksheet" },
      this.surface,
    );
    this.element.style.setProperty("--columns", columns.map((it) => `${it.width}px`).join(" "));
    this.element.style.setProperty("--row", `${ROW_HEIGHT}px`);
    this.element.style.setProperty("--header", `${HEADER_HEIGHT}px`);
    this.element.onscroll = () => (this.#frame ||= requestAnimationFrame(() => this.#drawView()));
    this.element.addEventListener("keydown", (event) => this.#onKey(event));
    this.body.onpointerdown = ({ target }) => {
      const cell = target.closest("[role=gridcell]");
      // Leaving a new row that is still empty has just taken it away, so go by the id.
      const at = cell ? rows.ids.indexOf(cell.parentElement.dataset.id) : -1;
      if (at >= 0) this.moveTo(at, cell.ariaColIndex - 1);
    };
    for (const [element, type] of [
      [this.body, "pointerdown"],
      [this.element, "keydown"],
    ]) {
      element.addEventListener(type, () => (this.isInUse = true), { capture: true });
    }
    rows.addEventListener("loaded", ({ detail }) => this.draw(detail));
    rows.addEventListener("listed", () => {
      const same = rows.ids.indexOf(this.#id);
      this.at = same < 0 ? Math.max(Math.min(this.at, rows.ids.length - 1), 0) : same;
      this.#id = rows.ids[this.at];
      this.draw();
    });
    new ResizeObserver(() => this.#drawView()).observe(this.element);
  }

  /** The row under the cursor, once it is loaded. */
  get row() {
    return this.rows.get(this.rows.ids[this.at]);
  }

  /** @param {string} order */
  set order(order) {
    this.sorted = order;
    const heading = (it) => {
      const isSorted = it.order === order;
      const rises = order === "ITEM" || order === "TEXT";
      const label = it.order
        ? h(
            "button",
            { tabindex: -1, onclick: () => this.onSort(it.order) },
            it.label,
            h("span.sign", isSorted ? (rises ? "▲" : "▼") : "↕"),
          )
        : it.label;
      return h(
        "div",
        {
          role: "columnheader",
          class: it.isFigure && "figure",
          title: it.hint,
          "aria-sort": isSorted && (rises ? "ascending" : "descending"),
        },
        label,
      );
    };
    fill(this.header, this.columns.map(heading));
  }

  get order() {
    return this.sorted;
  }

  /** @param {number} column */
  left(column) {
    return this.columns.slice(0, column).reduce((sum, it) => sum + it.width, 0);
  }

  /** @param {number} at */
  top(at) {
    return HEADER_HEIGHT + at * ROW_HEIGHT;
  }

  /** A cell's text as the user sees it. @param {any} row @param {import("./columns.js").Column} column */
  text(row, column) {
    return this.#typed(row, column)?.text ?? column.text(row);
  }

  #typed(row, column) {
    return [...this.pending].findLast((it) => it.row.id === row.id && it.column === column);
  }

  /** @param {number} at @param {number} [column] */
  moveTo(at, column = this.column) {
    const within = (value, length) => Math.max(Math.min(value, length - 1), 0);
    this.at = within(at, this.rows.ids.length);
    this.column = within(column, this.columns.length);
    this.#id = this.rows.ids[this.at];
    const it = this.element;
    const [top, left] = [this.top(this.at), this.left(this.column)];
    it.scrollTop = Math.min(
      Math.max(it.scrollTop, top + ROW_HEIGHT - it.clientHeight),
      top - HEADER_HEIGHT,
    );
    const right = left + this.columns[this.column].width;
    it.scrollLeft = Math.min(
      Math.max(it.scrollLeft, right - it.clientWidth),
      left - this.columns[0].width,
    );
    this.#drawView();
  }

  /** Draw rows again whose content has changed; by default all. @param {Set<string>} [ids] */
  draw(ids) {
    for (const [at, line] of this.#drawn) {
      // A row's look also depends on the one above it.
      const isStale = !ids || ids.has(this.rows.ids[at]) || ids.has(this.rows.ids[at - 1]);
      if (isStale && this.#drawn.delete(at)) line.remove();
    }
    this.#drawView();
  }

  #drawView() {
    this.#frame = 0;
    const { element, rows } = this;
    this.surface.style.height = `${this.top(rows.ids.length)}px`;
    element.ariaRowCount = rows.ids.length + 1;
    const seen = Math.ceil(element.clientHeight / ROW_HEIGHT);
    const first = Math.max(Math.floor(element.scrollTop / ROW_HEIGHT) - MARGIN, 0);
    const end = Math.min(first + seen + 2 * MARGIN, rows.ids.length);
    for (const [at, line] of this.#drawn) {
      if ((at < first || at >= end) && this.#drawn.delete(at)) line.remove();
    }
    for (let at = end - 1; at >= first; at--) {
      if (this.#drawn.has(at)) continue;
      this.#drawn.set(at, this.body.insertBefore(this.#line(at), this.#drawn.get(at + 1) ?? null));
    }
    for (const it of this.body.querySelectorAll("[aria-selected]")) it.ariaSelected = null;
    const cell = this.#drawn.get(this.at)?.children[this.column];
    if (cell) cell.ariaSelected = cell.parentElement.ariaSelected = "true";
    element.setAttribute("aria-activedescendant", cell?.id ?? "");
    rows.want(rows.ids.slice(first, end + seen));
    this.dispatchEvent(new Event("moved"));
  }

  #line(at) {
    const [above, row] = [at - 1, at].map((it) => this.rows.get(this.rows.ids[it]));
    const place = {
      role: "row",
      "aria-rowindex": at + 2,
      "data-id": this.rows.ids[at],
      style: { top: `${this.top(at)}px` },
    };
    if (!row) return h("div.line", place, h("div.muted", row === null ? "Deleted" : "…"));
    const cell = (column, index) => {
      const typed = this.#typed(row, column);
      const content = typed ? typed.text : (column.show ?? column.text)(row);
      const repeats =
        above?.item.id === row.item.id && index < 3 && column.text(above) === column.text(row);
      const kinds = [
        column.isFigure && "figure",
        !column.write && "computed",
        typed && "pending",
        repeats && "repeated",
      ];
      return h(
        "div",
        {
          role: "gridcell",
          id: `cell-${at}-${index}`,
          "aria-colindex": index + 1,
          "data-column": column.key,
          class: kinds.filter(Boolean).join(" "),
        },
        h("span", { dir: column.isFigure ? "ltr" : "auto" }, [content]),
      );
    };
    const startsMode = above?.mode?.id !== row.mode?.id;
    return h(startsMode ? "div.line.first" : "div.line", place, this.columns.map(cell));
  }

  #onKey(event) {
    if (event.target !== this.element || event.altKey) return;
    const page = Math.floor(this.element.clientHeight / ROW_HEIGHT) - 1;
    const far = event.ctrlKey || event.metaKey ? Infinity : 1;
    const steps = {
      ArrowUp: [-far, 0],
      ArrowDown: [far, 0],
      ArrowLeft: [0, -far],
      ArrowRight: [0, far],
      PageUp: [-page, 0],
      PageDown: [page, 0],
      Home: [far > 1 ? -far : 0, -Infinity],
      End: [far > 1 ? far : 0, Infinity],
      Tab: [0, event.shiftKey ? -1 : 1],
    }[event.key];
    // At either end of a row, Tab leaves the grid.
    if (!steps || (event.key === "Tab" && !this.columns[this.column + steps[1]])) return;
    event.preventDefault();
    this.moveTo(this.at + steps[0], this.column + steps[1]);
  }
}
