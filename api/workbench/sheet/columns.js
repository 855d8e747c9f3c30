// What each column shows, and how what is typed into it is stored.

import { h, own } from "../dom.js";
import { figure, moved, priority, title, words } from "../format.js";

/**
 * @typedef {object} Column
 * @property {string} key
 * @property {string} label
 * @property {number} width
 * @property {(row: any) => string} text What the cell holds, as it is edited and copied.
 * @property {(row: any) => import("../dom.js").Child} [show]
 * @property {(text: string) => [string, object]} [write] Gives a mutation and its arguments.
 * @property {(row: any) => any[]} [things] The stored things whose names it shows.
 * @property {string} [kind] What search calls its texts.
 * @property {boolean} [movesProbability] Whether an edit is followed by word of what it has moved.
 * @property {string} [order] How a click on its heading sorts.
 */

export const oneLine = (it) => (it.typed ?? it.name).replace(/\s*\n\s*/g, " ");

function texts(key, label, width, kind, things, more = {}) {
  const field = key.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
  const mark = (it) =>
    it.linkedMode &&
    h(
      "span.linked",
      { title: `Linked: this is ${it.linkedMode.label}` },
      key === "cause" ? "↓" : "↑",
    );
  return {
    ...{ key, label, width, kind, things },
    text: (row) => things(row).map(oneLine).join("\n"),
    show: (row) => things(row).map((it, at) => [at > 0 && "; ", mark(it), oneLine(it)]),
    write: (text) => ["setTexts", { values: { [field]: text || null } }],
    ...more,
  };
}

/** `typed` has the customer that the row puts before an effect. */
const effectsOf = (row) => row.effects.map((it, at) => ({ ...it, typed: row.effectTexts[at] }));

const effects = (key, label, level) =>
  texts(key, label, 146, "EFFECT", (row) => effectsOf(row).filter((it) => it.level === level), {
    isList: true,
  });

const controls = (key, label, kind) =>
  texts(key, label, 150, "CONTROL", (row) => row.controls.filter((it) => it.kind === kind), {
    isList: true,
    controlKind: kind,
  });

/** @param {(plain: string, text: string) => [string, object]} write Gets the text with Western digits too. */
function figures(key, label, width, hint, write) {
  const western = (text) =>
    text
      .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (it) => it.charCodeAt(0) % 16)
      .replace("\u066b", ".")
      .normalize("NFKC")
      .replace(/^0,/, "0.");
  const text = (row) => String(row[key] ?? "");
  const show = (row) =>
    typeof row[key] === "number" && text(row).length > 10 ? figure(row[key], 4) : text(row);
  return {
    key,
    label,
    width,
    hint,
    text,
    show,
    isFigure: true,
    write: (typed) => write(western(typed), typed),
  };
}

const rating = (key, label, order) => ({
  order,
  ...figures(key, label, 38, `The stated ${key}`, (plain, typed) =>
    /^\d{0,2}$/.test(plain)
      ? ["setRatings", { [key]: plain ? Number(plain) : null }]
      : ["setTexts", { values: { [`${key}Class`]: typed } }],
  ),
});

function amount(key, label, hint, isDetail = false) {
  const column = figures(key, label, isDetail ? 64 : 96, hint, (plain, typed) => {
    if (
      plain &&
      !(/^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) && Number.isFinite(Number(plain)))
    ) {
      throw new Error(`“${typed}” will not do. Type a number, such as 0.02 or 2e-5.`);
    }
    const values = { [key]: plain ? Number(plain) : null };
    return isDetail ? ["setDetails", { values }] : ["setRatings", values];
  });
  return { ...column, movesProbability: true };
}

const RESULTING =
  "as stated → after completed actions, and at the rolled-up severity if that is worse";

/** @param {import("../project.js").Project} project */
function rolledUp(project) {
  const text = (row) =>
    row.rolledUpSeverity ? String(project.severity(row.rolledUpSeverity)) : "";
  function show(row) {
    const isWorse =
      row.current?.severity !== row.resulting.severity &&
      row.resulting.severity === row.rolledUpSeverity;
    return isWorse
      ? h("span.badge.error", { title: "Worse than the row states" }, `▲ ${text(row)}`)
      : text(row);
  }
  return { text, show };
}

function actionPriority({ actionPriority: stated, resulting: { actionPriority: now } }) {
  return stated === now ? priority(now) : [stated ?? "–", " → ", priority(now) ?? "–"];
}

