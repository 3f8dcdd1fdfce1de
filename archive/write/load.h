/* Filling graphs that have new random names, which mean nothing until a fenced update registers
 * them. No other graph may be filled this way, as a bulk load cannot be fenced. */
#pragma once

#include "archive/write/batch.h"

/* What the loaded triples were seen to hold. */
typedef struct {
    bool has_blank_nodes;
    bool has_surrogates;
    bool has_side_records;
    bool has_doubles;
} Traits;

void traits_note(Traits *traits, const Triple *stored);

/* Adds what the dictionary says of a version; and the reverse. */
void traits_inherit(Traits *traits, const Version *version);
void traits_record(Arena *arena, const Traits *traits, Version *version);

/* Loads one triple as it stands. */
bool load_triple(Writer *writer, Slice graph, const Triple *stored, Error *error);

/* Load the stored form of exact triples; their side records, or one for each if `is_forced`; or
 * both. `graph` is the graph of the triples in each case. `traits` may be NULL. */
bool load_stored(Writer *writer, Slice graph, TripleSet *lines, Traits *traits, Error *error);
bool load_side_records(Writer *writer, Slice graph, TripleSet *lines, bool is_forced, Error *error);
bool load_exact(Writer *writer, Slice graph, TripleSet *lines, Traits *traits, Error *error);
