#include "merge/operators/scope.h"

#include "base/memory.h"
#include "merge/operators/correlation.h"
#include "merge/tables/matcher.h"

#include <stdlib.h>

/* The rows of a separable node, ready to be searched for the outer row. */
typedef struct {
    Table table;
    Matcher *matcher;
    Search search;
} Piece;

struct Scope {
    Execution *execution;
    const ExistsTest *test;
    const Scope *outer;
    Seed seed;
    Correlations correlations;
    const Correlation *root;
    Columns from_row; /* Of the variables that the root reads. */
    Term *terms;      /* Their values in the row under test. */
    Bindings bindings;
    LIST(Piece *) pieces;
    LIST(Scope *) inner;
    RowSet decided;      /* The terms for which the plan was run, */
    LIST(bool) verdicts; /* and what came of it. */
    Arena arena;
};

static Scope *scope_new(Operator *owner, const ExistsTest *test, const Slices *variables, Seed seed)
{
    Scope *scope = memory_allocate(1, sizeof *scope);
    *scope = (Scope){owner->execution, test, owner->demand.scope, seed,
                     .correlations = {.arena = &scope->arena}};
    slices_add_all(&scope->arena, &scope->correlations.outer, variables);
    if (scope->outer) {
        slices_add_all(&scope->arena, &scope->correlations.outer, &scope->outer->root->reads);
    }
    scope->root = correlation_of(&scope->correlations, test->plan);
    scope->from_row = columns_find(&scope->arena, &scope->root->reads, variables);
    scope->terms = ARENA_ARRAY(&scope->arena, Term, scope->root->reads.count + 1);
    scope->bindings = (Bindings){&scope->root->reads, scope->terms};
    scope->decided = row_set_new(&owner->execution->environment);
    return scope;
}

static void scope_free(Scope *scope)
{
    for (size_t i = 0; i < scope->inner.count; i++) {
        scope_free(scope->inner.items[i]);
    }
    for (size_t i = 0; i < scope->pieces.count; i++) {
        matcher_free(scope->pieces.items[i]->matcher);
        table_free(&scope->pieces.items[i]->table);
    }
    row_set_free(&scope->decided);
    arena_free(&scope->arena);
    free(scope);
}

bool scope_can_look_up(Scope *scope, const PlanNode *node)
{
    return correlation_of(&scope->correlations, node)->is_separable;
}

const Bindings *scope_bindings(const Scope *scope)
{
    return &scope->bindings;
}

bool scope_agrees(const Scope *scope, Arena *scratch, const Slices *variables, const Term *row)
{
    for (size_t i = 0; i < variables->count; i++) {
        const Term *outer =
            row[i].kind ? bindings_find(&scope->bindings, variables->items[i]) : NULL;
        TRY(!outer ||
            identity_equal(scratch, scope->execution->environment.identity, outer, &row[i]));
    }
    return true;
}

/* Pieces */

static bool fill(Scope *scope, Table *table, Operator *source, const Slices *variables,
                 Error *error)
{
    Columns columns = columns_find(&source->arena, variables, &source->node->variables);
    Term *picked = ARENA_ARRAY(&source->arena, Term, variables->count + 1);
    bool needs_one_row = source->node == scope->test->plan && !variables->count;
    const Term *row = NULL;
    do {
        TRY(operator_next(source, &row, error));
        TRY(!row || table_add(table, columns_pick(columns, row, picked), error));
    } while (row && !needs_one_row);
    return true;
}

/* Of a piece that is the whole plan, only the columns that are compared are kept. */
static Piece *find_piece(Scope *scope, const PlanNode *node, Error *error)
{
    Correlation *correlation = correlation_of(&scope->correlations, node);
    if (correlation->rows) {
        return correlation->rows;
    }
    const Slices *variables = correlation == scope->root ? &correlation->reads : &node->variables;
    Piece *piece = ARENA_NEW(&scope->arena, Piece);
    piece->table = table_new(&scope->execution->environment, variables->count);
    LIST_PUSH(&scope->arena, &scope->pieces, piece);
    Operator *source = operator_open(scope->execution, node, (Demand){.seed = scope->seed}, error);
    if (source && fill(scope, &piece->table, source, variables, error)) {
        piece->matcher = matcher_new(&piece->table, variables, &scope->root->reads, error);
    }
    operator_close(source);
    if (!piece->matcher) {
        return NULL;
    }
    piece->search = search_new(&scope->arena, piece->matcher);
    return correlation->rows = piece;
}

