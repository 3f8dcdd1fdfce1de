/* All that sets one store product apart. No other file asks which product it talks to. */
#pragma once

#include "base/error.h"
#include "store/dialect.h"

typedef struct {
    const char *name;
    const Dialect *dialect;

    bool is_atomic;            /* All the operations of one update request happen, or none. */
    bool is_isolated;          /* A query sees the store as it was at one moment. */
    bool has_stable_blanks;    /* A blank node has the same label in every reply. */
    bool refuses_ill_typed;    /* A literal that is not of its datatype fails the whole update. */
    bool keeps_string_type;    /* "s"^^xsd:string and "s" are two terms. */
    bool has_standard_results; /* Its result documents can be given to a client as they are. */
    size_t update_triples;     /* The most triples to spell out in one update request. */
    size_t values_rows;        /* The most rows to put in one VALUES block. */
} StoreProfile;

extern const StoreProfile STANDARD_PROFILE;
extern const StoreProfile OXIGRAPH_PROFILE;
extern const StoreProfile FUSEKI_PROFILE;
extern const StoreProfile VIRTUOSO_PROFILE;

/* Fails with ERROR_USAGE, listing the names. */
const StoreProfile *profile_find(Slice name, Error *error);
