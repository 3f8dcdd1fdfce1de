// The small pieces that several pages share.
import { element, icon } from "./dom.js";

/** @import { Child } from "./dom.js" */

/** @param {number} value */
export const number = (value) => value.toLocaleString("en-US");

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string | null | undefined} date an xsd:dateTime */
export const day = (date) => date?.split("T")[0] ?? "";

/**
 * @param {number} additions
 * @param {number} deletions
 */
export function tally(additions, deletions) {
  return element(
    "span",
    { class: "tally" },
    element("span", { class: additions ? "added" : "faint" }, `+${number(additions)}`),
    " ",
    element("span", { class: deletions ? "removed" : "faint" }, `−${number(deletions)}`),
  );
}

/**
 * Whether a version has a parent and counts against it. Those of the original DIACHRON have none.
 * @param {import("./api.js").Version} version
 */
export const hasTally = ({ parent, additions }) => Boolean(parent) && typeof additions === "number";

/**
 * @param {string} title
 * @param {Child[]} details
 */
export function notice(title, ...details) {
  return element("div", { class: "notice" }, element("strong", {}, title), details);
}

/** @param {unknown} error */
export function failure(error) {
  const message = error instanceof Error ? error.message : String(error);
  return element("div", { class: "failure", role: "alert" }, message);
}

export const waiting = () =>
  element("div", { class: "notice waiting", role: "status" }, "Working…");

export function emptyArchive() {
  return notice(
    "The archive is empty",
    element("p", {}, "Commit a file as the first version of a dataset, then reload this page."),
    element("code", {}, "diachron commit DATASET FILE"),
  );
}

/**
 * @param {string} title
 * @param {string} url
 * @param {string} file
 */
export function downloadLink(title, url, file) {
  return element(
    "a",
    { class: "button small", href: url, download: file },
    icon("download"),
    title,
  );
}

/**
 * A table that scrolls sideways where the screen is too narrow for it.
 * @param {string} name what a screen reader calls it
 * @param {HTMLElement[]} headings
 * @param {HTMLElement} body
 */
export function table(name, headings, body) {
  const head = element("thead", {}, element("tr", {}, headings));
  const frame = { class: "scroll", role: "region", "aria-label": name, tabindex: 0 };
  return element("div", frame, element("table", {}, head, body));
}

/**
 * Puts the first `step` items into `container`, and gives a button that adds the next ones.
 * @template Item
 * @param {HTMLElement} container
 * @param {Item[]} items
 * @param {number} step
 * @param {(item: Item, index: number) => Node} render
 */
export function showInSteps(container, items, step, render) {
  let shown = 0;
  const button = element("button", { class: "more", type: "button", onclick: showMore });
  function showMore() {
    const next = items.slice(shown, shown + step);
    container.append(...next.map((item, index) => render(item, shown + index)));
    shown += next.length;
    button.hidden = shown === items.length;
    button.textContent = `Show more (${number(items.length - shown)} left)`;
  }
  showMore();
  return button;
}
