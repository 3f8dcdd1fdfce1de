#include "executor/read_validation.h"

#include "base/memory.h"
#include "catalog/move_token.h"

#include <stdlib.h>

/* So much of an answer is held back, and can be asked for again without the reader knowing. */
#define MOST_HELD_BACK (8 * MIB)

typedef LIST(const Term *) HeldRows;

typedef struct {
    Rows rows;
    Execution *execution;
    LIST(MoveToken) tokens;
    Arena arena;

    Rows *rest; /* NULL if all rows are held. */
    HeldRows held;
    size_t position;
    Arena held_arena;
} ValidatedRows;

/* Renews the tokens, and names a dataset whose token has changed, if any has. */
static bool find_moved(ValidatedRows *validated, const Dataset **moved, Error *error)
{
    *moved = NULL;
    for (size_t i = 0; i < validated->tokens.count; i++) {
        bool has_moved = false;
        TRY(move_token_renew(&validated->tokens.items[i], &has_moved, error));
        *moved = has_moved ? validated->tokens.items[i].dataset : *moved;
    }
    return true;
}

static bool hold_back(ValidatedRows *validated, Error *error)
{
    Arena *arena = &validated->held_arena;
    TRY(validated->rest = execution_open(validated->execution, error));
    validated->rows.shape = validated->rest->shape;
    validated->rows.variables = validated->rest->variables;
    size_t width = validated->rows.variables.count;
    while (arena->size < MOST_HELD_BACK) {
        const Term *row = NULL;
        Step step = rows_next(validated->rest, &row, error);
        TRY(step != STEP_ERROR && arena_reserve(arena, error));
        if (step == STEP_END) {
            rows_close(validated->rest);
            validated->rest = NULL;
            break;
        }
        Term *copy = ARENA_ARRAY(arena, Term, width);
        for (size_t i = 0; i < width; i++) {
            copy[i] = term_copy(arena, &row[i]);
        }
        LIST_PUSH(arena, &validated->held, copy);
    }
    return true;
}

static void drop_run(ValidatedRows *validated)
{
    rows_close(validated->rest);
    arena_free(&validated->held_arena);
    validated->rest = NULL;
    validated->held = (HeldRows){0};
}

static bool run_undisturbed(ValidatedRows *validated, Error *error)
{
    const Dataset *moved = NULL;
    bool ok = hold_back(validated, error) && find_moved(validated, &moved, error);
    while (ok && moved) {
        Slice name = moved->name;
        drop_run(validated);
        ok = execution_restart(validated->execution, error) && hold_back(validated, error) &&
             find_moved(validated, &moved, error);
        if (!ok) {
            error_prefix(error, "asking again after a commit to \"%.*s\"", SLICE_ARGS(name));
        }
    }
    return ok;
}

static Step read_validation_next(Rows *rows, const Term **row, Error *error)
{
    ValidatedRows *validated = (ValidatedRows *)rows;
    if (validated->position < validated->held.count) {
        *row = validated->held.items[validated->position++];
        return STEP_ROW;
    }
    if (!validated->rest) {
        return STEP_END;
    }
    Step step = rows_next(validated->rest, row, error);
    const Dataset *moved = NULL;
    if (step == STEP_END && !find_moved(validated, &moved, error)) {
        return STEP_ERROR;
    }
    if (moved) {
        error_set(error, ERROR_BUSY,
                  "a commit moved triples of \"%.*s\" while this answer was read; ask again",
                  SLICE_ARGS(moved->name));
        return STEP_ERROR;
    }
    return step;
}

static void read_validation_close(Rows *rows)
{
    ValidatedRows *validated = (ValidatedRows *)rows;
    drop_run(validated);
    arena_free(&validated->arena);
    free(validated);
}

Rows *read_validation_open(Execution *execution, Error *error)
{
    ValidatedRows *validated = memory_allocate(1, sizeof *validated);
    validated->rows = (Rows){.next = read_validation_next, .close = read_validation_close};
    validated->execution = execution;
    const Datasets *datasets = &execution->plan->needs_validation;
    for (size_t i = 0; i < datasets->count; i++) {
        const Dataset *dataset = datasets->items[i];
        MoveToken token =
            move_token_new(execution->runtime, execution->task, dataset, &validated->arena);
        token.replicas = catalog_replicas(execution->catalog, dataset->backend, datasets);
        LIST_PUSH(&validated->arena, &validated->tokens, token);
    }
    if (!run_undisturbed(validated, error)) {
        read_validation_close(&validated->rows);
        return NULL;
    }
    return &validated->rows;
}
