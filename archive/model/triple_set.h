/* A set of exact triples, sorted, and on disk if it is large.
 *
 * Each triple is a line: its canonical N-Triples or N-Quads, which is its key, and then, if its
 * language tag is not in lower case, a tab and the tag. A set has one line for each key. */
#pragma once

#include "archive/model/triple.h"
#include "config/config.h"
#include "rdf/rows.h"
#include "rdf/sink.h"

typedef struct TripleSet TripleSet;

/* These share out the setting `limits.sort_memory`: a commit has three sets that hold a whole
 * version at most, and several that hold a part of one. */
TripleSet *triple_set_new_whole(const Config *config);
TripleSet *triple_set_new(const Config *config);

/* Takes NULL. */
void triple_set_free(TripleSet *lines);

/* All adding comes before any reading. */
bool triple_set_add_line(TripleSet *lines, Slice line, Error *error);
bool triple_set_add(TripleSet *lines, const Triple *triple, Error *error);
bool triple_set_add_all(TripleSet *lines, TripleSet *others, Error *error);
TripleSink triple_set_sink(TripleSet *lines);

/* How many were added, repeats included. */
uint64_t triple_set_count(const TripleSet *lines);

/* A set has one reading position. A line is valid until the next call. */
Step triple_set_next(TripleSet *lines, Slice *line, Error *error);

/* Gives every triple to `sink`, from the first. */
bool triple_set_each(TripleSet *lines, TripleSink sink, Error *error);

/* The same as rows, which free the set when they are closed if they own it. */
Rows *triple_set_rows(TripleSet *lines, bool is_owned, bool has_graphs);

/* A place in a set, for walking several side by side. */
typedef struct {
    TripleSet *lines;
    bool has_line;
    Slice line;
    Slice key;
} Cursor;

bool cursor_start(Cursor *cursor, TripleSet *lines, Error *error);
bool cursor_advance(Cursor *cursor, Error *error);

/* Orders two cursors by key; one at its end comes last. */
int cursor_compare(const Cursor *a, const Cursor *b);

/* Advances to `key` or past it, and says which. */
bool cursor_seek(Cursor *cursor, Slice key, bool *is_found, Error *error);

/* Adds `base`, less `removed`, plus `added` to `result`. A triple that stays keeps its spelling. */
bool triple_set_apply(TripleSet *base, TripleSet *removed, TripleSet *added, TripleSet *result,
                      Error *error);

#define LONGEST_LINE GIB

void line_write(Buffer *out, const Triple *triple);
Slice line_key(Slice line);
bool line_parse(Arena *arena, Slice line, Triple *triple, Error *error);
bool language_has_capital(Slice tag);
