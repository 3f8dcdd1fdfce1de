/* Triples spelled out for an update operation. They are written as briefly as SPARQL allows, since
 * parsing the text can take a store longer than storing what it says. */
#pragma once

#include "base/map.h"
#include "rdf/term.h"

typedef struct {
    bool uses_prefixes;
    Buffer prologue; /* The PREFIX declarations, to go before the operation. */
    Buffer triples;
    Slice subject; /* Of the last triple. */
    Map prefixes;  /* From a namespace to the name of its prefix. */
    Arena arena;
} TripleBlock;

TripleBlock triple_block_new(bool uses_prefixes);

/* Takes a triple as the store has it. Those of one subject are best kept together. */
void triple_block_add(TripleBlock *block, const Triple *stored);

/* Leaves it empty, and ready for more. */
void triple_block_free(TripleBlock *block);
