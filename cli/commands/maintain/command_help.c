/* diachron help: the overview, or all about one command. */
#include "cli/help.h"
#include "cli/options.h"

static bool run(Invocation *invocation, Error *error)
{
    if (!invocation->arguments.count) {
        help_print_overview(invocation->arena);
        return true;
    }
    const Command *command = command_find(invocation->arena, invocation->arguments.items[0], error);
    TRY(command);
    help_print_command(invocation->arena, command);
    return true;
}

const Command command_help = {
    .name = "help",
    .group = COMMANDS_MAINTAIN,
    .summary = "List the commands, or describe one",
    .usage = "[COMMAND]",
    .maximum_arguments = 1,
    .run = run,
};
