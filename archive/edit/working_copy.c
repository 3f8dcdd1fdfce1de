#include "archive/edit/working_copy.h"

#include "archive/commit/table_check.h"
#include "archive/write/content.h"
#include "catalog/dictionary.h"

WorkingCopy *working_copy_open(Arena *arena, Writer *writer, const CommitOptions *options,
                               Error *error)
{
    if (!commit_check(writer, options, error)) {
        return NULL;
    }
    WorkingCopy *copy = ARENA_NEW(arena, WorkingCopy);
    *copy = (WorkingCopy){writer, options, .history = history_of_writer(arena, writer)};
    if (copy->history.dataset) {
        copy->head = dataset_lookup_version(
            copy->history.dataset, options->branch.length ? options->branch : SLICE(MAIN_BRANCH));
    }
    return copy;
}

bool working_copy_set(WorkingCopy *copy, const Triple *triple, bool is_present, Error *error)
{
    Arena *arena = copy->history.arena;
    Slice key = triple_key(arena, triple);
    Edit *edit = map_get(&copy->edits_by_key, key);
    if (!edit) {
        edit = ARENA_NEW(arena, Edit);
        map_put(arena, &copy->edits_by_key, key, edit);
        LIST_PUSH(arena, &copy->edits, edit);
    }
    *edit = (Edit){triple_copy(arena, triple), is_present};
    return history_check_memory(&copy->history, "the edits", error);
}

bool working_copy_removes(const WorkingCopy *copy, const Triple *triple)
{
    const Edit *edit = map_get(&copy->edits_by_key, triple_key(copy->history.arena, triple));
    return edit ? !edit->is_present : copy->is_cleared;
}

Delta working_copy_overlay(Arena *arena, const WorkingCopy *copy)
{
    Delta overlay = {0};
    for (size_t i = 0; i < copy->edits.count; i++) {
        const Edit *edit = copy->edits.items[i];
        Triples *triples = edit->is_present ? &overlay.added : &overlay.removed;
        LIST_PUSH(arena, triples, edit->triple);
    }
    return overlay;
}

void working_copy_clear(WorkingCopy *copy)
{
    copy->is_cleared = true;
    copy->edits.count = 0;
    copy->edits_by_key = (Map){0};
}

static bool gather_edits(const WorkingCopy *copy, Content *content, Error *error)
{
    if (copy->is_cleared) {
        TripleSet *head = writer_borrow_triples(copy->writer, copy->head, error);
        TRY(head && triple_set_add_all(content->removed, head, error));
    }
    for (size_t i = 0; i < copy->edits.count; i++) {
        const Edit *edit = copy->edits.items[i];
        TRY(triple_set_add(edit->is_present ? content->added : content->removed, &edit->triple,
                           error));
    }
    return true;
}

bool working_copy_commit(WorkingCopy *copy, CommitResult *result, Error *error)
{
    const Config *config = copy->writer->config;
    Content content = {.removed = triple_set_new(config), .added = triple_set_new(config)};
    CommitOptions options = *copy->options;
    options.renames_blank_nodes = true;
    bool ok =
        gather_edits(copy, &content, error) &&
        table_check_delta(copy->writer, copy->head, &content, options.merged.length > 0, error) &&
        commit_content(copy->writer, &content, &options, result, error);
    content_free(&content);
    return ok;
}
