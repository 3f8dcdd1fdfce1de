/* The names that RDF/XML keeps for its own syntax. */
#pragma once

#include "base/slice.h"

/* Where a name may stand for itself; to be combined with "|". */
typedef enum {
    RDFXML_AS_TYPE = 1 << 0,      /* As a node element. */
    RDFXML_AS_PROPERTY = 1 << 1,  /* As a property element. */
    RDFXML_AS_ATTRIBUTE = 1 << 2, /* As a property attribute. */
} RdfxmlRole;

/* Whether a document may use the name so. rdf:Description passes as a type, and rdf:li as a
 * property, although both mean something else there. */
bool rdfxml_name_may_stand(Slice iri, RdfxmlRole role);
