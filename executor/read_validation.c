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
    LIST(MoveMark) marks;
    Arena arena;

    Rows *rest; /* NULL if all rows are held. */
    HeldRows held;
    size_t position;
    Arena held_arena;
} Steady;

/* Renews the marks, and names a dataset whose mark has changed, if any has. */
static bool find_moved(Steady *steady, const Dataset **moved, Error *error)
{
    *moved = NULL;
    for (size_t i = 0; i < steady->marks.count; i++) {
        bool has_moved = false;
        TRY(move_mark_renew(&steady->marks.items[i], &has_moved, error));
        *moved = has_moved ? steady->marks.items[i].dataset : *moved;
    }
    return true;
}

static bool hold_back(Steady *steady, Error *error)
{
    Arena *arena = &steady->held_arena;
    TRY(steady->rest = execution_open(steady->execution, error));
    steady->rows.shape = steady->rest->shape;
    steady->rows.variables = steady->rest->variables;
    size_t width = steady->rows.variables.count;
    while (arena->size < MOST_HELD_BACK) {
        const Term *row = NULL;
        Step step = rows_next(steady->rest, &row, error);
        TRY(step != STEP_ERROR && arena_claim(arena, error));
        if (step == STEP_END) {
            rows_close(steady->rest);
            steady->rest = NULL;
            break;
        }
        Term *copy = ARENA_ARRAY(arena, Term, width);
        for (size_t i = 0; i < width; i++) {
            copy[i] = term_copy(arena, &row[i]);
        }
        LIST_PUSH(arena, &steady->held, copy);
    }
    return true;
}

static void drop_run(Steady *steady)
{
    rows_close(steady->rest);
    arena_free(&steady->held_arena);
    steady->rest = NULL;
    steady->held = (HeldRows){0};
}

static bool run_undisturbed(Steady *steady, Error *error)
{
    const Dataset *moved = NULL;
    bool ok = hold_back(steady, error) && find_moved(steady, &moved, error);
    while (ok && moved) {
        Slice name = moved->name;
        drop_run(steady);
        ok = execution_restart(steady->execution, error) && hold_back(steady, error) &&
             find_moved(steady, &moved, error);
        if (!ok) {
            error_prefix(error, "asking again after a commit to \"%.*s\"", SLICE_ARGS(name));
        }
    }
    return ok;
}

static Step steady_next(Rows *rows, const Term **row, Error *error)
{
    Steady *steady = (Steady *)rows;
    if (steady->position < steady->held.count) {
        *row = steady->held.items[steady->position++];
        return STEP_ROW;
    }
    if (!steady->rest) {
        return STEP_END;
    }
    Step step = rows_next(steady->rest, row, error);
    const Dataset *moved = NULL;
    if (step == STEP_END && !find_moved(steady, &moved, error)) {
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

static void steady_close(Rows *rows)
{
    Steady *steady = (Steady *)rows;
    drop_run(steady);
    arena_free(&steady->arena);
    free(steady);
}

Rows *steady_open(Execution *execution, Error *error)
{
    Steady *steady = memory_allocate(1, sizeof *steady);
    steady->rows = (Rows){.next = steady_next, .close = steady_close};
    steady->execution = execution;
    const Datasets *datasets = &execution->plan->unsteady;
    for (size_t i = 0; i < datasets->count; i++) {
        const Dataset *dataset = datasets->items[i];
        MoveMark mark = move_mark_new(execution->runtime, execution->task, dataset, &steady->arena);
        mark.replicas = catalog_replicas(execution->catalog, dataset->backend, datasets);
        LIST_PUSH(&steady->arena, &steady->marks, mark);
    }
    if (!run_undisturbed(steady, error)) {
        steady_close(&steady->rows);
        return NULL;
    }
    return &steady->rows;
}
