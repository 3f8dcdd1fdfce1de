/* Finds how a table is laid out: its header is the first row that names every key column, and its
 * separator is the one under which there is such a row. */
#pragma once

#include "base/list.h"
#include "rdf/io/source.h"

typedef struct {
    char separator;
    uint64_t line;
    Slices names;      /* Trimmed; that of an unused column is empty. */
    LIST(size_t) keys; /* Columns, from 0, in the order of --key. */
} TableHeader;

/* `head` is the start of the table, or with `is_whole` all of it. */
bool table_header_find(Arena *arena, Slice head, bool is_whole, const FileOptions *options,
                       TableHeader *header, Error *error);
