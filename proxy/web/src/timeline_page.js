// A dataset's versions: totals, the chart and the table.
import { datasetUrl, fetchDataset } from "./api.js";
import { createChart } from "./chart.js";
import { datasetFrame } from "./dataset_frame.js";
import { element } from "./dom.js";
import { browseQuery } from "./examples.js";
import { diffPlace, queryPlace } from "./places.js";
import { day, hasTally, number, showInSteps, table, tally } from "./widgets.js";

/** @import { Dataset, Version } from "./api.js" */

const VERSIONS_A_STEP = 100;
const UNKNOWN = "unknown";

/** @param {number | null | undefined} triples */
const size = (triples) => (typeof triples === "number" ? number(triples) : UNKNOWN);

/** @param {Dataset} dataset */
function renderTotals({ versions, latest }) {
  const head = versions.find(({ label }) => label === latest);
  const changed = versions.filter(({ parent }) => parent);
  /** @param {"additions" | "deletions"} key */
  const sum = (key) => changed.reduce((total, version) => total + (version[key] ?? 0), 0);
  /** @type {[string, Node | string][]} */
  const totals = [
    ["Versions", number(versions.length)],
    [`Triples in ${latest}`, size(head?.triples)],
    ["Changes", changed.every(hasTally) ? tally(sum("additions"), sum("deletions")) : UNKNOWN],
    ["Latest date", day(head?.date) || UNKNOWN],
  ];
  const tiles = totals.map(([title, value]) =>
    element("div", { class: "card" }, element("dt", {}, title), element("dd", {}, value)),
  );
  return element("dl", { class: "totals" }, tiles);
}

/**
 * @param {Dataset} dataset
 * @param {Version} version
 */
function renderVersion(dataset, version) {
  const { label, date, author, message, parent, triples, additions, deletions } = version;
  const { name, branches, tags, named_graphs } = dataset;
  const names = Object.entries({ ...branches, ...tags }).filter(([, target]) => target === label);
  const file = {
    href: datasetUrl(name, "/data", { version: label, format: named_graphs ? "trig" : "turtle" }),
    download: `${name}-${label}.${named_graphs ? "trig" : "ttl"}`,
  };
  const changes = parent
    ? element(
        "a",
        { href: diffPlace(name, { from: parent, to: label }), title: `Compare with ${parent}` },
        hasTally(version) ? tally(additions ?? 0, deletions ?? 0) : "Compare",
      )
    : element("span", { class: "faint" }, "first version");
  return element(
    "tr",
    {},
    element(
      "th",
      { scope: "row" },
      label,
      names.map(([title]) => element("span", { class: "badge" }, title)),
    ),
    element("td", { class: "unbroken", title: date ?? "" }, day(date)),
    element("td", { class: "amount" }, size(triples)),
    element("td", { class: "amount" }, changes),
    element(
      "td",
      { class: "message" },
      message,
      author && element("span", { class: "faint" }, ` ${author}`),
    ),
    element(
      "td",
      { class: "amount links" },
      element("a", { href: queryPlace(browseQuery(dataset, label)) }, "Query"),
      element("a", file, "Download"),
    ),
  );
}

/** @type {import("./main.js").Page} */
export async function timelinePage({ name, signal }) {
  const dataset = await fetchDataset(name);
  const hasMessages = dataset.versions.some(({ message, author }) => message || author);
  const headings = ["Version", "Date", "Triples", "Changes", hasMessages ? "Message" : "", ""].map(
    (title) =>
      element(
        title ? "th" : "td",
        { class: ["Triples", "Changes"].includes(title) && "amount" },
        title,
      ),
  );
  const body = element("tbody");
  const newestFirst = [...dataset.versions].reverse();
  const more = showInSteps(body, newestFirst, VERSIONS_A_STEP, (version) =>
    renderVersion(dataset, version),
  );
  const list = element(
    "section",
    { class: "card versions" },
    table("Versions", headings, body),
    more,
  );
  return datasetFrame(
    dataset,
    "Timeline",
    renderTotals(dataset),
    createChart(dataset, signal),
    list,
  );
}
