/* DISTINCT and the difference of two answers: the operators that remember whole rows. */
#include "executor/operators/side.h"
#include "executor/tables/blank_check.h"

typedef struct {
    Operator base;
    RowSet seen;
    BlankCheck blank_check;
    JoinSide left; /* Of a difference, whose `input` is the right side. */
    bool is_ready;
} RowSetOperator;

static void set_operator_start(RowSetOperator *set_operator)
{
    Environment *environment = &set_operator->base.execution->environment;
    set_operator->seen = row_set_new(environment);
    set_operator->blank_check.environment = environment;
}

static RowKey key_of(const Operator *self)
{
    return (RowKey){self->row, self->node->variables.count, 0};
}

static void set_operator_close(Operator *self)
{
    RowSetOperator *set_operator = (RowSetOperator *)self;
    side_close(&set_operator->left);
    row_set_free(&set_operator->seen);
    blank_check_free(&set_operator->blank_check);
}

static bool distinct_open(Operator *self, Error *error)
{
    set_operator_start((RowSetOperator *)self);
    return operator_open_input(self, operator_streaming_demand(self), error);
}

static bool distinct_next(Operator *self, const Term **row, Error *error)
{
    RowSetOperator *set_operator = (RowSetOperator *)self;
    for (bool is_new = false; !is_new;) {
        TRY(operator_next(self->input, row, error));
        if (!(*row = operator_pick(self, *row))) {
            return true;
        }
        TRY(blank_check_add(&set_operator->blank_check, &set_operator->seen, key_of(self), &is_new,
                            NULL, error));
    }
    return true;
}

const OperatorKind DISTINCT_OPERATOR = {sizeof(RowSetOperator), distinct_open, distinct_next,
                                        set_operator_close, false};

static bool open_right(Operator *self, Bindings bindings, Error *error)
{
    return (self->input = operator_open(self->execution, self->node->inputs.items[1],
                                        operator_demand(self, bindings), error));
}

/* A right side that another node reads too is better fetched whole, and once. */
static bool difference_open(Operator *self, Error *error)
{
    RowSetOperator *set_operator = (RowSetOperator *)self;
    const NodeState *right = execution_state(self->execution, self->node->inputs.items[1]);
    set_operator_start(set_operator);
    TRY(side_open(&set_operator->left, self, self->node->inputs.items[0],
                  operator_demand(self, self->demand.bindings), error));
    return (right->bindable && right->parents == 1) ||
           open_right(self, self->demand.bindings, error);
}

static bool remember_right(RowSetOperator *set_operator, Error *error)
{
    Operator *self = &set_operator->base;
    ColumnMap columns =
        columns_find(&self->arena, &self->node->variables, &self->input->node->variables);
    for (;;) {
        const Term *row = NULL;
        bool is_new = false;
        TRY(operator_next(self->input, &row, error));
        if (!row) {
            return true;
        }
        columns_pick(columns, row, self->row);
        TRY(row_set_add(&set_operator->seen, key_of(self), &is_new, NULL, error) &&
            blank_check_note(&set_operator->blank_check, key_of(self), error));
    }
}

static bool prepare_difference(RowSetOperator *set_operator, Error *error)
{
    Operator *self = &set_operator->base;
    JoinSide *left = &set_operator->left;
    set_operator->is_ready = true;
    self->columns = columns_find(&self->arena, &self->node->variables, &left->node->variables);
    if (!self->input) {
        TRY(side_gather_bindings(left, MOST_BINDING_ROWS / 2, error));
        if (left->is_whole && !left->table.count) {
            return true;
        }
        TRY(open_right(self, left->is_whole ? side_bindings(left) : self->demand.bindings, error));
    }
    return remember_right(set_operator, error);
}

static bool difference_next(Operator *self, const Term **row, Error *error)
{
    RowSetOperator *set_operator = (RowSetOperator *)self;
    TRY(set_operator->is_ready || prepare_difference(set_operator, error));
    do {
        TRY(side_next(&set_operator->left, row, error));
        if (!(*row = operator_pick(self, *row))) {
            return true;
        }
        TRY(blank_check_compare(&set_operator->blank_check, key_of(self), error));
    } while (row_set_find(&set_operator->seen, key_of(self)) != NO_ROW);
    return true;
}

const OperatorKind DIFFERENCE_OPERATOR = {sizeof(RowSetOperator), difference_open, difference_next,
                                          set_operator_close, false};
