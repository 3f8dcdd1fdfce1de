#include "archive/write/graph_edit.h"

#include "archive/write/encoding.h"
#include "archive/write/load.h"
#include "store/sparql.h"

enum {
    MOST_IN_SLOW_TEMPLATE = 100,
    MOST_IN_STAGE = 100000, /* Copying a stage is one transaction. */
};

Patching patching_start(Writer *writer, Slice graph, bool is_removal, uint64_t expected_count)
{
    Patching patching = {writer, graph, is_removal,
                         .template = template_new(writer->profile->has_slow_parser)};
    if (writer->profile->has_slow_templates && expected_count > MOST_IN_SLOW_TEMPLATE) {
        patching.stage = journal_add_scratch(writer);
    }
    return patching;
}

static bool queue_patch(Patching *patching, Error *error)
{
    Writer *writer = patching->writer;
    Slice verb = patching->is_removal ? SLICE("DELETE") : SLICE("INSERT");
    const Template *template = &patching->template;
    TRY(buffer_check(&template->triples, "an update", error));
    if (patching->stage.length) {
        sparql_append(queue_next(writer),
                      "~ { GRAPH $ { ?s ?p ?o } } WHERE { ~ GRAPH $ { ?s ?p ?o } }", verb,
                      patching->graph, writer_guard(writer), patching->stage);
    } else if (patching->count) {
        sparql_append(queue_next(writer), "~~ { GRAPH $ {\n~} } WHERE { ~ }",
                      buffer_slice(&template->prologue), verb, patching->graph,
                      buffer_slice(&template->triples), writer_guard(writer));
    }
    size_t count = patching->count;
    patching->count = 0;
    template_free(&patching->template);
    return queue_end(writer, count, error);
}

bool patching_add(Patching *patching, const Triple *triple, Error *error)
{
    arena_reset(&patching->arena);
    Triple stored;
    return writer_encode(patching->writer, &patching->arena, triple, &stored, error) &&
           patching_add_stored(patching, &stored, error);
}

bool patching_add_stored(Patching *patching, const Triple *stored, Error *error)
{
    const StoreProfile *profile = patching->writer->profile;
    if (patching->stage.length) {
        if (patching->count == MOST_IN_STAGE) {
            TRY(queue_patch(patching, error));
            patching->stage = journal_add_scratch(patching->writer);
        }
        patching->count++;
        return load_triple(patching->writer, patching->stage, stored, error);
    }
    template_add(&patching->template, stored);
    bool is_full = ++patching->count >= profile->update_triples / 2 ||
                   patching->template.triples.length > LONGEST_QUEUE;
    return !is_full || queue_patch(patching, error);
}

bool patching_finish(Patching *patching, bool ok, Error *error)
{
    ok = ok && queue_patch(patching, error);
    template_free(&patching->template);
    arena_free(&patching->arena);
    return ok;
}

bool patching_settle(Patching *patching, bool ok, Error *error)
{
    Writer *writer = patching->writer;
    return patching_finish(patching, ok, error) && writer_flush(writer, error) &&
           journal_finish(writer, error);
}
