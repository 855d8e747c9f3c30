// The tree of items. Choosing one shows its rows and those under it.

import { gql, wholeList } from "../api.js";
import { button, dialog } from "../dialogs.js";
import { fill, h, input, labelled, loaded, own, select } from "../dom.js";

const ALL = "";
const OPEN_AT_FIRST = 60;

/**
 * @param {import("../project.js").Project} project
 * @param {string | undefined} chosen An item's id.
 * @param {(id: string) => void} onChoose
 * @param {() => unknown} onChange
 */
export function itemTree(project, chosen = ALL, onChoose, onChange) {
  const list = h("ul.tree", { role: "tree", tabindex: 0, "aria-label": "Items", onkeydown });
  const [tools, open] = [h("div.toolbar"), new Set([ALL])];
  let [items, shown] = [new Map(), []];

  async function load() {
    const found = await wholeList(
      async (page) =>
        (await project.read(gql`items(${page}) { totalCount nodes { id name parent { id } } }`))
          .items,
    );
    const isFirst = !items.size;
    items = new Map([[ALL, { id: ALL, name: "All items", children: [], depth: 0 }]]);
    for (const { id, name, parent } of found) {
      const above = items.get(parent?.id ?? ALL);
      items.set(id, { id, name, above, children: [], depth: above.depth + 1 });
      above.children.push(items.get(id));
    }
    if (isFirst) openLevels();
    if (!items.has(chosen)) choose(ALL);
    for (let it = items.get(chosen).above; it; it = it.above) open.add(it.id);
    draw();
    return list;
  }

  /** Open as many whole levels as make a short list. */
  function openLevels() {
    let [level, total] = [items.get(ALL).children, 0];
    while (
      level.length &&
      (total += level.length) + level.flatMap((it) => it.children).length <= OPEN_AT_FIRST
    ) {
      for (const it of level) open.add(it.id);
      level = level.flatMap((it) => it.children);
    }
  }

  function draw() {
    shown = [];
    for (const stack = [items.get(ALL)]; stack.length;) {
      const it = stack.pop();
      shown.push(it);
      if (open.has(it.id)) stack.push(...it.children.toReversed());
    }
    fill(list, shown.map(line));
    list.setAttribute("aria-activedescendant", `tree-${chosen}`);
    const needsOne = { disabled: chosen === ALL, class: "plain" };
    fill(
      tools,
      project.canWrite && [
        button("+ Item", add),
        button("Edit", edit, needsOne),
        button("Delete", remove, needsOne),
      ],
    );
  }

  function line(it) {
    const folds = it.id !== ALL && it.children.length > 0;
    function fold(event) {
      event.stopPropagation();
      if (!open.delete(it.id)) open.add(it.id);
      draw();
    }
    const state = {
      "aria-level": it.depth + 1,
      "aria-selected": String(it.id === chosen),
      "aria-expanded": folds && String(open.has(it.id)),
    };
    return h(
      "li",
      {
        role: "treeitem",
        id: `tree-${it.id}`,
        title: it.name,
        onclick: () => choose(it.id),
        style: { paddingLeft: `${11 * Math.min(Math.max(it.depth - 1, 0), 8)}px` },
        ...state,
      },
      h(
        "span.fold",
        { onclick: folds && fold, "aria-hidden": "true" },
        folds && (open.has(it.id) ? "▾" : "▸"),
      ),
      own(it.name),
    );
  }

  function choose(id) {
    chosen = id;
    draw();
    list.querySelector("[aria-selected=true]")?.scrollIntoView({ block: "nearest" });
    onChoose(id);
  }

  function onkeydown(event) {
    const it = items.get(chosen);
    const next = shown[shown.indexOf(it) + { ArrowDown: 1, ArrowUp: -1 }[event.key]];
    if (next) choose(next.id);
    else if (event.key === "ArrowRight") open.add(chosen);
    else if (event.key !== "ArrowLeft") return;
    else if (it.above && !(open.delete(chosen) && it.children.length)) choose(it.above.id);
    event.preventDefault();
    draw();
  }

  async function ask(heading, content, label, write) {
    if (!(await dialog(heading, content, { [label]: write }))) return;
    await place.reload();
    await onChange();
  }

  const nameField = (value) => labelled("Name", input({ name: "name", value, required: true }));
  function parentField(parent, but) {
    const isOutside = (it) => !it || (it !== but && isOutside(it.above));
    const options = [...items.values()]
      .filter(isOutside)
      .map((it) => [
        it.id,
        it.id ? "\u2003".repeat(Math.min(it.depth - 1, 8)) + it.name : "Nothing: at the top",
      ]);
    return labelled("Part of", select({ name: "parent" }, options, parent));
  }

  const add = () =>
    ask("New item", [nameField(""), parentField(chosen)], "Add", async ({ name, parent }) => {
      const { id } = await project.write(
        "createItem",
        { name, parent: parent || null, expectedRevision: null },
        gql`id`,
      );
      onChoose((chosen = id));
    });

  function edit() {
    const it = items.get(chosen);
    return ask(
      "Rename or move the item",
      [nameField(it.name), parentField(it.above.id, it)],
      "Save",
      async ({ name, parent }) => {
        if (name !== it.name) await project.write("rename", { id: it.id, name });
        if (parent !== it.above.id)
          await project.write("moveItem", { item: it.id, parent: parent || null });
      },
    );
  }

  function remove() {
    const it = items.get(chosen);
    return ask(
      "Delete the item",
      h("p", own(it.name), " goes, with all rows and items under it."),
      "Delete",
      async () => {
        project.announce(
          "The item is deleted.",
          await project.write("delete", { id: it.id, cascade: true }),
        );
        choose(it.above.id);
      },
    );
  }

  const place = loaded(load);
  return Object.assign(h("aside.items", tools, place), {
    reload: place.reload,
    chosen: () => chosen && items.get(chosen),
  });
}
