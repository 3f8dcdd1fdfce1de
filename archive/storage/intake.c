#include "archive/storage/intake.h"

#include "rdf/blank_namer.h"

enum {
    TRIPLES_BETWEEN_LOOKS = 8192
};

typedef struct {
    const FileIntake *intake;
    TripleSink sink;
    uint64_t triples;
} Counter;

static bool count_triple(void *context, const Triple *triple, Error *error)
{
    Counter *counter = context;
    const FileIntake *intake = counter->intake;
    return (++counter->triples % TRIPLES_BETWEEN_LOOKS ||
            intake->watch(intake->context, counter->triples, error)) &&
           sink_take(counter->sink, triple, error);
}

Lines *intake_read(const FileIntake *intake, const FileSource *sources, size_t count, Error *error)
{
    Lines *lines = lines_new_whole(intake->config);
    BlankNamer *namer = blank_namer_new(intake->dataset_iri, lines_sink(lines));
    Counter counter = {intake, blank_namer_sink(namer), 0};
    FileOptions options = *intake->options;
    options.table_iri = intake->dataset_iri;
    bool ok = true;
    for (options.number = 0; ok && options.number < count; options.number++) {
        ok = file_read(&sources[options.number], &options, (TripleSink){count_triple, &counter},
                       intake->report, error);
    }
    ok = ok && blank_namer_finish(namer, error);
    blank_namer_free(namer);
    Cursor first; /* Asking for the first line is what sorts them. */
    if (!ok || !cursor_start(&first, lines, error)) {
        lines_free(lines);
        return NULL;
    }
    return lines;
}
