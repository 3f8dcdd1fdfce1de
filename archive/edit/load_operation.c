#include "archive/edit/load_operation.h"

#include "archive/edit/modify.h"
#include "rdf/files/file.h"
#include "store/http/download.h"

/* A document is read whole before it is added, so that LOAD SILENT never adds a part of one. */
typedef struct {
    const History *reading;
    size_t number;
    Term target; /* TERM_NONE without INTO. */
    Triples triples;
} Loading;

static Term copy_loaded(const Loading *loading, const Term *term)
{
    if (term->kind != TERM_BLANK) {
        return term_copy(loading->reading->arena, term);
    }
    return term_blank(modify_new_label(loading->reading->arena, loading->number, 0, term->value));
}

static bool take_loaded(void *context, const Triple *triple, Error *error)
{
    Loading *loading = context;
    if (triple->graph.kind && loading->target.kind &&
        !term_equal(&triple->graph, &loading->target)) {
        return FAIL(error, ERROR_INPUT,
                    "the document has named graphs of its own, so it cannot go into one graph; "
                    "leave out INTO GRAPH");
    }
    LIST_PUSH(loading->reading->arena, &loading->triples,
              (Triple){.subject = copy_loaded(loading, &triple->subject),
                       .predicate = copy_loaded(loading, &triple->predicate),
                       .object = copy_loaded(loading, &triple->object),
                       .graph = triple->graph.kind ? copy_loaded(loading, &triple->graph)
                                                   : loading->target});
    return history_check_memory(loading->reading, "the document to load", error);
}

static bool read_document(Loading *loading, Slice url, Error *error)
{
    const History *reading = loading->reading;
    const Config *config = runtime_config(reading->runtime);
    Buffer body = buffer_new(config->limits.merge_memory);
    Slice media_type;
    bool ok = download(config, reading->task, url, &body, reading->arena, &media_type, error);
    if (ok) {
        FileSource source = {.bytes = buffer_slice(&body),
                             .name = arena_copy(reading->arena, url).data};
        FileOptions options = {.format = format_from_media_type(media_type),
                               .base = url,
                               .keeps_graphs = reading->dataset->has_named_graphs,
                               .allow_empty = true,
                               .size_limit = config->limits.upload_size};
        ok = file_read(&source, &options, (TripleSink){take_loaded, loading}, NULL, error);
    }
    buffer_free(&body);
    return ok;
}

bool load_apply(WorkingCopy *copy, const Operation *operation, size_t number, Error *error)
{
    Loading loading = {&copy->history, .number = number};
    if (operation->target.kind == TARGET_GRAPH) {
        loading.target = term_iri(operation->target.graph);
    }
    Error failure = {0};
    if (!read_document(&loading, operation->source.graph, &failure)) {
        return operation->is_silent
                   ? task_check(copy->history.task, error)
                   : FAIL_AT(error, failure.kind, operation->span, "%s", failure.message);
    }
    for (size_t i = 0; i < loading.triples.count; i++) {
        TRY(working_copy_set(copy, &loading.triples.items[i], true, error));
    }
    return true;
}
