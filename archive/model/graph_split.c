#include "archive/model/graph_split.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "rdf/syntax/ntriples.h"

#include <stdlib.h>

/* A record is the graph's name in N-Triples, this byte, which no name holds, a sign, and a line. */
#define NAME_END '\x01'

struct GraphSplit {
    Sorter *sorter;
    Buffer record;
    bool is_adding; /* As opposed to removing. */
    bool has_begun;
    Slice ahead; /* The first record that has not been given, */
    Step step;   /* or why there is none. */
};

GraphSplit *graph_split_new(const Config *config)
{
    GraphSplit *split = memory_allocate(1, sizeof *split);
    split->sorter = sorter_new(config->limits.sort_memory / 4);
    split->record = buffer_new(2 * LONGEST_LINE);
    return split;
}

static bool add_quad(void *context, const Triple *quad, Error *error)
{
    GraphSplit *split = context;
    Triple triple = triple_in_graph(quad, &(Term){0});
    buffer_clear(&split->record);
    if (quad->graph.kind != TERM_NONE) {
        ntriples_write_term(&split->record, &quad->graph);
    }
    buffer_append_char(&split->record, NAME_END);
    buffer_append_char(&split->record, split->is_adding ? '+' : '-');
    line_write(&split->record, &triple);
    return buffer_check(&split->record, "a triple", error) &&
           sorter_add(split->sorter, buffer_slice(&split->record), error);
}

bool graph_split_add(GraphSplit *split, TripleSet *quads, bool are_added, Error *error)
{
    split->is_adding = are_added;
    return triple_set_each(quads, (TripleSink){add_quad, split}, error);
}

Step graph_split_next(GraphSplit *split, Arena *arena, Term *graph, TripleSet *removed,
                      TripleSet *added, Error *error)
{
    if (!split->has_begun) {
        split->has_begun = true;
        split->step = sorter_next(split->sorter, &split->ahead, error);
    }
    if (split->step != STEP_ROW) {
        return split->step;
    }
    Slice first = split->ahead;
    Slice name = arena_copy(arena, slice_split(&first, NAME_END));
    *graph = (Term){0};
    bool ok = !name.length || ntriples_parse_term(arena, name, graph, error);
    while (ok && split->step == STEP_ROW) {
        Slice rest = split->ahead;
        if (!slice_equal(slice_split(&rest, NAME_END), name)) {
            break;
        }
        ok = triple_set_add_line(rest.data[0] == '+' ? added : removed, slice_drop(rest, 1), error);
        split->step = ok ? sorter_next(split->sorter, &split->ahead, error) : STEP_ERROR;
    }
    return ok && split->step != STEP_ERROR ? STEP_ROW : STEP_ERROR;
}

void graph_split_free(GraphSplit *split)
{
    if (split) {
        sorter_free(split->sorter);
        buffer_free(&split->record);
        free(split);
    }
}
