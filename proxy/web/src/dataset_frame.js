// What surrounds each of a dataset's views.
import { element } from "./dom.js";
import { remember } from "./memory.js";
import { diffPlace, graphsPlace, resourcePlace, timelinePlace } from "./places.js";
import { failure, waiting } from "./widgets.js";

const VIEWS = {
  Timeline: timelinePlace,
  Graphs: graphsPlace,
  Compare: diffPlace,
  "Resource history": resourcePlace,
};

/**
 * @param {import("./api.js").Dataset} dataset
 * @param {keyof typeof VIEWS} view
 * @param {import("./dom.js").Child[]} parts
 */
export function datasetFrame({ name, iri, named_graphs }, view, ...parts) {
  remember("dataset", name);
  const views = Object.entries(VIEWS).filter(([title]) => named_graphs || title !== "Graphs");
  const links = views.map(([title, place]) =>
    element("a", { href: place(name), "aria-current": title === view && "page" }, title),
  );
  const heading = element(
    "header",
    { class: "heading" },
    element("h1", {}, name),
    element("code", { class: "faint" }, iri),
    element("nav", { class: "tabs", "aria-label": "Views of the dataset" }, links),
  );
  return {
    title: `${view} · ${name}`,
    content: element("div", { class: "stack" }, heading, parts),
  };
}

/**
 * A place that shows at once, and is filled when its content has loaded.
 * @param {Promise<HTMLElement[]>} loading
 */
export function later(loading) {
  const place = element("div", { class: "stack" }, waiting());
  loading.then(
    (parts) => place.replaceChildren(...parts),
    (error) => place.replaceChildren(failure(error)),
  );
  return place;
}
