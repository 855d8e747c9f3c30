// The review of common-cause groups.

import { gql } from "../api.js";
import { dialog } from "../dialogs.js";
import { empty, h, input, joined, labelled, loaded, own } from "../dom.js";
import { count, probability, rest, words } from "../format.js";
import { FAILURE } from "../project.js";
import { review } from "../review.js";
import { SIDE, side } from "./sides.js";

const MOST = 200;
const MOST_SIDES = 6;
const FIELDS = gql`id kind name rejected defeatsRedundancy probabilityIncrease model category factors { nodes }
  failures(first: ${MOST_SIDES}) { totalCount nodes { id } } modes(first: 10) { totalCount nodes { ${FAILURE} } }
  defeatedModes(first: 10) { totalCount nodes { ${FAILURE} } }`;

function state(it) {
  if (it.rejected)
    return [
      "rejected",
      "Someone found these to have no common cause",
      "They count as independent. The group comes up again if it gains a member.",
    ];
  if (it.kind === "SHARED")
    return [
      "shared",
      "One failure feeds several modes",
      "Every probability counts it once. There is nothing to decide, but the design may need separating.",
    ];
  if (it.kind === "DECLARED")
    return [
      "declared",
      "These fail together part of the time",
      `Fault trees use the model ${words(it.model)}, with ${it.factors.join(", ")}.`,
    ];
  const added =
    it.probabilityIncrease &&
    ` As one event they would add ${probability(it.probabilityIncrease)} to an end effect's probability.`;
  return [
    "to review",
    "Do these have a common cause?",
    `Their texts are alike. Until you decide, they count as independent.${added || ""}`,
  ];
}

function decisions(project, it) {
  // A similar group's id follows from its members, so others' writes cannot change its meaning.
  const write = async (done, mutation, values) =>
    project.announce(done, await project.write(mutation, values));
  const group = { group: it.id, expectedRevision: null };
  const declare = () =>
    dialog(
      "They fail together part of the time",
      labelled(
        "β: the share of each one's failures that fails them all. The highest of their probabilities then counts for each.",
        input({
          name: "beta",
          type: "number",
          min: 0,
          max: 1,
          step: "any",
          value: 0.1,
          required: true,
        }),
      ),
      {
        Declare: ({ beta }) =>
          write("The group now counts in fault trees.", "declareGroup", {
            ...group,
            factors: [Number(beta)],
          }),
      },
    );
  if (it.kind === "SHARED") return [];
  if (it.rejected || it.kind === "DECLARED")
    return [
      { key: "u", label: "Take back", run: () => write("Taken back.", "delete", { id: it.id }) },
    ];
  return [
    {
      key: "a",
      label: "Accept: merge into one event",
      run: () => write("They are one event now.", "mergeGroup", group),
    },
    { key: "b", label: "Accept: declare a β factor…", run: declare },
    { key: "r", label: "Reject", run: () => write("Rejected.", "rejectGroup", group) },
  ];
}

function entry(project, it) {
  const [label, heading, text] = state(it);
  const modes = (list) => [
    joined(
      list.map((one) => project.failureLink(one)),
      "; ",
    ),
    list.totalCount > list.length && "; …",
  ];
  async function sides() {
    const found = await Promise.all(
      it.failures.map(({ id }) =>
        project.read(gql`resource(id: ${id}) { ... on Failure { ${SIDE} } }`),
      ),
    );
    return [
      h(
        "div.sides.many",
        found.map(({ resource }) => side(project, resource)),
      ),
      rest(it.failures, "A decision holds for them too."),
    ];
  }
  return {
    id: it.id,
    isOpen: label === "to review",
    summary: [
      h("div", own(it.name)),
      h(
        "div",
        h("span.badge", label),
        " ",
        it.defeatsRedundancy && h("span.badge.error", "defeats a redundancy"),
        h("span.muted", ` ${count(it.modes.totalCount, "mode")}`),
      ),
    ],
    detail: () => [
      h("h1", heading),
      h("p", text),
      it.defeatsRedundancy &&
        h("p.problem", "⚠ Defeats the redundancy of ", modes(it.defeatedModes)),
      loaded(sides),
      h("p", "Feeds ", modes(it.modes)),
    ],
    decisions: decisions(project, it),
  };
}

/** @param {import("../main.js").Context} context */
export function groups(context) {
  const { project } = context;
  async function load() {
    const { commonCauses } = await project.read(
      gql`commonCauses(first: ${MOST}) { totalCount nodes { ${FIELDS} } }`,
    );
    const entries = commonCauses
      .map((it) => entry(project, it))
      .sort((a, b) => b.isOpen - a.isOpen);
    return Object.assign(entries, { totalCount: commonCauses.totalCount });
  }
  return review(
    context,
    load,
    empty(
      "No common cause was found. They show here where one failure feeds several modes, or where causes on different items have like texts.",
    ),
  );
}
