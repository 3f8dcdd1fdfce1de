#include "executor/operators/exists.h"

#include "base/memory.h"
#include "executor/operators/correlation.h"
#include "executor/tables/matcher.h"

#include <stdlib.h>

/* The rows of a separable node, ready to be searched for the outer row. */
typedef struct {
    Table table;
    Matcher *matcher;
    MatchCursor search;
} MaterialisedSubplan;

struct Exists {
    Execution *execution;
    const ExistsTest *test;
    const Exists *outer;
    Bindings bindings;
    Correlations correlations;
    const Correlation *root;
    ColumnMap from_row; /* Of the variables that the root reads. */
    Term *terms;        /* Their values in the row under test. */
    Substitution substitution;
    LIST(MaterialisedSubplan *) subplans;
    LIST(Exists *) inner;
    RowSet decided;      /* The terms for which the plan was run, */
    LIST(bool) verdicts; /* and what came of it. */
    Arena arena;
    Arena scratch;
    size_t held;
};

static Exists *exists_new(Operator *owner, const ExistsTest *test, const Slices *variables,
                          Bindings bindings)
{
    Exists *exists = memory_allocate(1, sizeof *exists);
    *exists = (Exists){owner->execution, test, owner->demand.exists, bindings,
                       .correlations = {.arena = &exists->arena}};
    slices_add_all(&exists->arena, &exists->correlations.outer, variables);
    if (exists->outer) {
        slices_add_all(&exists->arena, &exists->correlations.outer, &exists->outer->root->reads);
    }
    exists->root = correlation_of(&exists->correlations, test->plan);
    exists->from_row = columns_find(&exists->arena, &exists->root->reads, variables);
    exists->terms = ARENA_ARRAY(&exists->arena, Term, exists->root->reads.count + 1);
    exists->substitution = (Substitution){&exists->root->reads, exists->terms};
    exists->decided = row_set_new(&owner->execution->environment);
    /* Literals that join as one may still get two verdicts, by STR() or DATATYPE(). */
    exists->decided.identity = IDENTITY_TERM;
    return exists;
}

static void exists_free(Exists *exists)
{
    for (size_t i = 0; i < exists->inner.count; i++) {
        exists_free(exists->inner.items[i]);
    }
    for (size_t i = 0; i < exists->subplans.count; i++) {
        matcher_free(exists->subplans.items[i]->matcher);
        table_free(&exists->subplans.items[i]->table);
    }
    row_set_free(&exists->decided);
    budget_release(&exists->execution->environment.budget, &exists->held);
    arena_free(&exists->scratch);
    arena_free(&exists->arena);
    free(exists);
}

bool exists_can_look_up(Exists *exists, const PlanNode *node)
{
    return correlation_of(&exists->correlations, node)->is_separable;
}

const Substitution *exists_bindings(const Exists *exists)
{
    return &exists->substitution;
}

bool exists_agrees(Exists *exists, const Slices *variables, const Term *row)
{
    arena_reset(&exists->scratch);
    for (size_t i = 0; i < variables->count; i++) {
        const Term *outer =
            row[i].kind ? substitution_find(&exists->substitution, variables->items[i]) : NULL;
        TRY(!outer || identity_equal(&exists->scratch, exists->execution->environment.identity,
                                     outer, &row[i]));
    }
    return true;
}

/* Subplans */

static bool fill(Exists *exists, Table *table, Operator *source, const Slices *variables,
                 Error *error)
{
    ColumnMap columns = columns_find(&source->arena, variables, &source->node->variables);
    Term *picked = ARENA_ARRAY(&source->arena, Term, variables->count + 1);
    bool needs_one_row = source->node == exists->test->plan && !variables->count;
    const Term *row = NULL;
    do {
        TRY(operator_next(source, &row, error));
        TRY(!row || table_add(table, columns_pick(columns, row, picked), error));
    } while (row && !needs_one_row);
    return true;
}

/* Of a subplan that is the whole plan, only the columns that are compared are kept. */
static MaterialisedSubplan *find_subplan(Exists *exists, const PlanNode *node, Error *error)
{
    Correlation *correlation = correlation_of(&exists->correlations, node);
    if (correlation->rows) {
        return correlation->rows;
    }
    const Slices *variables = correlation == exists->root ? &correlation->reads : &node->variables;
    MaterialisedSubplan *subplan = ARENA_NEW(&exists->arena, MaterialisedSubplan);
    subplan->table = table_new(&exists->execution->environment, variables->count);
    LIST_PUSH(&exists->arena, &exists->subplans, subplan);
    Operator *source =
        operator_open(exists->execution, node, (RowDemand){.bindings = exists->bindings}, error);
    if (source && fill(exists, &subplan->table, source, variables, error)) {
        subplan->matcher = matcher_new(&subplan->table, variables, &exists->root->reads, error);
    }
    operator_close(source);
    if (!subplan->matcher) {
        return NULL;
    }
    subplan->search = search_new(&exists->arena, subplan->matcher);
    return correlation->rows = subplan;
}

