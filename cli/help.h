/* The help texts, made from the table of commands. */
#pragma once

#include "cli/command.h"

const char *command_group_title(CommandGroup group);

/* Its help, with the values that it allows. */
Slice option_meaning(Arena *arena, const Option *option);

/* These print to standard output. */
void help_print_overview(Arena *arena);
void help_print_command(Arena *arena, const Command *command);
