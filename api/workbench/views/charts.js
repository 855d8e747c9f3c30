// The criticality matrix and the Pareto chart. Each cell and bar leads to its rows.

import { gql } from "../api.js";
import { empty, fill, h, link, own, select } from "../dom.js";
import { count, failure, figure, rest, whole } from "../format.js";
import { FAILURE } from "../project.js";

const BARS = 12;

/** @param {import("../project.js").Project} project */
export async function matrixChart(project) {
  const { scheme, criticality } = await project.read(gql`
    scheme { acceptance { nodes } severityClasses { nodes { name meaning } } frequencyClasses { nodes { name meaning } } }
    criticality { matrices { nodes { level unplaced { totalCount }
      cells { nodes { severityClass frequencyClass acceptance modes { totalCount } } } } } }`);
  const { matrices } = criticality;
  if (!matrices.length)
    return empty(
      "The matrix needs failure modes with a severity, and a probability or an occurrence.",
    );
  const place = h("div");

  function draw({ level, cells, unplaced }) {
    function cell(frequency, severity) {
      const at = cells.findIndex(
        (it) => it.frequencyClass === frequency.name && it.severityClass === severity.name,
      );
      const { acceptance, modes } = cells[at];
      const shade = Math.round(
        (3 * scheme.acceptance.indexOf(acceptance)) / Math.max(scheme.acceptance.length - 1, 1),
      );
      const href = project.url("worksheet", { cell: `${level} ${at}` });
      const content = [
        h("strong", modes.totalCount ? whole(modes.totalCount) : "\u00a0"),
        h("small", own(acceptance)),
      ];
      return h(`td.shade-${shade}`, modes.totalCount ? link(href, content) : h("span", content));
    }
    const heading = (it, scope) =>
      h(
        "th",
        { scope, title: it.meaning },
        own(it.name),
        it.meaning.length < 20 && h("small", own(it.meaning)),
      );
    fill(
      place,
      h(
        "table.matrix",
        scheme.frequencyClasses.toReversed().map((it) =>
          h(
            "tr",
            heading(it, "row"),
            scheme.severityClasses.map((severity) => cell(it, severity)),
          ),
        ),
        h(
          "tr",
          h("th.muted", h("small", "Frequency ↑"), h("small", "Severity →")),
          scheme.severityClasses.map((it) => heading(it, "col")),
        ),
      ),
      unplaced.totalCount > 0 &&
        h(
          "p",
          link(
            project.url("worksheet", { cell: `${level} unplaced` }),
            `Not placed, for lack of a severity or a frequency: ${count(unplaced.totalCount, "mode")}`,
          ),
        ),
    );
  }

  const modesIn = (it) =>
    it.cells.reduce((sum, cell) => sum + cell.modes.totalCount, it.unplaced.totalCount);
  const levels = matrices.map((it, at) => [
    String(at),
    `Level ${it.level}${it.level === 1 ? ", the top" : ""}: ${count(modesIn(it), "mode")}`,
  ]);
  draw(matrices[0]);
  return [
    h(
      "p",
      select(
        { "aria-label": "Level", onchange: ({ target }) => draw(matrices[target.value]) },
        levels,
      ),
    ),
    place,
  ];
}

/** @param {import("../project.js").Project} project */
export async function paretoChart(project) {
  const { pareto } = await project.read(gql`pareto { measure leftOut
    bars(first: ${BARS}) { totalCount nodes { value share mode { ${FAILURE} } } } }`);
  if (!pareto.bars.length)
    return empty(
      "The chart needs ratings, probabilities or failure rates. ",
      link(project.url("worksheet"), "Add them in the worksheet."),
    );
  const bar = (it) =>
    h(
      "a.bar",
      { href: project.rowsUrl(it.mode.id), title: `${it.mode.item.name}: ${it.mode.name}` },
      h("span.name", failure(it.mode)),
      h(
        "span.track",
        h("span", { style: { width: `${(100 * it.value) / pareto.bars[0].value}%` } }),
      ),
      h("span.figure", figure(it.value)),
      h("span.figure.muted", `${Math.round(100 * it.share)}%`),
    );
  const note =
    pareto.measure === "RPN" &&
    " That is the worst row's, after completed actions and at the rolled-up severity.";
  return [
    h("p.muted", `Failure modes by ${pareto.measure}, with the share so far.`, note),
    pareto.bars.map(bar),
    rest(pareto.bars),
    pareto.leftOut > 0 && h("p.muted", `Without this figure: ${count(pareto.leftOut, "mode")}.`),
  ];
}
