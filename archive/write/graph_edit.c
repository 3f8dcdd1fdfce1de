#include "archive/write/graph_edit.h"

#include "archive/write/encoding.h"
#include "store/sparql.h"

enum {
    MOST_IN_SLOW_TEMPLATE = 100,
    MOST_IN_STAGE = 100000, /* Copying a stage is one transaction. */
};

GraphEditor graph_editor_start(WriteBatch *batch, Slice graph, bool is_removal,
                               uint64_t expected_count)
{
    GraphEditor editor = {batch, graph, is_removal,
                          .block = triple_block_new(batch->writer->profile->has_slow_parser)};
    if (batch->writer->profile->has_slow_templates && expected_count > MOST_IN_SLOW_TEMPLATE) {
        editor.stage = journal_add_scratch(&batch->journal);
    }
    return editor;
}

static bool queue_patch(GraphEditor *editor, Error *error)
{
    WriteBatch *batch = editor->batch;
    Slice verb = editor->is_removal ? SLICE("DELETE") : SLICE("INSERT");
    const TripleBlock *block = &editor->block;
    TRY(buffer_check(&block->triples, "an update", error));
    if (editor->stage.length) {
        sparql_append(batch_next(batch),
                      "~ { GRAPH $ { ?s ?p ?o } } WHERE { ~ GRAPH $ { ?s ?p ?o } }", verb,
                      editor->graph, writer_guard(batch->writer), editor->stage);
    } else if (editor->count) {
        sparql_append(batch_next(batch), "~~ { GRAPH $ {\n~} } WHERE { ~ }",
                      buffer_slice(&block->prologue), verb, editor->graph,
                      buffer_slice(&block->triples), writer_guard(batch->writer));
    }
    size_t count = editor->count;
    editor->count = 0;
    triple_block_free(&editor->block);
    return batch_end_run(batch, count, error);
}

bool graph_editor_add(GraphEditor *editor, const Triple *triple, Error *error)
{
    arena_reset(&editor->arena);
    Triple stored = {0};
    return writer_encode(editor->batch->writer, &editor->arena, triple, &stored, error) &&
           graph_editor_add_stored(editor, &stored, error);
}

bool graph_editor_add_stored(GraphEditor *editor, const Triple *stored, Error *error)
{
    const StoreProfile *profile = editor->batch->writer->profile;
    if (editor->stage.length) {
        if (editor->count == MOST_IN_STAGE) {
            TRY(queue_patch(editor, error));
            editor->stage = journal_add_scratch(&editor->batch->journal);
        }
        editor->count++;
        return batch_load(editor->batch, editor->stage, stored, error);
    }
    triple_block_add(&editor->block, stored);
    bool is_full = ++editor->count >= profile->update_triples / 2 ||
                   editor->block.triples.length > LONGEST_QUEUE;
    return !is_full || queue_patch(editor, error);
}

bool graph_editor_finish(GraphEditor *editor, bool ok, Error *error)
{
    ok = ok && queue_patch(editor, error);
    triple_block_free(&editor->block);
    arena_free(&editor->arena);
    return ok;
}
