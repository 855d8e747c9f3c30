// The box in which a cell is typed, with suggestions from past FMEAs under it.

import { debounced, fill, h, own } from "../dom.js";
import { nameOf } from "./columns.js";
import { ROW_HEIGHT } from "./grid.js";
import { suggestions } from "./suggestions.js";

const LEAST_WIDTH = 300;

/**
 * @param {import("./grid.js").Grid} grid
 * @param {string | null} typed What the cell is to start with in place of its text.
 * @param {(text: string | null) => void} onEnd Gets null if the user gave up.
 * @returns {() => void} Ends the edit as leaving the cell would.
 */
export function openEditor(grid, typed, onEnd) {
  const [row, column] = [grid.row, grid.columns[grid.column]];
  const field = h("textarea", {
    dir: "auto",
    rows: 1,
    role: "combobox",
    "aria-label": nameOf(column),
    "aria-controls": "suggestions",
  });
  const list = h("ul", {
    role: "listbox",
    id: "suggestions",
    "aria-label": "From past FMEAs",
    onpointerdown: (event) => event.preventDefault(),
  });
  const box = h("div.editor", field, list);
  let [found, chosen, isOpen] = [[], -1, true];

  function place() {
    const at = grid.rows.ids.indexOf(row.id);
    const width = column.isFigure ? Math.max(column.width, 48) : LEAST_WIDTH;
    const room = grid.element.scrollLeft + grid.element.clientWidth;
    Object.assign(box.style, {
      left: `${Math.min(grid.left(grid.column), room - width)}px`,
      width: `${width}px`,
    });
    if (at >= 0) box.style.top = `${grid.top(at)}px`;
    field.style.height = "0";
    field.style.height = `${Math.max(field.scrollHeight + 4, ROW_HEIGHT)}px`;
    const frame = grid.element.getBoundingClientRect();
    list.classList.toggle("above", field.getBoundingClientRect().y > frame.y + frame.height * 0.55);
  }

  function end(text, down = 0, right = 0) {
    if (!isOpen) return;
    isOpen = false;
    grid.rows.removeEventListener("listed", place);
    if (document.activeElement === field) grid.element.focus({ preventScroll: true });
    box.remove();
    onEnd(text?.trim() ?? null);
    let next = grid.column + right;
    while (right && grid.columns[next] && !grid.columns[next].write) next += right;
    if (down || right) grid.moveTo(grid.at + down, next);
  }

  const lastLine = () => (column.isList ? field.value.split("\n").at(-1) : field.value);
  const withChoice = (at) =>
    at < 0
      ? field.value
      : field.value.slice(0, field.value.length - lastLine().length) + found[at].text;
  function drawList() {
    const option = (it, at) =>
      h(
        "li",
        {
          role: "option",
          id: `suggestion-${at}`,
          "aria-selected": String(at === chosen),
          onclick: () => end(withChoice(at)),
        },
        own(it.text),
        h("small", own(it.note)),
      );
    fill(list, found.map(option));
    field.ariaExpanded = String(found.length > 0);
    field.setAttribute("aria-activedescendant", chosen < 0 ? "" : `suggestion-${chosen}`);
  }
  const suggest = debounced(async () => {
    const asked = lastLine();
    const offered = isOpen ? await suggestions(grid.rows.project.name, row, column, asked) : [];
    if (asked !== lastLine() || chosen >= 0) return;
    found = offered;
    drawList();
  }, 150);

  field.oninput = () => {
    chosen = -1;
    drawList();
    place();
    suggest();
  };
  // Going to another window is no reason to store half a text.
  field.onblur = () => document.hasFocus() && end(field.value);
  field.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    // A further row is asked for: the grid takes the key once this cell is stored.
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) return end(withChoice(chosen));
    event.stopPropagation();
    if (event.isComposing) return;
    if (event.key === "Escape") end(null);
    else if (event.key === "Tab") end(withChoice(chosen), 0, event.shiftKey ? -1 : 1);
    else if (event.key === "Enter" && (event.altKey || event.shiftKey)) {
      if (column.isList) field.setRangeText("\n", field.selectionStart, field.selectionEnd, "end");
      field.oninput();
    } else if (event.key === "Enter") end(withChoice(chosen), row === grid.rows.draft ? 0 : 1);
    else if (step && column.isFigure) end(field.value, step);
    else if (step && found.length && (step > 0 || chosen >= 0)) {
      chosen = Math.min(chosen + step, found.length - 1);
      drawList();
    } else return;
    event.preventDefault();
  };

  field.value = typed ?? grid.text(row, column);
  grid.surface.append(box);
  grid.rows.addEventListener("listed", place);
  place();
  field.focus({ preventScroll: true });
  suggest();
  return () => end(field.value);
}
