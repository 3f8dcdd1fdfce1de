/* The operators that hand rows on without looking into them: tables, projections and unions. */
#include "executor/operators/operator.h"

enum {
    UNION_WINDOW = MOST_REQUESTS_AHEAD,
};

typedef struct {
    Operator base;
    uint64_t position;
} Counter;

static bool table_open(Operator *self, Error *error)
{
    self->columns =
        columns_find(&self->arena, &self->node->variables, &self->node->table->variables);
    return execution_step(self->execution, error);
}

static bool table_next(Operator *self, const Term **row, Error *error)
{
    const InlineData *table = self->node->table;
    uint64_t position = ((Counter *)self)->position++;
    size_t width = table->variables.count;
    if (position < table->row_count) {
        *row = operator_pick(self, width ? table->cells.items + position * width : self->row);
    }
    return execution_step(self->execution, error);
}

const OperatorKind TABLE_OPERATOR = {sizeof(Counter), table_open, table_next, NULL, false};

static bool project_open(Operator *self, Error *error)
{
    return operator_open_input(self, self->demand, error);
}

static bool project_next(Operator *self, const Term **row, Error *error)
{
    TRY(operator_next(self->input, row, error));
    *row = operator_pick(self, *row);
    return true;
}

const OperatorKind PROJECT_OPERATOR = {sizeof(Operator), project_open, project_next, NULL, false};

/* The inputs after the one being read are opened ahead, so that their stores work meanwhile. */
typedef struct {
    Operator base;
    Operator *window[UNION_WINDOW];
    size_t opened;
    size_t finished;
} Union;

static bool union_advance(Operator *self, Error *error)
{
    Union *all = (Union *)self;
    const PlanNodes *inputs = &self->node->inputs;
    while (all->opened < inputs->count && all->opened - all->finished < UNION_WINDOW &&
           (all->opened == all->finished || execution_may_send_ahead(self->execution))) {
        Operator *input =
            operator_open(self->execution, inputs->items[all->opened], self->demand, error);
        TRY((all->window[all->opened++ % UNION_WINDOW] = input));
    }
    if (all->finished < inputs->count) {
        Operator *current = all->window[all->finished % UNION_WINDOW];
        self->columns =
            columns_find(&current->arena, &self->node->variables, &current->node->variables);
    }
    return true;
}

static bool union_next(Operator *self, const Term **row, Error *error)
{
    Union *all = (Union *)self;
    while (all->finished < self->node->inputs.count) {
        Operator *current = all->window[all->finished % UNION_WINDOW];
        TRY(operator_next(current, row, error));
        if (*row) {
            *row = operator_pick(self, *row);
            break;
        }
        operator_close(current);
        all->finished++;
        TRY(union_advance(self, error));
    }
    return true;
}

static void union_close(Operator *self)
{
    Union *all = (Union *)self;
    for (size_t i = all->finished; i < all->opened; i++) {
        operator_close(all->window[i % UNION_WINDOW]);
    }
}

const OperatorKind UNION_OPERATOR = {sizeof(Union), union_advance, union_next, union_close, false};
