#include "archive/commit/import.h"

#include "archive/commit/file_graphs.h"
#include "archive/commit/file_triples.h"
#include "archive/commit/import_date.h"
#include "archive/write/content.h"
#include "base/log.h"
#include "catalog/graph_state.h"

#include <pthread.h>

/* A file that is read on another thread while the store works on the one before. */
typedef struct {
    FileGraphs graphs;
    FileTriples triples;
    FileSource source;
    FileReport report;
    TripleSet *lines;
    bool wants_date;
    HeaderDate header;
    Error error;
    atomic_bool should_stop;
    bool is_running;
    pthread_t thread;
} Prefetch;

static bool watch(void *context, uint64_t triples, Error *error)
{
    (void)triples;
    const Prefetch *prefetch = context;
    return !prefetch->should_stop || FAIL(error, ERROR_CANCELLED, "the import has stopped");
}

static void *read_file(void *context)
{
    Prefetch *prefetch = context;
    prefetch->lines = file_triples_read(&prefetch->triples, &prefetch->source, 1, &prefetch->error);
    if (prefetch->lines && prefetch->wants_date &&
        !import_date_in_header(prefetch->lines, &prefetch->header, &prefetch->error)) {
        triple_set_free(prefetch->lines);
        prefetch->lines = NULL;
    }
    return NULL;
}

static void prefetch_start(Prefetch *prefetch, const Writer *writer, const ImportFile *file,
                           const FileGraphs *graphs)
{
    *prefetch = (Prefetch){
        .graphs = *graphs,
        .triples = {writer->config, writer->dataset_iri, &prefetch->graphs.reading,
                    &prefetch->report, watch, prefetch},
        .source = {.path = file->path.data},
        .wants_date = !file->is_listed && file->date_source == DATED_NOW,
    };
    prefetch->is_running = pthread_create(&prefetch->thread, NULL, read_file, prefetch) == 0;
    if (!prefetch->is_running) {
        read_file(prefetch);
    }
}

static void prefetch_wait(Prefetch *prefetch)
{
    if (prefetch->is_running) {
        pthread_join(prefetch->thread, NULL);
        prefetch->is_running = false;
    }
}

static void prefetch_free(Prefetch *prefetch)
{
    prefetch->should_stop = true;
    prefetch_wait(prefetch);
    triple_set_free(prefetch->lines);
    prefetch->lines = NULL;
    arena_free(&prefetch->report.arena);
}

static const Version *find_archived(const Writer *writer, const ImportFile *file)
{
    const Version *version =
        writer->dataset ? dataset_lookup_version(writer->dataset, file->label) : NULL;
    return version && slice_equal(version->label, file->label) ? version : NULL;
}

static bool check_order(const Writer *writer, const ImportFiles *files, Error *error)
{
    for (size_t i = 1; i < files->count; i++) {
        const ImportFile *file = &files->items[i];
        if (find_archived(writer, file) && !find_archived(writer, file - 1)) {
            return FAIL(
                error, ERROR_CONFLICT,
                "\"%s\" is listed before \"%s\", which \"%s\" already has; a version cannot "
                "be put into the past",
                file[-1].label.data, file->label.data, writer->dataset_name.data);
        }
    }
    return true;
}

/* Whether its dataset had one graph when it was made, as it then is its own only state. */
static bool was_one_graph(const Version *version)
{
    const GraphState *state = version_default_graph(version);
    return state && slice_equal(state->iri, version->iri);
}

/* What `version` would hold if the file were committed on top of it. Takes the file's lines. */
static bool find_digest(Writer *writer, Prefetch *prefetch, const Version *version, Digest *digest,
                        Error *error)
{
    Content content = {.whole = prefetch->lines};
    prefetch->lines = NULL;
    bool ok = true;
    if (!was_one_graph(version)) {
        FileReport unwanted = {0};
        ok = file_graphs_content(writer, &prefetch->graphs, version, content.whole, &unwanted,
                                 &content, error);
        arena_free(&unwanted.arena);
        content.parent = version;
        ok = ok && content_complete(writer, &content, error);
    } else if (file_keeps_graphs(&prefetch->graphs.reading) && prefetch->report.has_named_graph &&
               !prefetch->report.has_several_graphs) {
        /* The import goes on after `convert --named-graphs`; a lone graph had lost its name. */
        content.whole =
            file_triples_merge(writer->config, writer->dataset_iri, content.whole, error);
        ok = content.whole != NULL;
    }
    ok = ok && digest_add(digest, content.whole, error);
    content_free(&content);
    return ok;
}

