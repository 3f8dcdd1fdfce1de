/* What the archive asks of single triples. */
#pragma once

#include "rdf/rows.h"

/* As the graph of a key that looks triples up: every graph. TERM_NONE is the default graph alone.
 */
#define ANY_GRAPH term_variable(SLICE("graph"))

static inline bool triple_has_blank_node(const Triple *triple)
{
    return triple->subject.kind == TERM_BLANK || triple->object.kind == TERM_BLANK ||
           triple->graph.kind == TERM_BLANK;
}

/* Text that is equal just for equal terms. A term of a triple may be TERM_NONE. */
Slice triple_key(Arena *arena, const Triple *triple);

Triple triple_copy(Arena *arena, const Triple *triple);

/* Whether RDF allows each term where it stands. */
bool triple_is_well_formed(const Triple *triple);
