// The item tree beside the rows, with their filters.

import { gql, word } from "../api.js";
import { button, toast } from "../dialogs.js";
import { debounced, fill, h, input, link, select } from "../dom.js";
import { count, title } from "../format.js";
import { remember } from "../routes.js";
import { columnsFor } from "../sheet/columns.js";
import { Commands } from "../sheet/commands.js";
import { Grid } from "../sheet/grid.js";
import { itemTree } from "../sheet/items.js";
import { Rows } from "../sheet/rows.js";
import { scopeOf } from "../sheet/scope.js";
import { statusBar } from "../sheet/status.js";
import { STATUSES } from "./actions.js";

const FILTERS = {
  severity: [
    ["", "Any severity"],
    ["9", "Severest (9 of 10 and up)"],
    ["7", "Severe (7 of 10 and up)"],
    ["4", "Moderate (4 of 10 and up)"],
  ],
  priority: [
    ["", "Any AP"],
    ["H", "AP high"],
    ["M", "AP medium"],
    ["L", "AP low"],
  ],
  status: [["", "Any action"], ...STATUSES.map((it) => [it, `Action: ${title(it).toLowerCase()}`])],
};

/** @param {import("../main.js").Context} context */
export async function worksheet({ project, params, signal, follow }) {
  const state = { ...params };
  const [scope, { fieldsInUse }] = await Promise.all([
    scopeOf(project, params),
    project.read(gql`fieldsInUse { nodes }`),
  ]);
  const rows = new Rows(project, () => ({
    where: {
      item: state.item || undefined,
      text: state.text || undefined,
      minSeverity: Number(state.severity) || undefined,
      actionPriority: state.priority ? word(state.priority) : undefined,
      status: state.status ? word(state.status) : undefined,
      of: scope?.ids,
    },
    orderBy: state.order === "FILE" ? null : word(state.order || "ITEM"),
  }));
  const grid = new Grid(rows, columnsFor(project, fieldsInUse), signal);
  const total = h("span.muted.nowrap", { role: "status" });

  function change(values) {
    if (signal.aborted) return;
    Object.assign(state, values);
    remember(values);
    grid.order = state.order || "ITEM";
    // If the user goes on working meanwhile, the cursor stays with that row.
    grid.isInUse = false;
    rows.addEventListener("listed", () => !grid.isInUse && grid.moveTo(0), { once: true });
    rows.list(() => grid.isInUse && rows.ids[grid.at]).catch(toast);
  }
  const tree = itemTree(
    project,
    state.item,
    (item) => change({ item }),
    () => rows.list(),
  );
  const commands = new Commands(project, rows, grid, tree);
  grid.order = state.order || "ITEM";
  grid.onSort = (order) => change({ order: order === grid.order ? "FILE" : order });
  rows.addEventListener("listed", () => {
    total.textContent = count(rows.ids.length, "row");
    const isFiltered = scope || ["text", ...Object.keys(FILTERS)].some((it) => state[it]);
    const cure = isFiltered
      ? [
          "No row fits. ",
          link(
            project.url("worksheet", { item: state.item, all: Date.now() }),
            "Clear the filters.",
          ),
        ]
      : [
          "There are no rows yet. Add an item on the left, and then a failure mode; or ",
          link(project.url("import"), "import worksheets"),
          ".",
        ];
    fill(grid.nothing, !rows.ids.length && h("p.empty", cure));
  });
  follow(() => Promise.all([rows.update(), tree.reload()]));

  const text = input({
    type: "search",
    value: state.text,
    placeholder: "Filter by text",
    "aria-label": "Filter by text",
    oninput: debounced(() => change({ text: text.value }), 250),
  });
  const filters = Object.entries(FILTERS).map(([name, options]) =>
    select(
      { "aria-label": title(name), onchange: ({ target }) => change({ [name]: target.value }) },
      options,
      state[name],
    ),
  );
  const editing = project.canWrite && [
    button("+ Failure mode", () => commands.addRow("mode"), { title: "Ctrl+Shift+Enter" }),
    button("+ Cause", () => commands.addRow("cause"), { title: "Ctrl+Enter" }),
    button("Delete row", () => commands.deleteRow(), { title: "Ctrl+Delete" }),
  ];
  await rows.list();
  return h(
    "div.worksheet",
    tree,
    h(
      "div.rows",
      h(
        "div.toolbar",
        text,
        filters,
        total,
        h("span.grow"),
        editing,
        button("Keys", () => commands.showKeys(), { class: "plain" }),
      ),
      scope &&
        h(
          "p.banner.scope",
          h("span", "Only the rows of ", scope.label, "."),
          link(project.url("worksheet"), "Show all rows"),
        ),
      grid.element,
      statusBar(project, rows, grid),
    ),
  );
}
