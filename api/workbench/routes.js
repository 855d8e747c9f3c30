// Each view's URL, as #/projects/NAME/VIEW?key=value.

/** @param {Record<string, unknown>} values */
export function queryText(values) {
  const given = Object.entries(values).filter(([, it]) => it || it === 0);
  return given.length ? `?${new URLSearchParams(given)}` : "";
}

/** @param {string | null} project @param {string} view @param {Record<string, unknown>} [values] */
export const url = (project, view, values = {}) =>
  `#/${project === null ? "" : `projects/${encodeURIComponent(project)}/`}${view}${queryText(values)}`;

/** @returns {{project: string | null, view: string, params: Record<string, string>}} */
export function current() {
  const [, path, query] = /^#?\/?([^?]*)\??(.*)$/s.exec(location.hash);
  const parts = path.split("/");
  const params = Object.fromEntries(new URLSearchParams(query));
  if (parts[0] !== "projects" || !parts[1]) return { project: null, view: path, params };
  try {
    return { project: decodeURIComponent(parts[1]), view: parts[2] || "overview", params };
  } catch {
    return { project: null, view: path, params };
  }
}

/** Put a view's state into its URL, without drawing it again. @param {object} values */
export function remember(values) {
  const { project, view, params } = current();
  history.replaceState(null, "", url(project, view, { ...params, ...values }));
}

/** Go to a view, or draw the present one again. @param {string} [hash] */
export function go(hash = location.hash) {
  if (hash === location.hash) dispatchEvent(new Event("hashchange"));
  else location.hash = hash;
}
