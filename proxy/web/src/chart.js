// The chart of a timeline: additions above the axis and deletions below it, a bar for each version.
import { element, shape } from "./dom.js";
import { diffPlace } from "./places.js";
import { day, hasTally, number } from "./widgets.js";

/** @import { Dataset, Version } from "./api.js" */

const HEIGHT = 260;
const MARGIN = { top: 12, right: 8, bottom: 28, left: 52 };
const WIDEST_BAR = 44;
const compact = new Intl.NumberFormat("en-US", { notation: "compact", signDisplay: "exceptZero" });

/**
 * A round distance that cuts `range` into about five.
 * @param {number} range
 */
function tickStep(range) {
  const power = 10 ** Math.floor(Math.log10(Math.max(range / 5, 1)));
  return power * ([1, 2, 5].find((factor) => range / (power * factor) <= 6) ?? 10);
}

/** @param {Version[]} versions */
function verticalScale(versions) {
  const most = versions.reduce((highest, { additions }) => Math.max(highest, additions ?? 0), 1);
  const least = versions.reduce((lowest, { deletions }) => Math.min(lowest, -(deletions ?? 0)), 0);
  const step = tickStep(most - least);
  const [top, bottom] = [Math.ceil(most / step), Math.floor(least / step)];
  const unit = (HEIGHT - MARGIN.top - MARGIN.bottom) / ((top - bottom) * step);
  return {
    ticks: Array.from({ length: top - bottom + 1 }, (_, index) => (bottom + index) * step),
    /** @param {number} value */
    y: (value) => MARGIN.top + (top * step - value) * unit,
  };
}

/**
 * @param {string} name the dataset's
 * @param {Version[]} versions
 * @param {number} width
 */
function draw(name, versions, width) {
  const { ticks, y } = verticalScale(versions);
  const slot = (width - MARGIN.left - MARGIN.right) / versions.length;
  const thickness = Math.min(slot * 0.72, WIDEST_BAR);
  const longest = versions.reduce((length, { label }) => Math.max(length, label.length), 0);
  const labelEvery = Math.ceil((Math.min(longest, 12) * 7 + 16) / slot);

  const grid = ticks.flatMap((value) => [
    shape("line", {
      class: value ? "grid" : "axis",
      x1: MARGIN.left,
      x2: width,
      y1: y(value),
      y2: y(value),
    }),
    shape("text", { class: "tick", x: MARGIN.left - 8, y: y(value) + 4 }, compact.format(value)),
  ]);
  const bars = versions.map(({ label, date, parent, additions, deletions }, index) => {
    const left = MARGIN.left + slot * index;
    const [up, down] = [additions ?? 0, deletions ?? 0].map(
      (count) => count && Math.max(y(0) - y(count), 1),
    );
    const bar = { x: left + (slot - thickness) / 2, width: thickness, rx: 1.5 };
    const isNamed = (versions.length - 1 - index) % labelEvery === 0;
    // The table below has the same links, so the keyboard need not pass through each bar.
    return shape(
      "a",
      { href: diffPlace(name, { from: parent ?? "", to: label }), tabindex: -1 },
      shape(
        "title",
        {},
        `${label} ${day(date)}\n+${number(additions ?? 0)} −${number(deletions ?? 0)}`,
      ),
      shape("rect", { class: "slot", x: left, width: slot, y: 0, height: HEIGHT - MARGIN.bottom }),
      shape("rect", { class: "up", ...bar, y: y(0) - up, height: up }),
      shape("rect", { class: "down", ...bar, y: y(0), height: down }),
      isNamed && shape("text", { x: left + slot / 2, y: HEIGHT - 8 }, label.slice(0, 12)),
    );
  });
  return shape("svg", { width, height: HEIGHT, "aria-hidden": "true" }, grid, bars);
}

/**
 * @param {Dataset} dataset
 * @param {AbortSignal} leaving
 */
export function createChart({ name, versions }, leaving) {
  const changed = versions.filter(hasTally);
  if (!changed.length) {
    return undefined;
  }
  const canvas = element("div", {
    class: "chart",
    role: "img",
    "aria-label": "A chart of the changes in the table below",
  });
  const observer = new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width) {
      canvas.replaceChildren(draw(name, changed, contentRect.width));
    }
  });
  observer.observe(canvas);
  leaving.addEventListener("abort", () => observer.disconnect());
  const legend = element(
    "span",
    { class: "actions legend" },
    element("span", { class: "up" }, "Added"),
    element("span", { class: "down" }, "Deleted"),
  );
  const bar = element(
    "div",
    { class: "bar" },
    element("h2", {}, "Triples changed by each version"),
    legend,
  );
  return element("section", { class: "card" }, bar, canvas);
}
