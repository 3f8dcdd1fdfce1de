/* diachron branch: lines of versions that grow apart. */
#include "cli/shared/ref_command.h"

static bool run(Invocation *invocation, Error *error)
{
    return naming_run(invocation, NAMING_BRANCH, error);
}

const Command command_branch = {
    .name = "branch",
    .group = COMMANDS_BRANCH,
    .summary = "Start a branch, or list them",
    .usage = NAMING_USAGE,
    .description = "The branch starts at VERSION, by default the latest, and copies nothing. "
                   "Commit to it with --branch.",
    .examples = "diachron branch zoo draft v3",
    .minimum_arguments = 1,
    .maximum_arguments = 3,
    .options = naming_options,
    .run = run,
};
