#include "archive/changes/detect.h"

#include "archive/changes/match.h"
#include "archive/model/simple_change.h"
#include "archive/read/graph_fetch.h"
#include "base/set.h"
#include "rdf/vocabulary.h"

#include <stdlib.h>

void change_batch_add(Arena *arena, ChangeBatch *batch, const Triple *triple, bool is_addition)
{
    SimpleChange *change = ARENA_NEW(arena, SimpleChange);
    Slice type = simple_change_type(triple, is_addition);
    *change = (SimpleChange){.triple = *triple,
                             .is_addition = is_addition,
                             .iri = simple_change_iri(arena, batch->iri, triple, is_addition),
                             .type = arena_format(arena, CO "%.*s", SLICE_ARGS(type))};
    LIST_PUSH(arena, &batch->simple, change);
}

Terms complex_change_values(Arena *arena, const ComplexChange *change, Slice variable)
{
    Terms values = {0};
    Set seen = {0};
    Term wanted = term_variable(variable);
    for (size_t i = 0; i < change->rows.count; i++) {
        Term value = solution_apply(change->solutions, change->rows.items[i], &wanted);
        if (value.kind != TERM_NONE &&
            set_add(arena, &seen, triple_key(arena, &(Triple){.object = value}))) {
            LIST_PUSH(arena, &values, value);
        }
    }
    return values;
}

typedef struct {
    History history;
    ChangeBatch *batch;
    Map simple_by_iri;
} Detection;

typedef struct {
    size_t row;
    Slice key;
    Slice order;
    SimpleChanges changes;
} Solution;

static Solution read_solution(Detection *detection, const ChangeDefinition *definition,
                              const InlineData *table, size_t row)
{
    Arena *arena = detection->history.arena;
    Solution solution = {.row = row};
    Buffer text = buffer_unbounded(); /* One solution. */
    for (size_t i = 0; i < definition->keys.count; i++) {
        Term variable = term_variable(definition->keys.items[i]);
        Term value = solution_apply(table, row, &variable);
        term_write(&text, &value);
        buffer_append_char(&text, ' ');
    }
    size_t key_length = text.length;
    for (size_t i = 0; i < table->variables.count; i++) {
        const Term *cell = &table->cells.items[row * table->variables.count + i];
        SimpleChange *change = map_get(&detection->simple_by_iri, cell->value);
        if (change && cell->kind == TERM_IRI) {
            LIST_PUSH(arena, &solution.changes, change);
            buffer_append(&text, slice_drop(change->iri, detection->batch->iri.length));
        }
    }
    solution.order = buffer_finish(&text, arena);
    solution.key = slice_take(solution.order, key_length);
    return solution;
}

static int compare_solutions(const void *a, const void *b)
{
    return slice_compare(((const Solution *)a)->order, ((const Solution *)b)->order);
}

static bool is_free_for(const Solution *solution, const ComplexChange *complex)
{
    for (size_t i = 0; i < solution->changes.count; i++) {
        const ComplexChange *consumer = solution->changes.items[i]->consumer;
        TRY(!consumer || consumer == complex);
    }
    return solution->changes.count > 0;
}

static void consume(Arena *arena, ComplexChange *complex, const Solution *solution)
{
    LIST_PUSH(arena, &complex->rows, solution->row);
    for (size_t i = 0; i < solution->changes.count; i++) {
        SimpleChange *change = solution->changes.items[i];
        if (!change->consumer) {
            change->consumer = complex;
            LIST_PUSH(arena, &complex->consumed, change);
        }
    }
}

/* Sorting makes the winner of two solutions that want one change the same on every store. */
static void group_solutions(Detection *detection, const ChangeDefinition *definition,
                            const InlineData *table)
{
    Arena *arena = detection->history.arena;
    Solution *solutions = ARENA_ARRAY(arena, Solution, table->row_count + 1);
    for (size_t row = 0; row < table->row_count; row++) {
        solutions[row] = read_solution(detection, definition, table, row);
    }
    qsort(solutions, table->row_count, sizeof *solutions, compare_solutions);

    ComplexChange *complex = NULL;
    for (size_t i = 0; i < table->row_count; i++) {
        if (complex && !slice_equal(complex->key, solutions[i].key)) {
            complex = NULL;
        }
        if (!is_free_for(&solutions[i], complex)) {
            continue;
        }
        if (!complex) {
            complex = ARENA_NEW(arena, ComplexChange);
            *complex = (ComplexChange){definition, solutions[i].key, .solutions = table};
            LIST_PUSH(arena, &detection->batch->complex, complex);
        }
        consume(arena, complex, &solutions[i]);
    }
}

static bool apply_definition(Detection *detection, const ChangeDefinition *definition, Error *error)
{
    const History *history = &detection->history;
    if (!match_changes(history->arena, definition->where, detection->batch)) {
        return true;
    }
    /* The tables stay here: a store would normalise their literals, and take long to parse them. */
    QueryOptions options = history_query_options(history, detection->batch->new_version);
    options.push_down = PUSH_DOWN_NONE;
    InlineData *table = ARENA_NEW(history->arena, InlineData);
    if (!history_select(history, definition->where, &options, table, error)) {
        error_prefix(error, "detecting <%.*s>", SLICE_ARGS(definition->type));
        return false;
    }
    group_solutions(detection, definition, table);
    return true;
}

bool change_batch_detect(const History *history, ChangeBatch *batch, Error *error)
{
    Arena *arena = history->arena;
    Definitions *definitions =
        definitions_load(arena, history->dataset, DEFINITIONS_OF_CHANGES, error);
    TRY(definitions);
    Detection detection = {.history = *history, .batch = batch};
    for (size_t i = 0; i < batch->simple.count; i++) {
        map_put(arena, &detection.simple_by_iri, batch->simple.items[i]->iri,
                batch->simple.items[i]);
    }
    for (size_t i = 0; i < definitions->changes.count; i++) {
        TRY(apply_definition(&detection, &definitions->changes.items[i], error));
    }
    return true;
}
