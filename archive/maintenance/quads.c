#include "archive/maintenance/quads.h"

typedef struct {
    TripleSet *quads;
    const Term *name;
} GraphSink;

static bool add_quad(void *context, const Triple *triple, Error *error)
{
    const GraphSink *sink = context;
    Triple quad = triple_in_graph(triple, sink->name);
    return triple_set_add(sink->quads, &quad, error);
}

bool quads_add_graph(TripleSet *quads, TripleSet *triples, const Term *name, Error *error)
{
    return triple_set_each(triples, (TripleSink){add_quad, &(GraphSink){quads, name}}, error);
}
