/* The state of verifying one version, and the steps that its checks share. Private to verify*.c. */
#pragma once

#include "archive/read/version_reader.h"

typedef struct {
    VersionReader reader;
    const StoreProfile *profile;
    const StoreProfile *encoding;
    const Version *version; /* Or the state of one graph. */
    const Term *graph;      /* The name that each fault starts with, or NULL. */
    TripleSet *exact;       /* The version's triples, as export gives them. */
    Arena *arena;
    Slices *faults;
} Audit;

void audit_report(Audit *audit, Slice fault);
#define REPORT(audit, ...) audit_report(audit, arena_format((audit)->arena, __VA_ARGS__))

/* Takes the failure of a check on data at hand as a fault of the version. */
bool audit_take_failure(Audit *audit, bool has_passed, Error *error);

/* Reports `what`, and then the start of a triple's line. */
void audit_report_line(Audit *audit, const char *what, Slice line);

/* Adds the stored form of exact triples to `stored`. */
bool audit_encode(const Audit *audit, TripleSet *exact, TripleSet *stored, Error *error);

/* Gives `sink` all of one graph, with every digit of each double. */
bool audit_read_graph(const Audit *audit, Slice graph, TripleSink sink, Error *error);

/* Reports a line that `holder` lacks, and one that it should not have; either may be empty. */
void audit_report_gaps(Audit *audit, const char *holder, Slice missing, Slice surplus);

/* Compares stored triples with what the store holds, and reports so. */
bool audit_compare(Audit *audit, TripleSet *given, TripleSet *held, const char *holder,
                   Error *error);

/* verify_triples.c: for a version of one graph or a state. Leaves its triples in `audit->exact`. */
bool audit_triples(Audit *audit, Error *error);

/* verify_changes.c. The first is for a version of one graph. The second is for a state, whose
 * changes it adds to `quads`; the third then checks its version against those of all new states.
 * `parent` is that version's. */
bool audit_change_set(Audit *audit, Error *error);
bool audit_state_changes(Audit *audit, const Version *parent, Difference *quads, Error *error);
bool audit_quad_changes(Audit *audit, const Difference *quads, Error *error);
