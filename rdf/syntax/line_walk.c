#include "rdf/syntax/line_walk.h"

#include "rdf/syntax/ntriples.h"

bool line_walk(Sorter *lines, TripleSink sink, Error *error)
{
    Arena scratch = {0};
    Slice line;
    Step step;
    sorter_rewind(lines);
    while ((step = sorter_next(lines, &line, error)) == STEP_ROW) {
        Triple triple = {0};
        arena_reset(&scratch);
        if (!ntriples_parse(&scratch, line, &triple, error) || !sink_take(sink, &triple, error)) {
            break;
        }
    }
    arena_free(&scratch);
    return step == STEP_END;
}
