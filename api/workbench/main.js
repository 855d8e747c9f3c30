// The frame around the views, and the choice of a view by its URL.

import { ask, gql, hasToken, setToken } from "./api.js";
import { button, toast } from "./dialogs.js";
import { debounced, empty, fill, h, link, loaded, own } from "./dom.js";
import { Project } from "./project.js";
import { current, go, url } from "./routes.js";
import { copies } from "./views/copies.js";
import { downloads } from "./views/downloads.js";
import { failureView } from "./views/failure.js";
import { groups } from "./views/groups.js";
import { history } from "./views/history.js";
import { importing } from "./views/importing.js";
import { links } from "./views/links.js";
import { overview } from "./views/overview.js";
import { search } from "./views/search.js";
import { signIn } from "./views/signin.js";
import { start } from "./views/start.js";
import { faultTree } from "./views/tree.js";
import { worksheet } from "./views/worksheet.js";

/**
 * @typedef {object} Context What a view is given.
 * @property {Project | null} project
 * @property {Record<string, string>} params Those of its URL.
 * @property {boolean} canWrite
 * @property {AbortSignal} signal Tells that the view has been left.
 * @property {(refresh: () => Promise<unknown>) => void} follow Has the view keep up with others' writes.
 */

const OF_LIBRARY = new Map([
  ["", ["Projects", start]],
  ["import", ["Import", importing]],
  ["search", ["Search", search]],
]);
const OF_PROJECT = new Map([
  ["overview", ["Overview", overview]],
  ["worksheet", ["Worksheet", worksheet]],
  ["failure", ["Failure net", failureView]],
  ["fault-tree", ["Fault tree", faultTree]],
  ["links", ["Links", links]],
  ["common-causes", ["Common causes", groups]],
  ["search", ["Search", search]],
  ["copies", ["Copies", copies]],
  ["history", ["History", history]],
  ["import", ["Import", importing]],
  ["downloads", ["Downloads", downloads]],
]);

const [bar, news, main] = ["bar", "news", "view"].map((id) => document.getElementById(id));
let project = null;
let leaving = new AbortController();

function showBar(route, views, token) {
  function signOut() {
    setToken(null);
    go();
  }
  const tabs = [...views]
    .filter(([view]) => view !== "import" || token?.canWrite !== false)
    .map(([view, [label]]) =>
      h(
        "a",
        { href: url(route.project, view), "aria-current": view === route.view && "page" },
        label,
      ),
    );
  fill(
    bar,
    h(
      "a.brand",
      { href: "#/", title: "All projects" },
      h("img", { src: "workbench/icon.svg", alt: "" }),
      "fmeagraph",
    ),
    route.project && h("strong.project", { title: route.project }, own(route.project)),
    h("nav", tabs),
    token &&
      h(
        "span.who",
        own(token.name),
        !token.canWrite && " (reads only)",
        button("Sign out", signOut),
      ),
  );
}

function showNews({ detail: it }) {
  const text = it
    ? [own(it.author ?? "Someone"), " has changed this project: ", own(it.summary), "."]
    : "This project was deleted or replaced.";
  fill(
    news,
    h(
      "p.banner",
      h("span", text),
      button("Show the latest", () => go()),
    ),
  );
}

/** @param {AbortSignal} signal */
async function content(signal) {
  const route = current();
  const views = route.project === null ? OF_LIBRARY : OF_PROJECT;
  const [label, view] = views.get(route.view) ?? ["Not found"];
  document.title = [label, route.project, "fmeagraph"].filter(Boolean).join(" · ");
  let token;
  try {
    ({ token } = await ask(gql`
      {
        token {
          name
          canWrite
        }
      }
    `));
  } catch (error) {
    showBar({ project: null }, [], null);
    if (error.code === "UNAUTHENTICATED") return signIn(hasToken() && error);
    throw error;
  }
  if (signal.aborted) return null;
  showBar(route, views, token);
  const canWrite = token?.canWrite ?? true;
  if (project?.name !== route.project || project.canWrite !== canWrite) {
    project?.close();
    if (project) fill(document.getElementById("toast"));
    project = route.project === null ? null : new Project(route.project, canWrite);
  }
  const open = project;
  await open?.look();
  if (!view) return empty("There is no such page. ", link("#/", "Go to the projects."));
  let [refresh, heard] = [null, 0];
  const keepUp = debounced(async () => {
    const shown = heard;
    if (!signal.aborted) await refresh().catch(toast);
    // An open dialog still shows what was there before.
    if (signal.aborted || document.querySelector("dialog[open]")) return;
    open.revision = Math.max(open.revision, shown);
  }, 300);
  function onChanged(event) {
    if (!refresh || !event.detail) return showNews(event);
    heard = event.detail.number;
    keepUp();
  }
  open?.addEventListener("changed", onChanged, { signal });
  return view({
    project: open,
    params: route.params,
    canWrite,
    signal,
    follow: (it) => (refresh = it),
  });
}

function show() {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  fill(news);
  document.querySelector("dialog[open]")?.close();
  const place = loaded(() => content(signal));
  fill(main, place);
  place.ready.then(() => place.querySelector("[autofocus]")?.focus());
}

addEventListener("hashchange", show);
addEventListener("signedout", show);
// A file that is dropped beside its place must not take the page away.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
show();
