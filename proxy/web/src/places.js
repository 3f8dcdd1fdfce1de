// The console's own addresses. They live in the fragment, so every view has a link to share.

/**
 * @param {string[]} path
 * @param {Record<string, string>} parameters
 */
function place(path, parameters = {}) {
  const search = String(new URLSearchParams(parameters));
  return `#/${path.map(encodeURIComponent).join("/")}${search && "?"}${search}`;
}

/** @param {string} query */
export const queryPlace = (query) => place([], { query });

/** @param {string} name */
export const timelinePlace = (name) => place(["datasets", name]);

/** @param {string} name */
export const graphsPlace = (name) => place(["datasets", name, "graphs"]);

/**
 * @param {string} name
 * @param {{ from?: string, to?: string, graph?: string }} choice
 */
export const diffPlace = (name, { graph, ...versions } = {}) =>
  place(["datasets", name, "diff"], { ...versions, ...(graph && { graph }) });

/**
 * @param {string} name
 * @param {string} [iri]
 * @param {string} [graph]
 */
export const resourcePlace = (name, iri, graph) =>
  place(["datasets", name, "resource"], { ...(iri && { iri }), ...(graph && { graph }) });

export function currentPlace() {
  const [, path, search] = /^#?\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return {
    path: path.split("/").filter(Boolean).map(decodeURIComponent),
    parameters: new URLSearchParams(search),
  };
}
