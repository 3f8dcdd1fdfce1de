// The graphs of a dataset's latest version.
import { datasetUrl, fetchDataset, fetchGraphs } from "./api.js";
import { datasetFrame, later } from "./dataset_frame.js";
import { element } from "./dom.js";
import { browseGraphQuery } from "./examples.js";
import { graphParameter, renderGraph } from "./graphs.js";
import { diffPlace, queryPlace } from "./places.js";
import { counted, notice, number, showInSteps, table } from "./widgets.js";

/** @import { Dataset, GraphListing } from "./api.js" */

const GRAPHS_A_STEP = 100;

/**
 * @param {Dataset} dataset
 * @param {string} version
 * @param {GraphListing["graphs"][number]} entry
 */
function renderRow(dataset, version, { graph, triples, changed }) {
  const parameter = graphParameter(graph);
  const file = {
    href: datasetUrl(dataset.name, "/data", { version, graph: parameter, format: "turtle" }),
    download: `${dataset.name}-${version}.ttl`,
  };
  const query = browseGraphQuery(dataset, version, graph);
  const change = diffPlace(dataset.name, { to: changed, graph: parameter });
  return element(
    "tr",
    {},
    element("td", {}, renderGraph(graph)),
    element("td", { class: "amount" }, number(triples)),
    element("td", { class: "unbroken" }, element("a", { href: change }, changed)),
    element(
      "td",
      { class: "amount links" },
      query && element("a", { href: queryPlace(query) }, "Query"),
      element("a", file, "Download"),
    ),
  );
}

/**
 * @param {Dataset} dataset
 * @param {GraphListing} listing
 */
function renderGraphs(dataset, { version, graphs }) {
  const card = element("section", { class: "card" });
  const filter = element("input", {
    type: "search",
    placeholder: "Filter",
    "aria-label": "Filter the graphs",
    oninput: show,
  });
  function show() {
    const wanted = filter.value.toLowerCase();
    const matches = graphs.filter(({ graph }) =>
      graphParameter(graph).toLowerCase().includes(wanted),
    );
    if (!matches.length) {
      card.replaceChildren(notice(graphs.length ? "No graph matches the filter" : "No graphs"));
      return;
    }
    const headings = [
      element("th", {}, "Graph"),
      element("th", { class: "amount" }, "Triples"),
      element("th", {}, "Last changed in"),
      element("td"),
    ];
    const body = element("tbody");
    card.replaceChildren(
      table("Graphs", headings, body),
      showInSteps(body, matches, GRAPHS_A_STEP, (entry) => renderRow(dataset, version, entry)),
    );
  }
  show();
  const summary = element(
    "p",
    { role: "status" },
    `${counted(graphs.filter(({ graph }) => graph).length, "named graph")} in ${version}`,
    dataset.union_default && ". Queries see the merge of all graphs as the default graph",
  );
  const actions = element("span", { class: "actions" }, filter);
  return [element("div", { class: "summary" }, summary, actions), card];
}

/** @type {import("./main.js").Page} */
export async function graphsPage({ name, signal }) {
  const dataset = await fetchDataset(name);
  const loading = fetchGraphs(name, signal).then((listing) => renderGraphs(dataset, listing));
  return datasetFrame(dataset, "Graphs", later(loading));
}
