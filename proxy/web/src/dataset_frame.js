// What surrounds each of a dataset's three views.
import { element } from "./dom.js";
import { remember } from "./memory.js";
import { diffPlace, resourcePlace, timelinePlace } from "./places.js";
import { failure, waiting } from "./widgets.js";

const VIEWS = { Timeline: timelinePlace, Compare: diffPlace, "Resource history": resourcePlace };

/**
 * @param {import("./api.js").Dataset} dataset
 * @param {keyof typeof VIEWS} view
 * @param {import("./dom.js").Child[]} parts
 */
export function datasetFrame({ name, iri }, view, ...parts) {
  remember("dataset", name);
  const links = Object.entries(VIEWS).map(([title, place]) =>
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
