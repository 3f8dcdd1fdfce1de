/* The axioms of ontology versions, for UNDER: fetched once and then shared by the whole process. */
#pragma once

#include "executor/query.h"

typedef struct AxiomSet AxiomSet;

/* The sets that one query uses. Set the first four fields, and leave the rest zero. */
typedef struct {
    Runtime *runtime;
    Task *task;
    const Catalog *catalog;
    Arena *arena;
    LIST(AxiomSet *) held;
    size_t fetched; /* The bytes of those that the cache lacked, which share one memory limit. */
} AxiomLoan;

/* An AxiomSource whose context is an AxiomLoan. The triples live until axioms_return(). */
const Triples *axioms_borrow(void *loan, const Dataset *dataset, const Version *version,
                             Error *error);

void axioms_return(AxiomLoan *loan);
