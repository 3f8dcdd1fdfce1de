// The proxy's routes. Every address is relative, so the console also works under a path prefix.

/** @import { Term, Triple } from "./terms.js" */

/**
 * @typedef {object} DatasetSummary
 * @property {string} name
 * @property {string} iri
 * @property {string} layout
 * @property {string} backend
 * @property {number} versions
 * @property {string} latest
 * @property {string | null} [date]
 * @property {number | null} [triples]
 *
 * @typedef {object} Version
 * @property {string} label
 * @property {string} iri
 * @property {string | null} [date]
 * @property {string | null} [author]
 * @property {string | null} [message]
 * @property {string | null} [parent]
 * @property {number | null} [triples]
 * @property {number | null} [additions]
 * @property {number | null} [deletions]
 *
 * @typedef {object} Dataset
 * @property {string} name
 * @property {string} iri
 * @property {string} layout
 * @property {string} latest
 * @property {Record<string, string>} branches
 * @property {Record<string, string>} tags
 * @property {Version[]} versions
 * @property {boolean} [named_graphs]
 * @property {boolean} [union_default]
 *
 * @typedef {object} GraphListing
 * @property {string} version
 * @property {{ graph: Term | null, triples: number, changed: string }[]} graphs
 *
 * @typedef {object} PlanNode
 * @property {number} id
 * @property {string} operator
 * @property {PlanNode[]} [inputs]
 * @property {string} [detail]
 * @property {string} [backend]
 * @property {string} [sparql]
 *
 * @typedef {object} Plan
 * @property {"solutions" | "boolean" | "graph"} form
 * @property {boolean} pass_through
 * @property {number} requests
 * @property {PlanNode} plan
 *
 * @typedef {{ added: Triple[], removed: Triple[] }} Edits
 * @typedef {{ type: string }} Change
 *
 * @typedef {object} Diff
 * @property {string | null} from the label, or null before a first version
 * @property {string} to
 * @property {number} additions
 * @property {number} deletions
 * @property {(Edits & { resource: Term, changes: Change[] })[]} resources
 * @property {Record<string, string>} labels
 *
 * @typedef {Edits & Pick<Version, "date" | "author" | "message"> & { version: string }} Revision
 * @typedef {{ history: Revision[], labels: Record<string, string> }} ResourceHistory
 */

/** A request that the proxy refused. `offset` and `length` count the bytes of the query. */
export class Refusal extends Error {
  /** @param {{ message: string, line?: number, offset?: number, length?: number }} details */
  constructor({ message, line, offset = 0, length = 0 }) {
    super(message);
    this.place = line ? { offset, length } : undefined;
  }
}

/**
 * @param {string} url
 * @param {string} accept
 * @param {RequestInit} options
 */
async function send(url, accept, options) {
  const headers = { Accept: `${accept}, application/json;q=0.1` };
  const response = await fetch(url, { headers, ...options }).catch((error) => {
    throw options.signal?.aborted ? error : new Error("The proxy does not answer. Is it running?");
  });
  if (!response.ok) {
    const body = await response.json().catch(() => ({}));
    throw new Refusal(body.error ?? { message: `The server answered ${response.status}.` });
  }
  return response;
}

/**
 * @param {string} url
 * @param {RequestInit} options
 */
const json = async (url, options = {}) => (await send(url, "application/json", options)).json();

/**
 * @param {string} query
 * @param {AbortSignal} [signal]
 */
const posting = (query, signal) => ({
  method: "POST",
  body: new URLSearchParams({ query }),
  signal,
});

/**
 * @param {string} name
 * @param {string} route
 * @param {Record<string, string>} parameters an empty one is left out
 */
export function datasetUrl(name, route, parameters = {}) {
  const given = Object.entries(parameters).filter(([, value]) => value);
  const search = String(new URLSearchParams(given));
  return `datasets/${encodeURIComponent(name)}${route}${search && "?"}${search}`;
}

/** @returns {Promise<DatasetSummary[]>} */
export const fetchDatasets = async () => (await json("datasets")).datasets;

/**
 * @param {string} name
 * @returns {Promise<Dataset>}
 */
export const fetchDataset = (name) => json(datasetUrl(name, ""));

/**
 * @param {string} name
 * @param {AbortSignal} signal
 * @returns {Promise<GraphListing>}
 */
export const fetchGraphs = (name, signal) => json(datasetUrl(name, "/graphs"), { signal });

/**
 * @param {string} name
 * @param {{ from: string, to: string, graph: string }} choice
 * @param {AbortSignal} signal
 * @returns {Promise<Diff>}
 */
export function fetchDiff(name, choice, signal) {
  return json(datasetUrl(name, "/diff", { ...choice, format: "json" }), { signal });
}

/**
 * @param {string} name
 * @param {string} iri
 * @param {string} graph empty for all
 * @param {AbortSignal} signal
 * @returns {Promise<ResourceHistory>}
 */
export function fetchHistory(name, iri, graph, signal) {
  return json(datasetUrl(name, "/resource", { iri, graph, format: "json" }), { signal });
}

/**
 * @param {string} query
 * @param {AbortSignal} [signal]
 * @returns {Promise<Plan>}
 */
export const fetchPlan = (query, signal) => json("explain", posting(query, signal));

/**
 * @param {string} query
 * @param {AbortSignal} signal
 * @returns {Promise<boolean>}
 */
export async function fetchBoolean(query, signal) {
  const response = await send("sparql", "application/sparql-results+json", posting(query, signal));
  return (await response.json()).boolean;
}

/**
 * Reads an answer as lines of TSV, and hangs up once it is known to have more than `limit` rows.
 * @param {string} query
 * @param {number} limit
 * @param {AbortSignal} signal
 * @param {string} endpoint
 */
export async function fetchLines(query, limit, signal, endpoint = "sparql") {
  const response = await send(endpoint, "text/tab-separated-values", posting(query, signal));
  const reader = /** @type {ReadableStream} */ (response.body)
    .pipeThrough(new TextDecoderStream())
    .getReader();
  /** @type {string[]} */
  let lines = [];
  let unfinished = "";
  while (lines.length <= limit + 1) {
    const { done, value } = await reader.read().catch((error) => {
      throw signal.aborted ? error : new Error("The answer broke off; the proxy's log says why.");
    });
    if (done) {
      return { heading: lines[0], lines: lines.slice(1), isWhole: true };
    }
    lines = lines.concat((unfinished + value).split("\n"));
    unfinished = lines.pop() ?? "";
  }
  await reader.cancel();
  return { heading: lines[0], lines: lines.slice(1, limit + 1), isWhole: false };
}
