/* The help texts, made from the table of commands. */
#pragma once

#include "cli/command.h"

const char *command_group_title(CommandGroup group);

/* These print to standard output. */
void help_print_overview(Arena *arena);
void help_print_command(Arena *arena, const Command *command);
