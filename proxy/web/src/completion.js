// Proposes what can follow the cursor: datasets, their versions, variables, prefixes and keywords.
import { fetchDataset } from "./api.js";
import {
  DIACHRON_KEYWORDS,
  FUNCTIONS,
  SPARQL_KEYWORDS,
  datasetTerm,
  stringTerm,
} from "./language.js";
import { PREDECLARED, WELL_KNOWN } from "./prefixes.js";
import { counted, day } from "./widgets.js";

/** @import { Completion, CompletionContext, CompletionSource } from "@codemirror/autocomplete" */
/** @import { DatasetSummary } from "./api.js" */

const AT_DATASET = /\b(?:DATASET|CHANGES|ADDED|REMOVED|UNDER)\s+(<[^\s>]*)?$/i;
const AT_VERSION =
  /\b(?:VERSION|VERSIONS(?:\s+(?:"[^"]*"|[^\s"]+)(?:\s*,|\s+AND)?)?)\s+("[^"\n]*|\w*)$/i;
const AT_PREFIX = /\bPREFIX\s+(\w*)$/i;
const NAMED_DATASET = /\b(?:DATASET|CHANGES|ADDED|REMOVED|UNDER)\s+<([^\s>]+)>/gi;

/** @type {Completion[]} */
const WORDS = [
  ...["AT VERSION", "AT TIME", "BETWEEN VERSIONS", "FROM DATASET", ...DIACHRON_KEYWORDS].map(
    (label) => ({ label, detail: "DIACHRON QL", boost: 1 }),
  ),
  ...["GROUP BY", "ORDER BY", ...SPARQL_KEYWORDS].map((label) => ({ label })),
  ...FUNCTIONS.map((label) => ({ label, detail: "function", boost: -1 })),
  ...Object.keys(PREDECLARED).map((name) => ({ label: `${name}:`, detail: "prefix", boost: -1 })),
];

const DECLARATIONS = Object.entries(WELL_KNOWN).map(([name, iri]) => ({
  label: `${name}: <${iri}>`,
}));

/**
 * The versions of the dataset that was named last, newest first.
 * @param {string} before
 * @param {DatasetSummary[]} datasets
 * @returns {Promise<Completion[]>}
 */
async function versionOptions(before, datasets) {
  const named = [...before.matchAll(NAMED_DATASET)].at(-1)?.[1];
  const summary = datasets.find(({ name, iri }) => named === name || named === iri);
  const dataset = summary && (await fetchDataset(summary.name).catch(() => undefined));
  const { versions = [], branches = {}, tags = {} } = dataset ?? {};
  const options = [
    { label: "LATEST", detail: dataset?.latest },
    ...versions
      .map(({ label, date }) => ({ label: stringTerm(label), detail: day(date) }))
      .reverse(),
    ...Object.keys(branches).map((name) => ({ label: stringTerm(name), detail: "branch" })),
    ...Object.keys(tags).map((name) => ({ label: stringTerm(name), detail: "tag" })),
  ];
  return options.map((option, index) => ({ ...option, sortText: String(index).padStart(8, "0") }));
}

/**
 * @param {CompletionContext} context
 * @param {string} typed what the chosen option replaces
 * @param {Completion[]} options
 */
function offer(context, typed, options) {
  const closer = { '"': '"', "<": ">" }[typed.charAt(0)];
  const isClosed = closer && context.state.sliceDoc(context.pos, context.pos + 1) === closer;
  // The closing mark that is already there must not take part in the matching, so it is kept.
  const fitted = isClosed
    ? options.map((option) => ({ ...option, apply: option.label.slice(0, -1) }))
    : options;
  return { from: context.pos - typed.length, options: fitted };
}

/**
 * @param {DatasetSummary[]} datasets
 * @returns {CompletionSource}
 */
export function completeFrom(datasets) {
  const datasetOptions = datasets.map((dataset) => ({
    label: datasetTerm(dataset),
    detail: counted(dataset.versions, "version"),
  }));
  return async (context) => {
    const before = context.state.sliceDoc(0, context.pos);
    let match;
    if ((match = AT_DATASET.exec(before))) {
      return offer(context, match[1] ?? "", datasetOptions);
    }
    if ((match = AT_VERSION.exec(before))) {
      return offer(context, match[1], await versionOptions(before, datasets));
    }
    if ((match = AT_PREFIX.exec(before))) {
      return offer(context, match[1], DECLARATIONS);
    }
    if ((match = /\?\w*$/.exec(before))) {
      const others = before.slice(0, match.index) + context.state.sliceDoc(context.pos);
      const variables = [...new Set(others.match(/\?\w+/g))].map((label) => ({ label }));
      return offer(context, match[0], variables);
    }
    const line = before.slice(before.lastIndexOf("\n") + 1).replace(/<[^\s>]*>|"[^"]*"/g, " ");
    const word = /(?:^|[\s({])([a-z_]*)$/i.exec(line)?.[1];
    const isWanted = word !== undefined && (word.length > 1 || context.explicit);
    return isWanted && !/["#]/.test(line) ? offer(context, word, WORDS) : null;
  };
}
