/* Tables as graphs, as docs/files.md defines: a row is a subject, a column is a predicate, and a
 * cell is a string. */
#pragma once

#include "base/sorter.h"
#include "base/spool.h"
#include "rdf/io/input.h"
#include "rdf/vocabulary.h"

/* Said of a column, beside its rdfs:label. Both count from 1. */
#define TABLE_POSITION DQ "columnNumber"
#define TABLE_KEY_POSITION DQ "keyNumber"

/* Finds the separator and the header in the input's first text. */
Decoder *table_reader_new(Input *input, QuadListener listener, Error *error);

/* Writes the table that `lines` of N-Triples hold, with its rows in the order of their keys. */
bool table_write(Sorter *lines, char separator, Spool *out, Error *error);
