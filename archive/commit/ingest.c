#include "archive/commit/ingest.h"

#include "archive/commit/file_triples.h"
#include "archive/commit/table_check.h"
#include "archive/model/replay.h"
#include "archive/write/content.h"
#include "rdf/files/patch.h"
#include "rdf/text.h"

static bool watch(void *context, uint64_t triples, Error *error)
{
    Writer *writer = context;
    writer_show_progress(writer, "reading", triples, 0);
    return task_check(writer->task, error);
}

bool ingest_files(Writer *writer, const FileSource *sources, size_t count,
                  const FileOptions *reading, const CommitOptions *options, FileReport *report,
                  CommitResult *result, Error *error)
{
    TRY(commit_check(writer, options, error));
    FileOptions chosen = *reading;
    chosen.keeps_graphs = writer_has_named_graphs(writer);
    FileTriples files = {writer->config, writer->dataset_iri, &chosen, report, watch, writer};
    Content content = {.whole = file_triples_read(&files, sources, count, error)};
    return content.whole && commit_content(writer, &content, options, result, error);
}

typedef struct {
    Replay *replay;
    TripleSet *removed;
    uint64_t step;
} Patches;

static bool take_change(void *context, PatchAction action, const Triple *triple, Error *error)
{
    Patches *patches = context;
    return replay_add(patches->replay, patches->step++, action == PATCH_ADD, triple, error) &&
           (action == PATCH_ADD || triple_set_add(patches->removed, triple, error));
}

static bool keep_if_blank(void *lines, const Triple *triple, Error *error)
{
    return !triple_has_blank_node(triple) || triple_set_add(lines, triple, error);
}

static bool check_present(TripleSet *wanted, TripleSet *parent, Error *error)
{
    Cursor next;
    Cursor present;
    TRY(cursor_start(&next, wanted, error) && cursor_start(&present, parent, error));
    while (next.has_line) {
        bool is_found;
        TRY(cursor_seek(&present, next.key, &is_found, error));
        if (!is_found) {
            return FAIL(error, ERROR_CONFLICT,
                        "the patch deletes a triple with a blank node that the parent does not "
                        "have; `export` shows this dataset's own labels: %.*s",
                        SLICE_ARGS(text_excerpt(next.key, 500)));
        }
        TRY(cursor_advance(&next, error));
    }
    return true;
}

static const Version *find_head(const Writer *writer, const CommitOptions *options)
{
    const Dataset *dataset = writer->dataset;
    return !dataset                 ? NULL
           : options->branch.length ? dataset_lookup_version(dataset, options->branch)
                                    : dataset_latest(dataset);
}

static bool check_blank_deletions(Writer *writer, const Version *head, TripleSet *deleted,
                                  Error *error)
{
    TripleSet *wanted = triple_set_new(writer->config);
    bool ok = triple_set_each(deleted, (TripleSink){keep_if_blank, wanted}, error);
    if (ok && triple_set_count(wanted)) {
        TripleSet *parent = writer_borrow_triples(writer, head, error);
        ok = parent && check_present(wanted, parent, error);
    }
    triple_set_free(wanted);
    return ok;
}

bool ingest_patch(Writer *writer, const FileSource *sources, size_t count,
                  const FileOptions *reading, const CommitOptions *options, FileReport *report,
                  CommitResult *result, Error *error)
{
    TRY(commit_check(writer, options, error));
    Content content = {.removed = triple_set_new(writer->config),
                       .added = triple_set_new(writer->config)};
    Patches patches = {replay_new(writer->config), content.removed, 0};
    TripleSet *deleted = triple_set_new(writer->config);
    const Version *head = find_head(writer, options);
    FileOptions chosen = *reading;
    chosen.keeps_graphs = writer_has_named_graphs(writer);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = patch_read(&sources[i], &chosen, (PatchSink){take_change, &patches}, report, error);
    }
    ok = ok && replay_finish(patches.replay, deleted, content.added, error) &&
         check_blank_deletions(writer, head, deleted, error) &&
         table_check_delta(writer, head, &content, options->merged.length > 0, error);
    replay_free(patches.replay);
    triple_set_free(deleted);

    CommitOptions renaming = *options;
    renaming.renames_blank_nodes = true;
    ok = ok && commit_content(writer, &content, &renaming, result, error);
    content_free(&content);
    return ok;
}
