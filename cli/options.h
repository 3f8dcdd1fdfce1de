/* The command line to an invocation. */
#pragma once

#include "cli/command.h"

/* Fills in the command, its options and its arguments. Options may stand anywhere before a "--".
 * The command stays NULL if none is named. Any fault is ERROR_USAGE. */
bool options_parse(Invocation *invocation, int count, char **words, Error *error);

/* Fails with ERROR_USAGE, offering the nearest names. */
const Command *command_find(Arena *arena, Slice name, Error *error);
