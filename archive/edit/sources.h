/* Where the solutions of an update's WHERE clause took their literals from, so that a copy can be
 * given the spelling that was committed. */
#pragma once

#include "archive/read/history.h"

typedef struct LiteralSources LiteralSources;

/* Blank nodes and sequence paths hide the subject of a literal, so this spells them out with
 * variables wherever that changes no solution. The default graph of `where` is the merge of
 * `default_graphs`. */
LiteralSources *sources_gather(Arena *arena, Pattern *where, Terms default_graphs);

typedef struct {
    Triple shown;
    Terms graphs; /* It may be in each of these, which may be ANY_GRAPH. */
    const Dataset *dataset;
    const Version *version; /* NULL for the working copy. */
} LiteralSource;

typedef LIST(LiteralSource) SourceList;

/* The triples that may have given one solution the value of `variable`, if a store may normalise
 * it. Some of them may not exist. */
SourceList sources_find(const LiteralSources *sources, const History *history,
                        const InlineData *solutions, size_t row, const Term *variable);
