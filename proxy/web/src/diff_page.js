// The difference between two versions, resource by resource.
import { datasetUrl, fetchDataset, fetchDiff } from "./api.js";
import { datasetFrame, later } from "./dataset_frame.js";
import { element, icon } from "./dom.js";
import { renderEdits, renderEditsByGraph } from "./edits.js";
import { createGraphField } from "./graphs.js";
import { diffPlace } from "./places.js";
import { splitIri } from "./prefixes.js";
import { renderTerm } from "./terms.js";
import { counted, day, downloadLink, notice, showInSteps, tally } from "./widgets.js";

/** @import { Dataset, Diff } from "./api.js" */

const RESOURCES_A_STEP = 50;

/** The types of the changes of one triple, which say no more than the triple does. */
const SIMPLE_CHANGE =
  /\/(Add|Delete)_(Label|Comment|Domain|Range|Super\w+|Type_\w+|Property_Instance)$/;

/**
 * The kinds of complex change among `changes`, such as "move class".
 * @param {import("./api.js").Change[]} changes
 */
function kindsOf(changes) {
  const types = changes.map(({ type }) => type).filter((type) => !SIMPLE_CHANGE.test(type));
  return [...new Set(types)].map((type) =>
    splitIri(type, {})[1].replaceAll("_", " ").toLowerCase(),
  );
}

/**
 * @param {Dataset} dataset
 * @param {{ from: string, to: string }} chosen `from` is empty before a first version
 * @param {string} graph empty for all
 */
function createChooser({ name, versions }, chosen, graph) {
  /** @param {"from" | "to"} end */
  function menu(end) {
    const isListed = versions.some(({ label }) => label === chosen[end]);
    const other = { label: chosen[end], date: null };
    const listed = isListed ? versions : other.label ? [...versions, other] : [other, ...versions];
    const options = listed.map(({ label, date }) =>
      element(
        "option",
        { value: label, selected: label === chosen[end] },
        label || "Nothing",
        !label.includes(day(date)) && ` · ${day(date)}`,
      ),
    );
    return element(
      "select",
      { id: end, onchange: () => go(from.value, to.value) },
      options.reverse(),
    );
  }
  /** @type {(from: string, to: string) => void} */
  const go = (older, newer) => location.assign(diffPlace(name, { from: older, to: newer, graph }));
  const [from, to] = [menu("from"), menu("to")];
  const swap = {
    id: "swap",
    type: "button",
    "aria-label": "Swap the versions",
    disabled: !chosen.from,
    onclick: () => go(to.value, from.value),
  };
  return [
    element("div", {}, element("label", { for: "from" }, "From"), from),
    element("button", swap, icon("swap")),
    element("div", {}, element("label", { for: "to" }, "To"), to),
  ];
}

/**
 * @param {Diff["resources"][number]} entry
 * @param {import("./terms.js").Setting} setting
 * @param {((graph: string) => string) | undefined} placeOf given if there are several graphs to show
 */
function renderResource(entry, setting, placeOf) {
  const { resource, changes, added, removed } = entry;
  const bar = element(
    "div",
    { class: "bar" },
    element("h2", {}, renderTerm(resource, setting)),
    kindsOf(changes).map((kind) => element("span", { class: "badge" }, kind)),
    element("span", { class: "actions" }, tally(added.length, removed.length)),
  );
  const edits = placeOf
    ? renderEditsByGraph(resource, entry, setting, placeOf)
    : renderEdits(resource, entry, setting);
  return element("section", { class: "card" }, bar, edits);
}

/**
 * A difference has an entry for each resource and graph, and the page a card for each resource.
 * @param {Diff["resources"]} entries
 */
function joinGraphs(entries) {
  const groups = Map.groupBy(entries, ({ resource }) => `${resource.type} ${resource.value}`);
  return [...groups.values()].map((group) => ({
    resource: group[0].resource,
    changes: group.flatMap(({ changes }) => changes),
    added: group.flatMap(({ added }) => added),
    removed: group.flatMap(({ removed }) => removed),
  }));
}

/**
 * @param {Dataset} dataset
 * @param {string} graph empty for all
 * @param {Diff} diff
 */
function renderDiff({ name, named_graphs }, graph, diff) {
  const { from, to, additions, deletions, labels } = diff;
  const resources = joinGraphs(diff.resources);
  const versions = { from: from ?? "", to };
  if (!resources.length) {
    const reason = `The two versions hold the same triples${graph && " in this graph"}.`;
    return [notice("No difference", element("p", {}, reason))];
  }
  /** @param {string} one */
  const narrowed = (one) => diffPlace(name, { ...versions, graph: one });
  const placeOf = named_graphs && !graph ? narrowed : undefined;
  const list = element("div", { class: "stack" });
  const filter = element("input", {
    type: "search",
    placeholder: "Filter",
    "aria-label": "Filter the resources",
    oninput: show,
  });
  function show() {
    const wanted = filter.value.toLowerCase();
    const matches = resources.filter(({ resource: { value }, changes }) =>
      [value, labels[value], ...kindsOf(changes)].join("\n").toLowerCase().includes(wanted),
    );
    const cards = element(
      "div",
      { class: "stack" },
      !matches.length && notice("No resource matches the filter"),
    );
    list.replaceChildren(
      cards,
      showInSteps(cards, matches, RESOURCES_A_STEP, (entry) =>
        renderResource(entry, { dataset: name, graph, labels }, placeOf),
      ),
    );
  }
  show();
  const downloads = [
    ["Patch", "patch", "rdfp"],
    ["Release notes", "markdown", "md"],
  ].map(([title, format, extension]) =>
    downloadLink(
      title,
      datasetUrl(name, "/diff", { ...versions, graph, format }),
      `${[name, from, to].filter(Boolean).join("-")}.${extension}`,
    ),
  );
  const summary = element(
    "p",
    { role: "status" },
    tally(additions, deletions),
    ` in ${counted(resources.length, "resource")}`,
  );
  return [
    element(
      "div",
      { class: "summary" },
      summary,
      element("span", { class: "actions" }, filter, downloads),
    ),
    list,
  ];
}

/** @type {import("./main.js").Page} */
export async function diffPage({ name, parameters, signal }) {
  const dataset = await fetchDataset(name);
  // Only the proxy resolves names, so the menus show a guess until its answer tells the labels.
  const asked = { from: parameters.get("from") ?? "", to: parameters.get("to") || dataset.latest };
  const parent = dataset.versions.find(({ label }) => label === asked.to)?.parent;
  const guess = { from: asked.from || parent || "", to: asked.to };
  const graph = parameters.get("graph") ?? "";
  const graphField = dataset.named_graphs
    ? [
        createGraphField(name, graph, signal, (one) =>
          location.assign(diffPlace(name, { ...asked, graph: one })),
        ),
      ]
    : [];
  const chooser = element(
    "div",
    { class: "fields" },
    createChooser(dataset, guess, graph),
    graphField,
  );
  const loading = fetchDiff(name, { ...asked, graph }, signal).then((diff) => {
    const found = { from: diff.from ?? "", to: diff.to };
    if (found.from !== guess.from || found.to !== guess.to) {
      chooser.replaceChildren(...createChooser(dataset, found, graph), ...graphField);
    }
    return renderDiff(dataset, graph, diff);
  });
  return datasetFrame(dataset, "Compare", chooser, later(loading));
}
