/* DISTINCT and the difference of two answers: the operators that remember whole rows. */
#include "executor/operators/side.h"
#include "executor/tables/blank_check.h"

typedef struct {
    Operator base;
    RowSet seen;
    BlankCheck blank_check;
    Side left; /* Of a difference, whose `input` is the right side. */
    bool is_ready;
} Sieve;

static void sieve_start(Sieve *sieve)
{
    Environment *environment = &sieve->base.execution->environment;
    sieve->seen = row_set_new(environment);
    sieve->blank_check.environment = environment;
}

static RowKey key_of(const Operator *self)
{
    return (RowKey){self->row, self->node->variables.count, 0};
}

static void sieve_close(Operator *self)
{
    Sieve *sieve = (Sieve *)self;
    side_close(&sieve->left);
    row_set_free(&sieve->seen);
    blank_check_free(&sieve->blank_check);
}

static bool distinct_open(Operator *self, Error *error)
{
    sieve_start((Sieve *)self);
    return operator_open_input(self, operator_streaming_demand(self), error);
}

static bool distinct_next(Operator *self, const Term **row, Error *error)
{
    Sieve *sieve = (Sieve *)self;
    for (bool is_new = false; !is_new;) {
        TRY(operator_next(self->input, row, error));
        if (!(*row = operator_pick(self, *row))) {
            return true;
        }
        TRY(blank_check_add(&sieve->blank_check, &sieve->seen, key_of(self), &is_new, NULL, error));
    }
    return true;
}

const OperatorKind DISTINCT_OPERATOR = {sizeof(Sieve), distinct_open, distinct_next, sieve_close,
                                        false};

static bool open_right(Operator *self, Bindings bindings, Error *error)
{
    return (self->input = operator_open(self->execution, self->node->inputs.items[1],
                                        operator_demand(self, bindings), error));
}

/* A right side that another node reads too is better fetched whole, and once. */
static bool difference_open(Operator *self, Error *error)
{
    Sieve *sieve = (Sieve *)self;
    const NodeState *right = execution_state(self->execution, self->node->inputs.items[1]);
    sieve_start(sieve);
    TRY(side_open(&sieve->left, self, self->node->inputs.items[0],
                  operator_demand(self, self->demand.bindings), error));
    return (right->bindable && right->parents == 1) ||
           open_right(self, self->demand.bindings, error);
}

static bool remember_right(Sieve *sieve, Error *error)
{
    Operator *self = &sieve->base;
    Columns columns =
        columns_find(&self->arena, &self->node->variables, &self->input->node->variables);
    for (;;) {
        const Term *row = NULL;
        bool is_new = false;
        TRY(operator_next(self->input, &row, error));
        if (!row) {
            return true;
        }
        columns_pick(columns, row, self->row);
        TRY(row_set_add(&sieve->seen, key_of(self), &is_new, NULL, error) &&
            blank_check_note(&sieve->blank_check, key_of(self), error));
    }
}

static bool prepare_difference(Sieve *sieve, Error *error)
{
    Operator *self = &sieve->base;
    Side *left = &sieve->left;
    sieve->is_ready = true;
    self->columns = columns_find(&self->arena, &self->node->variables, &left->node->variables);
    if (!self->input) {
        TRY(side_gather_bindings(left, MOST_BINDING_ROWS / 2, error));
        if (left->is_whole && !left->table.count) {
            return true;
        }
        TRY(open_right(self, left->is_whole ? side_bindings(left) : self->demand.bindings, error));
    }
    return remember_right(sieve, error);
}

static bool difference_next(Operator *self, const Term **row, Error *error)
{
    Sieve *sieve = (Sieve *)self;
    TRY(sieve->is_ready || prepare_difference(sieve, error));
    do {
        TRY(side_next(&sieve->left, row, error));
        if (!(*row = operator_pick(self, *row))) {
            return true;
        }
        TRY(blank_check_check(&sieve->blank_check, key_of(self), error));
    } while (row_set_find(&sieve->seen, key_of(self)) != NO_ROW);
    return true;
}

const OperatorKind DIFFERENCE_OPERATOR = {sizeof(Sieve), difference_open, difference_next,
                                          sieve_close, false};
