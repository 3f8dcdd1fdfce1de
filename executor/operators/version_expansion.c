/* Hands each match in a set of shared graphs to the versions that hold all of its graphs. */
#include "executor/operators/operator.h"

typedef struct {
    Operator base;
    Columns graph_columns;
    Columns table_columns;
    RowRanges shared; /* The table's rows that the present match belongs to. */
    RowRanges spare;
    size_t range;
    size_t offset;
} Spreader;

static bool spreader_open(Operator *self, Error *error)
{
    Spreader *spreader = (Spreader *)self;
    const PlanNode *node = self->node;
    TRY(operator_open_input(self, operator_streaming_demand(self), error));
    spreader->graph_columns =
        columns_find(&self->arena, &node->keys, &self->input->node->variables);
    spreader->table_columns = columns_find(&self->arena, &node->table->variables, &node->variables);
    return true;
}

static void intersect(Spreader *spreader, const RowRanges *other)
{
    RowRanges own = spreader->shared;
    spreader->shared = spreader->spare;
    spreader->shared.count = 0;
    for (size_t i = 0, k = 0; other && i < own.count && k < other->count;) {
        RowRange a = own.items[i];
        RowRange b = other->items[k];
        size_t first = a.first > b.first ? a.first : b.first;
        bool ends_first = a.first + a.count < b.first + b.count;
        size_t end = ends_first ? a.first + a.count : b.first + b.count;
        if (first < end) {
            LIST_PUSH(&spreader->base.arena, &spreader->shared, (RowRange){first, end - first});
        }
        i += ends_first;
        k += !ends_first;
    }
    spreader->spare = own;
}

static void find_versions(Spreader *spreader, const Term *match)
{
    const PlanNode *node = spreader->base.node;
    spreader->shared.count = spreader->range = spreader->offset = 0;
    if (node->table->row_count) {
        LIST_PUSH(&spreader->base.arena, &spreader->shared, (RowRange){0, node->table->row_count});
    }
    for (size_t i = 0; i < spreader->graph_columns.count && spreader->shared.count; i++) {
        const Term *graph = &match[spreader->graph_columns.sources[i]];
        intersect(spreader, map_get(&node->spread->graphs, graph->value));
    }
}

static void add_version(Spreader *spreader)
{
    const InlineData *table = spreader->base.node->table;
    RowRange range = spreader->shared.items[spreader->range];
    size_t start = (range.first + spreader->offset) * table->variables.count;
    for (size_t i = 0; i < spreader->table_columns.count; i++) {
        size_t column = spreader->table_columns.sources[i];
        if (column != SLICE_NOT_FOUND) {
            spreader->base.row[column] = table->cells.items[start + i];
        }
    }
    if (++spreader->offset == range.count) {
        spreader->range++;
        spreader->offset = 0;
    }
}

static bool spreader_next(Operator *self, const Term **row, Error *error)
{
    Spreader *spreader = (Spreader *)self;
    while (spreader->range == spreader->shared.count) {
        const Term *match = NULL;
        TRY(operator_next(self->input, &match, error));
        if (!operator_pick(self, match)) {
            return true;
        }
        find_versions(spreader, match);
    }
    if (self->node->spread->only_prunes) {
        spreader->range = spreader->shared.count;
    } else {
        add_version(spreader);
    }
    *row = self->row;
    return true;
}

const OperatorKind SPREAD_OPERATOR = {sizeof(Spreader), spreader_open, spreader_next, NULL, false};
