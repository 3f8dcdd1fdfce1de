/* What the commands that look at a dataset's history share. */
#pragma once

#include "archive/read/history.h"
#include "cli/command.h"
#include "cli/terminal/grid.h"

/* clang-format off */
#define OPTION_FOR_JSON {.name = "json", .help = "Print JSON"}
/* clang-format on */

typedef bool HistoryAction(Invocation *invocation, const History *history, Error *error);

/* Calls `action` with the dataset that the first argument names. */
bool invocation_with_history(Invocation *invocation, HistoryAction *action, Error *error);

/* As dataset_find_version(), where a name that was not given is the head of `main`. */
const Version *argument_version(const Dataset *dataset, Slice name, Error *error);

/* Its date, without the time if that is midnight; empty if it has none. */
Slice version_brief_date(Arena *arena, const Version *version);

/* The first line of its message. */
Slice version_subject_line(const Version *version);

/* Adds a column for each word of `headings`. One that starts with "#" holds numbers. */
void grid_add_columns(Grid *grid, const char *headings);
