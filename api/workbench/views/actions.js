// Plans an action, or changes one.

import { gql, word } from "../api.js";
import { dialog } from "../dialogs.js";
import { h, input, labelled, select } from "../dom.js";
import { title } from "../format.js";

export const STATUSES = [
  "OPEN",
  "DECISION_PENDING",
  "IMPLEMENTATION_PENDING",
  "COMPLETED",
  "NOT_IMPLEMENTED",
];
export const ACTION = gql`id name owner targetDate status overdue after { severity occurrence detection }`;

const REVISED = {
  revisedSeverity: "severity",
  revisedOccurrence: "occurrence",
  revisedDetection: "detection",
};

/**
 * @param {import("../project.js").Project} project
 * @param {any} action As `ACTION` asks for it, or else `{failure}` with the id to plan it on.
 */
export function editAction(project, action) {
  const isIso = /^\d{4}-\d\d-\d\d$/.test(action.targetDate ?? "");
  const was = {
    name: action.id ? action.name : "",
    owner: action.owner ?? "",
    targetDate: isIso ? action.targetDate : "",
    status: action.status ?? "OPEN",
    ...Object.fromEntries(
      Object.entries(REVISED).map(([name, rating]) => [name, String(action.after?.[rating] ?? "")]),
    ),
  };
  const field = (label, name, more, hint) =>
    labelled(label, input({ name, value: was[name], ...more }), hint);
  const content = [
    field("What is to be done", "name", { required: true, value: action.name }),
    h(
      "div.fields",
      field("Owner", "owner"),
      field("Target date", "targetDate", { type: "date" }, !isIso && action.targetDate),
      labelled(
        "Status",
        select(
          { name: "status" },
          STATUSES.map((it) => [it, title(it)]),
          was.status,
        ),
      ),
      Object.entries(REVISED).map(([name, rating]) =>
        field(`Revised ${rating}`, name, { type: "number", min: 1, max: 10 }),
      ),
    ),
    h("p.muted", "The revised ratings count once it is completed."),
  ];
  return dialog(action.id ? "Change the action" : "Plan an action", content, {
    Save(typed) {
      const read = (key, it) =>
        !it ? null : key in REVISED ? Number(it) : key === "status" ? word(it) : it;
      const changed = Object.entries(typed).filter(([key, it]) => it !== was[key]);
      const { name, ...values } = Object.fromEntries(
        changed.map(([key, it]) => [key, read(key, it)]),
      );
      if (action.id) return project.write("updateAction", { id: action.id, name, values });
      return project.write("createAction", { failure: action.failure, name, values });
    },
  });
}
