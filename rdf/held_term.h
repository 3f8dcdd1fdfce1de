/* A term that owns its bytes, for a reader that must remember one from piece to piece. It reuses
 * its memory. Start with {0}, which is TERM_NONE. */
#pragma once

#include "rdf/term.h"

typedef struct {
    Term term;
    Buffer bytes;
} HeldTerm;

/* `term` must not point into `held`. */
void held_term_set(HeldTerm *held, const Term *term);

/* A blank node that has no label of its own, as rdf/syntax/decoder.h describes. Counts `counter`
 * up. */
void held_term_set_fresh(HeldTerm *held, uint64_t *counter);

void held_term_free(HeldTerm *held);
