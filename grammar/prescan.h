/* What can be told of a request from its tokens alone.
 *
 * Plain SPARQL goes to a store with its vendor extensions, which we cannot parse; the guards and
 * the choice between passing on and rewriting rest on this instead. Escapes, comments and case are
 * seen through, and what is in doubt counts as present. */
#pragma once

#include "rdf/rows.h"

typedef struct {
    bool has_form; /* SELECT, CONSTRUCT, ASK or DESCRIBE occurs; the first gives `shape`. */
    Shape shape;
    bool has_diachron; /* A DIACHRON keyword. */
    bool has_update;   /* A keyword that only updates have. */
    bool has_service;
    bool has_load;
} Prescan;

Prescan prescan_text(Slice text);
