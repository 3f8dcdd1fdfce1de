// Shows the page that the address names, and runs the masthead.
import { datasetsPage } from "./datasets_page.js";
import { diffPage } from "./diff_page.js";
import { icon } from "./dom.js";
import { graphsPage } from "./graphs_page.js";
import { recall, remember } from "./memory.js";
import { currentPlace } from "./places.js";
import { queryPage } from "./query_page.js";
import { resourcePage } from "./resource_page.js";
import { timelinePage } from "./timeline_page.js";
import { failure } from "./widgets.js";

/**
 * @callback Page
 * @param {{ name: string, parameters: URLSearchParams, signal: AbortSignal }} visit
 *   `name` is the dataset's; `signal` fires when the visitor moves on
 * @returns {Promise<{ title: string, content: HTMLElement }>}
 */

const PAGES = new Map([
  ["", queryPage],
  ["datasets", datasetsPage],
  ["datasets/*", timelinePage],
  ["datasets/*/graphs", graphsPage],
  ["datasets/*/diff", diffPage],
  ["datasets/*/resource", resourcePage],
]);

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

let visit = new AbortController();

/** @param {AbortSignal} signal */
async function loadPage(signal) {
  const { path, parameters } = currentPlace();
  const page = PAGES.get(path.map((part, index) => (index === 1 ? "*" : part)).join("/"));
  byId("nav-query").ariaCurrent = path.length ? null : "page";
  byId("nav-datasets").ariaCurrent = path[0] === "datasets" ? "page" : null;
  if (!page) {
    throw new Error("The console has no such page.");
  }
  return page({ name: path[1], parameters, signal });
}

/** @param {Event} [navigation] */
async function showPage(navigation) {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const { title, content } = await loadPage(signal).catch((error) => ({
    title: "Error",
    content: failure(error),
  }));
  if (signal.aborted) {
    return;
  }
  const focused = document.activeElement?.id ?? "";
  document.title = `${title} · diachron`;
  byId("page").replaceChildren(content);
  if (navigation) {
    // Whoever changed a field keeps their place; anyone else starts at the top of the new page.
    (document.getElementById(focused) ?? byId("page")).focus({ preventScroll: true });
    scrollTo(0, 0);
  }
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme
    ? dataset.theme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
  remember("theme", dataset.theme);
}

document.documentElement.dataset.theme = recall("theme") ?? "";
byId("theme").append(icon("theme"));
byId("theme").addEventListener("click", switchTheme);
byId("skip").addEventListener("click", () => byId("page").focus());
addEventListener("hashchange", showPage);
showPage();
