/* All that sets one store product apart. No other file asks which product it talks to.
 *
 * To add a product, write its profile in profile.c and list it in PRODUCT_PROFILES there. Its
 * Dialect may be one of dialect.c, or a new one. */
#pragma once

#include "base/error.h"
#include "store/profiles/dialect.h"

/* Where a store may take writes: its query address, with `ending` replaced by `replacement`. */
typedef struct {
    const char *ending; /* NULL ends a list. */
    const char *replacement;
} AddressGuess;

/* Text by which a product's replies say what the SPARQL protocol has no way to. Every product's
 * signs are looked for in every reply: a failure may come before the product is detected, and a web
 * server in front of it may keep it from being detected at all. */
typedef enum {
    SIGN_DEADLOCK,        /* In an error: the request was rolled back to end a deadlock. */
    SIGN_TIMEOUT,         /* In an error: the store's own time limit ended the query. */
    SIGN_SORT_LIMIT,      /* In an error: there are too many rows to sort, */
    SIGN_SORT_LIMIT_ROWS, /* and the most that it sorts follows this. */
    SIGN_QUERY_ECHO,      /* In an error: the rest only repeats the query. */
    SIGN_STATE_HEADER, /* A header with an SQLSTATE, which may tell of failure under status 200. */
    SIGN_ROW_LIMIT_HEADER, /* A header that says at how many rows the result was cut. */
    SIGN_FILLER_COLUMN,    /* The one column that it gives a SELECT * without variables. */
    SIGN_TOTAL,
} ReplySign;

/* A datatype whose literals a store converts to native values, failing or keeping something else
 * where it cannot. All but the safe forms are stored under a surrogate datatype. */
typedef struct {
    Slice datatype;         /* Empty ends a list. */
    const char *safe_forms; /* A POSIX extended regular expression; NULL if no form is safe. */
} ConvertedDatatype;

typedef struct {
    const char *name;
    const Dialect *dialect;

    bool is_atomic;            /* All the operations of one update request happen, or none. */
    bool is_isolated;          /* A query sees the store as it was at one moment. */
    bool has_stable_blanks;    /* A blank node has the same label in every reply. */
    bool keeps_string_type;    /* "s"^^xsd:string and "s" are two terms. */
    bool normalises_literals;  /* Lexical forms of a value, such as 1.50 and 1.5, are one term. */
    bool merges_derived_types; /* "5"^^xsd:int is 5. */
    bool merges_equal_values;  /* 1, 1.0 and 1e0 on one subject and predicate are one triple. */
    bool rounds_values;        /* It keeps 15 places of a decimal, and 6 of a second. */
    bool resolves_iris;        /* Its SPARQL parser removes the segments "." and "..". */
    /* What it does to terms is unknown. A commit then reads them back, and `verify` allows for any
     * normal form that is known of another product. Clear it once the fields above say all that
     * the store does to tests/archives/literals.ttl. */
    bool is_unmeasured;
    bool keeps_decimal_scale;   /* 1.50 and 1.5 are two stored terms, but both read as 1.5. */
    bool has_slow_templates;    /* INSERT {constants} WHERE {} costs far more than INSERT DATA. */
    bool has_slow_transactions; /* Writes run one at a time, and even the smallest is slow. */
    bool has_slow_parser;       /* An update costs by its length, so prefixed names pay. */
    bool cuts_graphs;           /* It cuts a long CONSTRUCT or DESCRIBE without any sign. */
    bool has_standard_results;  /* Its result documents can be given to a client as they are. */
    /* NULL for none. Part of the term encoding, and so of the storage format. */
    const ConvertedDatatype *converted_datatypes;

    size_t update_triples; /* The most triples to write out in one update request. */
    size_t values_rows;    /* The most rows to put in one VALUES block. */

    /* Its replies have this header, whose value starts with `header_mark`. Behind a web server that
       hides that, its JSON results start with `body_mark`. */
    const char *header;
    const char *header_mark;
    const char *body_mark;
    const char *signs[SIGN_TOTAL]; /* NULL where it has none. */

    bool takes_direct_post; /* Else queries and updates go as forms. */
    bool has_sound_tsv; /* Its TSV, which is faster than JSON, is exact and shows every failure. */
    const AddressGuess *updates;      /* Tried in turn, as are */
    const AddressGuess *graph_stores; /* these. */
    bool loads_quads;                 /* Its Graph Store takes N-Quads; else one graph at a time. */
    size_t load_size;                 /* The bytes in one batch for its Graph Store. */
    const char *bulk_parameter;       /* Makes a load of `bulk_triples` or more faster. */
    size_t bulk_triples;

    /* One in this many smaller loads goes that way too. Oxigraph steps over every deleted triple
       that is still in its write buffer, so commits get ever slower; a bulk load empties that. */
    size_t bulk_interval;
} StoreProfile;

extern const StoreProfile STANDARD_PROFILE;
extern const StoreProfile OXIGRAPH_PROFILE;
extern const StoreProfile FUSEKI_PROFILE;
extern const StoreProfile VIRTUOSO_PROFILE;

/* That of the store which store/local/ runs. */
extern const StoreProfile *const LOCAL_PROFILE;

/* Fails with ERROR_USAGE, listing the names. */
const StoreProfile *profile_find(Slice name, Error *error);

/* The products that can be detected; NULL ends the list. */
extern const StoreProfile *const PRODUCT_PROFILES[];

/* The part of `text` that is some product's sign of this kind; empty if there is none. */
Slice sign_find(ReplySign sign, Slice text);
