/* The rows of CSV text, through libcsv, with their line numbers. Cells are not trimmed, and rows
 * whose cells are all empty are left out. */
#pragma once

#include "base/list.h"
#include "rdf/syntax/decoder.h"

/* During the call, the decoder's line is where the row starts. */
typedef bool CsvRowTaker(void *context, const Slices *cells, Error *error);

Decoder *csv_reader_new(char separator, CsvRowTaker *take, void *context);

/* Makes a quote a character like any other, as it is in what `paste` and `git log` write. The text
 * must hold no NUL. */
void csv_reader_ignore_quotes(Decoder *decoder);
