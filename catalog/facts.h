/* Triples of a dictionary, by subject. Private to catalog/. */
#pragma once

#include "base/map.h"
#include "catalog/dataset.h"

/* Start with {0}. */
typedef struct {
    Arena arena;
    Map subjects;    /* To Properties. */
    Map change_sets; /* From the new version's IRI to the Slices of the change sets that name it. */
} Facts;

/* Copies the triple. */
void facts_add(Facts *facts, Slice subject, Slice predicate, const Term *object);

/* Never NULL. */
const Properties *facts_about(const Facts *facts, Slice subject);
const Slices *facts_change_sets_to(const Facts *facts, Slice version);

void facts_free(Facts *facts);

/* The first object's text; empty if there is none. */
Slice properties_text(const Properties *properties, const char *predicate);

/* Whether the first object is a whole number. */
bool properties_number(const Properties *properties, const char *predicate, uint64_t *number);

/* True for "true" and, as Virtuoso writes it, "1". */
bool text_is_true(Slice text);
