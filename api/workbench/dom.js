// Builds elements. A text only ever becomes a text node, never markup.

/** @typedef {Node | string | number | false | null | undefined | Child[]} Child */

const SVG = "http://www.w3.org/2000/svg";

/** @param {Element} element @param {(object | Child)[]} parts */
function build(element, parts) {
  const hasAttributes = parts[0]?.constructor === Object;
  for (const [name, value] of Object.entries(hasAttributes ? parts[0] : {})) {
    if (value === undefined || value === null || value === false) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, hasAttributes ? parts.slice(1) : parts);
}

/**
 * @param {string} tag Such as "p.muted".
 * @param {...(object | Child)} parts The attributes, if any, and then the children.
 * @returns {HTMLElement}
 */
export function h(tag, ...parts) {
  const [name, ...classes] = tag.split(".");
  const element = build(document.createElement(name), parts);
  if (classes.length) element.classList.add(...classes);
  return element;
}

/** @param {string} tag @param {...(object | Child)} parts @returns {SVGElement} */
export const svg = (tag, ...parts) => build(document.createElementNS(SVG, tag), parts);

/** Replace an element's children. @param {Element} element @param {...Child} children */
export function fill(element, ...children) {
  const shown = children.flat(Infinity).filter((it) => it || it === 0);
  element.replaceChildren(...shown);
  return element;
}

/** A user's text, which keeps its own direction among ours. @param {string} text */
export const own = (text) => h("bdi", text);

/** A message whose quoted parts are users' texts. @param {string} text */
export const sentence = (text) =>
  text
    .split(/(?<=["“])([^"“”]*[\u0590-\u08ff][^"“”]*)(?=["”])/)
    .map((it, at) => (at % 2 ? own(it) : it));

/** @param {Child[]} entries @param {string} mark */
export const joined = (entries, mark = ", ") => entries.map((it, at) => [at > 0 && mark, it]);

/** @param {string} href @param {...Child} children */
export const link = (href, ...children) => h("a", { href }, ...children);

/** @param {string} title @param {...Child} children */
export const card = (title, ...children) => h("section.card", h("h2", title), ...children);

/** Say that there is nothing, and what to do about it. @param {...Child} children */
export const empty = (...children) => h("p.empty", ...children);

/** @param {Error} error */
export const problem = (error) => h("p.problem", { role: "alert" }, "⚠ ", sentence(error.message));

/** A heading that ends in ">" is of figures. @param {string[]} headings @param {Child[][]} rows */
export function table(headings, rows) {
  const kind = (at) => (headings[at].endsWith(">") ? ".figure" : "");
  return h(
    "table",
    h(
      "thead",
      h(
        "tr",
        headings.map((it, at) => h(`th${kind(at)}`, it.replace(/>$/, ""))),
      ),
    ),
    h(
      "tbody",
      rows.map((cells) =>
        h(
          "tr",
          cells.map((it, at) => h(`td${kind(at)}`, [it])),
        ),
      ),
    ),
  );
}

/** @param {string} label @param {Element} control @param {string} [hint] */
export const labelled = (label, control, hint) =>
  h("label.field", h("span", label), control, hint && h("small", hint));

/** @param {object} attributes */
export const input = (attributes) =>
  h("input", { dir: "auto", autocomplete: "off", ...attributes });

/** @param {object} attributes @param {[string, string][]} options @param {string} [chosen] */
export function select(attributes, options, chosen) {
  const entries = options.map(([value, text]) =>
    h("option", { value, selected: value === String(chosen ?? "") }, text),
  );
  return h("select", attributes, entries);
}

/**
 * Return a place that shows that it is loading, and then its content or what went wrong.
 * Its `reload` keeps the old content in view until the new one is there.
 * @param {() => Promise<Child>} load
 */
export function loaded(load) {
  const place = h("div.loaded", h("p.loading", { role: "status" }, "Loading…"));
  let turn = 0;
  place.reload = async () => {
    const mine = ++turn;
    place.setAttribute("aria-busy", "true");
    const content = await load().catch((error) => {
      if (error.code === "UNAUTHENTICATED") dispatchEvent(new Event("signedout"));
      if (!error.code) console.error(error);
      return [problem(error), h("button", { onclick: place.reload }, "Try again")];
    });
    if (mine === turn) fill(place, content).removeAttribute("aria-busy");
  };
  place.ready = place.reload();
  return place;
}

/** @param {() => void} run @param {number} milliseconds */
export function debounced(run, milliseconds) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(run, milliseconds);
  };
}
