/* What a term means: its value, and SPARQL's rules for comparing values. */
#pragma once

#include "rdf/xsd/temporal.h"

/* In the order of ORDER BY, which sorts the last three together by their text. */
typedef enum {
    VALUE_NONE,
    VALUE_BLANK,
    VALUE_IRI,
    VALUE_NUMBER,
    VALUE_BOOLEAN,
    VALUE_TEMPORAL,
    VALUE_DURATION,
    VALUE_STRING,
    VALUE_TAGGED,
    VALUE_OTHER, /* Of an unknown datatype, or not of its own. */
} ValueKind;

/* An XSD datatype whose values we know. */
typedef struct {
    Slice iri;
    ValueKind kind;
    NumberType number_type;
    Fields fields;
    const char *least; /* The bounds of a type derived from xsd:integer; either may be NULL. */
    const char *most;
} Datatype;

/* It points into its term, and into the arena that it was read with. */
typedef struct {
    ValueKind kind;
    const Term *term;
    const Datatype *datatype; /* NULL if unknown; set even if the literal is not of it. */
    union {
        Number number;
        bool boolean;
        Temporal temporal;
        Duration duration;
    };
} Value;

typedef enum {
    TRUTH_FALSE,
    TRUTH_TRUE,
    TRUTH_ERROR,
} Truth;

const Datatype *datatype_find(Slice iri);

Value value_of(Arena *arena, const Term *term);

/* The shortest lexical form of a literal's value; any other term's own text. */
Slice value_format(Arena *arena, const Value *value);

/* The effective boolean value. */
Truth value_truth(const Value *value);

/* The operator "=". */
Truth value_equal(const Value *a, const Value *b);

/* The operators "<" and ">". */
Comparison value_compare(const Value *a, const Value *b);

/* The order of ORDER BY, MIN and MAX, which holds between any two terms. */
Comparison value_order(const Value *a, const Value *b);

/* Values whose ranks differ are ordered as their ranks are, which is much faster to tell. */
typedef struct {
    ValueKind kind;
    double size;
} Rank;

Rank value_rank(const Value *value);
Comparison rank_order(Rank a, Rank b);