const one = (name) => (row) => (row[name] ? [row[name]] : []);
const USUAL = [
  "function",
  "mode",
  "effect",
  "cause",
  "cause_item",
  "prevention_control",
  "detection_control",
];

/** @param {import("../project.js").Project} project @returns {Column[]} */
const everyColumn = (project) => [
  { key: "item", label: "Item", width: 104, order: "ITEM", text: (row) => row.item.name },
  texts("function", "Function", 130, "FUNCTION", one("function")),
  texts("mode", "Failure mode", 156, "MODE", one("mode"), {
    order: "TEXT",
    show: ({ mode }) =>
      mode && [
        oneLine(mode),
        mode.gate && mode.gate !== "OR" && [" ", h("span.badge", { dir: "ltr" }, mode.gate)],
      ],
  }),
  effects("local_effect", "Local effect", "LOCAL"),
  effects("next_effect", "Next effect", "NEXT"),
  effects("effect", "Effect", "FINAL"),
  rating("severity", "S"),
  {
    key: "rolledUp",
    label: "Rolled-up S",
    width: 62,
    order: "SEVERITY",
    isFigure: true,
    hint: "The severity of the worst end effect that the mode reaches",
    ...rolledUp(project),
  },
  texts("cause", "Cause", 160, "CAUSE", one("cause")),
  rating("occurrence", "O", "OCCURRENCE"),
  rating("detection", "D", "DETECTION"),
  {
    key: "rpn",
    label: "RPN",
    width: 82,
    order: "RPN",
    isFigure: true,
    hint: `S × O × D, ${RESULTING}`,
    text: (row) => ((row.rpn ?? row.resulting.rpn) ? moved(row.rpn, row.resulting.rpn) : ""),
  },
  {
    key: "priority",
    label: "AP",
    width: 66,
    order: "ACTION_PRIORITY",
    isFigure: true,
    hint: `The Action Priority, ${RESULTING}`,
    text: (row) => row.resulting.actionPriority ?? "",
    show: actionPriority,
  },
  {
    ...amount("probability", "Probability", "The stated probability over the mission"),
    order: "PROBABILITY",
  },
  texts(
    "cause_item",
    "Cause item",
    120,
    null,
    (row) => (row.cause?.causeItem ? [row.cause.causeItem] : []),
    { hint: "The item whose failure the cause is", isReference: true },
  ),
  controls("prevention_control", "Prevention control", "PREVENTION"),
  controls("detection_control", "Detection control", "DETECTION"),
  controls("compensation_control", "Compensation", "COMPENSATION"),
  controls("control", "Control", "UNSPECIFIED"),
  {
    key: "actions",
    label: "Actions",
    width: 220,
    text: (row) => row.actions.map((it) => it.name).join("\n"),
    show: (row) =>
      row.actions.map((it) => [
        h(
          it.overdue ? "span.badge.error" : "span.badge",
          it.overdue ? "overdue" : words(it.status),
        ),
        " ",
        own(it.name),
        " ",
      ]),
  },
  {
    key: "remarks",
    label: "Remarks",
    width: 200,
    text: (row) => row.remarks ?? "",
    write: (text) => ["setTexts", { values: { remarks: text || null } }],
  },
  amount(
    "failureRate",
    "λ per hour",
    "The stated failure rate. Beside an α, it is the whole item's.",
  ),
  amount("modeRatio", "α", "The mode's share of its item's failure rate", true),
  amount("effectProbability", "β", "How likely the effect is, given the mode", true),
  amount("operatingTime", "t in h", "The hours over which the rate acts", true),
  {
    key: "phase",
    label: "Phase",
    width: 110,
    text: (row) => row.phase ?? "",
    write: (text) => ["setDetails", { values: { phase: text || null } }],
  },
  {
    key: "other",
    label: "Other columns",
    width: 320,
    text: (row) =>
      row.otherColumns
        .filter((it) => it.text !== row.remarks)
        .map((it) => `${it.label}: ${it.text}`)
        .join(" · "),
  },
];

/** The label, spelled out. @param {Column} column */
export const nameOf = (column) => (/^[A-Z]$/.test(column.label) ? title(column.key) : column.label);

/** @param {import("../project.js").Project} project @param {string[]} fieldsInUse */
export const columnsFor = (project, fieldsInUse) =>
  everyColumn(project).filter(
    (it) => !it.things || USUAL.includes(it.key) || fieldsInUse.includes(it.key),
  );
