// Shows a drawing with pan and zoom, and makes its boxes clickable.

import { h, svg } from "./dom.js";

const TAGS = new Set(["g", "path", "polygon", "polyline", "ellipse", "rect", "text", "tspan"]);
const ATTRIBUTES =
  /^(transform|d|points|[cr]?[xy]|width|height|(fill|stroke|font|text)(-[a-z]+)?)$/;
const FAILURE_ID = /[a-z]+-[0-9a-f]{12}$/;
const READABLE = 0.62;
const ARROWS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

// The parsed document is never shown. Only its shapes and texts are copied.
const policy = globalThis.trustedTypes?.createPolicy("diagram", { createHTML: (text) => text });

/** @param {Element} from @returns {(Node | string)[]} */
function copied(from) {
  return [...from.childNodes].flatMap((node) => {
    if (node.nodeType === Node.TEXT_NODE) return node.data;
    if (node.localName === "a") return copied(node);
    if (!TAGS.has(node.localName)) return [];
    const kept = [...node.attributes].filter((it) => ATTRIBUTES.test(it.name));
    const element = svg(
      node.localName,
      Object.fromEntries(kept.map((it) => [it.name, it.value])),
      copied(node),
    );
    const id = node.classList.contains("node") && FAILURE_ID.exec(node.id)?.[0];
    if (id) {
      element.dataset.failure = id;
      element.setAttribute("tabindex", "0");
      element.setAttribute("role", "button");
    }
    return element;
  });
}

/**
 * @param {string} text The drawing as SVG.
 * @param {string} start The id of the failure to have in view.
 * @param {(id: string) => void} onPick
 * @returns {HTMLElement & {mark: (name: string, ids: string[]) => void}}
 */
export function canvas(text, start, onPick) {
  const parsed = new DOMParser().parseFromString(policy?.createHTML(text) ?? text, "image/svg+xml");
  const [, , width, height] = parsed.documentElement.getAttribute("viewBox").split(" ").map(Number);
  const drawing = svg("g", copied(parsed.documentElement));
  const stage = svg(
    "svg",
    { tabindex: 0, "aria-label": "Drawing. Arrow keys move it; plus and minus zoom." },
    drawing,
  );
  const boxes = [...drawing.querySelectorAll("[data-failure]")];
  let [x, y, scale, drag] = [0, 0, 1, null];

  function move(dx, dy) {
    [x, y] = [x + dx, y + dy];
    drawing.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
  }
  function zoom(factor, atX = stage.clientWidth / 2, atY = stage.clientHeight / 2) {
    const by = Math.min(Math.max(scale * factor, 0.02), 4) / scale;
    scale *= by;
    move((atX - x) * (1 - by), (atY - y) * (1 - by));
  }
  function fit(least = 0) {
    scale = Math.max(Math.min(stage.clientWidth / width, stage.clientHeight / height, 1.4), least);
    [x, y] = [
      (stage.clientWidth - width * scale) / 2,
      Math.max((stage.clientHeight - height * scale) / 2, 0),
    ];
    move(0, 0);
  }
  /** Bring a box to the middle, as far as that shows no blank beside the drawing. */
  function reveal(box) {
    const [it, frame] = [box.getBoundingClientRect(), stage.getBoundingClientRect()];
    const shift = (at, size, room, off) =>
      size > room ? Math.min(Math.max(at + off, room - size), 0) - at : 0;
    move(
      shift(x, width * scale, frame.width, frame.x + frame.width / 2 - it.x - it.width / 2),
      shift(y, height * scale, frame.height, frame.y + frame.height / 2 - it.y - it.height / 2),
    );
  }
  function pick({ target }) {
    const box = target.closest("[data-failure]");
    if (box) onPick(box.dataset.failure);
  }

  stage.onwheel = (event) => {
    event.preventDefault();
    const frame = stage.getBoundingClientRect();
    zoom(
      Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)),
      event.x - frame.x,
      event.y - frame.y,
    );
  };
  stage.onpointerdown = (event) => (drag = { x: event.x, y: event.y, has: false });
  stage.onpointermove = (event) => {
    if (!drag || !event.buttons) return;
    if (!drag.has && Math.hypot(event.x - drag.x, event.y - drag.y) < 4) return;
    stage.setPointerCapture(event.pointerId);
    move(event.x - drag.x, event.y - drag.y);
    drag = { x: event.x, y: event.y, has: true };
  };
  stage.onclick = (event) => {
    if (!drag?.has) pick(event);
    drag = null;
  };
  stage.onkeyup = ({ key, target }) => key === "Tab" && target !== stage && reveal(target);
  stage.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) move(...ARROWS[event.key]);
    else if ("+=-".includes(event.key)) zoom(event.key === "-" ? 0.8 : 1.25);
    else if (event.key === "Enter") pick(event);
    else return;
    event.preventDefault();
  };
  const placing = new ResizeObserver(() => {
    if (!stage.clientWidth) return;
    placing.disconnect();
    fit(READABLE);
    element.reveal(start);
  });
  const element = h(
    "div.canvas",
    stage,
    h(
      "div.zoom",
      h("button", { onclick: () => zoom(1.25), "aria-label": "Zoom in" }, "+"),
      h("button", { onclick: () => zoom(0.8), "aria-label": "Zoom out" }, "−"),
      h("button", { onclick: () => fit() }, "Fit"),
    ),
  );
  placing.observe(element);
  element.mark = (name, ids) => {
    for (const box of boxes) box.classList.toggle(name, ids.includes(box.dataset.failure));
  };
  element.reveal = (id) => {
    start = id; // For the case that the drawing has not been placed yet.
    const box = boxes.find((it) => it.dataset.failure === id);
    if (box) reveal(box);
  };
  return element;
}

/**
 * Draw as deep as is asked for, or else the first of `depths` that is not too large.
 * @param {(depth: number | null) => Promise<string>} draw
 * @param {(number | null)[]} depths
 */
export async function deepest(draw, depths) {
  const [depth, ...others] = depths;
  try {
    return { depth, text: await draw(depth) };
  } catch (error) {
    if (error.code !== "TOO_LARGE" || !others.length) throw error;
    return deepest(draw, others);
  }
}
