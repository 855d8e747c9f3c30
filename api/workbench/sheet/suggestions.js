// What past FMEAs say where the user is typing.

import { ask, gql, word } from "../api.js";

const MOST = 7;

/** What like items or like modes of other projects had, whatever is typed. */
async function precedents(exclude, row, column) {
  const fields = gql`nodes { kind name controlKind seen outOf }`;
  if (column.kind === "MODE") {
    return (
      await ask(
        gql`{ found: suggestModes(item: ${row.item.name}, function: ${row.function?.name}, exclude: ${exclude}, first: 100) { ${fields} } }`,
      )
    ).found;
  }
  if (!row.mode || !["CAUSE", "CONTROL"].includes(column.kind)) return [];
  const { found } = await ask(
    gql`{ found: suggestCauses(mode: ${row.mode.name}, item: ${row.item.name}, exclude: ${exclude}, first: 100) { ${fields} } }`,
  );
  return found.filter(
    (it) => it.kind === column.kind && (!it.controlKind || it.controlKind === column.controlKind),
  );
}

async function hits(column, text) {
  if (text.length < 2) return [];
  return (
    await ask(
      gql`{ search(text: ${text}, kinds: ${[word(column.kind)]}, first: 30) { nodes { name item project } } }`,
    )
  ).search;
}

/**
 * @param {string} project
 * @param {any} row @param {import("./columns.js").Column} column @param {string} typed
 * @returns {Promise<{text: string, note: string}[]>} Nothing if the server fails: typing goes on.
 */
export async function suggestions(project, row, column, typed) {
  if (!column.kind) return [];
  const key = typed.trim().toLowerCase();
  const [past, found] = await Promise.all(
    [precedents(project, row, column), hits(column, key)].map((it) => it.catch(() => [])),
  );
  const fitting = past.filter((it) =>
    key.split(/\s+/).every((part) => it.name.toLowerCase().includes(part)),
  );
  const like = column.kind === "MODE" ? "items" : "modes";
  const offered = [
    ...fitting.map((it) => ({
      text: it.name,
      note: it.seen ? `${it.seen} of ${it.outOf} like ${like} had it` : "a generic mode",
    })),
    ...found.map((it) => ({ text: it.name, note: `${it.project} · ${it.item}` })),
  ];
  const taken = new Set([key]);
  return offered
    .filter(({ text }) => !taken.has(text.toLowerCase()) && taken.add(text.toLowerCase()))
    .slice(0, MOST);
}