typedef struct {
    Operator base;
    Piece *piece;
    Search search;
} Lookup;

static bool lookup_next(Operator *self, const Term **row, Error *error)
{
    Lookup *lookup = (Lookup *)self;
    Scope *scope = self->demand.scope;
    if (!lookup->piece) {
        TRY((lookup->piece = find_piece(scope, self->node, error)));
        lookup->search = search_new(&self->arena, lookup->piece->matcher);
        TRY(search_start(&lookup->search, lookup->piece->matcher, scope->terms, error));
    }
    size_t found = NO_ROW;
    TRY(search_next(&lookup->search, lookup->piece->matcher, &found, error));
    if (found != NO_ROW) {
        table_read(&lookup->piece->table, found, self->row);
        *row = self->row;
    }
    return true;
}

const OperatorKind LOOKUP_OPERATOR = {sizeof(Lookup), NULL, lookup_next, NULL, true};

/* Deciding */

static bool decide_by_search(Scope *scope, bool *exists, Error *error)
{
    Piece *piece = find_piece(scope, scope->test->plan, error);
    size_t found = NO_ROW;
    TRY(piece && search_start(&piece->search, piece->matcher, scope->terms, error) &&
        search_next(&piece->search, piece->matcher, &found, error));
    *exists = found != NO_ROW;
    return true;
}

static bool decide_by_running(Scope *scope, bool *exists, Error *error)
{
    RowKey key = {scope->terms, scope->root->reads.count, 0};
    bool is_new = false;
    size_t number = 0;
    TRY(row_set_add(&scope->decided, key, &is_new, &number, error));
    if (is_new) {
        const Term *row = NULL;
        Operator *root = operator_open(scope->execution, scope->test->plan,
                                       (Demand){.scope = scope, .most = 1}, error);
        bool is_ok = root && operator_next(root, &row, error);
        LIST_PUSH(&scope->arena, &scope->verdicts, row != NULL);
        operator_close(root);
        TRY(is_ok);
    }
    *exists = scope->verdicts.items[number];
    return true;
}

static bool decide(void *context, size_t index, bool *exists, Error *error)
{
    const Tests *tests = context;
    Scope *scope = tests->scopes.items[index];
    columns_pick(scope->from_row, tests->row, scope->terms);
    for (size_t i = 0; scope->outer && i < scope->root->reads.count; i++) {
        const Term *outer = bindings_find(&scope->outer->bindings, scope->root->reads.items[i]);
        scope->terms[i] = outer ? *outer : scope->terms[i];
    }
    return scope->root->is_separable ? decide_by_search(scope, exists, error)
                                     : decide_by_running(scope, exists, error);
}

/* An operator within an EXISTS is opened for each outer row, but its tests are prepared once. */
static Scope *find_inner(Operator *owner, const ExistsTest *test, const Slices *variables)
{
    Scope *outer = owner->demand.scope;
    for (size_t i = 0; i < outer->inner.count; i++) {
        if (outer->inner.items[i]->test == test) {
            return outer->inner.items[i];
        }
    }
    Scope *inner = scope_new(owner, test, variables, outer->seed);
    LIST_PUSH(&outer->arena, &outer->inner, inner);
    return inner;
}

void tests_open(Tests *tests, Operator *owner, const Slices *variables, Seed seed)
{
    tests->is_borrowed = owner->demand.scope;
    for (size_t i = 0; i < owner->node->tests.count; i++) {
        const ExistsTest *test = &owner->node->tests.items[i];
        LIST_PUSH(&owner->arena, &tests->scopes,
                  tests->is_borrowed ? find_inner(owner, test, variables)
                                     : scope_new(owner, test, variables, seed));
    }
}

Evaluation tests_evaluation(Tests *tests, Operator *owner, const Term *row)
{
    Evaluation evaluation = operator_evaluation(owner, row);
    tests->row = row;
    evaluation.test = decide;
    evaluation.context = tests;
    return evaluation;
}

void tests_close(Tests *tests)
{
    for (size_t i = 0; !tests->is_borrowed && i < tests->scopes.count; i++) {
        scope_free(tests->scopes.items[i]);
    }
}
