#include "rdf/syntax/line_walk.h"

#include "rdf/syntax/ntriples.h"

static bool parse_line(Arena *arena, Slice line, bool is_graph_first, Triple *triple, Error *error)
{
    /* No term has a space as it is written in a graph's place. */
    Slice graph = is_graph_first ? slice_split(&line, ' ') : SLICE("");
    return ntriples_parse(arena, line, triple, error) &&
           (!graph.length || ntriples_parse_term(arena, graph, &triple->graph, error));
}

static bool walk(Sorter *lines, bool is_graph_first, TripleSink sink, Error *error)
{
    Arena scratch = {0};
    Slice line;
    Step step;
    sorter_rewind(lines);
    while ((step = sorter_next(lines, &line, error)) == STEP_ROW) {
        Triple triple = {0};
        arena_reset(&scratch);
        if (!parse_line(&scratch, line, is_graph_first, &triple, error) ||
            !sink_take(sink, &triple, error)) {
            break;
        }
    }
    arena_free(&scratch);
    return step == STEP_END;
}

bool line_walk(Sorter *lines, TripleSink sink, Error *error)
{
    return walk(lines, false, sink, error);
}

bool line_walk_by_graph(Sorter *lines, TripleSink sink, Error *error)
{
    return walk(lines, true, sink, error);
}
