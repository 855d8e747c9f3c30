// The findings and open actions of a project, the gravest first.

import { ask, gql, wholeList, word } from "../api.js";
import { h, link, own, sentence } from "../dom.js";
import { count, failure, whole } from "../format.js";
import { FAILURE } from "../project.js";

const [IN_A_TILE, IN_A_LIST] = [2, 50];
const TILES = [
  ["severity-understated", "Understated severities", "No mode is rated below what it leads to."],
  ["severe-single-point", "Severe single points", "No failure alone causes a severe end effect."],
  [
    "redundancy-defeated",
    "Defeated redundancies",
    "No common cause trips an AND or voting gate. Only stated gates count.",
  ],
];

/** `doubt` says why finding nothing proves nothing. */
function tile(heading, total, href, entries, nothing, doubt) {
  return h(
    `section.card.tile${total ? ".alert" : doubt ? ".open" : ""}`,
    h("h2", h("span.total", total ? whole(total) : doubt ? "?" : "✓ 0"), heading),
    total
      ? h(
          "ul",
          entries.map((it) => h("li", it)),
        )
      : !doubt && h("p.muted", nothing),
    doubt && h("p.muted", h("strong", "Not fully assessed: "), doubt),
    total > 0 && h("a.more", { href }, "Show their rows →"),
  );
}

/** Say why severities cannot be judged, if that is so. */
function unrated(endEffects, of) {
  if (!endEffects.length) return "no row states an effect.";
  const lacking = endEffects.filter((it) => it.severity === null).length;
  const cure = of("class-scale").length
    ? "Choose their rating scheme under Settings."
    : "Rate them.";
  return lacking > 0 && `end effects without a usable severity: ${whole(lacking)}. ${cure}`;
}

/** @param {import("../project.js").Project} project */
export async function attention(project) {
  const { checkCodes } = await ask(gql`{ checkCodes { nodes { code level meaning } } }`);
  const alias = (code) => code.replaceAll("-", "_");
  const lists = checkCodes.map(
    ({ code }) =>
      gql`${word(alias(code))}: check(only: ${[code]}, first: ${IN_A_LIST}) { totalCount nodes { message subject } }`,
  );
  const checks = lists.reduce((all, it) => gql`${all} ${it}`);
  const endEffects = await wholeList(
    async (page) =>
      (await project.read(gql`endEffects(${page}) { totalCount nodes { severity } }`)).endEffects,
  );
  const { actions, overdue, ...found } = await project.read(gql`${checks}
    overdue: actions(overdue: true) { totalCount }
    actions(open: true, first: ${IN_A_TILE}) { totalCount nodes { name owner targetDate overdue failure { ${FAILURE} } } }`);
  const of = (code) => found[alias(code)];
  const entry = (it) =>
    h("a.quiet", { href: project.rowsUrl(it.subject), title: it.message }, sentence(it.message));
  const rowsOf = (code) =>
    project.url(
      "worksheet",
      code === "redundancy-defeated" ? { defeating: "all" } : { finding: code },
    );
  const action = (it) =>
    h(
      "a.quiet",
      { href: project.rowsUrl(it.failure.id) },
      it.overdue && h("strong", "Overdue: "),
      own(it.name),
      " (",
      failure(it.failure),
      ")",
      it.targetDate && [", due ", own(it.targetDate)],
    );
  const others = checkCodes.filter(
    (it) => of(it.code).length && !TILES.some(([code]) => code === it.code),
  );
  const group = (it) =>
    h(
      "details",
      h(
        "summary",
        h(`span.badge.${it.level.toLowerCase()}`, it.level.toLowerCase()),
        ` ${whole(of(it.code).totalCount)} × ${it.meaning}`,
      ),
      h(
        "ul",
        of(it.code).map((one) => h("li", entry(one))),
      ),
      h("p", link(rowsOf(it.code), "Show the rows of all →")),
    );
  const total = (level) =>
    others.filter((it) => it.level === level).reduce((sum, it) => sum + of(it.code).totalCount, 0);
  const openActions = `Open actions${overdue.totalCount ? `, ${whole(overdue.totalCount)} overdue` : ""}`;
  return [
    h(
      "div.tiles",
      TILES.map(([code, heading, nothing]) =>
        tile(
          heading,
          of(code).totalCount,
          rowsOf(code),
          of(code).slice(0, IN_A_TILE).map(entry),
          nothing,
          code.startsWith("sever") && unrated(endEffects, of),
        ),
      ),
      tile(
        openActions,
        actions.totalCount,
        project.url("worksheet", { actions: "open" }),
        actions.map(action),
        "Plan one from a row of the worksheet.",
      ),
    ),
    others.length > 0 &&
      h(
        "details.card.findings",
        h(
          "summary",
          h("strong", "Other findings: "),
          `${count(total("ERROR"), "error")} and ${count(total("WARNING"), "warning")}`,
        ),
        others.map(group),
      ),
  ];
}
