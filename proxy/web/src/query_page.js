// The page with the editor, the examples and the answer.
import { loadAnswer } from "./answer.js";
import { fetchDataset, fetchDatasets } from "./api.js";
import { element, icon } from "./dom.js";
import { createEditor } from "./editor.js";
import { examplesFor } from "./examples.js";
import { datasetTerm } from "./language.js";
import { recall, remember } from "./memory.js";
import { queryPlace, timelinePlace } from "./places.js";
import { prefixesOf } from "./prefixes.js";
import { createTabs } from "./tabs.js";
import { counted, emptyArchive, failure, notice, waiting } from "./widgets.js";

/** @import { DatasetSummary } from "./api.js" */

/**
 * The card under the editor. A new run, or leaving the page, abandons the run before.
 * @param {DatasetSummary[]} datasets
 * @param {AbortSignal} leaving
 * @param {(query: string, error: unknown) => void} onError
 */
function createOutput(datasets, leaving, onError) {
  const { list, panels, select } = createTabs(["Results", "SPARQL"]);
  const [results, plan] = panels;
  const status = element("span", { class: "status", role: "status" });
  const downloads = element("span", { class: "actions" });
  let running = new AbortController();
  results.append(notice("No answer yet", element("p", {}, "Run the query, or pick an example.")));
  plan.append(notice("No query yet", element("p", {}, "This tab shows what the store is asked.")));

  function stop() {
    running.abort();
    results.replaceChildren(notice("Stopped"));
  }

  /** @param {string} query */
  async function run(query) {
    running.abort();
    running = new AbortController();
    const signal = AbortSignal.any([running.signal, leaving]);
    const progress = waiting();
    progress.append(element("button", { type: "button", class: "small", onclick: stop }, "Stop"));
    results.replaceChildren(progress);
    [plan, status, downloads].forEach((part) => part.replaceChildren());
    const named = datasets.find((dataset) =>
      [datasetTerm(dataset), dataset.iri].some((name) => query.includes(name)),
    );
    const setting = { datasets, dataset: named?.name, prefixes: prefixesOf(query) };
    try {
      const answer = await loadAnswer(query, setting, signal, (steps) =>
        plan.replaceChildren(steps),
      );
      results.replaceChildren(...answer.content);
      status.replaceChildren(answer.summary);
      downloads.replaceChildren(...answer.downloads);
    } catch (error) {
      if (!signal.aborted) {
        results.replaceChildren(failure(error));
        select(0);
        onError(query, error);
      }
    }
  }

  const bar = element("div", { class: "bar" }, list, status, downloads);
  return {
    card: element("section", { class: "card output", "aria-label": "Answer" }, bar, panels),
    run,
  };
}

/**
 * @param {DatasetSummary[]} datasets
 * @param {(query: string) => void} onPick
 */
async function createExamples(datasets, onPick) {
  const options = datasets.map(({ name }) =>
    element("option", { value: name, selected: name === recall("dataset") }, name),
  );
  const chooser = element("select", { id: "dataset", onchange: list }, options);
  const about = element("a", { class: "about" });
  const items = element("ul", { class: "examples" });

  async function list() {
    const name = chooser.value;
    remember("dataset", name);
    try {
      const dataset = await fetchDataset(name);
      const examples = examplesFor(dataset);
      if (name === chooser.value) {
        about.href = timelinePlace(name);
        about.textContent = `${counted(dataset.versions.length, "version")}, up to ${dataset.latest}`;
        items.replaceChildren(
          ...examples.map(({ title, query }) =>
            element(
              "li",
              {},
              element("button", { type: "button", onclick: () => onPick(query) }, title),
            ),
          ),
        );
      }
      return examples[0].query;
    } catch (error) {
      items.replaceChildren(element("li", {}, failure(error)));
      return "";
    }
  }

  const parts = [
    element("label", { for: "dataset" }, "Dataset"),
    chooser,
    about,
    element("h2", {}, "Examples"),
    items,
  ];
  return { parts, first: await list() };
}

/** @param {() => string} readQuery */
function createShareButton(readQuery) {
  const title = element("span", { "aria-live": "polite" }, "Copy link");
  async function share() {
    history.replaceState(null, "", queryPlace(readQuery()));
    try {
      await navigator.clipboard.writeText(location.href);
      title.textContent = "Copied";
    } catch {
      // Browsers keep the clipboard from pages that come over plain HTTP from another machine.
      title.textContent = "The link is in the address bar";
    }
    setTimeout(() => (title.textContent = "Copy link"), 2500);
  }
  return element("button", { type: "button", onclick: share }, icon("link"), title);
}

/** @type {import("./main.js").Page} */
export async function queryPage({ parameters, signal }) {
  // Queries on the stores that are up still work while another is down.
  const listing = await fetchDatasets().catch((error) => failure(error));
  const datasets = Array.isArray(listing) ? listing : [];
  const output = createOutput(datasets, signal, (query, error) => editor.markError(query, error));
  const examples = datasets.length
    ? await createExamples(datasets, (query) => (editor.write(query), run()))
    : { parts: [Array.isArray(listing) ? emptyArchive() : listing], first: "" };

  const shared = parameters.get("query");
  const editor = createEditor({
    text: shared ?? (recall("query") || examples.first),
    datasets,
    onRun: run,
    onChange: (text) => remember("query", text),
  });
  signal.addEventListener("abort", editor.destroy);

  function run() {
    history.replaceState(null, "", queryPlace(editor.read()));
    output.run(editor.read());
  }

  if (shared) {
    output.run(shared);
  }
  const shortcut = /Mac|iPad/.test(navigator.userAgent) ? "⌘ Enter" : "Ctrl Enter";
  const bar = element(
    "div",
    { class: "bar" },
    element("button", { class: "primary", type: "button", onclick: run }, icon("run"), "Run"),
    element("kbd", {}, shortcut),
    element("span", { class: "actions" }, createShareButton(editor.read)),
  );
  const content = element(
    "div",
    { class: "workbench" },
    element("h1", { class: "unseen" }, "Query"),
    element("section", { class: "card editor", "aria-label": "Editor" }, editor.element, bar),
    output.card,
    element("aside", { "aria-label": "Examples" }, examples.parts),
  );
  return { title: "Query", content };
}
