#include "archive/edit/working_copy.h"

#include "archive/commit/table_check.h"
#include "archive/read/content.h"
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

static bool gather_edits(const Draft *draft, Content *content, Error *error)
{
    if (draft->is_cleared) {
        Lines *head = writer_borrow_lines(draft->writer, draft->head, error);
        TRY(head && lines_add_all(content->removed, head, error));
    }
    for (size_t i = 0; i < draft->edits.count; i++) {
        const Edit *edit = draft->edits.items[i];
        TRY(lines_add_triple(edit->is_present ? content->added : content->removed, &edit->triple,
                             error));
    }
    return true;
}

bool draft_commit(Draft *draft, CommitResult *result, Error *error)
{
    const Config *config = draft->writer->config;
    Content content = {.removed = lines_new(config), .added = lines_new(config)};
    CommitOptions options = *draft->options;
    options.renames_blank_nodes = true;
    bool ok = gather_edits(draft, &content, error) &&
              table_guard_check_delta(draft->writer, draft->head, &content,
                                      options.merged.length > 0, error) &&
              commit_content(draft->writer, &content, &options, result, error);
    content_free(&content);
    return ok;
}
