/* Where the solutions of an update's WHERE clause took their literals from, so that a copy can be
 * given the spelling that was committed. */
#pragma once

#include "archive/read/history.h"

typedef struct Sources Sources;

/* Blank nodes and sequence paths hide the subject of a literal, so this spells them out with
 * variables wherever that changes no solution. */
Sources *sources_gather(Arena *arena, Pattern *where);

typedef struct {
    Triple shown;
    const Dataset *dataset;
    const Version *version; /* NULL for the update's default graph. */
} Source;

typedef LIST(Source) SourceList;

/* The triples that may have given one solution the value of `variable`, if a store may respell it.
 * Some of them may not exist. */
SourceList sources_find(const Sources *sources, const History *history, const InlineData *solutions,
                        size_t row, const Term *variable);
