// The list of datasets.
import { fetchDatasets } from "./api.js";
import { element } from "./dom.js";
import { timelinePlace } from "./places.js";
import { counted, day, emptyArchive } from "./widgets.js";

/** @param {import("./api.js").DatasetSummary} dataset */
function renderDataset({ name, iri, versions, latest, date, triples, layout, backend }) {
  const size = [counted(versions, "version"), triples && counted(triples, "triple")];
  return element(
    "a",
    { class: "card dataset", href: timelinePlace(name) },
    element("h2", {}, name),
    element("code", { class: "faint" }, iri),
    element("p", {}, size.filter(Boolean).join(" · ")),
    element(
      "p",
      { class: "faint" },
      element("span", { class: "badge" }, latest),
      ` ${[day(date), `${layout} on ${backend}`].filter(Boolean).join(" · ")}`,
    ),
  );
}

/** @type {import("./main.js").Page} */
export async function datasetsPage() {
  const datasets = await fetchDatasets();
  const list = datasets.length
    ? element("div", { class: "datasets" }, datasets.map(renderDataset))
    : element("div", { class: "card" }, emptyArchive());
  return {
    title: "Datasets",
    content: element("div", { class: "stack" }, element("h1", {}, "Datasets"), list),
  };
}
