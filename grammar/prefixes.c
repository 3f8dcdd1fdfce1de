#include "grammar/prefixes.h"

#include "base/memory.h"
#include "rdf/vocabulary.h"

static const Prefix PREFIXES[] = {
    {SLICE_INIT("rdf"), SLICE_INIT(RDF)},         {SLICE_INIT("rdfs"), SLICE_INIT(RDFS)},
    {SLICE_INIT("owl"), SLICE_INIT(OWL)},         {SLICE_INIT("xsd"), SLICE_INIT(XSD)},
    {SLICE_INIT("dcterms"), SLICE_INIT(DCTERMS)}, {SLICE_INIT("prov"), SLICE_INIT(PROV)},
    {SLICE_INIT("skos"), SLICE_INIT(SKOS)},       {SLICE_INIT("evo"), SLICE_INIT(EVO)},
    {SLICE_INIT("diachron"), SLICE_INIT(EVO)},    {SLICE_INIT("co"), SLICE_INIT(CO)},
    {SLICE_INIT("dq"), SLICE_INIT(DQ)},
};

/* With no capacity, a copy of the list that grows leaves this array alone. */
const Prefixes PREDECLARED_PREFIXES = {(Prefix *)PREFIXES, COUNT_OF(PREFIXES), 0};
