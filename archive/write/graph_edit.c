#include "archive/write/graph_edit.h"

#include "archive/write/encoding.h"
#include "archive/write/load.h"
#include "store/sparql.h"

enum {
    MOST_IN_SLOW_TEMPLATE = 100,
    MOST_IN_STAGE = 100000, /* Copying a stage is one transaction. */
};

GraphEditor graph_editor_start(Writer *writer, Slice graph, bool is_removal,
                               uint64_t expected_count)
{
    GraphEditor editor = {writer, graph, is_removal,
                          .template = triple_block_new(writer->profile->has_slow_parser)};
    if (writer->profile->has_slow_templates && expected_count > MOST_IN_SLOW_TEMPLATE) {
        editor.stage = journal_add_scratch(writer);
    }
    return editor;
}

static bool queue_patch(GraphEditor *editor, Error *error)
{
    Writer *writer = editor->writer;
    Slice verb = editor->is_removal ? SLICE("DELETE") : SLICE("INSERT");
    const TripleBlock *template = &editor->template;
    TRY(buffer_check(&template->triples, "an update", error));
    if (editor->stage.length) {
        sparql_append(queue_next(writer),
                      "~ { GRAPH $ { ?s ?p ?o } } WHERE { ~ GRAPH $ { ?s ?p ?o } }", verb,
                      editor->graph, writer_guard(writer), editor->stage);
    } else if (editor->count) {
        sparql_append(queue_next(writer), "~~ { GRAPH $ {\n~} } WHERE { ~ }",
                      buffer_slice(&template->prologue), verb, editor->graph,
                      buffer_slice(&template->triples), writer_guard(writer));
    }
    size_t count = editor->count;
    editor->count = 0;
    triple_block_free(&editor->template);
    return queue_end(writer, count, error);
}

bool graph_editor_add(GraphEditor *editor, const Triple *triple, Error *error)
{
    arena_reset(&editor->arena);
    Triple stored;
    return writer_encode(editor->writer, &editor->arena, triple, &stored, error) &&
           graph_editor_add_stored(editor, &stored, error);
}

bool graph_editor_add_stored(GraphEditor *editor, const Triple *stored, Error *error)
{
    const StoreProfile *profile = editor->writer->profile;
    if (editor->stage.length) {
        if (editor->count == MOST_IN_STAGE) {
            TRY(queue_patch(editor, error));
            editor->stage = journal_add_scratch(editor->writer);
        }
        editor->count++;
        return load_triple(editor->writer, editor->stage, stored, error);
    }
    triple_block_add(&editor->template, stored);
    bool is_full = ++editor->count >= profile->update_triples / 2 ||
                   editor->template.triples.length > LONGEST_QUEUE;
    return !is_full || queue_patch(editor, error);
}

bool graph_editor_finish(GraphEditor *editor, bool ok, Error *error)
{
    ok = ok && queue_patch(editor, error);
    triple_block_free(&editor->template);
    arena_free(&editor->arena);
    return ok;
}

bool graph_editor_settle(GraphEditor *editor, bool ok, Error *error)
{
    Writer *writer = editor->writer;
    return graph_editor_finish(editor, ok, error) && writer_flush(writer, error) &&
           journal_finish(writer, error);
}
