#include "rdf/held_term.h"

#include <inttypes.h>
#include <stdio.h>

void held_term_set(HeldTerm *held, const Term *term)
{
    /* A copy of one term. The maximum is set here because a HeldTerm starts as {0}. */
    held->bytes.maximum = BUFFER_UNBOUNDED;
    buffer_clear(&held->bytes);
    buffer_append(&held->bytes, term->value);
    buffer_append(&held->bytes, term->datatype);
    buffer_append(&held->bytes, term->language);
    const char *value = buffer_slice(&held->bytes).data;
    const char *datatype = value + term->value.length;
    held->term = (Term){term->kind,
                        {value, term->value.length},
                        {datatype, term->datatype.length},
                        {datatype + term->datatype.length, term->language.length}};
}

void held_term_set_fresh(HeldTerm *held, uint64_t *counter)
{
    char label[24];
    snprintf(label, sizeof label, "-%" PRIu64, ++*counter);
    Term term = term_blank(slice_of(label));
    held_term_set(held, &term);
}

void held_term_free(HeldTerm *held)
{
    buffer_free(&held->bytes);
}
