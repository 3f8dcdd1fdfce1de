/* The options of a write, declared once for flags and for HTTP parameters. A row says where its
 * value goes, so a new option needs no other code on either side. */
#pragma once

#include "archive/commit/ingest.h"
#include "present/option.h"

#include <stddef.h>

#define LAYOUT_CHOICES "packed|snapshot|reified"

/* Rows for a command's table of options. */
/* clang-format off */
#define INTO_COMMIT(kind, member)                                                                  \
    .target = TARGET_COMMIT_OPTIONS, .type = OPTION_TYPE_##kind,                                   \
    .offset = offsetof(CommitOptions, member)
#define INTO_WRITER(kind, member)                                                                  \
    .target = TARGET_WRITER_OPTIONS, .type = OPTION_TYPE_##kind,                                   \
    .offset = offsetof(WriterOptions, member)
#define INTO_FILE(kind, member)                                                                    \
    .target = TARGET_FILE_OPTIONS, .type = OPTION_TYPE_##kind,                                     \
    .offset = offsetof(FileOptions, member)

#define OPTIONS_FOR_LABELS                                                                         \
    {.name = "label", .value = "LABEL", .may_be_empty = true, /* name_check() says why not. */     \
     .help = "Name the version; the default is v1, v2...",                                         \
     INTO_COMMIT(TEXT, label), .is_parameter = true},                                              \
    {.name = "date", .value = "DATE", .help = "Date it, as 2024-02-10 or 2024-02-10T09:30:00Z",    \
     INTO_COMMIT(DATE, date), .is_parameter = true}

#define OPTIONS_FOR_AUTHORS                                                                        \
    {.name = "message", .letter = 'm', .value = "TEXT", .may_be_empty = true,                      \
     .help = "Say what changed, or why",                                                           \
     INTO_COMMIT(TEXT, message), .is_parameter = true},                                            \
    {.name = "author", .value = "NAME", .may_be_empty = true, .help = "Say who made it",           \
     INTO_COMMIT(TEXT, author), .is_parameter = true}

#define OPTION_FOR_BRANCH                                                                          \
    {.name = "branch", .value = "NAME", .help = "Commit to this branch instead of main",           \
     INTO_COMMIT(TEXT, branch), .is_parameter = true}

#define OPTION_FOR_EXPECT                                                                          \
    {.name = "expect", .value = "VERSION", .help = "Fail unless this is the branch's head",        \
     INTO_COMMIT(TEXT, expected_head)}

#define OPTIONS_FOR_COMMITS                                                                        \
    OPTIONS_FOR_AUTHORS,                                                                           \
    OPTION_FOR_BRANCH,                                                                             \
    {.name = "depends", .value = "DATASET/VERSION", .is_repeatable = true,                         \
     .help = "Record a version that this one was made against",                                    \
     INTO_COMMIT(TEXTS, dependencies), .is_parameter = true},                                      \
    {.name = "on", .value = "BACKEND", .help = "Put a new dataset on this backend",                \
     INTO_WRITER(TEXT, backend), .is_parameter = true},                                            \
    {.name = "no-typed-changes", .help = "Keep no typed changes for a new dataset",                \
     INTO_WRITER(SWITCH, omits_typed_changes)},                                                    \
    {.name = "named-graphs", .help = "Give a new dataset named graphs",                            \
     INTO_WRITER(SWITCH, has_named_graphs), .is_parameter = true},                                 \
    {.name = "union-default", .help = "Also make its default graph the merge of all, for queries", \
     INTO_WRITER(SWITCH, is_union_default), .is_parameter = true},                                 \
    {.name = "json", .help = "Print each version as a line of JSON"}

#define OPTIONS_FOR_FILES                                                                          \
    {.name = "layout", .value = "LAYOUT", .choices = LAYOUT_CHOICES,                               \
     .help = "Store a new dataset in this layout",                                                 \
     INTO_WRITER(LAYOUT, layout), .is_parameter = true},                                           \
    {.name = "format", .value = "FORMAT", .choices = "turtle|ntriples|nquads|trig|rdfxml|csv|tsv", \
     .help = "Expect this syntax, whatever the file's extension",                                  \
     INTO_FILE(FORMAT, format)},                                                                   \
    {.name = "base", .value = "IRI", .help = "Resolve relative IRIs against this",                 \
     INTO_FILE(TEXT, base), .is_parameter = true},                                                 \
    {.name = "encoding", .value = "NAME", .help = "Read a file that is not Unicode as this",       \
     INTO_FILE(TEXT, encoding), .is_parameter = true},                                             \
    {.name = "graph", .value = "IRI", .help = "Take, or replace, only this graph or \"default\"",   \
     INTO_FILE(TEXT, graph)},                                                                      \
    {.name = "merge-graphs", .help = "Take all the graphs of the file as one",                     \
     INTO_FILE(SWITCH, merge_graphs), .is_parameter = true},                                       \
    {.name = "allow-empty", .help = "Accept a file without triples",                               \
     INTO_FILE(SWITCH, allow_empty), .is_parameter = true},                                        \
    {.name = "strict", .help = "Refuse a file that would give a warning",                          \
     INTO_FILE(SWITCH, is_strict)},                                                                \
    {.name = "key", .value = "COLUMNS", .help = "Read a table; these columns identify a row",      \
     INTO_FILE(TEXT, key), .is_parameter = true},                                                  \
    {.name = "separator", .value = "CHARACTER", .help = "Say what parts the table's columns",      \
     INTO_FILE(TEXT, separator), .is_parameter = true}
/* clang-format on */

/* All those rows, and then {0}. */
extern const Option write_options[];

/* Puts `value` into `target`, which is the struct that the option names. A switch is turned on.
 * False if the value is not a date, or a layout, where the option takes one. */
bool write_option_store(Arena *arena, const Option *option, Slice value, void *target);
