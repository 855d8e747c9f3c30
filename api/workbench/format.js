// Figures and names as people read them, the same as in the drawings and the report.

import { h, own } from "./dom.js";

/** @param {number} number */
export const whole = (number) => Number(number).toLocaleString("en");

/** @param {number} number @param {string} noun */
export const count = (number, noun) => `${whole(number)} ${noun}${Number(number) === 1 ? "" : "s"}`;

/** Turn "DECISION_PENDING" or "cause_item" into words. @param {string} name */
export const words = (name) => name.toLowerCase().replace(/[_-]/g, " ");

/** @param {string} name */
export const title = (name) =>
  words(name)
    .replace(/\brpn\b/, "RPN")
    .replace(/^./, (letter) => letter.toUpperCase());

/** @param {number | null} number @param {number} digits */
export function figure(number, digits = 3) {
  if (number === null) return "–";
  if (Math.abs(number) >= 1000) return whole(Math.round(number));
  const rounded = Number(number.toPrecision(digits));
  return number && Math.abs(number) < 1e-3 ? rounded.toExponential() : String(rounded);
}

/** An estimate has a tilde. @param {number | null} value @param {boolean} [estimated] */
export function probability(value, estimated = false, digits = 3) {
  if (value === null) return "unknown";
  if (value >= 0.9995 && value < 1 && digits === 3) return "> 0.999";
  return (estimated ? "~" : "") + figure(value, digits);
}

/** @param {{probability: number | null, estimated: boolean, lowerBound: number, upperBound: number}} it */
export function likelihood(it) {
  if (it.probability !== null || (it.lowerBound === 0 && it.upperBound === 1)) {
    return probability(it.probability, it.estimated);
  }
  return `unknown (${probability(it.lowerBound)} to ${probability(it.upperBound)})`;
}

/** Show two probabilities with as many digits as tell them apart. */
export function shift(before, after) {
  const text = (it, digits) => (it ? probability(it.probability, it.estimated, digits) : "–");
  const digits = [3, 4, 6, 9, 12].find((it) => text(before, it) !== text(after, it)) ?? 3;
  return moved(text(before, digits), text(after, digits));
}

/** Return "4 → 10", or the one value where they are equal. */
export const moved = (before, after) =>
  (before ?? "–") === (after ?? "–") ? String(before ?? "–") : `${before ?? "–"} → ${after ?? "–"}`;

/** @param {number | null} share */
export const percent = (share) =>
  share === null ? "–" : share > 0 && share < 0.001 ? "< 0.1%" : `${(100 * share).toFixed(1)}%`;

/** @param {string | null} letter */
export const priority = (letter) => letter && h(`span.badge.priority-${letter}`, letter);

/** @param {{file: string | null, sheet: string | null, row: number}} it */
export const source = (it) =>
  h("span", own([it.file, it.sheet].filter(Boolean).join(", ") || "added here"), `, row ${it.row}`);

/** A failure with its item. @param {{name: string, item?: {name: string} | null}} it */
export const failure = (it) => h("bdi", it.item && h("span.muted", it.item.name, ": "), it.name);

/** @param {string} iso */
export const time = (iso) =>
  new Date(iso).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

/** Say that a list is cut short. @param {any[] & {totalCount: number}} list */
export const rest = (list, where = "") =>
  list.totalCount > list.length &&
  h("p.muted", `${whole(list.totalCount - list.length)} more are not shown. ${where}`);
