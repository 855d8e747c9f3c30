// Talks to the public API: GraphQL, its subscription, and the downloads.

const TOKEN = "fmeagraph token";
const PAGE_LIMIT = 10_000;

export class ApiError extends Error {
  /** @param {string} message @param {string} code */
  constructor(message, code) {
    super(message);
    this.code = code;
  }
}

/** A piece of GraphQL. Everything else that is put into a query becomes a literal. */
class Piece {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }
}

/** @param {unknown} value @returns {string} */
function literal(value) {
  if (value instanceof Piece) return value.text;
  if (Array.isArray(value)) return `[${value.map(literal).join(" ")}]`;
  if (value && typeof value === "object") return `{${pairs(value).text}}`;
  return JSON.stringify(value ?? null);
}

/** @param {TemplateStringsArray} parts @param {...unknown} values @returns {Piece} */
export const gql = (parts, ...values) =>
  new Piece(parts.reduce((text, part, at) => text + literal(values[at - 1]) + part));

/** The name of a field or of an enum's value. @param {string} name @returns {Piece} */
export function word(name) {
  if (!/^\w+$/.test(name)) throw new ApiError(`"${name}" is no choice here.`, "BAD_INPUT");
  return new Piece(name);
}

/** Arguments. Undefined ones are left out. @param {object} values @returns {Piece} */
export function pairs(values) {
  const given = Object.entries(values).filter(([, it]) => it !== undefined);
  return new Piece(given.map(([name, it]) => `${word(name).text}: ${literal(it)}`).join(" "));
}

/** The token lasts as long as the browser's tab. @param {string | null} secret */
export function setToken(secret) {
  if (secret) sessionStorage.setItem(TOKEN, secret);
  else sessionStorage.removeItem(TOKEN);
}

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;

const authorization = () =>
  hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` } : {};

/** @param {string} path @param {RequestInit} options @returns {Promise<Response>} */
async function request(path, options = {}) {
  const headers = { ...options.headers, ...authorization() };
  const response = await fetch(path, { ...options, headers }).catch(() => {
    throw new ApiError("The server does not answer. Check that it runs, and try again.", "OFFLINE");
  });
  if (response.ok) return response;
  const [error] = (await response.json().catch(() => ({}))).errors ?? [];
  if (error) throw new ApiError(error.message, error.extensions.code);
  throw new ApiError(`The server answered ${response.status}. Try again later.`, "OFFLINE");
}

/** Return the whole response. @param {Piece} query @param {object} [variables] */
export async function send(query, variables) {
  const response = await request("graphql", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ query: query.text, variables }),
  });
  const answer = await response.json();
  const [error] = answer.errors ?? [];
  if (error) throw new ApiError(error.message, error.extensions.code);
  return answer;
}

/** Return the data, with each list as an array. @param {Piece} query @param {object} [variables] */
export const ask = async (query, variables) => unwrapped((await send(query, variables)).data);

/** Turn each connection into its nodes, which carry its `totalCount`. @param {any} value */
export function unwrapped(value) {
  if (!value || typeof value !== "object") return value;
  if (Array.isArray(value.nodes)) {
    return Object.assign(value.nodes.map(unwrapped), { totalCount: value.totalCount });
  }
  return Object.fromEntries(Object.entries(value).map(([key, it]) => [key, unwrapped(it)]));
}

/**
 * Return a list of any length.
 * @param {(page: Piece) => Promise<any[]>} fetchPage It must ask for `totalCount`.
 */
export async function wholeList(fetchPage) {
  let found = [];
  for (;;) {
    const page = await fetchPage(pairs({ first: PAGE_LIMIT, after: String(found.length) }));
    found = found.concat(page);
    if (!page.length || found.length >= page.totalCount) return found;
  }
}

/** Save a file. A plain link could not carry the token. @param {string} path */
export async function download(path) {
  const response = await request(path);
  const name = response.headers.get("Content-Disposition").split("UTF-8''")[1];
  const link = document.createElement("a");
  // As plain bytes, so that a browser saves the file and never shows it as a page of this site.
  link.href = URL.createObjectURL(
    new Blob([await response.blob()], { type: "application/octet-stream" }),
  );
  link.download = decodeURIComponent(name);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * Run a subscription, and connect again when it breaks.
 * @param {() => Piece} query @param {(data: any) => void} onData @returns {() => void} Ends it.
 */
export function subscribe(query, onData) {
  let socket, timer;
  function connect() {
    const url = new URL("graphql", location.href.split("#")[0]).href.replace(/^http/, "ws");
    socket = new WebSocket(url, "graphql-transport-ws");
    const say = (type, more) => socket.send(JSON.stringify({ type, ...more }));
    socket.onopen = () => say("connection_init", { payload: authorization() });
    socket.onclose = () => (timer = setTimeout(connect, 3000));
    socket.onmessage = ({ data }) => {
      const { type, payload } = JSON.parse(data);
      if (type === "connection_ack")
        say("subscribe", { id: "1", payload: { query: query().text } });
      else if (type === "ping") say("pong");
      else if (type === "next" && payload.data) onData(payload.data);
      else if (type !== "pong") socket.close();
    };
  }
  connect();
  return () => {
    clearTimeout(timer);
    socket.onclose = socket.onmessage = null;
    if (socket.readyState === WebSocket.CONNECTING) socket.onopen = () => socket.close();
    else socket.close();
  };
}
