// Prefixed names for IRIs, and back.

/** @typedef {Record<string, string>} Prefixes */

/** What a query in DIACHRON QL may use without declaring it. @type {Prefixes} */
export const PREDECLARED = {
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  owl: "http://www.w3.org/2002/07/owl#",
  xsd: "http://www.w3.org/2001/XMLSchema#",
  dcterms: "http://purl.org/dc/terms/",
  prov: "http://www.w3.org/ns/prov#",
  skos: "http://www.w3.org/2004/02/skos/core#",
  evo: "http://www.diachron-fp7.eu/resource/",
  co: "http://www.diachron-fp7.eu/changes/",
  dq: "urn:diachron:ns:",
};

/** @type {Prefixes} */
export const WELL_KNOWN = {
  ...PREDECLARED,
  dc: "http://purl.org/dc/elements/1.1/",
  dcat: "http://www.w3.org/ns/dcat#",
  foaf: "http://xmlns.com/foaf/0.1/",
  obo: "http://purl.obolibrary.org/obo/",
  oboInOwl: "http://www.geneontology.org/formats/oboInOwl#",
  qb: "http://purl.org/linked-data/cube#",
  qudt: "http://qudt.org/schema/qudt/",
  schema: "http://schema.org/",
  sdo: "https://schema.org/",
  sh: "http://www.w3.org/ns/shacl#",
  unit: "http://qudt.org/vocab/unit/",
};

/**
 * The well-known prefixes and those that a query declares, which come first and so are preferred.
 * @param {string} query
 * @returns {Prefixes}
 */
export function prefixesOf(query) {
  const declarations = [...query.matchAll(/\bPREFIX\s+([^\s:]*):\s*<([^>\s]+)>/gi)];
  const declared = Object.fromEntries(declarations.map(([, name, iri]) => [name, iri]));
  return { ...declared, ...WELL_KNOWN, ...declared };
}

/**
 * Splits an IRI into what leads up to its local name, a prefix if there is one, and that name.
 * @param {string} iri
 * @param {Prefixes} prefixes
 */
export function splitIri(iri, prefixes) {
  const start = Math.max(...["#", "/", ":"].map((mark) => iri.slice(0, -1).lastIndexOf(mark))) + 1;
  const namespace = iri.slice(0, start);
  const prefix = Object.keys(prefixes).find((name) => prefixes[name] === namespace);
  return [prefix === undefined ? namespace : `${prefix}:`, iri.slice(start)];
}

/**
 * The IRI that a person means by `text`: an IRI, one in angle brackets or a prefixed name.
 * @param {string} text
 */
export function expandName(text) {
  const name = text.trim().replace(/^<(.*)>$/, "$1");
  const [, prefix, local] = /^(\w+):(.*)$/.exec(name) ?? [];
  return Object.hasOwn(WELL_KNOWN, prefix) ? WELL_KNOWN[prefix] + local : name;
}
