#include "cli/shared/edit_options.h"

#include "cli/terminal/output.h"
#include "present/conflicts.h"
#include "rdf/files/patch.h"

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

bool edit_resolve_and_commit(Invocation *invocation, WorkingCopy *copy, const ThreeWayDiff *diff,
                             Error *error)
{
    PatchCollector collector = {.arena = invocation->arena};
    collector.resolution.favour = invocation_has(invocation, "ours")     ? FAVOUR_OURS
                                  : invocation_has(invocation, "theirs") ? FAVOUR_THEIRS
                                                                         : FAVOUR_NEITHER;
    FileSource patch = {.path = invocation_value(invocation, "patch").data};
    FileOptions reading = {.keeps_graphs = copy->history.dataset->has_named_graphs};
    TRY(!patch.path ||
        patch_read(&patch, &reading, (PatchSink){take_patch_line, &collector}, NULL, error));
    Conflicts conflicts;
    TRY(three_way_apply(copy, diff, &collector.resolution, &conflicts, error));
    if (!conflicts.count) {
        CommitResult result;
        TRY(working_copy_commit(copy, &result, error));
        edit_print_result(invocation, &result, "nothing to change");
        return true;
    }
    if (invocation_has(invocation, "json")) {
        output_json(conflicts_json(invocation->arena, &conflicts));
    } else {
        output_text(conflicts_text(invocation->arena, &conflicts));
    }
    TRY(output_flush(error));
    return FAIL(error, ERROR_CONFLICT,
                "%zu conflict%s, so nothing was written; use --ours, --theirs or --patch FILE",
                conflicts.count, conflicts.count == 1 ? "" : "s");
}
