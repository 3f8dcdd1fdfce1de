/* What the commands that look at a dataset's history share. */
#pragma once

#include "archive/read/history.h"
#include "cli/command.h"
#include "cli/terminal/grid.h"

/* clang-format off */
#define OPTION_FOR_JSON {.name = "json", .help = "Print JSON"}
/* clang-format on */

typedef bool Look(Invocation *invocation, const History *history, Error *error);

/* Calls `look` with the dataset that the first argument names. */
bool looking_run(Invocation *invocation, Look *look, Error *error);

/* As dataset_find_version(), where a name that was not given is the head of `main`. */
const Version *looking_version(const Dataset *dataset, Slice name, Error *error);

/* Its date, without the time if that is midnight; empty if it has none. */
Slice looking_date(Arena *arena, const Version *version);

/* The first line of its message. */
Slice looking_subject(const Version *version);

/* Adds a column for each word of `headings`. One that starts with "#" holds numbers. */
void looking_add_columns(Grid *grid, const char *headings);
