/* FILTER and BIND: the operators that evaluate expressions on each row. */
#include "executor/operators/exists.h"
#include "executor/operators/side.h"

typedef struct {
    Operator base;
    JoinSide side;
    OperatorTests tests;
    ColumnMap targets; /* Of the assignments. */
    uint64_t solution;
    bool is_ready;
} ExpressionOperator;

static bool computer_open(Operator *self, Error *error)
{
    ExpressionOperator *computer = (ExpressionOperator *)self;
    const PlanNode *node = self->node;
    RowDemand demand = operator_streaming_demand(self);
    Slices assigned = {0};
    for (size_t i = 0; i < node->assignments.count; i++) {
        LIST_PUSH(&self->arena, &assigned, node->assignments.items[i].variable);
        demand.bindings = bindings_drop(demand.bindings, assigned.items[i]);
    }
    computer->targets = columns_find(&self->arena, &assigned, &node->variables);
    self->columns = columns_find(&self->arena, &node->variables, &node->inputs.items[0]->variables);
    return side_open(&computer->side, self, node->inputs.items[0], demand, error);
}

/* If the input is small, the tests need to fetch only what agrees with it. */
static bool read_input(ExpressionOperator *computer, const Term **row, Error *error)
{
    Operator *self = &computer->base;
    JoinSide *side = &computer->side;
    if (!computer->is_ready && self->node->tests.count) {
        size_t enough = self->state->needs_endpoints ? ALL_ROWS : MOST_BINDING_ROWS / 2;
        TRY(self->demand.exists || side_gather_bindings(side, enough, error));
        tests_open(&computer->tests, self, &side->node->variables, side_bindings(side));
    }
    computer->is_ready = true;
    return execution_step(self->execution, error) && side_next(side, row, error);
}

static bool filter_next(Operator *self, const Term **row, Error *error)
{
    ExpressionOperator *computer = (ExpressionOperator *)self;
    for (bool holds = false; !holds;) {
        TRY(read_input(computer, row, error));
        if (!*row) {
            return true;
        }
        Evaluation evaluation = tests_evaluation(&computer->tests, self, *row);
        TRY(compiled_test(self->state->compiled_expressions.items[0], &evaluation, &holds, error));
    }
    *row = operator_pick(self, *row);
    return true;
}

static bool extend_next(Operator *self, const Term **row, Error *error)
{
    ExpressionOperator *computer = (ExpressionOperator *)self;
    TRY(read_input(computer, row, error));
    if (!*row) {
        return true;
    }
    /* Tests see the input's row, and expressions the one being made. */
    Evaluation evaluation = tests_evaluation(&computer->tests, self, *row);
    evaluation.row = *row = operator_pick(self, *row);
    /* A run of BINDs works on one solution, in which BNODE("a") is one node. */
    const Operator *below = computer->side.table.count ? NULL : computer->side.input;
    if (below && below->kind == &EXTEND_OPERATOR) {
        evaluation.solution = ((const ExpressionOperator *)below)->solution;
    }
    computer->solution = evaluation.solution;
    for (size_t i = 0; i < computer->targets.count; i++) {
        Term value;
        TRY(compiled_evaluate(self->state->compiled_expressions.items[i], &evaluation, &value,
                              error));
        self->row[computer->targets.sources[i]] = value;
    }
    return operator_hold(self, 0, error);
}

static void computer_close(Operator *self)
{
    tests_close(&((ExpressionOperator *)self)->tests);
    side_close(&((ExpressionOperator *)self)->side);
}

const OperatorKind FILTER_OPERATOR = {sizeof(ExpressionOperator), computer_open, filter_next,
                                      computer_close, false};
const OperatorKind EXTEND_OPERATOR = {sizeof(ExpressionOperator), computer_open, extend_next,
                                      computer_close, false};
