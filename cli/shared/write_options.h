/* What the commands that write to an archive share: their options, and how they report. */
#pragma once

#include "archive/commit/ingest.h"
#include "cli/command.h"
#include "present/write_options.h"

/* clang-format off */
#define OPTIONS_FOR_GARBAGE_COLLECTION                                                                       \
    {.name = "now", .help = "Remove unused graphs at once; a running query may then go wrong"},    \
    {.name = "no-wait", .help = "Leave unused graphs for the dataset's next writer to remove"}
/* clang-format on */

/* Opens the writer of the dataset that the first argument names. */
Writer *invocation_open_writer(Invocation *invocation, WriterOptions options, Error *error);

/* From OPTIONS_FOR_COMMITS, for a command that may make the dataset. */
WriterOptions invocation_writer_options(const Invocation *invocation);
CommitOptions invocation_commit_options(const Invocation *invocation);

/* The same for a command with OPTIONS_FOR_LABELS, whose values it checks. */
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
