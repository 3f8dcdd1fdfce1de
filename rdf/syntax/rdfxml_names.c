#include "rdf/syntax/rdfxml_names.h"

#include "base/memory.h"
#include "rdf/vocabulary.h"

bool rdfxml_name_may_stand(Slice iri, RdfxmlRole role)
{
    static const struct {
        Slice name;
        unsigned roles;
    } reserved[] = {
        {SLICE_INIT("Description"), RDFXML_AS_TYPE},
        {SLICE_INIT("li"), RDFXML_AS_PROPERTY},
        {SLICE_INIT("RDF"), 0},
        {SLICE_INIT("ID"), 0},
        {SLICE_INIT("about"), 0},
        {SLICE_INIT("parseType"), 0},
        {SLICE_INIT("resource"), 0},
        {SLICE_INIT("nodeID"), 0},
        {SLICE_INIT("datatype"), 0},
        {SLICE_INIT("aboutEach"), 0},
        {SLICE_INIT("aboutEachPrefix"), 0},
        {SLICE_INIT("bagID"), 0},
    };
    if (!slice_starts_with(iri, SLICE(RDF))) {
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(reserved); i++) {
        if (slice_equal(slice_drop(iri, SLICE(RDF).length), reserved[i].name)) {
            return reserved[i].roles & role;
        }
    }
    return true;
}
