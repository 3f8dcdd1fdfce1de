#include "archive/editing/draft.h"

#include "archive/history/graph.h"
#include "catalog/dictionary.h"

Draft *draft_open(Arena *arena, Writer *writer, const CommitOptions *options, Error *error)
{
    if (!commit_check(writer, options, error)) {
        return NULL;
    }
    Draft *draft = ARENA_NEW(arena, Draft);
    *draft = (Draft){writer, options, .reading = reading_of_writer(arena, writer)};
    if (draft->reading.dataset) {
        draft->head = dataset_lookup_version(
            draft->reading.dataset, options->branch.length ? options->branch : SLICE(MAIN_BRANCH));
    }
    return draft;
}

bool draft_set(Draft *draft, const Triple *triple, bool is_present, Error *error)
{
    Arena *arena = draft->reading.arena;
    Slice key = triple_key(arena, triple);
    Edit *edit = map_get(&draft->edits_by_key, key);
    if (!edit) {
        edit = ARENA_NEW(arena, Edit);
        map_put(arena, &draft->edits_by_key, key, edit);
        LIST_PUSH(arena, &draft->edits, edit);
    }
    *edit = (Edit){triple_copy(arena, triple), is_present};
    return reading_check_memory(&draft->reading, "the edits", error);
}

bool draft_removes(const Draft *draft, const Triple *triple)
{
    const Edit *edit = map_get(&draft->edits_by_key, triple_key(draft->reading.arena, triple));
    return edit ? !edit->is_present : draft->is_cleared;
}

Overlay draft_overlay(Arena *arena, const Draft *draft)
{
    Overlay overlay = {0};
    for (size_t i = 0; i < draft->edits.count; i++) {
        const Edit *edit = draft->edits.items[i];
        Triples *triples = edit->is_present ? &overlay.added : &overlay.removed;
        LIST_PUSH(arena, triples, edit->triple);
    }
    return overlay;
}

void draft_clear(Draft *draft)
{
    draft->is_cleared = true;
    draft->edits.count = 0;
    draft->edits_by_key = (Map){0};
}

typedef struct {
    Rows rows;
    const Draft *draft;
    bool is_present;
    size_t next;
    Term row[3];
} EditRows;

static Step next_edit(Rows *rows, const Term **row, Error *error)
{
    (void)error;
    EditRows *edits = (EditRows *)rows;
    while (edits->next < edits->draft->edits.count) {
        const Edit *edit = edits->draft->edits.items[edits->next++];
        if (edit->is_present == edits->is_present) {
            edits->row[0] = edit->triple.subject;
            edits->row[1] = edit->triple.predicate;
            edits->row[2] = edit->triple.object;
            *row = edits->row;
            return STEP_ROW;
        }
    }
    return STEP_END;
}

static void close_edits(Rows *rows)
{
    (void)rows;
}

static Rows *list_edits(const Draft *draft, bool is_present)
{
    EditRows *edits = ARENA_NEW(draft->reading.arena, EditRows);
    *edits = (EditRows){
        {SHAPE_GRAPH, .next = next_edit, .close = close_edits}, draft, .is_present = is_present};
    return &edits->rows;
}

bool draft_commit(Draft *draft, CommitResult *result, Error *error)
{
    const Reading *reading = &draft->reading;
    CommitOptions options = *draft->options;
    options.renames_blank_nodes = true;
    Rows *removed =
        draft->is_cleared && draft->head
            ? exact_triples(reading->runtime, reading->task, reading->dataset, draft->head, error)
            : list_edits(draft, false);
    return removed &&
           commit_delta(draft->writer, removed, list_edits(draft, true), &options, result, error);
}
