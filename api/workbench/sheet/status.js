// Under the grid: the whole text of the cursor's cell, and the end effects that its row reaches.

import { gql } from "../api.js";
import { debounced, fill, h, joined, link, own } from "../dom.js";
import { likelihood, source } from "../format.js";
import { ODDS } from "../project.js";
import { nameOf } from "./columns.js";

const MOST = 3;

/** From the cause's column on, the cursor means the row's cause, and before it the mode. */
function failureAt({ row, column, columns }) {
  return (column >= columns.findIndex((it) => it.key === "cause") && row?.cause) || row?.mode;
}

/**
 * @param {import("../project.js").Project} project @param {import("./rows.js").Rows} rows
 * @param {import("./grid.js").Grid} grid
 */
export function statusBar(project, rows, grid) {
  const [cell, reach] = [h("div.cell"), h("div.reach", { role: "status" })];
  let shown, written;

  const load = debounced(async () => {
    const target = failureAt(grid);
    if (!target?.id || grid.signal.aborted) return fill(reach);
    const asked = shown;
    const found = await project
      .read(
        gql`resource(id: ${target.id}) { ... on RolledUp { singlePointFor { nodes { id } }
      endEffects(first: ${MOST}) { totalCount nodes { id name severity ${ODDS} } } } }`,
      )
      .catch(() => null);
    if (asked !== shown) return;
    if (!found) return fill(reach);
    const { endEffects, singlePointFor } = found.resource;
    const entry = (it) => [
      link(project.url("fault-tree", { top: it.id }), own(it.name)),
      ` (S ${project.severity(it.severity)}, P ${likelihood(it)})`,
      singlePointFor.some(({ id }) => id === it.id) && [" ", h("span.badge.error", "single point")],
    ];
    const more = endEffects.totalCount > MOST && ` and ${endEffects.totalCount - MOST} more`;
    fill(
      reach,
      endEffects.length
        ? [
            h("span.muted", `The ${"gate" in target ? "mode" : "cause"} reaches `),
            joined(endEffects.map(entry), " · "),
            more,
          ]
        : h("span.muted", "Reaches no end effect. Give it an effect."),
    );
  }, 120);

  grid.addEventListener("moved", () => {
    const [row, column] = [grid.row, grid.columns[grid.column]];
    const target = failureAt(grid);
    if (target?.id !== shown) {
      shown = target?.id;
      fill(reach);
      load();
    }
    const text = row && JSON.stringify([row.id, column.key, grid.text(row, column)]);
    if (text === written) return;
    written = text;
    fill(
      cell,
      row && [
        h(
          "span.grow.text",
          grid.column > grid.columns.findIndex((it) => it.key === "priority") && [
            joined(
              [row.mode, row.cause].filter(Boolean).map((it) => own(it.name)),
              " ← ",
            ),
            " · ",
          ],
          h("span.muted", `${nameOf(column)}: `),
          own(grid.text(row, column).replaceAll("\n", "; ")),
        ),
        row.source && h("span.muted.nowrap", source(row.source)),
        target?.id &&
          h("a.nowrap", { href: project.url("failure", { id: target.id }) }, "Failure net"),
      ],
    );
  });
  rows.addEventListener("stale", load);
  return h("div.status", cell, reach);
}
