#include "archive/edit/update.h"

#include "archive/edit/modify.h"
#include "grammar/walk.h"
#include "rdf/files/file.h"
#include "store/http/download.h"

static bool find_graph_pattern(void *context, Pattern *pattern)
{
    if (pattern->kind == PATTERN_GRAPH) {
        *(bool *)context = true;
    }
    return pattern->kind != PATTERN_SERVICE;
}

static bool names_graph(const Operation *operation)
{
    bool is_named = operation->with.length || operation->using.count ||
                    operation->target.graph.length ||
                    (operation->kind != OPERATION_LOAD && operation->source.graph.length);
    const Quads *templates[] = {&operation->deleted, &operation->inserted};
    for (size_t i = 0; i < 2; i++) {
        for (size_t j = 0; j < templates[i]->count; j++) {
            is_named |= templates[i]->items[j].graph.kind != TERM_NONE;
        }
    }
    walk_pattern(&(Walker){.pattern = find_graph_pattern, .context = &is_named}, operation->where);
    return is_named;
}

/* A document is read whole before it is added, so that LOAD SILENT never adds a part of one. */
typedef struct {
    const History *reading;
    size_t number;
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
    LIST_PUSH(loading->reading->arena, &loading->triples,
              (Triple){.subject = copy_loaded(loading, &triple->subject),
                       .predicate = copy_loaded(loading, &triple->predicate),
                       .object = copy_loaded(loading, &triple->object)});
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
                               .allow_empty = true,
                               .size_limit = config->limits.upload_size};
        ok = file_read(&source, &options, (TripleSink){take_loaded, loading}, NULL, error);
    }
    buffer_free(&body);
    return ok;
}

static bool load(WorkingCopy *copy, const Operation *operation, size_t number, Error *error)
{
    Loading loading = {&copy->history, .number = number};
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

static bool apply_operation(WorkingCopy *copy, Operation *operation, size_t number, Error *error)
{
    switch (operation->kind) {
    case OPERATION_LOAD:
        return load(copy, operation, number, error);
    case OPERATION_CLEAR:
    case OPERATION_DROP:
        if (operation->target.kind != TARGET_NAMED) {
            working_copy_clear(copy);
        }
        return true;
    case OPERATION_CREATE:
    case OPERATION_ADD:
    case OPERATION_MOVE:
    case OPERATION_COPY:
        return true; /* From the default graph to itself, since no other may be named. */
    default:
        return modify_apply(copy, operation, number, error);
    }
}

static bool apply_update(WorkingCopy *copy, Slice text, Slice base, Error *error)
{
    const Config *config = runtime_config(copy->history.runtime);
    ParseOptions options = {base, config->prefixes, config->limits.nesting, .is_diachron = true};
    Update *update = parse_update(copy->history.arena, text, &options, error);
    TRY(update);
    for (size_t i = 0; i < update->operations.count; i++) {
        const Operation *operation = &update->operations.items[i];
        if (names_graph(operation)) {
            return FAIL_AT(error, ERROR_QUERY, operation->span,
                           "a dataset is one graph, so an update cannot name another; to read "
                           "other versions, use a DATASET block");
        }
    }
    for (size_t i = 0; i < update->operations.count; i++) {
        TRY(apply_operation(copy, &update->operations.items[i], i, error));
    }
    return true;
}

bool update_commit(Writer *writer, Task *task, Slice text, Slice base, const CommitOptions *options,
                   CommitResult *result, Error *error)
{
    if (!writer_dataset(writer)) {
        return FAIL(error, ERROR_NOT_FOUND, "an update needs a dataset that has a version");
    }
    CommitOptions chosen = *options;
    chosen.skips_unchanged = true;
    Arena arena = {0};
    WorkingCopy *copy = working_copy_open(&arena, writer, &chosen, error);
    if (copy) {
        copy->history.task = task;
    }
    bool ok =
        copy && apply_update(copy, text, base, error) && working_copy_commit(copy, result, error);
    arena_free(&arena);
    return ok;
}
