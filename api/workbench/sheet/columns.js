// What each column shows, and how what is typed into it is stored.

import { h, own } from "../dom.js";
import { moved, priority, title, words } from "../format.js";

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
 * @property {string} [order] How a click on its heading sorts.
 */

const oneLine = (it) => it.name.replace(/\s*\n\s*/g, " ");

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

const effects = (key, label, level) =>
  texts(key, label, 146, "EFFECT", (row) => row.effects.filter((it) => it.level === level), {
    isList: true,
  });

const controls = (key, label, kind) =>
  texts(key, label, 150, "CONTROL", (row) => row.controls.filter((it) => it.kind === kind), {
    isList: true,
    controlKind: kind,
  });

function number(key, label, width, hint, pattern, cure) {
  function write(text) {
    const digits = text
      .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (it) => it.charCodeAt(0) % 16)
      .replace("\u066b", ".")
      .normalize("NFKC");
    const plain = digits.replace(/^0,/, "0.");
    if (plain && !(pattern.test(plain) && Number.isFinite(Number(plain))))
      throw new Error(`“${text}” will not do. ${cure}`);
    return ["setRatings", { [key]: plain ? Number(plain) : null }];
  }
  return { key, label, width, hint, write, isFigure: true, text: (row) => String(row[key] ?? "") };
}

const rating = (key, label) =>
  number(key, label, 34, `The stated ${key}`, /^\d\d?$/, "Type a rank, such as 7.");
const amount = (key, label, hint) =>
  number(
    key,
    label,
    92,
    hint,
    /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i,
    "Type a number, such as 0.02 or 2e-5.",
  );
const RESULTING =
  "as stated → after completed actions, and at the rolled-up severity if that is worse";

function rolledUp(row) {
  const isWorse =
    typeof row.severity === "number" &&
    row.rolledUpSeverity !== row.severity &&
    row.resulting.severity === row.rolledUpSeverity;
  return isWorse && row.rolledUpSeverity
    ? h("span.badge.error", { title: "Worse than the row states" }, `▲ ${row.rolledUpSeverity}`)
    : row.rolledUpSeverity;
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

/** @type {Column[]} */
const COLUMNS = [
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
    text: (row) => String(row.rolledUpSeverity ?? ""),
    show: rolledUp,
  },
  texts("cause", "Cause", 160, "CAUSE", one("cause")),
  rating("occurrence", "O"),
  rating("detection", "D"),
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
  amount("probability", "Probability", "The stated probability over the mission"),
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
  amount("failureRate", "Rate per hour", "The stated failure rate"),
  {
    key: "phase",
    label: "Phase",
    width: 110,
    text: (row) => row.phase ?? "",
    write: (text) => ["setDetails", { values: { phase: text || null } }],
  },
];

/** The label, spelled out. @param {Column} column */
export const nameOf = (column) => (column.label.length > 1 ? column.label : title(column.key));

/** @param {string[]} fieldsInUse @returns {Column[]} */
export const columnsFor = (fieldsInUse) =>
  COLUMNS.filter((it) => !it.things || USUAL.includes(it.key) || fieldsInUse.includes(it.key));
