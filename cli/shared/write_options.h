/* What the commands that write to an archive share: their options, and how they report. */
#pragma once

#include "archive/commit/ingest.h"
#include "cli/command.h"

#define LAYOUT_CHOICES "packed|snapshot|reified"

/* Rows for a command's table of options. */
/* clang-format off */
#define OPTIONS_FOR_LABELS                                                                         \
    {.name = "label", .value = "LABEL", .may_be_empty = true, /* name_check() says why not. */     \
     .help = "Name the version; the default is v1, v2..."},                                        \
    {.name = "date", .value = "DATE", .help = "Date it, as 2024-02-10 or 2024-02-10T09:30:00Z"}

#define OPTIONS_FOR_AUTHORS                                                                        \
    {.name = "message", .letter = 'm', .value = "TEXT", .may_be_empty = true,                      \
     .help = "Say what changed, or why"},                                                          \
    {.name = "author", .value = "NAME", .may_be_empty = true, .help = "Say who made it"}

#define OPTION_FOR_BRANCH                                                                          \
    {.name = "branch", .value = "NAME", .help = "Commit to this branch instead of main"}

#define OPTION_FOR_EXPECT                                                                          \
    {.name = "expect", .value = "VERSION", .help = "Fail unless this is the branch's head"}

#define OPTIONS_FOR_COMMITS                                                                        \
    OPTIONS_FOR_AUTHORS,                                                                           \
    OPTION_FOR_BRANCH,                                                                             \
    {.name = "depends", .value = "DATASET/VERSION", .is_repeatable = true,                         \
     .help = "Record a version that this one was made against"},                                   \
    {.name = "on", .value = "BACKEND", .help = "Put a new dataset on this backend"},               \
    {.name = "no-typed-changes", .help = "Keep no typed changes for a new dataset"},               \
    {.name = "json", .help = "Print each version as a line of JSON"}

#define OPTIONS_FOR_FILES                                                                          \
    {.name = "layout", .value = "LAYOUT", .choices = LAYOUT_CHOICES,                               \
     .help = "Store a new dataset in this layout"},                                                \
    {.name = "format", .value = "FORMAT", .choices = "turtle|ntriples|nquads|trig|rdfxml|csv|tsv", \
     .help = "Expect this syntax, whatever the file's extension"},                                 \
    {.name = "base", .value = "IRI", .help = "Resolve relative IRIs against this"},                \
    {.name = "encoding", .value = "NAME", .help = "Read a file that is not Unicode as this"},      \
    {.name = "graph", .value = "IRI", .help = "Take only this graph of the file, or \"default\""}, \
    {.name = "merge-graphs", .help = "Take all the graphs of the file as one"},                    \
    {.name = "allow-empty", .help = "Accept a file without triples"},                              \
    {.name = "strict", .help = "Refuse a file that would give a warning"},                         \
    {.name = "key", .value = "COLUMNS", .help = "Read a table; these columns identify a row"},     \
    {.name = "separator", .value = "CHARACTER", .help = "Say what parts the table's columns"}

#define OPTIONS_FOR_GARBAGE_COLLECTION                                                                       \
    {.name = "now", .help = "Remove unused graphs at once; a running query may then go wrong"},    \
    {.name = "no-wait", .help = "Leave unused graphs for the dataset's next writer to remove"}
/* clang-format on */

/* Opens the writer of the dataset that the first argument names. */
Writer *invocation_open_writer(Invocation *invocation, WriterOptions options, Error *error);

/* From OPTIONS_FOR_COMMITS, for a command that may make the dataset. */
WriterOptions invocation_writer_options(const Invocation *invocation);
CommitOptions invocation_commit_options(const Invocation *invocation);

/* The same with OPTIONS_FOR_LABELS and OPTION_FOR_EXPECT, for a command that makes one version. */
bool invocation_version_options(const Invocation *invocation, CommitOptions *options, Error *error);

/* Opens the writer of a command that takes a dataset and then files. It does not make a dataset
 * whose name looks like a file's. */
Writer *invocation_open_file_writer(Invocation *invocation, Error *error);

bool date_option_parse(Slice text, Instant *date, Error *error);

/* From OPTIONS_FOR_FILES. */
FileOptions invocation_file_options(const Invocation *invocation);

void file_report_print(const FileReport *report);
void commit_result_print(const Invocation *invocation, const CommitResult *result);

/* Removes the graphs that were retired, as OPTIONS_FOR_GARBAGE_COLLECTION say, if all went well so
 * far. Closes the writer in any case. */
bool invocation_collect_garbage(Invocation *invocation, Writer *writer, bool ok, Error *error);
