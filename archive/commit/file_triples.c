#include "archive/commit/file_triples.h"

#include "archive/commit/table_check.h"
#include "rdf/blank/namer.h"
#include "rdf/tables/table.h"

enum {
    TRIPLES_BETWEEN_LOOKS = 8192
};

typedef struct {
    const FileTriples *reading;
    TripleSink sink;
    uint64_t triples;
    bool has_columns;
} Counter;

static bool count_triple(void *context, const Triple *triple, Error *error)
{
    Counter *counter = context;
    const FileTriples *reading = counter->reading;
    counter->has_columns |= slice_equal(triple->predicate.value, SLICE(TABLE_POSITION));
    return (++counter->triples % TRIPLES_BETWEEN_LOOKS ||
            reading->watch(reading->context, counter->triples, error)) &&
           sink_take(counter->sink, triple, error);
}

static bool take_without_graph(void *sink, const Triple *quad, Error *error)
{
    Triple triple = triple_in_graph(quad, &(Term){0});
    return sink_take(*(TripleSink *)sink, &triple, error);
}

TripleSet *file_triples_merge(const Config *config, Slice dataset_iri, TripleSet *quads,
                              Error *error)
{
    TripleSet *lines = triple_set_new_whole(config);
    BlankNamer *namer = blank_namer_new(dataset_iri, triple_set_sink(lines));
    TripleSink sink = blank_namer_sink(namer);
    bool ok = triple_set_each(quads, (TripleSink){take_without_graph, &sink}, error) &&
              blank_namer_finish(namer, error);
    blank_namer_free(namer);
    triple_set_free(quads);
    if (!ok) {
        triple_set_free(lines);
        return NULL;
    }
    return lines;
}

TripleSet *file_triples_read(const FileTriples *reading, const FileSource *sources, size_t count,
                             Error *error)
{
    TripleSet *lines = triple_set_new_whole(reading->config);
    BlankNamer *namer = blank_namer_new(reading->dataset_iri, triple_set_sink(lines));
    Counter counter = {.reading = reading, .sink = blank_namer_sink(namer)};
    FileOptions options = *reading->options;
    options.table_iri = reading->dataset_iri;
    bool ok = true;
    for (options.number = 0; ok && options.number < count; options.number++) {
        ok = file_read(&sources[options.number], &options, (TripleSink){count_triple, &counter},
                       reading->report, error);
    }
    ok = ok && blank_namer_finish(namer, error);
    blank_namer_free(namer);
    /* A file may be a pipe, so it cannot be read again once its graphs are counted. */
    const FileReport *report = reading->report;
    if (ok && options.may_be_one_graph && report->has_named_graph && !report->has_several_graphs) {
        lines = file_triples_merge(reading->config, reading->dataset_iri, lines, error);
        ok = lines != NULL;
    }
    /* The reader of tables vouches for one that came alone. */
    bool is_vouched_for = count == 1 && report->has_table;
    ok = ok && (!counter.has_columns || is_vouched_for || table_check_whole(lines, error));
    Cursor first; /* Asking for the first line is what sorts them. */
    if (!ok || !cursor_start(&first, lines, error)) {
        triple_set_free(lines);
        return NULL;
    }
    return lines;
}
