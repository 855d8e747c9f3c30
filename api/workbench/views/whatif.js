// Tries other probabilities for some failures. Nothing is stored.

import { gql } from "../api.js";
import { button } from "../dialogs.js";
import { empty, fill, h, input, loaded, own, select, table } from "../dom.js";
import { likelihood, rest, shift } from "../format.js";
import { ODDS } from "../project.js";
import { remember } from "../routes.js";

/**
 * @param {import("../project.js").Project} project
 * @param {(fields: any) => Promise<any>} tree Asks the fault tree.
 * @param {Record<string, string>} params `if` holds the suppositions, as "id:0.5 id:1".
 * @param {AbortSignal} signal
 */
export function whatIf(project, tree, params, signal) {
  const supposed = new Map(params.if?.split(" ").map((it) => it.split(":")));

  async function outcome() {
    if (!signal.aborted) remember({ if: [...supposed].map((it) => it.join(":")).join(" ") });
    if (!supposed.size)
      return empty("Choose an event above, or click a box and then “What if…”. Nothing is stored.");
    const changes = [...supposed].map(([failure, text]) => ({
      failure,
      probability: text === "" ? NaN : Number(text),
    }));
    if (!changes.every((it) => it.probability >= 0 && it.probability <= 1))
      return h("p.problem", "Give each a probability from 0 to 1.");
    const { whatIf } = await project.read(
      gql`whatIf(changes: ${changes}, first: 50) { totalCount nodes { name moved before { ${ODDS} } after { ${ODDS} } } }`,
    );
    const text = ({ before, after, moved }) => {
      if (!moved) return `${likelihood(before)}, the same`;
      return h(
        "strong",
        before.probability === null || after.probability === null
          ? `${likelihood(before)} → ${likelihood(after)}`
          : shift(before, after),
      );
    };
    return [
      table(
        ["End effect", "Probability>"],
        whatIf.map((it) => [own(it.name), text(it)]),
      ),
      rest(whatIf),
    ];
  }

  function panel() {
    const [list, result] = [h("div"), loaded(outcome)];
    async function entry(id) {
      const { resource: it } = await project
        .read(gql`resource(id: ${id}) { ... on Failure { label } ... on Quantity { ${ODDS} } }`)
        .catch(() => ({ resource: { label: id } }));
      const field = input({
        type: "number",
        min: 0,
        max: 1,
        step: "any",
        value: supposed.get(id),
        "aria-label": `Probability of ${it.label}`,
        onchange: () => set(field.value),
      });
      function set(value) {
        supposed.set(id, (field.value = value));
        result.reload();
      }
      return h(
        "div.supposed",
        h("div", own(it.label), "probability" in it && h("span.muted", ` · now ${likelihood(it)}`)),
        h(
          "div.toolbar",
          field,
          button("Has failed", () => set("1")),
          button("Never fails", () => set("0")),
          button("Remove", () => supposed.delete(id) && redraw(), { class: "plain" }),
        ),
      );
    }
    async function redraw() {
      result.reload();
      fill(list, await Promise.all([...supposed.keys()].map(entry)));
    }
    const chooser = loaded(async () => {
      const { importance } = await tree(
        gql`importance(first: 500) { nodes { label failure { id } } }`,
      );
      const options = importance.filter((it) => it.failure).map((it) => [it.failure.id, it.label]);
      function onchange({ target }) {
        add(target.value);
        target.value = "";
        redraw();
      }
      return h(
        "p",
        select({ onchange, "aria-label": "Event to change" }, [
          ["", "Suppose that an event has another probability…"],
          ...options,
        ]),
      );
    });
    redraw();
    return [chooser, list, result];
  }

  const add = (id) => supposed.set(id, supposed.get(id) ?? "1");
  return { panel, add };
}