static bool check_same(Writer *writer, const ImportFile *file, Prefetch *prefetch,
                       const Version *version, Error *error)
{
    Digest archived;
    Digest read = {0};
    TRY(find_digest(writer, prefetch, version, &read, error));
    return (digest_of_version(version, &archived) && digest_equal(&read, &archived)) ||
           FAIL(
               error, ERROR_CONFLICT,
               "the label \"%s\" is already used by a version that differs from %s; choose another",
               file->label.data, file->path.data);
}

/* A header that says just what the one before did was not kept up. Its date would put this version
 * in the place of that one, for every query by time. */
static void take_header_date(const Writer *writer, ImportFile *file, const HeaderDate *header,
                             HeaderDate *previous)
{
    if (!header->is_found) {
        return;
    }
    if (!previous->is_found || header->statement != previous->statement) {
        file->date_source = DATED_BY_HEADER;
        file->date = header->date;
    } else if (!find_archived(writer, file)) {
        log_line(LOG_LEVEL_WARNING,
                 "the ontology header of %s repeats the date of an earlier file, so it is not used",
                 file->path.data);
    }
    *previous = *header;
}

static bool import_file(Writer *writer, const ImportFile *file, Prefetch *prefetch,
                        CommitOptions options, CommitResult *result, Error *error)
{
    if (!prefetch->lines) {
        *error = prefetch->error;
        return false;
    }
    *result = (CommitResult){.version = find_archived(writer, file)};
    if (result->version) {
        return check_same(writer, file, prefetch, result->version, error);
    }
    options.label = file->label;
    options.has_date = file->date_source != DATED_NOW;
    options.date = file->date;
    options.author = file->author.length ? file->author : options.author;
    options.message = file->message.length ? file->message : options.message;
    TripleSet *lines = prefetch->lines;
    prefetch->lines = NULL;
    Content content;
    return file_graphs_content(writer, &prefetch->graphs, ingest_head(writer, &options), lines,
                               &prefetch->report, &content, error) &&
           commit_content(writer, &content, &options, result, error);
}

/* The first file decides whether a new dataset has named graphs, before the second is read. */
static void settle_graphs(Writer *writer, FileGraphs *graphs, const FileReport *first)
{
    file_graphs_settle(writer, graphs, first);
    if (graphs->reading.may_be_one_graph) {
        graphs->reading.may_be_one_graph = false;
        graphs->reading.keeps_graphs = writer_has_named_graphs(writer);
        graphs->reading.one_graph_dataset = writer->dataset_name;
    }
}

bool import_run(Writer *writer, const ImportFiles *files, const FileOptions *reading,
                const CommitOptions *options, ImportListener *listener, void *context, Error *error)
{
    TRY(commit_check(writer, options, error) && check_order(writer, files, error));
    Prefetch prefetches[2] = {0};
    HeaderDate last_header = {0};
    Arena arena = {0};
    FileGraphs graphs;
    bool ok = file_graphs_choose(writer, &arena, reading, &graphs, error);
    if (ok && files->count) {
        prefetch_start(&prefetches[0], writer, &files->items[0], &graphs);
    }
    for (size_t i = 0; ok && i < files->count; i++) {
        Prefetch *current = &prefetches[i % 2];
        CommitResult result;
        writer_show_progress(writer, "importing", i, files->count);
        prefetch_wait(current);
        settle_graphs(writer, &graphs, &current->report);
        if (i + 1 < files->count && current->lines) {
            prefetch_start(&prefetches[(i + 1) % 2], writer, &files->items[i + 1], &graphs);
        }
        ImportFile file = files->items[i];
        take_header_date(writer, &file, &current->header, &last_header);
        ok = task_check(writer->task, error) &&
             import_file(writer, &file, current, *options, &result, error);
        if (ok) {
            listener(context, &file, &current->report, &result);
        }
        prefetch_free(current);
    }
    prefetch_free(&prefetches[0]);
    prefetch_free(&prefetches[1]);
    arena_free(&arena);
    return ok;
}
