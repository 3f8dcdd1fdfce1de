/* OFFSET and LIMIT, of all rows or of those with each value of some keys. */
#include "executor/operators/operator.h"
#include "executor/tables/row_set.h"

typedef struct {
    Operator base;
    uint64_t end; /* The number of rows up to the end of a slice. */
    ColumnMap key_columns;
    Term *key;
    RowSet keys;
    LIST(uint64_t) counts; /* By the number of a key. */
} Slicer;

static bool slicer_open(Operator *self, Error *error)
{
    Slicer *slicer = (Slicer *)self;
    const PlanNode *node = self->node;
    slicer->end = node->limit > NO_LIMIT - node->offset ? NO_LIMIT : node->offset + node->limit;
    slicer->key_columns =
        columns_find(&self->arena, &node->keys, &node->inputs.items[0]->variables);
    slicer->key = ARENA_ARRAY(&self->arena, Term, node->keys.count + 1);
    slicer->keys = row_set_new(&self->execution->environment);
    LIST_PUSH(&self->arena, &slicer->counts, 0);
    RowDemand demand = operator_demand(self, bindings_keep(self->demand.bindings, &node->keys));
    demand.most = node->keys.count ? 0 : slicer->end;
    demand.may_stop_early = demand.most && demand.most <= MOST_BINDING_ROWS;
    return !node->limit || operator_open_input(self, demand, error);
}

/* Gives the row's place among those with its key. */
static bool count_row(Slicer *slicer, const Term *row, uint64_t *place, Error *error)
{
    RowKey key = {columns_pick(slicer->key_columns, row, slicer->key), slicer->key_columns.count,
                  0};
    size_t number = 0;
    bool is_new = false;
    TRY(!key.width || row_set_add(&slicer->keys, key, &is_new, &number, error));
    if (number == slicer->counts.count) {
        LIST_PUSH(&slicer->base.arena, &slicer->counts, 0);
        TRY(operator_hold(&slicer->base, 0, error));
    }
    *place = slicer->counts.items[number]++;
    return true;
}

static bool slicer_next(Operator *self, const Term **row, Error *error)
{
    Slicer *slicer = (Slicer *)self;
    while (self->input && (self->node->keys.count || slicer->counts.items[0] < slicer->end)) {
        const Term *next = NULL;
        uint64_t place = 0;
        TRY(operator_next(self->input, &next, error));
        TRY(!next || count_row(slicer, next, &place, error));
        if (!next || (place >= self->node->offset && place < slicer->end)) {
            *row = operator_pick(self, next);
            break;
        }
    }
    return true;
}

static void slicer_close(Operator *self)
{
    row_set_free(&((Slicer *)self)->keys);
}

const OperatorKind SLICE_OPERATOR = {sizeof(Slicer), slicer_open, slicer_next, slicer_close, false};
