/* Namespaces, as string literals to be pasted before a local name: SLICE(XSD "integer"). */
#pragma once

#define RDF "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
#define RDFS "http://www.w3.org/2000/01/rdf-schema#"
#define OWL "http://www.w3.org/2002/07/owl#"
#define XSD "http://www.w3.org/2001/XMLSchema#"
#define DCTERMS "http://purl.org/dc/terms/"
#define PROV "http://www.w3.org/ns/prov#"
#define SKOS "http://www.w3.org/2004/02/skos/core#"
#define EVO "http://www.diachron-fp7.eu/resource/"
#define CO "http://www.diachron-fp7.eu/changes/"
#define DQ "urn:diachron:ns:"

/* An archived blank node is stored as this prefix and its label. The scheme sorts before every
 * lower-case one, so ORDER BY, MIN and MAX in a store put blank nodes before IRIs, as they must. */
#define BLANK_IRI_PREFIX "a+diachron:blank:"
