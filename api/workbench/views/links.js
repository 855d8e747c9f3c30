// The review of suggested links and parents.

import { gql } from "../api.js";
import { empty, h, link, loaded, own, select } from "../dom.js";
import { count, failure } from "../format.js";
import { FAILURE } from "../project.js";
import { review } from "../review.js";
import { go } from "../routes.js";
import { SIDE, side } from "./sides.js";

const MOST = 200;
const SCORES = [
  ["", "Likely ones"],
  ["0.5", "Also doubtful ones (0.5 and up)"],
  ["0.9", "Only the surest (0.9 and up)"],
];

/** @param {import("../main.js").Context} context */
export function links(context) {
  const { project, params } = context;
  const minScore = Number(params.score) || null;
  const score = (it) => h("span.badge", it.score.toFixed(2));

  // A suggestion's id follows from what it joins, so others' writes cannot change its meaning.
  const decision = (key, label, mutation, id, done, more = {}) => ({
    key,
    label,
    async run() {
      const result = await project.write(
        mutation,
        { ids: [id], expectedRevision: null, ...more },
        gql`notes { nodes }`,
      );
      project.announce([result.written && done, ...result.notes].filter(Boolean).join(" "), result);
    },
  });
  const rejecting = (it) =>
    decision("r", "Reject", "rejectSuggestions", it.id, "Rejected. It is not suggested again.");

  function ofLink(it) {
    const accepting = (key, label, place) =>
      decision(key, label, "acceptSuggestions", it.id, "Linked.", { place });
    async function sides() {
      const { a, b } = await project.read(
        gql`a: resource(id: ${it.source.id}) { ... on Failure { ${SIDE} } } b: resource(id: ${it.mode.id}) { ... on Failure { ${SIDE} } }`,
      );
      return h("div.sides", side(project, a), h("span.equals", "=?"), side(project, b));
    }
    return {
      id: it.id,
      summary: [h("div", score(it), " ", failure(it.source)), h("div", "= ", failure(it.mode))],
      detail: () => [
        h("h1", "Are these the same failure?"),
        h(
          "p",
          score(it),
          " ",
          it.reason,
          !it.isBest && h("strong", " Another suggestion for it scores as high or higher."),
        ),
        loaded(sides),
        it.canPlace &&
          h(
            "p.muted",
            "The two are in separate trees of items. Placing also puts the lower sheet's items under the upper one's.",
          ),
      ],
      decisions: [
        accepting("a", "Accept", false),
        it.canPlace && accepting("p", "Accept and place", true),
        rejecting(it),
      ].filter(Boolean),
    };
  }

  function ofParent(it) {
    const item = (role, id, name) =>
      h(
        "section.card.side",
        h("p.muted", role),
        h("h2", { dir: "auto" }, name),
        link(project.url("worksheet", { item: id }), "Its rows"),
      );
    return {
      id: it.id,
      summary: [
        h("div", score(it), " ", own(it.item)),
        h("div", h("span.muted", "is part of "), own(it.parent)),
      ],
      detail: () => [
        h("h1", "Is this item part of that one?"),
        h("p", score(it), " ", it.reason),
        h(
          "div.sides",
          item("Item", it.itemId, it.item),
          h("span.equals", "in?"),
          item("Parent", it.parentId, it.parent),
        ),
      ],
      decisions: [
        decision("a", "Accept", "acceptSuggestions", it.id, "Placed.", { place: false }),
        rejecting(it),
      ],
    };
  }

  const total = h("span.muted");
  async function load() {
    const {
      linkSuggestions: found,
      parentSuggestions: parents,
      links,
    } = await project.read(gql`links(status: ACTIVE) { totalCount }
      linkSuggestions(minScore: ${minScore}, first: ${MOST}) { totalCount nodes { id score reason isBest canPlace source { ${FAILURE} } mode { ${FAILURE} } } }
      parentSuggestions(minScore: ${minScore}, first: ${MOST}) { totalCount nodes { id score reason item itemId parent parentId } }`);
    const totalCount = found.totalCount + parents.totalCount;
    total.textContent = `${count(totalCount, "suggestion")} to review. The project has ${count(links.totalCount, "link")}.`;
    return Object.assign([...found.map(ofLink), ...parents.map(ofParent)], { totalCount });
  }
  const onchange = ({ target }) => go(project.url("links", { score: target.value }));
  return h(
    "div.stack",
    h("div.toolbar.top", select({ onchange, "aria-label": "Scores" }, SCORES, params.score), total),
    review(
      context,
      load,
      empty(
        "Nothing to review. Equal texts link by themselves; where sheets word one failure differently, the pair shows here. Choose a lower score to see doubtful ones.",
      ),
    ),
  );
}
