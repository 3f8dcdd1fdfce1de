// The triples that a resource lost and gained, with its blank nodes written out in place.
import { element } from "./dom.js";
import { graphParameter, renderGraph } from "./graphs.js";
import { PREDECLARED } from "./prefixes.js";
import { renderTerm } from "./terms.js";

/** @import { Setting, Term, Triple } from "./terms.js" */
/** @typedef {{ about: Map<string, Triple[]>, shown: Set<Triple>, setting: Setting }} Side */

const RDF = PREDECLARED.rdf;
const DEEPEST = 20;

/**
 * Takes the triples about a blank node that are not shown yet.
 * @param {Term} term
 * @param {Side} side
 */
function take(term, { about, shown }) {
  const triples = term.type === "bnode" ? (about.get(term.value) ?? []) : [];
  const fresh = triples.filter((triple) => !shown.has(triple));
  fresh.forEach((triple) => shown.add(triple));
  return fresh;
}

/**
 * The members of the RDF list at `head`, if all of it is here and it holds nothing else.
 * @param {Term} head
 * @param {Side} side
 */
function takeList(head, side) {
  /** @type {Map<Term, Term>} */
  const members = new Map();
  let cell = head;
  while (cell.value !== `${RDF}nil`) {
    const triples = (cell.type === "bnode" && side.about.get(cell.value)) || [];
    const [first, rest] = ["first", "rest"].map((name) =>
      triples.find(({ predicate }) => predicate.value === RDF + name),
    );
    if (!first || !rest || triples.length > 2 || side.shown.has(first) || members.has(cell)) {
      return [];
    }
    members.set(cell, first.object);
    cell = rest.object;
  }
  members.forEach((_, taken) => take(taken, side));
  return [...members.values()];
}

/**
 * @param {Term} term
 * @param {Side} side
 * @param {number} depth
 * @returns {(Node | string)[]}
 */
function renderValue(term, side, depth) {
  const members = depth < DEEPEST ? takeList(term, side) : [];
  if (members.length) {
    return [
      "( ",
      ...members.flatMap((member) => [...renderValue(member, side, depth + 1), " "]),
      ")",
    ];
  }
  const pairs = (depth < DEEPEST ? take(term, side) : []).map(({ predicate, object }) =>
    element(
      "div",
      { class: "nested" },
      renderTerm(predicate, side.setting),
      " ",
      renderValue(object, side, depth + 1),
    ),
  );
  return pairs.length ? ["[", ...pairs, "]"] : [renderTerm(term, side.setting)];
}

/**
 * @param {Term} resource
 * @param {Triple[]} triples
 * @param {"added" | "removed"} kind
 * @param {Setting} setting
 */
function renderSide(resource, triples, kind, setting) {
  /** @type {Side} */
  const side = { about: new Map(), shown: new Set(), setting };
  /** @param {Triple} triple */
  const isOwn = ({ subject }) => subject.type === resource.type && subject.value === resource.value;
  const others = triples.filter((triple) => !isOwn(triple));
  for (const triple of others) {
    side.about.set(triple.subject.value, [...(side.about.get(triple.subject.value) ?? []), triple]);
  }
  const lines = [];
  for (const triple of [...triples.filter(isOwn), ...others]) {
    if (!side.shown.has(triple)) {
      side.shown.add(triple);
      const subject = isOwn(triple) ? [] : [renderTerm(triple.subject, setting), " "];
      const line = element(
        "li",
        { class: kind },
        element(
          "span",
          { class: "sign", role: "img", "aria-label": kind },
          kind === "added" ? "+" : "−",
        ),
        element("span", {}, subject, renderTerm(triple.predicate, setting)),
        element("div", {}, renderValue(triple.object, side, 0)),
      );
      lines.push({ predicate: triple.predicate.value, object: triple.object, kind, line });
    }
  }
  return lines;
}

/**
 * Marks the words in which two texts differ, between a start and an end that they share.
 * @param {HTMLElement[]} lines the old one and the new one
 */
function markDifference(lines) {
  const quotes = lines.map((line) => /** @type {HTMLElement} */ (line.querySelector("q")));
  const [old, fresh] = quotes.map((quote) => quote.textContent.split(/(?<=\s)|(?=\s)/));
  const shortest = Math.min(old.length, fresh.length);
  let [start, end] = [0, 0];
  while (start < shortest && old[start] === fresh[start]) {
    start++;
  }
  while (start + end < shortest && old.at(-1 - end) === fresh.at(-1 - end)) {
    end++;
  }
  if (start || end) {
    [old, fresh].forEach((words, index) => {
      const stop = words.length - end;
      const middle = element("mark", {}, words.slice(start, stop).join(""));
      quotes[index].replaceChildren(
        words.slice(0, start).join(""),
        middle,
        words.slice(stop).join(""),
      );
    });
  }
}

/**
 * @param {Term} resource
 * @param {import("./api.js").Edits} edits
 * @param {Setting} setting
 */
export function renderEdits(resource, { added, removed }, setting) {
  const lines = [
    ...renderSide(resource, removed, "removed", setting),
    ...renderSide(resource, added, "added", setting),
  ];
  // The sort is stable, so an old value comes right before the one that replaced it.
  lines.sort((a, b) => a.predicate.localeCompare(b.predicate));
  for (const group of Map.groupBy(lines, ({ predicate }) => predicate).values()) {
    const areTexts = group.every(({ object }) => object.type === "literal" && !object.datatype);
    if (areTexts && group.length === 2 && group[0].kind !== group[1].kind) {
      markDifference(group.map(({ line }) => line));
    }
  }
  return element(
    "ul",
    { class: "edits" },
    lines.map(({ line }) => line),
  );
}

/**
 * The same for a dataset with named graphs: each graph's edits stand under its name.
 * @param {Term} resource
 * @param {import("./api.js").Edits} edits
 * @param {Setting} setting
 * @param {(graph: string) => string} placeOf the address of this view, narrowed to a graph
 */
export function renderEditsByGraph(resource, { added, removed }, setting, placeOf) {
  /** @param {Triple} triple */
  const nameOf = ({ graph }) => graphParameter(graph);
  const [gained, lost] = [added, removed].map((triples) => Map.groupBy(triples, nameOf));
  const graphs = new Map([...removed, ...added].map((triple) => [nameOf(triple), triple.graph]));
  return [...graphs]
    .sort(([, a], [, b]) => (a?.value ?? "").localeCompare(b?.value ?? ""))
    .flatMap(([name, graph]) => [
      element(
        "p",
        { class: "graph" },
        "in ",
        element("a", { href: placeOf(name), title: "Show only this graph" }, renderGraph(graph)),
      ),
      renderEdits(
        resource,
        { added: gained.get(name) ?? [], removed: lost.get(name) ?? [] },
        setting,
      ),
    ]);
}
