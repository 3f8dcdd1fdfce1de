#include "archive/commit/ingest.h"

#include "archive/commit/file_graphs.h"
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

const Version *ingest_head(const Writer *writer, const CommitOptions *options)
{
    const Dataset *dataset = writer->dataset;
    return !dataset                 ? NULL
           : options->branch.length ? dataset_lookup_version(dataset, options->branch)
                                    : dataset_latest(dataset);
}

static bool read_content(Writer *writer, const FileSource *sources, size_t count,
                         const FileGraphs *graphs, const Version *head, FileReport *report,
                         Content *content, Error *error)
{
    FileTriples files = {writer->config, writer->dataset_iri, &graphs->reading, report, watch,
                         writer};
    TripleSet *lines = file_triples_read(&files, sources, count, error);
    TRY(lines);
    file_graphs_settle(writer, graphs, report);
    return file_graphs_content(writer, graphs, head, lines, report, content, error);
}

bool ingest_files(Writer *writer, const FileSource *sources, size_t count,
                  const FileOptions *reading, const CommitOptions *options, FileReport *report,
                  CommitResult *result, Error *error)
{
    TRY(commit_check(writer, options, error));
    Arena arena = {0};
    FileReport unwanted = {0};
    FileGraphs graphs;
    Content content;
    bool ok = file_graphs_choose(writer, &arena, reading, &graphs, error) &&
              read_content(writer, sources, count, &graphs, ingest_head(writer, options),
                           report ? report : &unwanted, &content, error) &&
              commit_content(writer, &content, options, result, error);
    arena_free(&unwanted.arena);
    arena_free(&arena);
    return ok;
}

typedef struct {
    Replay *replay;
    TripleSet *removed;
    uint64_t step;
    bool has_named_graph;
} Patches;

static bool take_change(void *context, PatchAction action, const Triple *triple, Error *error)
{
    Patches *patches = context;
    patches->has_named_graph |= triple->graph.kind != TERM_NONE;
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
    Patches patches = {replay_new(writer->config), content.removed, 0, false};
    TripleSet *deleted = triple_set_new(writer->config);
    const Version *head = ingest_head(writer, options);
    Arena arena = {0};
    FileGraphs graphs;
    bool ok = file_graphs_choose(writer, &arena, reading, &graphs, error);
    graphs.reading.into_graph = graphs.graph;
    /* A patch says which graph it changes, so even a lone one keeps its name. */
    graphs.reading.may_be_one_graph = false;
    for (size_t i = 0; ok && i < count; i++) {
        ok = patch_read(&sources[i], &graphs.reading, (PatchSink){take_change, &patches}, report,
                        error);
    }
    arena_free(&arena);
    writer->options.has_named_graphs |= ok && patches.has_named_graph;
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
