// RDF terms: read from TSV, and shown as text.
import { element } from "./dom.js";
import { resourcePlace, timelinePlace } from "./places.js";
import { PREDECLARED, WELL_KNOWN, splitIri } from "./prefixes.js";

/**
 * @typedef {{ type: string, value: string, datatype?: string, "xml:lang"?: string }} Term
 * @typedef {{ subject: Term, predicate: Term, object: Term, graph?: Term | null }} Triple
 *
 * @typedef {object} Setting what is known around a term
 * @property {string} [dataset] where an IRI's history is to be found
 * @property {string} [graph] the one to which that history is narrowed
 * @property {{ name: string, iri: string }[]} [datasets] whose versions to recognise
 * @property {Record<string, string>} [prefixes]
 * @property {Record<string, string>} [labels]
 */

const XSD = PREDECLARED.xsd;

/** The datatypes that SPARQL writes without quotes. */
const BARE_FORMS = Object.entries({
  [`${XSD}boolean`]: /^(true|false)$/,
  [`${XSD}integer`]: /^[+-]?\d+$/,
  [`${XSD}decimal`]: /^[+-]?\d*\.\d+$/,
  [`${XSD}double`]: /^[+-]?[\d.]+e[+-]?\d+$/i,
});

/** @type {Record<string, string>} */
const ESCAPES = { t: "\t", n: "\n", r: "\r", b: "\b", f: "\f" };

/** @param {string} text */
const bareDatatype = (text) => BARE_FORMS.find(([, form]) => form.test(text))?.[0];

/** @param {string} text */
function decode(text) {
  return text.replace(/\\(u\w{4}|U\w{8}|.)/g, (_, code) =>
    code.length > 1 ? String.fromCodePoint(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
  );
}

/**
 * @param {string} cell
 * @returns {Term | undefined} nothing for an unbound variable
 */
export function parseTerm(cell) {
  if (!cell) {
    return undefined;
  }
  if (cell.startsWith("<")) {
    return { type: "uri", value: decode(cell.slice(1, -1)) };
  }
  if (cell.startsWith("_:")) {
    return { type: "bnode", value: cell.slice(2) };
  }
  const [, lexical, language, datatype] = /^"(.*)"(?:@([\w-]+)|\^\^<(.*)>)?$/s.exec(cell) ?? [];
  return lexical === undefined
    ? { type: "literal", value: cell, datatype: bareDatatype(cell) }
    : { type: "literal", value: decode(lexical), datatype, "xml:lang": language };
}

/**
 * A dataset, or anything named under one, as a query may write it.
 * @param {string} iri
 * @param {Setting} setting
 */
function renderArchiveName(iri, { datasets = [] }) {
  const home = datasets.find((dataset) => `${iri}/`.startsWith(`${dataset.iri}/`));
  if (!home) {
    return undefined;
  }
  const rest = iri.slice(home.iri.length);
  const link = { class: "badge", href: timelinePlace(home.name), title: iri };
  return element("a", link, home.name, rest);
}

/**
 * An IRI is never a link to itself, since the data chooses its scheme: it leads to its history.
 * @param {string} iri
 * @param {Setting} setting
 */
function renderIri(iri, { dataset, graph, prefixes = WELL_KNOWN, labels = {} }) {
  const [lead, name] = splitIri(iri, prefixes);
  const label = Object.hasOwn(labels, iri) ? labels[iri] : "";
  const saysMore = label && label.replaceAll(" ", "").toLowerCase() !== name.toLowerCase();
  return element(
    dataset ? "a" : "span",
    { class: "iri", title: iri, href: dataset && resourcePlace(dataset, iri, graph) },
    element("span", { class: "faint" }, lead),
    name,
    saysMore && element("span", { class: "label" }, ` ${label}`),
  );
}

/**
 * @param {Term} term
 * @param {Setting} setting
 */
function renderLiteral({ value, datatype, "xml:lang": language }, { prefixes = WELL_KNOWN }) {
  if (datatype && datatype === bareDatatype(value)) {
    return element("span", { class: "value", title: datatype }, value);
  }
  const suffix = language ? `@${language}` : datatype && splitIri(datatype, prefixes).join("");
  return element(
    "span",
    { class: "literal" },
    element("q", { dir: "auto" }, value),
    suffix && element("small", {}, suffix),
  );
}

/**
 * @param {Term} term
 * @param {Setting} setting
 */
export function renderTerm(term, setting) {
  if (term.type === "uri") {
    return renderArchiveName(term.value, setting) ?? renderIri(term.value, setting);
  }
  if (term.type === "bnode") {
    return element("span", { class: "blank" }, `_:${term.value}`);
  }
  return renderLiteral(term, setting);
}
