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
} VersionFlags;

void version_flags_note(VersionFlags *flags, const Triple *stored);

/* Adds what the dictionary says of a version; and the reverse. */
void version_flags_inherit(VersionFlags *flags, const Version *version);
void version_flags_record(Arena *arena, const VersionFlags *flags, Version *version);

/* Load the stored form of exact triples; their side records, or one for each if `is_forced`; or
 * both. `graph` is the graph of the triples in each case. `traits` may be NULL. */
bool load_stored(WriteBatch *batch, Slice graph, TripleSet *lines, VersionFlags *flags,
                 Error *error);
bool load_side_records(WriteBatch *batch, Slice graph, TripleSet *lines, bool is_forced,
                       Error *error);
bool load_exact(WriteBatch *batch, Slice graph, TripleSet *lines, VersionFlags *flags,
                Error *error);
