/* diachron tag: more names for a version. */
#include "cli/shared/ref_command.h"

static bool run(Invocation *invocation, Error *error)
{
    return ref_command_run(invocation, REF_TAG, error);
}

const Command command_tag = {
    .name = "tag",
    .group = COMMANDS_BRANCH,
    .summary = "Give a version another name, or list such names",
    .usage = REF_USAGE,
    .description = "The tag names VERSION, by default the latest, wherever a label can.",
    .examples = "diachron tag zoo stable v3",
    .minimum_arguments = 1,
    .maximum_arguments = 3,
    .options = ref_command_options,
    .run = run,
};
