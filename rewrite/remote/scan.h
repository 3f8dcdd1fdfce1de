/* Triple patterns on the parts of one version.
 *
 * How to say that in SPARQL depends on the whole request, so parts.c decides when it is printed.
 * Until then an empty PATTERN_DATASET holds the scan's place in the tree. */
#pragma once

#include "rewrite/planner.h"

typedef struct {
    Pattern *placeholder;
    TriplePatterns triples;
    const Slices *parts;
    const Dataset *dataset;
    double size; /* The version's triples. */
} PartsScan;

typedef LIST(PartsScan *) PartsScans;

PartsScan *scan_new(Planner *planner, TriplePatterns triples, const Slices *parts);

/* The scan that an element of a remote query stands for, or NULL. */
PartsScan *scan_find(const Planner *planner, Pattern *pattern);

/* Adds to `group` the matches of one triple pattern in any of `parts`. */
void scan_add_triple(Planner *planner, Pattern *group, TriplePattern *triple, const Slices *parts,
                     PartsForm form);
