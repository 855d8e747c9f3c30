// Questions, passing messages, and buttons that say when their work fails.

import { fill, h, problem } from "./dom.js";

let toastTimer;

/** Show a message for a while. An error stays until it is closed. @param {...any} children */
export function toast(...children) {
  const place = document.getElementById("toast");
  const close = () => fill(place);
  place.onpointerdown = (event) => event.target.closest("button") && event.preventDefault(); // The grid keeps the keyboard.
  const isError = children[0] instanceof Error;
  const content = isError ? problem(children[0]) : h("p", ...children);
  fill(place, h("div", content, h("button.plain", { onclick: close, "aria-label": "Close" }, "✕")));
  clearTimeout(toastTimer);
  if (!isError) toastTimer = setTimeout(close, 9000);
}

/** @param {string} label @param {() => unknown} work @param {object} [attributes] */
export function button(label, work, attributes = {}) {
  async function onclick() {
    if (element.ariaBusy === "true") return;
    element.ariaBusy = "true";
    try {
      await work();
    } catch (error) {
      toast(error);
    }
    element.ariaBusy = null;
  }
  const element = h("button", { type: "button", onclick, ...attributes }, label);
  return element;
}

/**
 * Ask a question. An action that fails leaves the dialog open, with all that was typed.
 * @param {string} title
 * @param {import("./dom.js").Child} content
 * @param {Record<string, (values: Record<string, string>) => unknown>} actions The first is Enter's.
 * @returns {Promise<unknown>} What the action gave, or else true; false if it was cancelled.
 */
export function dialog(title, content, actions) {
  return new Promise((resolve) => {
    let result = false;
    async function onsubmit(event) {
      event.preventDefault();
      if (form.ariaBusy === "true") return;
      form.ariaBusy = "true";
      try {
        result =
          (await actions[event.submitter.value](Object.fromEntries(new FormData(form)))) ?? true;
        box.close();
      } catch (error) {
        fill(errors, problem(error));
      }
      form.ariaBusy = null;
    }
    function onclose() {
      box.remove();
      resolve(result);
    }
    const errors = h("div");
    const buttons = Object.keys(actions).map((value, at) =>
      h(at ? "button" : "button.primary", { value }, value),
    );
    const cancel = h(
      "button",
      { type: "button", onclick: () => box.close() },
      buttons.length ? "Cancel" : "Close",
    );
    const form = h(
      "form",
      { onsubmit },
      h("h2", title),
      content,
      errors,
      h("footer", buttons, cancel),
    );
    const box = h("dialog", { onclose, "aria-label": title }, form);
    document.body.append(box);
    box.showModal();
    // One letter is the start of what the user is typing. A longer text is there to be replaced.
    const field = form.querySelector("input");
    if (field?.type === "text" && field.value.length === 1) field.setSelectionRange(1, 1);
    else field?.select();
  });
}
