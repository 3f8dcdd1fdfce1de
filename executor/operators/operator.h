/* An operator gives the rows of one plan node, one at a time, as they are asked for.
 *
 * Opening one sends the requests that it is sure to need but waits for none, so operators that are
 * open together keep their stores busy side by side. */
#pragma once

#include "executor/operators/bindings.h"
#include "executor/tables/columns.h"

typedef struct Operator Operator;
typedef struct Exists Exists;

/* What the reader wants of an operator. {0} is all of its rows. */
typedef struct {
    Bindings bindings;
    Exists *exists; /* Within an EXISTS: the outer row, whose terms stand for their variables. */
    uint64_t most;  /* Unless zero, no more rows than this will be read. */
    bool may_stop_early; /* The reader may well stop early, so the first rows matter most. */
} RowDemand;

/* Each kind has a struct of `size` bytes that starts with an Operator. `close` is called even if
 * `open` failed, and either may be NULL. `next` finds `*row` NULL, and leaves it so at the end. */
typedef struct {
    size_t size;
    bool (*open)(Operator *self, Error *error);
    bool (*next)(Operator *self, const Term **row, Error *error);
    void (*close)(Operator *self);
    bool is_relay; /* It passes on rows that another operator of the same node made. */
} OperatorKind;

struct Operator {
    const OperatorKind *kind;
    Execution *execution;
    const PlanNode *node;
    NodeState *state;
    RowDemand demand;
    Term *row;         /* Room for one row of the node. */
    Operator *input;   /* For a kind with one input at a time; closed with it. */
    ColumnMap columns; /* From the rows of `input` to the node's. */
    Arena arena;
    Arena scratch; /* For the terms of one row. */
    size_t held;
    bool has_ended;
};

/* NULL on failure. */
Operator *operator_open(Execution *execution, const PlanNode *node, RowDemand demand, Error *error);

/* The same, but it works the rows out even if they are kept somewhere. */
Operator *operator_open_afresh(Execution *execution, const PlanNode *node, RowDemand demand,
                               Error *error);

/* Gives the next row, valid until the next call, or NULL at the end and ever after. */
bool operator_next(Operator *self, const Term **row, Error *error);

/* Takes NULL. */
void operator_close(Operator *self);

/* For the kinds themselves */

/* The demand to pass to an input: the same EXISTS, and these bindings. */
static inline RowDemand operator_demand(const Operator *self, Bindings bindings)
{
    return (RowDemand){.bindings = bindings, .exists = self->demand.exists};
}

/* The same with the operator's own bindings, for an input that is read only as far as it is. */
static inline RowDemand operator_streaming_demand(const Operator *self)
{
    RowDemand demand = self->demand;
    demand.most = 0;
    return demand;
}

/* Opens the node's first input as `input`, and sets `columns`. */
bool operator_open_input(Operator *self, RowDemand demand, Error *error);

/* Gives a row of `input` as a row of the node; NULL stays NULL. */
static inline const Term *operator_pick(Operator *self, const Term *row)
{
    return row ? columns_pick(self->columns, row, self->row) : NULL;
}

/* Empties `scratch`, and gives what an expression needs to be evaluated on `row`. */
Evaluation operator_evaluation(Operator *self, const Term *row);

/* Counts `size` bytes beside the operator's own against the memory limit. */
bool operator_hold(Operator *self, size_t size, Error *error);

extern const OperatorKind REQUEST_OPERATOR, SERVICE_OPERATOR, TABLE_OPERATOR, JOIN_OPERATOR,
    DIFFERENCE_OPERATOR, UNION_OPERATOR, FILTER_OPERATOR, EXTEND_OPERATOR, GROUP_OPERATOR,
    ORDER_OPERATOR, PROJECT_OPERATOR, DISTINCT_OPERATOR, SLICE_OPERATOR, VERSION_EXPANSION_OPERATOR,
    CLOSURE_OPERATOR, CONSTRUCT_OPERATOR, DESCRIBE_OPERATOR, SHARED_OPERATOR, LOOKUP_OPERATOR;
