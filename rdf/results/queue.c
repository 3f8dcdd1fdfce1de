#include "rdf/results/queue.h"

#include "base/memory.h"
#include "rdf/text.h"

#include <assert.h>
#include <stdlib.h>

static bool fail_undeclared(Slice variable, Error *error)
{
    return FAIL(error, ERROR_INPUT, "a row binds ?%.*s, which the head does not list",
                SLICE_ARGS(text_excerpt(variable, 60)));
}

bool result_queue_find(ResultQueue *queue, Slice variable, size_t *name, Error *error)
{
    /* Stores bind variables in the same order in each row, which saves most look-ups. */
    *name = queue->likely_name < queue->names.count ? queue->likely_name : 0;
    if (!queue->names.count || !slice_equal(queue->names.items[*name].name, variable)) {
        size_t *number = map_get(&queue->name_numbers, variable);
        if (!number) {
            TRY(!queue->has_variables || fail_undeclared(variable, error));
            TRY(queue->arena.size < 16 * MIB ||
                FAIL(error, ERROR_LIMIT, "there are too many variables"));
            number = ARENA_NEW(&queue->arena, size_t);
            *number = queue->names.count;
            variable = arena_copy(&queue->arena, variable);
            LIST_PUSH(&queue->arena, &queue->names, (ResultName){.name = variable});
            map_put(&queue->arena, &queue->name_numbers, variable, number);
        }
        *name = *number;
    }
    queue->likely_name = *name + 1;
    return true;
}

bool result_queue_declare(ResultQueue *queue, Slice variable, Error *error)
{
    size_t number = 0;
    TRY(!queue->has_variables || FAIL(error, ERROR_INPUT, "there are two heads"));
    TRY(result_queue_find(queue, variable, &number, error));
    ResultName *name = &queue->names.items[number];
    /* Some stores list a variable twice if the query selects it twice. */
    if (!name->column) {
        LIST_PUSH(&queue->arena, &queue->variables, name->name);
        name->column = queue->variables.count;
    }
    return true;
}

bool result_queue_end_head(ResultQueue *queue, Error *error)
{
    TRY(!queue->has_variables || FAIL(error, ERROR_INPUT, "there are two heads"));
    for (size_t i = 0; i < queue->names.count; i++) {
        TRY(queue->names.items[i].column || fail_undeclared(queue->names.items[i].name, error));
    }
    queue->row = ARENA_ARRAY(&queue->arena, Term, queue->variables.count + 1);
    queue->has_variables = true;
    return true;
}

static void add_cell(ResultBatch *batch, size_t name, const Term *term)
{
    if (batch->count == batch->capacity) {
        batch->capacity = batch->capacity ? batch->capacity * 2 : 32;
        batch->cells = memory_resize(batch->cells, batch->capacity, sizeof *batch->cells);
    }
    batch->cells[batch->count++] =
        (ResultCell){name, term->kind ? term_copy(&batch->arena, term) : *term};
}

bool result_queue_bind(ResultQueue *queue, size_t name, const Term *term, Error *error)
{
    assert(name < queue->names.count);
    assert(term->kind != TERM_NONE); /* That would end the row. */
    ResultName *bound = &queue->names.items[name];
    const ResultBatch *batch = &queue->filling;
    if (bound->row == queue->rows + 1) {
        size_t i = batch->whole;
        while (batch->cells[i].name != name) {
            i++;
        }
        return term_equal(&batch->cells[i].term, term) ||
               FAIL(error, ERROR_INPUT, "a row gives ?%.*s two values",
                    SLICE_ARGS(text_excerpt(bound->name, 60)));
    }
    bound->row = queue->rows + 1;
    add_cell(&queue->filling, name, term);
    queue->row_bytes += sizeof(ResultCell) + term->value.length + term->datatype.length;
    return queue->row_bytes <= 2 * TERM_LIMIT ||
           FAIL(error, ERROR_LIMIT, "a row is longer than %zu MiB", 2 * TERM_LIMIT / MIB);
}

bool result_queue_end_row(ResultQueue *queue, Error *error)
{
    ResultBatch *batch = &queue->filling;
    add_cell(batch, 0, &(Term){0});
    batch->whole = batch->count;
    batch->bytes += queue->row_bytes + sizeof(ResultCell);
    queue->row_bytes = 0;
    queue->likely_name = 0;
    queue->rows++;
    return queue->has_variables || batch->bytes <= TERM_LIMIT ||
           FAIL(error, ERROR_LIMIT, "more than %zu MiB of rows come before the head",
                TERM_LIMIT / MIB);
}

static void swap_batches(ResultQueue *queue)
{
    ResultBatch full = queue->filling;
    ResultBatch *empty = &queue->filling;
    *empty = queue->draining;
    arena_reset(&empty->arena);
    empty->count = empty->whole = empty->bytes = 0;
    for (size_t i = full.whole; i < full.count; i++) {
        add_cell(empty, full.cells[i].name, &full.cells[i].term);
    }
    queue->draining = full;
    queue->position = 0;
}

const Term *result_queue_next(ResultQueue *queue)
{
    bool is_drained = queue->position == queue->draining.whole;
    if (!queue->has_variables || (is_drained && !queue->filling.whole)) {
        return NULL;
    }
    if (is_drained) {
        swap_batches(queue);
    }
    memset(queue->row, 0, queue->variables.count * sizeof(Term));
    for (const ResultCell *cell; (cell = &queue->draining.cells[queue->position++])->term.kind;) {
        queue->row[queue->names.items[cell->name].column - 1] = cell->term;
    }
    return queue->row;
}

void result_queue_free(ResultQueue *queue)
{
    arena_free(&queue->filling.arena);
    arena_free(&queue->draining.arena);
    free(queue->filling.cells);
    free(queue->draining.cells);
    arena_free(&queue->arena);
}
