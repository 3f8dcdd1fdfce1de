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

/* Without the time if that is midnight. */
Slice date_format_briefly(Arena *arena, Instant date);

/* The same in whole seconds; empty if it has no date. */
Slice version_brief_date(Arena *arena, const Version *version);

/* The first line of its message. */
Slice version_subject_line(const Version *version);
