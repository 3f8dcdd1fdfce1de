/* What the commands that make a version out of another share: update, merge and revert. */
#pragma once

#include "archive/edit/three_way_merge.h"
#include "cli/shared/write_options.h"

/* clang-format off */
#define OPTIONS_FOR_EDITS                                                                          \
    OPTIONS_FOR_LABELS,                                                                            \
    OPTIONS_FOR_AUTHORS,                                                                           \
    OPTION_FOR_EXPECT,                                                                             \
    {.name = "json", .help = "Print the outcome as JSON"}

#define OPTIONS_FOR_CONFLICTS                                                                      \
    {.name = "ours", .help = "Settle conflicts by keeping what the branch has"},                   \
    {.name = "theirs", .help = "Settle conflicts by taking what comes in"},                        \
    {.name = "patch", .value = "FILE", .help = "Settle the conflicts that this RDF Patch is about"}
/* clang-format on */

/* From OPTIONS_FOR_EDITS. `branch_option` names the option that chooses the branch. */
bool invocation_edit_options(const Invocation *invocation, const char *branch_option,
                             CommitOptions *options, Error *error);

/* Brings their side in and commits, as OPTIONS_FOR_CONFLICTS say. Conflicts that remain are
 * printed, and are ERROR_CONFLICT. */
bool edit_resolve_and_commit(Invocation *invocation, WorkingCopy *copy, const ThreeWayDiff *diff,
                             Error *error);

/* Prints the new version, or `otherwise` if none was made. */
void edit_print_result(const Invocation *invocation, const CommitResult *result,
                       const char *otherwise);
