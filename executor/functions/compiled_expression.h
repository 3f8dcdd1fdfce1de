/* An expression made ready to be evaluated on many rows. */
#pragma once

#include "executor/functions/function.h"
#include "grammar/tree.h"

/* Plans and expressions are run by recursion, and a thread's stack holds this many levels. */
#define DEEPEST_RECURSION 2000

typedef struct CompiledExpression CompiledExpression;

/* Terms that stand in for variables which a row leaves unbound, as within EXISTS. */
typedef struct {
    const Slices *variables;
    const Term *terms;
} Substitution;

/* The variable's term, or NULL if it has none. Takes NULL. */
const Term *substitution_find(const Substitution *substitution, Slice variable);

/* What an expression is evaluated on. */
typedef struct {
    Environment *environment;
    Arena *arena; /* For the result, which may also point into the row. */
    const Term *row;
    const Substitution *outer;
    uint64_t solution; /* A number that no other solution has, for BNODE(). */

    /* Decides an EXISTS when the expression comes to it. */
    bool (*test)(void *context, size_t index, bool *exists, Error *error);
    void *context;
} Evaluation;

/* For rows with these `columns`. A variable among `tests` stands for that EXISTS. Fails on a
 * function that we do not have. The expression lives in `arena`, and must also be closed. */
CompiledExpression *expression_compile(Arena *arena, const Expression *expression,
                                       const Slices *columns, const Slices *tests, Error *error);
void compiled_close(CompiledExpression *compiled);

/* What SPARQL calls an error gives TERM_NONE, or a condition that does not hold. These fail only
 * when the whole query must. */
bool compiled_evaluate(CompiledExpression *compiled, const Evaluation *evaluation, Term *result,
                       Error *error);
bool compiled_test(CompiledExpression *compiled, const Evaluation *evaluation, bool *holds,
                   Error *error);
