#include "archive/commit/import.h"

#include "archive/commit/file_triples.h"
#include "archive/commit/import_date.h"
#include "archive/write/content.h"
#include "base/log.h"

#include <pthread.h>

/* A file that is read on another thread while the store works on the one before. */
typedef struct {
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
                           const FileOptions *reading)
{
    *prefetch = (Prefetch){
        .triples = {writer->config, writer->dataset_iri, reading, &prefetch->report, watch,
                    prefetch},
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

static bool check_same(const ImportFile *file, TripleSet *lines, const Version *version,
                       Error *error)
{
    Digest archived;
    Digest read = {0};
    TRY(digest_add(&read, lines, error));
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
        return check_same(file, prefetch->lines, result->version, error);
    }
    options.label = file->label;
    options.has_date = file->date_source != DATED_NOW;
    options.date = file->date;
    options.author = file->author.length ? file->author : options.author;
    options.message = file->message.length ? file->message : options.message;
    Content content = {.whole = prefetch->lines};
    prefetch->lines = NULL;
    return commit_content(writer, &content, &options, result, error);
}

bool import_run(Writer *writer, const ImportFiles *files, const FileOptions *reading,
                const CommitOptions *options, ImportListener *listener, void *context, Error *error)
{
    TRY(commit_check(writer, options, error) && check_order(writer, files, error));
    Prefetch prefetches[2] = {0};
    HeaderDate last_header = {0};
    bool ok = true;
    if (files->count) {
        prefetch_start(&prefetches[0], writer, &files->items[0], reading);
    }
    for (size_t i = 0; ok && i < files->count; i++) {
        Prefetch *current = &prefetches[i % 2];
        CommitResult result;
        writer_show_progress(writer, "importing", i, files->count);
        prefetch_wait(current);
        if (i + 1 < files->count && current->lines) {
            prefetch_start(&prefetches[(i + 1) % 2], writer, &files->items[i + 1], reading);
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
    return ok;
}
