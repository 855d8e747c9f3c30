// The review of what was copied from other FMEAs, and of changes in its origins.

import { gql } from "../api.js";
import { toast } from "../dialogs.js";
import { empty, h, link, loaded, own, table } from "../dom.js";
import { failure, time, title } from "../format.js";
import { FAILURE } from "../project.js";
import { review } from "../review.js";
import { url } from "../routes.js";
import { difference } from "./differences.js";
import { SIDE, side } from "./sides.js";

const MOST = 200;

/** @param {import("../main.js").Context} context */
export function copies(context) {
  const { project } = context;
  const decision = (key, label, done, mutation, values) => ({
    key,
    label,
    async run() {
      const result = await project.write(
        mutation,
        values,
        mutation === "declineChanges" ? undefined : gql`notes { nodes }`,
      );
      project.announce([done, ...(result.notes ?? [])].join(" "), result);
    },
  });

  function ofCopy(it) {
    const confirm = (key, label, keepSeverity) =>
      decision(key, label, "Confirmed.", "confirmCopies", { name: it.mode.id, keepSeverity });
    const canKeep = it.severity === null && it.originSeverity !== null;
    return {
      id: `${it.mode.id}${it.toReview ? "" : " confirmed"}`,
      summary: [
        h("div", failure(it.mode)),
        h(
          "div",
          h(
            it.toReview ? "span.badge.warning" : "span.badge",
            it.toReview ? "to review" : "✓ confirmed",
          ),
          h("span.muted", " from ", own(it.originProject)),
        ),
      ],
      detail: () => [
        h(
          "h1",
          it.toReview ? "Do use, loads and environment still hold?" : "This copy is confirmed",
        ),
        h(
          "p",
          "Copied from ",
          link(url(it.originProject, "worksheet", { of: it.originId }), own(it.originProject)),
          ` on ${time(it.copiedAt)}. Its severity was ${it.originSeverity ?? "not comparable"} there, and is ${it.severity ?? "not rated"} here.`,
        ),
        it.confirmedAt &&
          h(
            "p",
            "Confirmed",
            it.confirmedBy && [" by ", own(it.confirmedBy)],
            ` on ${time(it.confirmedAt)}.`,
          ),
        loaded(async () =>
          side(
            project,
            (await project.read(gql`resource(id: ${it.mode.id}) { ... on Failure { ${SIDE} } }`))
              .resource,
          ),
        ),
      ],
      decisions: it.toReview
        ? [
            confirm("a", "Confirm", false),
            canKeep && confirm("s", "Confirm with the origin's severity", true),
          ].filter(Boolean)
        : [],
    };
  }

  const ofChange = (it) => ({
    id: it.id,
    summary: [
      h("div", own(it.item), it.mode && [": ", own(it.mode)]),
      h("div", h("span.badge.warning", "origin changed")),
    ],
    detail: () => [
      h("h1", "The origin has changed"),
      h("p", own(it.originProject), ": ", it.summary),
      h(
        "div.card",
        table(
          ["Cause", "Field", "In the origin", "Here"],
          it.differences.map((one) => [
            own(one.cause ?? ""),
            title(one.field),
            difference(one),
            own(one.here ?? ""),
          ]),
        ),
      ),
    ],
    decisions: [
      decision("a", "Accept", "Accepted. The mode is to review again.", "acceptChanges", {
        ids: [it.id],
      }),
      decision("r", "Decline", "Declined.", "declineChanges", { ids: [it.id] }),
    ],
  });

  async function load() {
    const { copies } = await project.read(gql`copies(first: ${MOST}) { totalCount nodes {
      mode { ${FAILURE} } toReview confirmedBy confirmedAt severity originSeverity originProject originId copiedAt } }`);
    const asked = project.read(gql`originChanges(first: ${MOST}) { totalCount nodes {
      id originProject item mode summary differences { nodes { cause field before after here } } } }`);
    const changes = (await asked.catch(toast))?.originChanges ?? [];
    return Object.assign([...changes.map(ofChange), ...copies.map(ofCopy)], {
      totalCount: copies.totalCount + (changes.totalCount ?? 0),
    });
  }
  return review(
    context,
    load,
    empty(
      "Nothing here was copied. ",
      link(project.url("search"), "Search past FMEAs"),
      " and copy what fits; the copies then wait here for review.",
    ),
  );
}
