/* Hands each match in a set of shared graphs to the versions that hold all of its graphs. */
#include "executor/operators/operator.h"

typedef struct {
    Operator base;
    ColumnMap graph_columns;
    ColumnMap table_columns;
    RowRanges shared; /* The table's rows that the present match belongs to. */
    RowRanges spare;
    size_t range;
    size_t offset;
} Expander;

static bool expander_open(Operator *self, Error *error)
{
    Expander *expander = (Expander *)self;
    const PlanNode *node = self->node;
    TRY(operator_open_input(self, operator_streaming_demand(self), error));
    expander->graph_columns =
        columns_find(&self->arena, &node->keys, &self->input->node->variables);
    expander->table_columns = columns_find(&self->arena, &node->table->variables, &node->variables);
    return true;
}

static void intersect(Expander *expander, const RowRanges *other)
{
    RowRanges own = expander->shared;
    expander->shared = expander->spare;
    expander->shared.count = 0;
    for (size_t i = 0, k = 0; other && i < own.count && k < other->count;) {
        RowRange a = own.items[i];
        RowRange b = other->items[k];
        size_t first = a.first > b.first ? a.first : b.first;
        bool ends_first = a.first + a.count < b.first + b.count;
        size_t end = ends_first ? a.first + a.count : b.first + b.count;
        if (first < end) {
            LIST_PUSH(&expander->base.arena, &expander->shared, (RowRange){first, end - first});
        }
        i += ends_first;
        k += !ends_first;
    }
    expander->spare = own;
}

static void find_versions(Expander *expander, const Term *match)
{
    const PlanNode *node = expander->base.node;
    expander->shared.count = expander->range = expander->offset = 0;
    if (node->table->row_count) {
        LIST_PUSH(&expander->base.arena, &expander->shared, (RowRange){0, node->table->row_count});
    }
    for (size_t i = 0; i < expander->graph_columns.count && expander->shared.count; i++) {
        const Term *graph = &match[expander->graph_columns.sources[i]];
        intersect(expander, map_get(&node->expansion->graphs, graph->value));
    }
}

static void add_version(Expander *expander)
{
    const InlineData *table = expander->base.node->table;
    RowRange range = expander->shared.items[expander->range];
    size_t start = (range.first + expander->offset) * table->variables.count;
    for (size_t i = 0; i < expander->table_columns.count; i++) {
        size_t column = expander->table_columns.sources[i];
        if (column != SLICE_NOT_FOUND) {
            expander->base.row[column] = table->cells.items[start + i];
        }
    }
    if (++expander->offset == range.count) {
        expander->range++;
        expander->offset = 0;
    }
}

static bool expander_next(Operator *self, const Term **row, Error *error)
{
    Expander *expander = (Expander *)self;
    while (expander->range == expander->shared.count) {
        const Term *match = NULL;
        TRY(operator_next(self->input, &match, error));
        if (!operator_pick(self, match)) {
            return true;
        }
        find_versions(expander, match);
    }
    if (self->node->expansion->only_prunes) {
        expander->range = expander->shared.count;
    } else {
        add_version(expander);
    }
    *row = self->row;
    return true;
}

const OperatorKind VERSION_EXPANSION_OPERATOR = {sizeof(Expander), expander_open, expander_next,
                                                 NULL, false};
