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

/**
 * @param {string} name
 * @param {{ from?: string, to?: string }} versions
 */
export const diffPlace = (name, versions = {}) => place(["datasets", name, "diff"], versions);

/**
 * @param {string} name
 * @param {string} [iri]
 */
export const resourcePlace = (name, iri) =>
  place(["datasets", name, "resource"], iri ? { iri } : {});

export function currentPlace() {
  const [, path, search] = /^#?\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return {
    path: path.split("/").filter(Boolean).map(decodeURIComponent),
    parameters: new URLSearchParams(search),
  };
}
