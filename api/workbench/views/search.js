// Search over all projects, and reuse of what it finds.

import { ask, gql, pairs, wholeList, word } from "../api.js";
import { button, dialog, toast } from "../dialogs.js";
import {
  card,
  debounced,
  empty,
  h,
  input,
  joined,
  labelled,
  link,
  loaded,
  own,
  select,
} from "../dom.js";
import { count, rest, source, title } from "../format.js";
import { go, remember, url } from "../routes.js";

const MOST = 50;
const KINDS = ["MODE", "CAUSE", "EFFECT", "ITEM", "FUNCTION", "CONTROL", "ACTION"];
const HIT = gql`id kind name mode item path project severity toReview source { file sheet row } effects { nodes }
  causes { nodes } controls { nodes { name } } actions { nodes { name gain } }`;

async function reuse(project, hit, under) {
  const items = await wholeList(
    async (page) =>
      (await project.read(gql`items(${page}) { totalCount nodes { id path } }`)).items,
  );
  const parts = [
    hit.mode && ["mode", `The failure mode “${hit.mode}”`],
    hit.path && ["item", `The item “${hit.item}”, with all under it`],
    ["project", "The whole project"],
  ];
  const content = [
    labelled("What to copy", select({ name: "what" }, parts.filter(Boolean))),
    labelled(
      "To the item",
      select(
        { name: "under" },
        [["", "None: at the top"], ...items.map((it) => [it.id, it.path])],
        under,
      ),
    ),
    h(
      "p.muted",
      "Copies take their severity from this project, and stay “to review” until someone confirms that use, loads and environment still hold.",
    ),
  ];
  await dialog(`Copy from ${hit.project}`, content, {
    async Copy({ what, under }) {
      if (what === "mode" && !under)
        throw new Error("A failure mode belongs to an item. Choose one, or copy its item too.");
      const part = { mode: { mode: hit.id }, item: { item: `> ${hit.path}` }, project: {} }[what];
      const values = { origin: hit.project, under: under || null, expectedRevision: null, ...part };
      const copied = await project.write(
        "reuse",
        values,
        gql`modes { totalCount } notes { nodes }`,
      );
      toast(`Copied ${count(copied.modes.totalCount, "failure mode")}. `, copied.notes.join(" "));
      go(project.url("copies"));
    },
  });
}

function hitCard(project, hit) {
  const line = (name, texts) =>
    texts.length > 0 && [
      h("dt", name),
      h("dd", joined(texts.slice(0, 8).map(own), "; "), texts.length > 8 && "; …"),
    ];
  return h(
    "section.card.hit",
    h(
      "div.toolbar",
      h(
        "h2.grow",
        link(
          url(hit.project, "worksheet", { of: hit.id }),
          own([hit.item, hit.mode].filter(Boolean).join(": ")),
        ),
      ),
      hit.toReview && h("span.badge.warning", "copy, to review"),
      hit.severity && h("span.badge", `severity ${hit.severity}`),
      project?.canWrite && button("Copy here…", () => reuse(project, hit)),
    ),
    h(
      "p.muted",
      own(hit.project),
      " · ",
      own(hit.path),
      " · ",
      source(hit.source),
      hit.kind !== "MODE" && [
        ` · found by its ${hit.kind.toLowerCase()} `,
        h("mark", own(hit.name)),
      ],
    ),
    h(
      "dl",
      line("Effects", hit.effects),
      line("Causes", hit.causes),
      line(
        "Controls",
        hit.controls.map((it) => it.name),
      ),
      line(
        "Actions that worked",
        hit.actions.map((it) => `${it.name} (${it.gain})`),
      ),
    ),
  );
}

async function gaps(project) {
  const { gaps } = await project.read(
    gql`gaps(first: ${MOST}) { totalCount nodes { itemId message mode { sources(first: 1) { nodes { id project item mode } } } } }`,
  );
  if (!gaps.length)
    return empty(
      "Type a few words. Typos, word order and inflection do not matter. What you find can be copied into this project.",
    );
  const entry = ({
    itemId,
    message,
    mode: {
      sources: [seen],
    },
  }) =>
    h(
      "li.toolbar",
      h("span.grow", message),
      seen &&
        project.canWrite &&
        button("Copy here…", () => reuse(project, { ...seen, path: null }, itemId)),
    );
  return card(
    "What like items had in other projects, and these lack",
    h("ul.plain", gaps.map(entry)),
    rest(gaps),
  );
}

/** @param {import("../main.js").Context} context */
export function search({ project, params, signal }) {
  const oninput = debounced(() => !signal.aborted && results.reload(), 200);
  const text = input({
    type: "search",
    value: params.text,
    autofocus: true,
    oninput,
    class: "grow",
    placeholder: "Search all projects, as in: pump seal leaks",
    "aria-label": "Search",
  });
  const kind = select(
    { onchange: oninput, "aria-label": "Where to look" },
    [["", "In any text"], ...KINDS.map((it) => [it, `In ${title(it).toLowerCase()}s`])],
    params.kind,
  );
  const severity = select(
    { onchange: oninput, "aria-label": "Severity" },
    [
      ["", "Any severity"],
      ["7", "Severe (7 of 10 and up)"],
      ["9", "Severest (9 of 10 and up)"],
    ],
    params.severity,
  );
  const results = loaded(async () => {
    if (!signal.aborted) remember({ text: text.value, kind: kind.value, severity: severity.value });
    if (!text.value.trim())
      return project
        ? gaps(project)
        : empty(
            "Type a few words. Typos, word order and inflection do not matter. To copy what you find, search from within a project.",
          );
    const given = {
      text: text.value,
      kinds: kind.value ? [word(kind.value)] : null,
      minSeverity: Number(severity.value) || null,
      first: MOST,
    };
    const { search } = await ask(gql`{ search(${pairs(given)}) { totalCount nodes { ${HIT} } } }`);
    if (!search.length) return empty("Nothing was found. Try fewer or other words.");
    return [
      h("p.muted", count(search.totalCount, "hit")),
      search.map((it) => hitCard(project, it)),
      rest(search, "Add a word to narrow them down."),
    ];
  });
  return h("div.page", h("div.toolbar", text, kind, severity), results);
}
