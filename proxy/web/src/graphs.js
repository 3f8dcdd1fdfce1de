// The names of graphs: in addresses, on the page, and in the field that narrows a view to one.
import { fetchGraphs } from "./api.js";
import { element } from "./dom.js";
import { expandName } from "./prefixes.js";
import { renderTerm } from "./terms.js";

/** @import { Term } from "./terms.js" */

/** Browsers are slow with a longer list. Any other graph can still be typed. */
const MOST_SUGGESTIONS = 1000;

/**
 * As the parameter `graph` takes it.
 * @param {Term | null | undefined} graph nothing for the default graph
 */
export const graphParameter = (graph) =>
  graph ? `${graph.type === "bnode" ? "_:" : ""}${graph.value}` : "default";

/** @param {Term | null | undefined} graph */
export const renderGraph = (graph) =>
  graph ? renderTerm(graph, {}) : element("span", {}, "default graph");

/**
 * @param {string} name the dataset's
 * @param {string} chosen empty for all graphs
 * @param {AbortSignal} signal
 * @param {(graph: string) => void} onChange
 */
export function createGraphField(name, chosen, signal, onChange) {
  const suggestions = element("datalist", { id: "graph-names" });
  const input = element("input", {
    id: "graph",
    type: "search",
    list: suggestions.id,
    value: chosen,
    placeholder: "All graphs",
    spellcheck: "false",
    autocapitalize: "off",
    onchange: () => onChange(expandName(input.value)),
  });
  fetchGraphs(name, signal).then(
    ({ graphs }) =>
      suggestions.append(
        ...graphs
          .slice(0, MOST_SUGGESTIONS)
          .map(({ graph }) => element("option", { value: graphParameter(graph) })),
      ),
    () => {}, // The field works without them, and the view itself reports a proxy that is down.
  );
  const label = element("label", { for: "graph" }, "Graph");
  return element("div", { class: "wide graph-field" }, label, input, suggestions);
}
