/* The query that `query` and `explain` are given, and the options that they share. */
#pragma once

#include "cli/command.h"
#include "executor/query.h"

/* clang-format off */
#define OPTIONS_FOR_QUERIES                                                                           \
    {.name = "file", .letter = 'f', .value = "FILE",                                               \
     .help = "Read the query from this file; - is standard input"},                                \
    {.name = "dataset", .value = "NAME",                                                           \
     .help = "Make a version of this dataset the default graph"},                                  \
    {.name = "version", .value = "VERSION", .help = "That version, if not the latest"},            \
    {.name = "time", .value = "DATE", .help = "Or the version that was the latest then"},          \
    {.name = "default-graph", .value = "IRI", .is_repeatable = true,                               \
     .help = "A graph or version in place of the query's FROM"},                                   \
    {.name = "named-graph", .value = "IRI", .is_repeatable = true,                                 \
     .help = "A graph or version in place of the query's FROM NAMED"},                             \
    {.name = "base", .value = "IRI", .help = "The base of relative IRIs"}
/* clang-format on */

/* Reads and plans the query. The caller frees the result. */
PreparedQuery *invocation_prepare_query(Invocation *invocation, bool is_analyzed, Error *error);
