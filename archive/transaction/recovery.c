#include "archive/transaction/recovery.h"

#include "archive/layout/layouts.h"
#include "archive/model/graph_list.h"
#include "archive/write/garbage.h"

enum {
    /* A store may still be running a dead writer's last request, having checked its guard. */
    TIME_TO_SETTLE = 500,
};

static bool finish_moves(WriteBatch *batch, JournalNotes *notes, Error *error)
{
    const Dataset *dataset = batch->writer->dataset;
    const LayoutMethods *layout = dataset ? layout_methods(dataset->layout) : NULL;
    if (notes->move.withdrawn.length) {
        LIST_PUSH(&notes->arena, &notes->moves, notes->move);
    }
    for (size_t i = 0; layout && layout->finish_move && i < notes->moves.count; i++) {
        const JournalMove *move = &notes->moves.items[i];
        TRY(layout->finish_move(batch, move->base_iri, move->withdrawn, error));
    }
    return batch_remove_notes(batch, SLICE(JOURNAL_STATE_MOVE), error) &&
           batch_remove_notes(batch, SLICE(JOURNAL_MOVE_OF), error) &&
           batch_remove_notes(batch, SLICE(JOURNAL_MOVE_FROM), error) && batch_flush(batch, error);
}

/* A draft may be registered: a change set's name is used again when its label is. */
static bool remove_drafts(WriteBatch *batch, JournalNotes *notes, Error *error)
{
    const Dataset *dataset = batch->writer->dataset;
    Set registered = {0};
    Slices graphs = dataset ? dataset_list_graphs(&notes->arena, dataset) : (Slices){0};
    for (size_t i = 0; i < graphs.count; i++) {
        set_add(&notes->arena, &registered, graphs.items[i]);
    }
    for (size_t i = 0; i < notes->drafts.count; i++) {
        Slice graph = notes->drafts.items[i];
        TRY(set_contains(&registered, graph) || batch_remove_graph(batch, graph, error));
    }
    return batch_remove_notes(batch, SLICE(JOURNAL_DRAFT), error) && batch_flush(batch, error);
}

static bool act_on_notes(WriteBatch *batch, JournalNotes *notes, Error *error)
{
    Writer *writer = batch->writer;
    if (notes->drafts.count || notes->move.withdrawn.length || notes->moves.count) {
        /* The drafts hold the list of what to move, so they go only once the move is certain. */
        TRY(task_sleep(writer->task, TIME_TO_SETTLE, error) && writer_refresh(writer, error) &&
            finish_moves(batch, notes, error) && remove_drafts(batch, notes, error));
    }
    Instant next_due;
    writer->found_retired = notes->has_retired;
    return !notes->has_retired || garbage_collect(batch, false, &next_due, error);
}

bool recovery_run(WriteBatch *batch, Error *error)
{
    JournalNotes notes = {0};
    bool ok = journal_read(&batch->journal, &notes, error) && act_on_notes(batch, &notes, error);
    arena_free(&notes.arena);
    return ok;
}
