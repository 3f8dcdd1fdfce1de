/* ORDER BY. Under a LIMIT, only the rows that may still be among the first are kept. */
#include "base/memory.h"
#include "executor/operators/operator.h"

#include <stdlib.h>

enum {
    COMPARISONS_IN_STEP = 64,
};

typedef struct {
    Operator base;
    Table table; /* Each row is the node's, followed by its sort keys. */
    Term *wide_row;
    Rank *ranks; /* By the number of a term that is a key. */
    uint32_t *order;
    size_t position;
    uint32_t comparisons;
    bool is_stopped; /* In the middle of a sort, which then sees all rows as equal. */
    Error *error;
} OrderOperator;

static bool sorter_open(Operator *self, Error *error)
{
    OrderOperator *sorter = (OrderOperator *)self;
    size_t width = self->node->variables.count + self->node->order.count;
    sorter->table = table_new(&self->execution->environment, width);
    sorter->wide_row = ARENA_ARRAY(&self->arena, Term, width);
    return operator_open_input(self, operator_demand(self, self->demand.bindings), error);
}

static Comparison compare_keys(OrderOperator *sorter, TermId a, TermId b)
{
    Comparison order = rank_order(sorter->ranks[a], sorter->ranks[b]);
    if (order || a == b) {
        return order;
    }
    Arena *scratch = &sorter->base.scratch;
    arena_reset(scratch);
    Term terms[] = {pool_term(&sorter->table.pool, a), pool_term(&sorter->table.pool, b)};
    Value values[] = {value_of(scratch, &terms[0]), value_of(scratch, &terms[1])};
    return value_order(&values[0], &values[1]);
}

static int compare_rows(const void *first, const void *second, void *context)
{
    OrderOperator *sorter = context;
    if (!sorter->is_stopped && ++sorter->comparisons % COMPARISONS_IN_STEP == 0) {
        sorter->is_stopped = !execution_step(sorter->base.execution, sorter->error);
    }
    if (sorter->is_stopped) {
        return 0;
    }
    const PlanNode *node = sorter->base.node;
    uint32_t a = *(const uint32_t *)first;
    uint32_t b = *(const uint32_t *)second;
    const TermId *a_keys = table_cells(&sorter->table, a) + node->variables.count;
    const TermId *b_keys = table_cells(&sorter->table, b) + node->variables.count;
    for (size_t i = 0; i < node->order.count; i++) {
        Comparison order = compare_keys(sorter, a_keys[i], b_keys[i]);
        if (order) {
            return node->order.items[i].is_descending ? -order : order;
        }
    }
    return COMPARE(a, b);
}

static bool sort(OrderOperator *sorter, Error *error)
{
    Operator *self = &sorter->base;
    const Table *table = &sorter->table;
    size_t terms = table->pool.count + 1;
    TRY(operator_hold(self, terms * sizeof(Rank) + 2 * table->count * sizeof(uint32_t), error));
    sorter->ranks = memory_allocate(terms, sizeof(Rank));
    sorter->order = memory_resize(sorter->order, table->count + 1, sizeof(uint32_t));
    for (size_t row = 0; row < table->count; row++) {
        sorter->order[row] = (uint32_t)row;
        for (size_t column = self->node->variables.count; column < table->width; column++) {
            Term key = table_term(table, row, column);
            Value value = value_of(&self->scratch, &key);
            sorter->ranks[table_cells(table, row)[column]] = value_rank(&value);
        }
        arena_reset(&self->scratch);
    }
    sorter->error = error;
    qsort_r(sorter->order, table->count, sizeof(uint32_t), compare_rows, sorter);
    free(sorter->ranks);
    sorter->ranks = NULL;
    return !sorter->is_stopped;
}

static bool keep_first(OrderOperator *sorter, size_t count, Error *error)
{
    TRY(sort(sorter, error));
    Table all = sorter->table;
    sorter->table = table_new(all.environment, all.width);
    bool is_ok = true;
    for (size_t i = 0; is_ok && i < count; i++) {
        table_read(&all, sorter->order[i], sorter->wide_row);
        is_ok = table_add(&sorter->table, sorter->wide_row, error);
    }
    table_free(&all);
    return is_ok;
}

static bool read_input(OrderOperator *sorter, Error *error)
{
    Operator *self = &sorter->base;
    uint64_t most = self->demand.most;
    for (;;) {
        const Term *row = NULL;
        TRY(operator_next(self->input, &row, error));
        if (!row) {
            return sort(sorter, error);
        }
        columns_pick(self->columns, row, sorter->wide_row);
        Evaluation evaluation = operator_evaluation(self, row);
        for (size_t i = 0; i < self->node->order.count; i++) {
            TRY(compiled_evaluate(self->state->compiled_expressions.items[i], &evaluation,
                                  &sorter->wide_row[self->columns.count + i], error));
        }
        TRY(table_add(&sorter->table, sorter->wide_row, error));
        if (most && sorter->table.count > FEW_ROWS && sorter->table.count / 4 > most) {
            TRY(keep_first(sorter, most, error));
        }
    }
}

static bool sorter_next(Operator *self, const Term **row, Error *error)
{
    OrderOperator *sorter = (OrderOperator *)self;
    TRY(self->input->has_ended || read_input(sorter, error));
    if (sorter->position < sorter->table.count) {
        table_read(&sorter->table, sorter->order[sorter->position++], sorter->wide_row);
        *row = sorter->wide_row;
    }
    return true;
}

static void sorter_close(Operator *self)
{
    free(((OrderOperator *)self)->order);
    table_free(&((OrderOperator *)self)->table);
}

const OperatorKind ORDER_OPERATOR = {sizeof(OrderOperator), sorter_open, sorter_next, sorter_close,
                                     false};
