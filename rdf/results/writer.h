/* Writes an answer piece by piece, in constant memory, by appending to a buffer that the caller
 * may empty between calls.
 *
 * What the format cannot hold, such as a control character in XML, is ERROR_NOT_ACCEPTABLE and
 * names a format that can. A blank node's label may be any text. */
#pragma once

#include "rdf/format.h"

typedef struct ResultWriter ResultWriter;

/* Fails unless format_holds(), or it is a graph and format_holds_graphs(). `variables` is copied;
 * of a graph's only the number matters, as four make quads, which no syntax of one graph takes.
 * `prefixes`, which may be NULL, are declared and used in Turtle, and must outlive the writer. */
ResultWriter *result_writer_new(Format format, Shape shape, const Slices *variables,
                                const Prefixes *prefixes, Error *error);

/* Appends from `rows` until `out` holds `size` bytes (STEP_ROW: call again) or the answer is
 * written (STEP_END). A row that fails, also by overflowing `out`, leaves nothing of itself there.
 */
Step result_writer_fill(ResultWriter *writer, Rows *rows, Buffer *out, size_t size, Error *error);

/* Takes NULL. */
void result_writer_free(ResultWriter *writer);
