/* The typed change that stands for one added or removed triple in a change set. */
#pragma once

#include "rdf/term.h"

/* The local name of its type under CO, such as "Add_Label". */
Slice simple_change_type(const Triple *triple, bool is_addition);

/* What follows the change set's IRI in that of a simple change. */
#define ADDITION_SEGMENT "/add/"
#define DELETION_SEGMENT "/delete/"
#define COMPLEX_SEGMENT "/complex/" /* And in that of a complex one. */

enum {
    TRIPLES_PER_CHANGE = 5 /* At most. */
};

/* The triples that describe it in the change set's graph, with exact terms. Returns how many there
 * are: a change to the default graph has no dq:graph. */
size_t simple_change_describe(Arena *arena, Slice change_set, const Triple *triple,
                              bool is_addition, Triple statements[TRIPLES_PER_CHANGE]);

/* Its IRI, from the change set's and the exact triple. */
Slice simple_change_iri(Arena *arena, Slice change_set, const Triple *triple, bool is_addition);
