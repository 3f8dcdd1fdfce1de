/* The difference between two sets of exact triples, and what a store must do to follow it. */
#pragma once

#include "archive/model/triple_set.h"
#include "store/profiles/profile.h"

typedef struct {
    TripleSet *removed;
    TripleSet *added;
    bool has_graphs; /* They are quads, and their rows have four columns. */

    /* Triples whose language tag changed only its case, before and after. They count for nothing,
     * but are stored again. */
    TripleSet *old_spellings;
    TripleSet *new_spellings;

    /* What leaves the store and what comes into it, once difference_plan() has run. A store may
     * hold several normalisable triples of one subject and predicate as one, so if any of them
     * changes, they all leave and those that stay come back. Where nothing can both leave and come,
     * these are `removed` and `added` themselves. */
    TripleSet *leaving;
    TripleSet *coming;
} Difference;

Difference *difference_between(const Config *config, TripleSet *before, TripleSet *after,
                               Error *error);

/* `before` must hold every normalisable triple of each subject and predicate that changed. */
bool difference_plan(Difference *difference, const Config *config, const StoreProfile *encoding,
                     TripleSet *before, Error *error);

static inline bool difference_may_overlap(const Difference *difference)
{
    return difference->leaving != difference->removed;
}

uint64_t difference_additions(const Difference *difference);
uint64_t difference_deletions(const Difference *difference);

/* Each call starts from the first triple. Close the rows before calling the same function again,
 * and before closing the difference. */
Rows *difference_added(const Difference *difference);
Rows *difference_removed(const Difference *difference);

/* Takes NULL. */
void difference_close(Difference *difference);
