/* GROUP BY and its aggregates. Only each group's key and running results are kept. */
#include "base/memory.h"
#include "executor/functions/aggregate.h"
#include "executor/operators/operator.h"
#include "executor/tables/blank_check.h"

#include <stdlib.h>

typedef struct {
    Operator base;
    ColumnMap key_columns;
    Term *result; /* A group's key, then its aggregates. */
    Table keys;
    RowSet groups;
    RowSet counted; /* What DISTINCT aggregates have met, in a section for each accumulator. */
    BlankCheck blank_check;
    Accumulator *accumulators; /* A group's are side by side. */
    size_t capacity;
    size_t text_size;
    size_t position;
    bool is_ready;
} Grouper;

static bool grouper_open(Operator *self, Error *error)
{
    Grouper *grouper = (Grouper *)self;
    const PlanNode *node = self->node;
    Environment *environment = &self->execution->environment;
    grouper->keys = table_new(environment, node->keys.count);
    grouper->groups = row_set_new(environment);
    grouper->counted = row_set_new(environment);
    grouper->blank_check.environment = environment;
    Bindings bindings = bindings_keep(self->demand.bindings, &node->keys);
    TRY(operator_open_input(self, operator_demand(self, bindings), error));

    Slices made = {0};
    for (size_t i = 0; i < node->keys.count + node->assignments.count; i++) {
        LIST_PUSH(&self->arena, &made,
                  i < node->keys.count ? node->keys.items[i]
                                       : node->assignments.items[i - node->keys.count].variable);
    }
    grouper->key_columns = columns_find(&self->arena, &node->keys, &self->input->node->variables);
    grouper->result = ARENA_ARRAY(&self->arena, Term, made.count + 1);
    self->columns = columns_find(&self->arena, &node->variables, &made);
    return true;
}

static bool account(Grouper *grouper, Error *error)
{
    return operator_hold(&grouper->base,
                         grouper->capacity * sizeof(Accumulator) + grouper->text_size, error);
}

static bool add_group(Grouper *grouper, Error *error)
{
    size_t old = grouper->capacity;
    size_t needed = (grouper->keys.count + 1) * grouper->base.node->assignments.count;
    if (needed > old) {
        size_t capacity = needed + needed / 2;
        TRY(operator_hold(&grouper->base, capacity * sizeof(Accumulator) + grouper->text_size,
                          error));
        grouper->capacity = capacity;
        grouper->accumulators =
            memory_resize(grouper->accumulators, grouper->capacity, sizeof(Accumulator));
        memset(grouper->accumulators + old, 0, (grouper->capacity - old) * sizeof(Accumulator));
    }
    return table_add(&grouper->keys, grouper->result, error);
}

static bool accumulate(Grouper *grouper, size_t group, size_t index, const Term *row, Error *error)
{
    Operator *self = &grouper->base;
    const Expression *aggregate = self->node->assignments.items[index].expression;
    CompiledExpression *argument = self->state->compiled_expressions.items[index];
    size_t place = group * self->node->assignments.count + index;
    Evaluation evaluation = operator_evaluation(self, row);
    Term value = term_string(SLICE(""));
    TRY(!argument || compiled_evaluate(argument, &evaluation, &value, error));

    bool is_new = true;
    RowKey key = {argument ? &value : row, argument ? 1 : self->input->node->variables.count,
                  place + 1};
    TRY(!aggregate->is_distinct ||
        blank_check_add(&grouper->blank_check, &grouper->counted, key, &is_new, NULL, error));
    if (is_new) {
        Accumulator *accumulator = &grouper->accumulators[place];
        grouper->text_size -= accumulator->capacity;
        accumulator_add(accumulator, aggregate, &value, &self->scratch);
        grouper->text_size += accumulator->capacity;
    }
    return account(grouper, error);
}

static bool read_input(Grouper *grouper, Error *error)
{
    Operator *self = &grouper->base;
    RowKey key = {grouper->result, grouper->keys.width, 0};
    TRY(key.width || add_group(grouper, error));
    for (;;) {
        const Term *row = NULL;
        TRY(operator_next(self->input, &row, error));
        if (!row) {
            return true;
        }
        size_t group = 0;
        bool is_new = false;
        columns_pick(grouper->key_columns, row, grouper->result);
        TRY(!key.width ||
            blank_check_add(&grouper->blank_check, &grouper->groups, key, &is_new, &group, error));
        TRY(!is_new || add_group(grouper, error));
        for (size_t i = 0; i < self->node->assignments.count; i++) {
            TRY(accumulate(grouper, group, i, row, error));
        }
    }
}

static bool grouper_next(Operator *self, const Term **row, Error *error)
{
    Grouper *grouper = (Grouper *)self;
    const Assignments *assignments = &self->node->assignments;
    TRY(grouper->is_ready || read_input(grouper, error));
    grouper->is_ready = true;
    size_t group = grouper->position++;
    if (group < grouper->keys.count) {
        arena_reset(&self->scratch);
        table_read(&grouper->keys, group, grouper->result);
        for (size_t i = 0; i < assignments->count; i++) {
            grouper->result[grouper->keys.width + i] =
                accumulator_result(&grouper->accumulators[group * assignments->count + i],
                                   assignments->items[i].expression, &self->scratch);
        }
        *row = operator_pick(self, grouper->result);
    }
    return true;
}

static void grouper_close(Operator *self)
{
    Grouper *grouper = (Grouper *)self;
    for (size_t i = 0; i < grouper->capacity; i++) {
        accumulator_free(&grouper->accumulators[i]);
    }
    free(grouper->accumulators);
    table_free(&grouper->keys);
    row_set_free(&grouper->groups);
    row_set_free(&grouper->counted);
    blank_check_free(&grouper->blank_check);
}

const OperatorKind GROUP_OPERATOR = {sizeof(Grouper), grouper_open, grouper_next, grouper_close,
                                     false};
