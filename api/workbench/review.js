// A list of things to decide, one at a time and by one key.

import { button, toast } from "./dialogs.js";
import { fill, h, loaded } from "./dom.js";
import { rest } from "./format.js";
import { remember } from "./routes.js";

const STEPS = { ArrowDown: 1, j: 1, ArrowUp: -1, k: -1 };

/**
 * @typedef {object} Entry
 * @property {string} id
 * @property {import("./dom.js").Child} summary
 * @property {() => import("./dom.js").Child} detail
 * @property {{key: string, label: string, run: () => Promise<unknown>}[]} decisions
 */

/**
 * @param {import("./main.js").Context} context
 * @param {() => Promise<Entry[]>} load
 * @param {import("./dom.js").Child} nothing What to say when the list is empty.
 */
export function review({ params, canWrite, signal }, load, nothing) {
  const [list, detail] = [
    h("ul.entries", { role: "listbox", "aria-label": "To review" }),
    h("div.detail"),
  ];
  let [entries, at, chosen, isBusy] = [[], 0, params.at, false];

  function choose(place) {
    at = Math.min(Math.max(place, 0), entries.length - 1);
    const entry = entries[at];
    chosen = entry.id;
    if (!signal.aborted) remember({ at: chosen });
    [...list.children].forEach((it, index) => (it.ariaSelected = String(index === at)));
    list.children[at].scrollIntoView({ block: "nearest" });
    const buttons = (canWrite ? entry.decisions : []).map((it, index) => {
      const element = button(it.label, () => decide(it), {
        class: !index && "primary",
        "aria-keyshortcuts": it.key,
      });
      element.append(h("kbd", it.key.toUpperCase()));
      return element;
    });
    fill(
      detail,
      h(
        "div.toolbar",
        buttons,
        h("span.muted", h("kbd", "↑"), h("kbd", "↓"), " go through the list"),
      ),
      entry.detail(),
    );
  }

  // A key that is pressed while a decision is being stored would fall on an entry not yet seen.
  async function decide(decision) {
    if (isBusy) return;
    isBusy = true;
    place.ariaBusy = "true";
    await decision.run().catch(toast);
    await place.reload();
    isBusy = false;
  }

  function onKey(event) {
    const isTyping = event.target.closest("input, select, textarea, dialog");
    if (!isTyping && event.key === "z" && (event.ctrlKey || event.metaKey)) {
      document.querySelector("#toast [aria-keyshortcuts]")?.click();
    }
    if (isTyping || isBusy || !entries.length || event.ctrlKey || event.metaKey || event.altKey)
      return;
    const decision = entries[at].decisions.find((it) => it.key === event.key.toLowerCase());
    if (event.key in STEPS) choose(at + STEPS[event.key]);
    else if (decision && canWrite && !event.repeat) decide(decision);
    else return;
    event.preventDefault();
  }

  addEventListener("keydown", onKey, { signal });
  const place = loaded(async () => {
    entries = [];
    entries = await load();
    if (!entries.length) return nothing;
    fill(
      list,
      entries.map((it, index) =>
        h("li", { role: "option", onclick: () => choose(index) }, it.summary),
      ),
    );
    const same = entries.findIndex((it) => it.id === chosen);
    choose(same < 0 ? at : same);
    requestAnimationFrame(() => list.children[at]?.scrollIntoView({ block: "nearest" }));
    return h(
      "div.review",
      h("div.list", list, rest(entries, "They move up as you decide.")),
      detail,
    );
  });
  return place;
}
