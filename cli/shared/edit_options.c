#include "cli/shared/edit_options.h"

#include "cli/terminal/output.h"
#include "present/json.h"
#include "rdf/files/patch.h"

static const struct {
    const char *name;
    const char *words;
} KINDS[] = {
    [CONFLICT_VALUES] = {"values", "both sides changed it"},
    [CONFLICT_DELETED_BY_US] = {"deleted-by-us", "we deleted it and they edited it"},
    [CONFLICT_DELETED_BY_THEM] = {"deleted-by-them", "we edited it and they deleted it"},
    [CONFLICT_KEY] = {"key", "the table's key changed, so its rows cannot be matched"},
};

bool invocation_edit_options(const Invocation *invocation, const char *branch_option,
                             CommitOptions *options, Error *error)
{
    if (invocation_has(invocation, "ours") && invocation_has(invocation, "theirs")) {
        return FAIL(error, ERROR_USAGE, "give either --ours or --theirs");
    }
    TRY(invocation_version_options(invocation, options, error));
    options->branch = invocation_value(invocation, branch_option);
    return true;
}

void edit_print_result(const Invocation *invocation, const CommitResult *result,
                       const char *otherwise)
{
    if (result->is_new || invocation_has(invocation, "json")) {
        commit_result_print(invocation, result);
    } else {
        output_format("%s/%.*s: %s\n", invocation->arguments.items[0].data,
                      SLICE_ARGS(result->version->label), otherwise);
    }
}

typedef struct {
    Arena *arena;
    Resolution resolution;
} PatchCollector;

static bool take_patch_line(void *context, PatchAction action, const Triple *triple, Error *error)
{
    (void)error;
    PatchCollector *collector = context;
    LIST_PUSH(collector->arena, &collector->resolution.patch,
              (Edit){triple_copy(collector->arena, triple), action == PATCH_ADD});
    return true;
}

/* What one side did to the base, among the triples at stake. */
static Triples list_changes(Arena *arena, const Conflict *conflict, bool is_ours, bool is_addition)
{
    Triples triples = {0};
    for (size_t i = 0; i < conflict->at_stake.count; i++) {
        const Disagreement *next = &conflict->at_stake.items[i];
        if ((is_ours ? next->in_ours : next->in_theirs) == is_addition &&
            next->in_base != is_addition) {
            LIST_PUSH(arena, &triples, next->triple);
        }
    }
    return triples;
}

static json_t *side_json(Arena *arena, const Conflict *conflict, bool is_ours)
{
    Triples added = list_changes(arena, conflict, is_ours, true);
    Triples removed = list_changes(arena, conflict, is_ours, false);
    return json_pack("{so so}", "added", triples_json(&added), "removed", triples_json(&removed));
}

static void print_conflicts_json(Arena *arena, const Conflicts *conflicts)
{
    json_t *list = json_array();
    for (size_t i = 0; i < conflicts->count; i++) {
        const Conflict *conflict = &conflicts->items[i];
        json_array_append_new(list,
                              json_pack("{ss so so so so}", "kind", KINDS[conflict->kind].name,
                                        "subject", term_json(&conflict->subject), "predicate",
                                        term_json(&conflict->predicate), "ours",
                                        side_json(arena, conflict, true), "theirs",
                                        side_json(arena, conflict, false)));
    }
    output_json(json_pack("{so}", "conflicts", list));
}

/* Each side's lines are those of a patch, ready to be copied into one. */
static void print_conflict(Arena *arena, const Conflict *conflict)
{
    Buffer text = buffer_new(SIZE_MAX / 2);
    buffer_append_text(&text, "conflict: ");
    term_write(&text, &conflict->subject);
    if (conflict->predicate.kind) {
        buffer_append_char(&text, ' ');
        term_write(&text, &conflict->predicate);
    }
    buffer_format(&text, ": %s\n", KINDS[conflict->kind].words);
    for (int part = 0; part < 4; part++) {
        bool is_ours = part < 2;
        bool is_addition = part % 2;
        Triples triples = list_changes(arena, conflict, is_ours, is_addition);
        for (size_t i = 0; i < triples.count; i++) {
            buffer_append_text(&text, is_ours ? "  ours    " : "  theirs  ");
            patch_write(&text, is_addition ? PATCH_ADD : PATCH_DELETE, &triples.items[i]);
        }
    }
    output_text(buffer_finish(&text, arena));
}

bool edit_resolve_and_commit(Invocation *invocation, WorkingCopy *copy, const ThreeWayDiff *diff,
                             Error *error)
{
    PatchCollector collector = {.arena = invocation->arena};
    collector.resolution.favour = invocation_has(invocation, "ours")     ? FAVOUR_OURS
                                  : invocation_has(invocation, "theirs") ? FAVOUR_THEIRS
                                                                         : FAVOUR_NEITHER;
    FileSource patch = {.path = invocation_value(invocation, "patch").data};
    TRY(!patch.path || patch_read(&patch, &(FileOptions){0},
                                  (PatchSink){take_patch_line, &collector}, NULL, error));
    Conflicts conflicts;
    TRY(three_way_apply(copy, diff, &collector.resolution, &conflicts, error));
    if (!conflicts.count) {
        CommitResult result;
        TRY(working_copy_commit(copy, &result, error));
        edit_print_result(invocation, &result, "nothing to change");
        return true;
    }
    if (invocation_has(invocation, "json")) {
        print_conflicts_json(invocation->arena, &conflicts);
    } else {
        for (size_t i = 0; i < conflicts.count; i++) {
            print_conflict(invocation->arena, &conflicts.items[i]);
        }
    }
    TRY(output_flush(error));
    return FAIL(error, ERROR_CONFLICT,
                "%zu conflict%s, so nothing was written; use --ours, --theirs or --patch FILE",
                conflicts.count, conflicts.count == 1 ? "" : "s");
}
