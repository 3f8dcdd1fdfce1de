/* diachron branch: lines of versions that grow apart. */
#include "cli/shared/ref_command.h"

static bool run(Invocation *invocation, Error *error)
{
    return ref_command_run(invocation, REF_BRANCH, error);
}

const Command command_branch = {
    .name = "branch",
    .group = COMMANDS_BRANCH,
    .summary = "Start a branch, or list them",
    .usage = REF_USAGE,
    .description = "The branch starts at VERSION, by default the latest, and copies nothing. "
                   "Commit to it with --branch.",
    .examples = "diachron branch zoo draft v3",
    .minimum_arguments = 1,
    .maximum_arguments = 3,
    .options = ref_command_options,
    .run = run,
};
