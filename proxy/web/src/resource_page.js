// One resource over time, and a search for resources by a part of their IRI or label.
import { datasetUrl, fetchDataset, fetchHistory, fetchLines } from "./api.js";
import { datasetFrame, later } from "./dataset_frame.js";
import { element } from "./dom.js";
import { renderEdits, renderEditsByGraph } from "./edits.js";
import { createGraphField } from "./graphs.js";
import { inAnyGraph, stringTerm } from "./language.js";
import { diffPlace, resourcePlace } from "./places.js";
import { PREDECLARED, expandName } from "./prefixes.js";
import { parseTerm, renderTerm } from "./terms.js";
import { counted, day, notice, showInSteps, tally } from "./widgets.js";

const MOST_MATCHES = 50;
const REVISIONS_A_STEP = 50;

/**
 * @param {import("./api.js").Dataset} dataset
 * @param {string} iri
 * @param {string} graph empty for all
 * @param {AbortSignal} signal
 */
async function loadHistory({ name, named_graphs }, iri, graph, signal) {
  const { history, labels } = await fetchHistory(name, iri, graph, signal);
  const resource = { type: "uri", value: iri };
  /** @param {import("./api.js").Revision} revision */
  function renderRevision(revision) {
    const { version, date, author, message, added, removed } = revision;
    const bar = element(
      "div",
      { class: "bar" },
      element("h3", {}, element("a", { href: diffPlace(name, { to: version, graph }) }, version)),
      element("span", { class: "faint" }, [day(date), author, message].filter(Boolean).join(" · ")),
      element("span", { class: "actions" }, tally(added.length, removed.length)),
    );
    const setting = { dataset: name, graph, labels };
    const edits =
      named_graphs && !graph
        ? renderEditsByGraph(resource, revision, setting, (one) => resourcePlace(name, iri, one))
        : renderEdits(resource, revision, setting);
    return element("li", {}, element("section", { class: "card" }, bar, edits));
  }
  const list = element("ol", { class: "revisions" });
  const more = showInSteps(list, [...history].reverse(), REVISIONS_A_STEP, renderRevision);
  const summary = element(
    "div",
    { class: "summary" },
    element("h2", {}, renderTerm(resource, { labels })),
    element(
      "p",
      { class: "faint" },
      `Changed in ${counted(history.length, "version")}, newest first`,
    ),
  );
  return [summary, list, more];
}

/**
 * @param {import("./api.js").Dataset} dataset
 * @param {string} text
 * @param {string} graph where the matches lead; the search itself covers all graphs
 * @param {AbortSignal} signal
 */
async function loadMatches(dataset, text, graph, signal) {
  const { name } = dataset;
  const query = `SELECT DISTINCT ?resource WHERE {
    { ${inAnyGraph(dataset, "?resource ?predicate ?object")} BIND(STR(?resource) AS ?text) }
    UNION { ${inAnyGraph(dataset, `?resource <${PREDECLARED.rdfs}label> ?text`)} }
    FILTER(isIRI(?resource) && CONTAINS(LCASE(STR(?text)), ${stringTerm(text.toLowerCase())}))
  } ORDER BY STRLEN(STR(?resource)) ?resource LIMIT ${MOST_MATCHES + 1}`;
  const { lines, isWhole } = await fetchLines(
    query,
    MOST_MATCHES,
    signal,
    datasetUrl(name, "/sparql"),
  );
  if (!lines.length) {
    return [
      notice(
        "Nothing found",
        element("p", {}, "A resource that the latest version lacks needs its whole IRI."),
      ),
    ];
  }
  const items = lines
    .map(parseTerm)
    .map((term) => element("li", {}, term && renderTerm(term, { dataset: name, graph })));
  const size = `${isWhole ? "" : "The first "}${counted(lines.length, "resource")} in the latest version`;
  return [element("p", { class: "faint" }, size), element("ul", { class: "card matches" }, items)];
}

/** @type {import("./main.js").Page} */
export async function resourcePage({ name, parameters, signal }) {
  const dataset = await fetchDataset(name);
  const wanted = parameters.get("iri") ?? "";
  const graph = parameters.get("graph") ?? "";
  const input = element("input", {
    id: "iri",
    value: wanted,
    required: true,
    spellcheck: "false",
    autocapitalize: "off",
  });
  let chosen = graph;
  /** @param {string} one */
  function go(one) {
    chosen = one;
    location.assign(resourcePlace(name, expandName(input.value), chosen));
  }
  /** @param {Event} event */
  function show(event) {
    event.preventDefault();
    go(chosen);
  }
  const form = element(
    "form",
    { class: "fields", onsubmit: show },
    element(
      "div",
      { class: "wide" },
      element("label", { for: "iri" }, "IRI, or a word to search for"),
      input,
    ),
    dataset.named_graphs && createGraphField(name, graph, signal, go),
    element("button", { class: "primary" }, "Show"),
  );
  const load = /^[a-z][a-z\d+.-]*:/i.test(wanted) ? loadHistory : loadMatches;
  const content = wanted
    ? later(load(dataset, wanted, graph, signal))
    : notice(
        "Follow one resource through every version",
        element("p", {}, "Name it above, or click an IRI in a result or a comparison."),
      );
  return datasetFrame(dataset, "Resource history", form, content);
}
