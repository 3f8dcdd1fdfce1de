// Runs a query, and shows its rows and the SPARQL that it was rewritten to.
import { fetchBoolean, fetchLines, fetchPlan } from "./api.js";
import { element } from "./dom.js";
import { renderCode } from "./language.js";
import { parseTerm, renderTerm } from "./terms.js";
import { counted, downloadLink, notice, number, showInSteps, table } from "./widgets.js";

/** @import { PlanNode } from "./api.js" */
/** @import { Setting } from "./terms.js" */

const MOST_ROWS = 10000;
const ROWS_A_STEP = 200;

/** Title, format and extension. */
const DOWNLOADS = {
  solutions: [
    ["CSV", "csv", "csv"],
    ["TSV", "tsv", "tsv"],
    ["JSON", "json", "srj"],
    ["XML", "xml", "srx"],
  ],
  boolean: [
    ["JSON", "json", "srj"],
    ["XML", "xml", "srx"],
  ],
  graph: [
    ["Turtle", "turtle", "ttl"],
    ["N-Triples", "ntriples", "nt"],
    ["RDF/XML", "rdfxml", "rdf"],
  ],
};

/**
 * @param {string} line
 * @param {number} index
 * @param {string[]} names
 * @param {Setting} setting
 */
function renderRow(line, index, names, setting) {
  const cells = line.split("\t").map(parseTerm);
  return element(
    "tr",
    {},
    element("td", { class: "ordinal" }, number(index + 1)),
    cells.map((term, column) =>
      element("td", { "data-name": names[column] }, term && renderTerm(term, setting)),
    ),
  );
}

/**
 * @param {string} query
 * @param {Setting} setting
 * @param {AbortSignal} signal
 */
async function loadRows(query, setting, signal) {
  const { heading, lines, isWhole } = await fetchLines(query, MOST_ROWS, signal);
  const size = `${isWhole ? "" : "The first "}${counted(lines.length, "row")}`;
  if (!lines.length) {
    return { size, content: [notice("No rows", element("p", {}, "Nothing matches the query."))] };
  }
  const names = heading.split("\t");
  const headings = names.map((name) => element("th", { scope: "col" }, name));
  const body = element("tbody");
  const more = showInSteps(body, lines, ROWS_A_STEP, (line, index) =>
    renderRow(line, index, names, setting),
  );
  const content = [
    table("Results", [element("td", { class: "ordinal" }), ...headings], body),
    more,
  ];
  const warning = element(
    "p",
    { class: "warning" },
    "There are more rows. A download holds them all.",
  );
  return { size, content: isWhole ? content : [warning, ...content] };
}

/**
 * @param {string} query
 * @param {AbortSignal} signal
 */
async function loadBoolean(query, signal) {
  const answer = String(await fetchBoolean(query, signal));
  return { size: "Answered", content: [element("p", { class: "verdict" }, answer)] };
}

/**
 * @param {PlanNode} node
 * @param {boolean} isOpen whether its SPARQL shows at first
 * @returns {HTMLElement}
 */
function renderNode({ id, operator, detail, backend, sparql, inputs = [] }, isOpen) {
  const title = [
    element("strong", {}, operator),
    element(
      "span",
      { class: "faint" },
      ` ${operator === "reuse" ? `step ${id}` : (detail ?? "")} `,
    ),
    backend && element("span", { class: "badge" }, backend),
  ];
  if (!sparql) {
    const steps = inputs.map((input, index) => renderNode(input, isOpen && index < 3));
    return element("li", {}, title, element("ol", {}, steps));
  }
  // A plan may have a request for each version, so each is coloured only once it is looked at.
  const request = element("details", { open: isOpen }, element("summary", {}, title));
  request.addEventListener("toggle", () => request.append(renderCode(sparql)), { once: true });
  return element("li", {}, request);
}

/** @param {import("./api.js").Plan} plan */
function renderPlan({ pass_through: isPlain, requests, plan }) {
  const summary = isPlain
    ? "This is plain SPARQL, so it goes to the store unchanged."
    : `Rewritten to standard SPARQL: ${counted(requests, "request")}.`;
  return element(
    "div",
    { class: "plan" },
    element("p", {}, summary),
    element("ol", {}, renderNode(plan, true)),
  );
}

/**
 * @param {string} query
 * @param {Setting} setting
 * @param {AbortSignal} signal
 * @param {(plan: HTMLElement) => void} onPlan called before the query is sent to the store
 */
export async function loadAnswer(query, setting, signal, onPlan) {
  const plan = await fetchPlan(query, signal);
  onPlan(renderPlan(plan));
  const start = performance.now();
  const { size, content } = await (plan.form === "boolean"
    ? loadBoolean(query, signal)
    : loadRows(query, setting, signal));
  return {
    summary: `${size} in ${number(Math.ceil(performance.now() - start))} ms`,
    content,
    downloads: DOWNLOADS[plan.form].map(([title, format, extension]) =>
      downloadLink(
        title,
        `sparql?${new URLSearchParams({ query, format })}`,
        `results.${extension}`,
      ),
    ),
  };
}
