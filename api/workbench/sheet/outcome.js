// Says what a write has done to the end effects that its row reaches.

import { gql } from "../api.js";
import { h, joined, own, sentence } from "../dom.js";
import { likelihood, shift } from "../format.js";
import { ODDS } from "../project.js";

const END_EFFECT = gql`id name ${ODDS}`;
const [MOST_READ, MOST_SHOWN] = [200, 3];

function change(was, now) {
  if (!now) return "is gone";
  const isKnown = was.probability !== null && now.probability !== null;
  return isKnown ? shift(was, now) : `${likelihood(was)} → ${likelihood(now)}`;
}

/**
 * Note how things stand before a write to a row.
 * @param {import("../project.js").Project} project @param {string} id
 * @returns {Promise<{gate?: string, since: () => Promise<{moved?: any, unmoved?: any}>}>} `gate` is
 *   the AND or voting gate that the row's cause enters. `since` gives neither text if it cannot tell.
 */
export async function watchRow(project, id) {
  const { rows } =
    await project.read(gql`rows(where: ${{ of: [id] }}) { nodes { cause { ties { nodes } }
    mode { gate causes { totalCount } endEffects(first: ${MOST_READ}) { totalCount nodes { ${END_EFFECT} } } } } }`);
  const { mode, cause } = rows[0] ?? {};
  const before = mode?.endEffects ?? [];

  async function since() {
    const where = { of: before.map((it) => it.id) };
    const after = await project
      .read(gql`endEffects(where: ${where}) { nodes { ${END_EFFECT} } }`)
      .catch(() => null);
    if (!after || !before.length) return {};
    const moved = before
      .map((was) => [was, after.endEffects.find((it) => it.id === was.id)])
      .filter(([was, now]) => JSON.stringify(was) !== JSON.stringify(now))
      .map(([was, now]) => [own(was.name), " ", h("strong.nowrap", change(was, now))]);
    const more = moved.length > MOST_SHOWN && `; and ${moved.length - MOST_SHOWN} more`;
    if (moved.length) return { moved: [joined(moved.slice(0, MOST_SHOWN), "; "), more, ". "] };
    const why = cause
      ? cause.ties.join(" ")
      : mode.causes.totalCount
        ? "The mode is computed from its causes."
        : "";
    return {
      unmoved: before.totalCount <= MOST_READ && [
        "This row's end effects have not moved. ",
        sentence(why),
        " ",
      ],
    };
  }

  return { gate: cause && mode.gate !== "OR" ? mode.gate : undefined, since };
}