typedef struct {
    Operator base;
    MaterialisedSubplan *subplan;
    MatchCursor search;
} Lookup;

static bool lookup_next(Operator *self, const Term **row, Error *error)
{
    Lookup *lookup = (Lookup *)self;
    Exists *exists = self->demand.exists;
    if (!lookup->subplan) {
        TRY((lookup->subplan = find_subplan(exists, self->node, error)));
        lookup->search = search_new(&self->arena, lookup->subplan->matcher);
        TRY(search_start(&lookup->search, lookup->subplan->matcher, exists->terms, error));
    }
    size_t found = NO_ROW;
    TRY(search_next(&lookup->search, lookup->subplan->matcher, &found, error));
    if (found != NO_ROW) {
        table_read(&lookup->subplan->table, found, self->row);
        *row = self->row;
    }
    return true;
}

const OperatorKind LOOKUP_OPERATOR = {sizeof(Lookup), NULL, lookup_next, NULL, true};

/* Deciding */

static bool decide_by_search(Exists *exists, bool *holds, Error *error)
{
    MaterialisedSubplan *subplan = find_subplan(exists, exists->test->plan, error);
    size_t found = NO_ROW;
    TRY(subplan && search_start(&subplan->search, subplan->matcher, exists->terms, error) &&
        search_next(&subplan->search, subplan->matcher, &found, error));
    *holds = found != NO_ROW;
    return true;
}

static bool decide_by_running(Exists *exists, bool *holds, Error *error)
{
    RowKey key = {exists->terms, exists->root->reads.count, 0};
    bool is_new = false;
    size_t number = 0;
    TRY(row_set_add(&exists->decided, key, &is_new, &number, error));
    if (is_new) {
        const Term *row = NULL;
        Operator *root = operator_open(exists->execution, exists->test->plan,
                                       (RowDemand){.exists = exists, .most = 1}, error);
        bool is_ok = root && operator_next(root, &row, error);
        LIST_PUSH(&exists->arena, &exists->verdicts, row != NULL);
        operator_close(root);
        TRY(is_ok && budget_hold(&exists->execution->environment.budget, &exists->held,
                                 exists->arena.size, error));
    }
    *holds = exists->verdicts.items[number];
    return true;
}

static bool decide(void *context, size_t index, bool *holds, Error *error)
{
    const OperatorTests *tests = context;
    Exists *exists = tests->each.items[index];
    columns_pick(exists->from_row, tests->row, exists->terms);
    for (size_t i = 0; exists->outer && i < exists->root->reads.count; i++) {
        const Term *outer =
            substitution_find(&exists->outer->substitution, exists->root->reads.items[i]);
        exists->terms[i] = outer ? *outer : exists->terms[i];
    }
    return exists->root->is_separable ? decide_by_search(exists, holds, error)
                                      : decide_by_running(exists, holds, error);
}

/* An operator within an EXISTS is opened for each outer row, but its tests are prepared once. */
static Exists *find_inner(Operator *owner, const ExistsTest *test, const Slices *variables)
{
    Exists *outer = owner->demand.exists;
    for (size_t i = 0; i < outer->inner.count; i++) {
        if (outer->inner.items[i]->test == test) {
            return outer->inner.items[i];
        }
    }
    Exists *inner = exists_new(owner, test, variables, outer->bindings);
    LIST_PUSH(&outer->arena, &outer->inner, inner);
    return inner;
}

void tests_open(OperatorTests *tests, Operator *owner, const Slices *variables, Bindings bindings)
{
    tests->is_borrowed = owner->demand.exists;
    for (size_t i = 0; i < owner->node->tests.count; i++) {
        const ExistsTest *test = &owner->node->tests.items[i];
        LIST_PUSH(&owner->arena, &tests->each,
                  tests->is_borrowed ? find_inner(owner, test, variables)
                                     : exists_new(owner, test, variables, bindings));
    }
}

Evaluation tests_evaluation(OperatorTests *tests, Operator *owner, const Term *row)
{
    Evaluation evaluation = operator_evaluation(owner, row);
    tests->row = row;
    evaluation.test = decide;
    evaluation.context = tests;
    return evaluation;
}

void tests_close(OperatorTests *tests)
{
    for (size_t i = 0; !tests->is_borrowed && i < tests->each.count; i++) {
        exists_free(tests->each.items[i]);
    }
}
