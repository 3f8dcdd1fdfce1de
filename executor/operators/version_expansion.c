/* Hands each match in a set of shared graphs to the versions that hold all of its graphs. */
#include "base/set.h"
#include "catalog/graph_state.h"
#include "executor/operators/operator.h"

#include <assert.h>

typedef struct {
    Operator base;
    ColumnMap graph_columns;
    ColumnMap table_columns;
    RowRanges shared; /* The table's rows that the present match belongs to. */
    RowRanges spare;
    size_t range;
    size_t offset;
    Table parts; /* The bindings of its input, if it made them. */
} Expander;

static bool has_bound_name(const InlineData *table, const RowRanges *rows, const Set *names)
{
    for (size_t i = 0; i < rows->count; i++) {
        RowRange range = rows->items[i];
        for (size_t row = range.first; row < range.first + range.count; row++) {
            if (set_contains(names, table->cells.items[row * table->variables.count].value)) {
                return true;
            }
        }
    }
    return false;
}

/* These two list the parts of the graphs that one column of a table names. */
static bool scan_for_parts(Expander *expander, const Table *table, size_t column, Error *error)
{
    const PlanNode *node = expander->base.node;
    Set names = {0};
    for (size_t row = 0; row < table->count; row++) {
        set_add(&expander->base.arena, &names, table_term(table, row, column).value);
    }
    size_t position = 0;
    for (const MapEntry *entry; (entry = map_next(&node->expansion->graphs, &position));) {
        Term part = term_iri(entry->key);
        TRY(!has_bound_name(node->table, entry->value, &names) ||
            table_add(&expander->parts, &part, error));
    }
    return true;
}

static bool look_up_parts(Expander *expander, const Table *table, size_t column, Error *error)
{
    Set parts = {0};
    for (size_t row = 0; row < table->count; row++) {
        Term name = table_term(table, row, column);
        const GraphState *state = version_graph(expander->base.node->expansion->version, &name);
        if (state && state->parts.count == 1 &&
            set_add(&expander->base.arena, &parts, state->parts.items[0])) {
            Term part = term_iri(state->parts.items[0]);
            TRY(table_add(&expander->parts, &part, error));
        }
    }
    return true;
}

/* Where a join has bound the names of graphs, the store need only look at their parts. */
static bool bind_parts(Expander *expander, Bindings *bindings, Error *error)
{
    Operator *self = &expander->base;
    const PlanNode *node = self->node;
    if (!node->expansion->is_over_graphs || node->keys.count != 1) {
        return true;
    }
    size_t column = bindings_column(*bindings, node->table->variables.items[0]);
    /* Bindings of the triples' own variables narrow the request too, and usually further. */
    if (column == SLICE_NOT_FOUND ||
        bindings_helps(*bindings, execution_state(self->execution, node->inputs.items[0]))) {
        return true;
    }
    expander->parts = table_new(&self->execution->environment, 1);
    TRY((node->expansion->version ? look_up_parts : scan_for_parts)(expander, bindings->table,
                                                                    column, error));
    size_t all = node->expansion->version ? node->table->row_count : node->expansion->graphs.count;
    /* One scan is faster than so many look-ups. */
    if (expander->parts.count <= FEW_ROWS || expander->parts.count < all / 2) {
        *bindings = bindings_of(&expander->parts, &node->keys);
    }
    return operator_hold(self, 0, error);
}

static bool expander_open(Operator *self, Error *error)
{
    Expander *expander = (Expander *)self;
    const PlanNode *node = self->node;
    RowDemand demand = operator_streaming_demand(self);
    TRY(bind_parts(expander, &demand.bindings, error) && operator_open_input(self, demand, error));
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

/* Each match lies in one part, and so in one graph of the version at most. */
static bool next_in_version(Expander *expander, const Term **row, Error *error)
{
    Operator *self = &expander->base;
    assert(expander->graph_columns.count == 1 && expander->table_columns.count == 1);
    const GraphState *state = NULL;
    while (!state) {
        const Term *match = NULL;
        TRY(operator_next(self->input, &match, error));
        if (!operator_pick(self, match)) {
            return true;
        }
        state = version_graph_with_part(self->node->expansion->version,
                                        match[expander->graph_columns.sources[0]].value);
    }
    size_t column = expander->table_columns.sources[0];
    if (column != SLICE_NOT_FOUND) {
        self->row[column] = state->graph;
    }
    *row = self->row;
    return true;
}

static bool expander_next(Operator *self, const Term **row, Error *error)
{
    Expander *expander = (Expander *)self;
    if (self->node->expansion->version) {
        return next_in_version(expander, row, error);
    }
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

static void expander_close(Operator *self)
{
    table_free(&((Expander *)self)->parts);
}

const OperatorKind VERSION_EXPANSION_OPERATOR = {sizeof(Expander), expander_open, expander_next,
                                                 expander_close, false};
