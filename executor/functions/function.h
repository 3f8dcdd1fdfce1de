/* SPARQL's functions and operators, on arguments that are already evaluated. */
#pragma once

#include "base/clock.h"
#include "executor/budget.h"
#include "executor/functions/identity.h"
#include "executor/functions/value.h"
#include "grammar/builtin.h"

/* What all the expressions of one query share. */
typedef struct {
    Budget budget;
    Identity identity;
    Slice base;
    Instant now;
    Slice blank_scope; /* For the blank nodes that the query makes. */
    uint64_t blanks;   /* How many numbers were given out for them. */
} Environment;

typedef struct Regex Regex;

/* A function gives NO_VALUE for what SPARQL calls an error. One that must stop the whole query also
 * sets `has_failed` and `error`. */
typedef struct {
    Builtin builtin;
    const Term *arguments; /* None is NO_VALUE. */
    size_t count;
    const Datatype *target; /* Of a cast. */
    Regex **regex;          /* The pattern that this place in the query compiled last. */
    uint64_t solution;      /* Differs from one solution to the next. */
    Environment *environment;
    Arena *arena; /* For the result. */
    bool has_failed;
    Error *error;
} Call;

typedef Term Function(Call *call);

#define NO_VALUE ((Term){0})

static inline bool is_plain_string(const Term *term)
{
    return term->kind == TERM_LITERAL && !term->datatype.length && !term->language.length;
}

/* With or without a language. */
static inline bool is_string(const Term *term)
{
    return term->kind == TERM_LITERAL && !term->datatype.length;
}

/* Whether a result of `size` bytes is within the memory limit; if not, the call has failed. */
static inline bool call_reserve(Call *call, size_t size)
{
    call->has_failed = call->has_failed || !budget_check(&call->environment->budget,
                                                         call->arena->size + size, call->error);
    return !call->has_failed;
}

/* operator.c */
Function function_equal, function_same_term, function_compare, function_arithmetic, function_not,
    function_of_number;

/* term.c */
Function function_str, function_lang, function_datatype, function_iri, function_bnode,
    function_strlang, function_strdt, function_is_kind, function_uuid, function_rand, function_now,
    function_of_temporal, function_record, function_attribute, function_held_as;

/* text.c */
Function function_strlen, function_substr, function_change_case, function_search, function_concat,
    function_encode_for_uri, function_lang_matches, function_hash;

/* regex.c */
Function function_regex, function_replace;
void regex_free(Regex *regex);

/* cast.c */
Function function_cast;
