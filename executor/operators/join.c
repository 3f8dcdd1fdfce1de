/* Join, left join and MINUS, by hashing one side and streaming the other past it.
 *
 * No store tells how large an answer will be, so the join finds out by reading. A first side that
 * ends soon gives the second its bindings. Otherwise both are read in turn until one ends, and if
 * the other then proves much longer, it is asked for again with the short one as its bindings.
 *
 * For a reader that may stop early, a long first side is cut into portions that are each joined as
 * a short one is, until that has been tried a few times. */
#include "executor/operators/exists.h"
#include "executor/operators/side.h"
#include "executor/tables/matcher.h"

enum {
    BINDING_COST = 4, /* Sending a row of bindings costs as much as receiving this many. */
    MOST_PORTIONS = 8,
    MOST_JOINS_TO_REDO = 2, /* Each level that starts over may double the work below it. */
};

/* Past this, the join stops finding out and trusts the plan's estimates. */
#define MOST_READ_AHEAD (64 * MIB)

typedef struct {
    Operator base;
    const PlanNode *second_node;
    JoinSide first; /* The left one, unless the join is an inner one. */
    JoinSide second;
    JoinSide *hashed;
    JoinSide *streamed;
    ColumnMap from_hashed;
    Matcher *matcher;
    MatchCursor search;
    OperatorTests tests;
    const Term *current; /* The streamed row whose partners are being sought. */
    bool has_partner;
    size_t portions;
} Join;

static bool is_inner(const Join *join)
{
    return join->base.node->kind == PLAN_JOIN;
}

static const NodeState *state_of(const Join *join, const PlanNode *node)
{
    return execution_state(join->base.execution, node);
}

/* Choosing the sides */

static bool starts_on_right(const Join *join)
{
    const Operator *self = &join->base;
    const PlanNode *left = self->node->inputs.items[0];
    const PlanNode *right = self->node->inputs.items[1];
    TRY(is_inner(join) && !self->state->needs_endpoints);
    bool left_takes_bindings = bindings_helps(self->demand.bindings, state_of(join, left));
    bool right_takes_bindings = bindings_helps(self->demand.bindings, state_of(join, right));
    return left_takes_bindings == right_takes_bindings ? right->estimate < left->estimate
                                                       : right_takes_bindings;
}

static bool could_bind(const Join *join, const PlanNode *from, const PlanNode *to)
{
    const NodeState *state = state_of(join, to);
    for (size_t i = 0; i < from->variables.count; i++) {
        if (state->bindable & variable_bit(from->variables.items[i])) {
            return true;
        }
    }
    return state->needs_endpoints;
}

/* The join's own bindings may not thin out a side whose missing rows would show. */
static bool open_second(Join *join, Error *error)
{
    Operator *self = &join->base;
    const NodeState *state = state_of(join, join->second_node);
    Bindings bindings = side_bindings(&join->first);
    if (!state->needs_endpoints && !bindings_helps(bindings, state)) {
        bindings = is_inner(join) ? self->demand.bindings : (Bindings){0};
    }
    return side_open(&join->second, self, join->second_node, operator_demand(self, bindings),
                     error);
}

static bool join_open(Operator *self, Error *error)
{
    Join *join = (Join *)self;
    bool is_swapped = starts_on_right(join);
    const PlanNode *first = self->node->inputs.items[is_swapped];
    join->second_node = self->node->inputs.items[!is_swapped];
    TRY(side_open(&join->first, self, first, operator_streaming_demand(self), error));
    return could_bind(join, first, join->second_node) ||
           !execution_may_send_ahead(self->execution) || open_second(join, error);
}

static bool read_in_turn(Join *join, Error *error)
{
    size_t most = join->base.execution->environment.budget.limit / 4;
    most = most < MOST_READ_AHEAD ? most : MOST_READ_AHEAD;
    for (size_t count = FEW_ROWS;
         !join->first.is_whole && !join->second.is_whole &&
         join->first.table.held + join->second.table.held < most && count < most;
         count += FEW_ROWS) {
        TRY(side_gather(&join->second, count, error));
        TRY(join->second.is_whole || side_gather(&join->first, count + FEW_ROWS, error));
    }
    return true;
}

static bool rebind(Join *join, const JoinSide *small, JoinSide *large, Error *error)
{
    const NodeState *state = state_of(join, large->node);
    Bindings bindings = side_bindings(small);
    if (large->is_whole || side_bindings_size(small) > MOST_BINDING_ROWS ||
        join->base.demand.exists || state->joins > MOST_JOINS_TO_REDO || state->needs_endpoints ||
        state->shared || !bindings_helps(bindings, state)) {
        return true;
    }
    TRY(side_gather(large, BINDING_COST * side_bindings_size(small), error));
    return large->is_whole ||
           side_open(large, &join->base, large->node, (RowDemand){.bindings = bindings}, error);
}

/* The second side is asked once for each portion, so it must give the same terms each time. */
static bool takes_portion(const Join *join)
{
    const NodeState *second = state_of(join, join->second_node);
    return join->base.demand.may_stop_early && join->portions < MOST_PORTIONS &&
           !join->first.is_whole && !join->second.node && !second->joins &&
           execution_reads_only_commits(join->base.execution) &&
           bindings_helps(bindings_of(&join->first.table, &join->first.node->variables), second);
}

static bool size_up(Join *join, Error *error)
{
    JoinSide *first = &join->first;
    JoinSide *second = &join->second;
    bool needs_all = state_of(join, join->second_node)->needs_endpoints;
    TRY(side_gather_bindings(first, needs_all ? ALL_ROWS : FEW_ROWS, error));
    if (takes_portion(join)) {
        side_pause(first);
        join->portions++;
    }
    if (first->is_whole && !first->table.count) {
        side_stop(second);
        second->is_whole = true;
        second->node = join->second_node;
        second->table = table_new(first->table.environment, second->node->variables.count);
        return true;
    }
    TRY(second->node || open_second(join, error));
    if (first->is_whole) {
        return true;
    }
    TRY(read_in_turn(join, error));
    /* To ask for the first side again would repeat the portions that were joined already. */
    bool can_redo_first = is_inner(join) && !join->portions;
    return first->is_whole ? rebind(join, first, second, error)
                           : !can_redo_first || rebind(join, second, first, error);
}

static bool prepare(Join *join, Error *error)
{
    Operator *self = &join->base;
    TRY(size_up(join, error));
    bool hashes_first = is_inner(join) && (join->first.is_whole || !join->second.is_whole);
    JoinSide *hashed = join->hashed = hashes_first ? &join->first : &join->second;
    join->streamed = hashes_first ? &join->second : &join->first;
    TRY(side_gather(hashed, ALL_ROWS, error));

    const Slices *variables = &self->node->variables;
    const Slices *streamed = &join->streamed->node->variables;
    self->columns = columns_find(&self->arena, variables, streamed);
    join->from_hashed = columns_find(&self->arena, variables, &hashed->node->variables);
    TRY((join->matcher = matcher_new(&hashed->table, &hashed->node->variables, streamed, error)));
    matcher_overlook(join->matcher, &self->node->keys);
    join->search = search_new(&self->arena, join->matcher);
    tests_open(&join->tests, self, variables, side_bindings(&join->first));
    return operator_hold(self, 0, error);
}

/* Joining */

static void combine(Join *join, size_t partner)
{
    Term *row = join->base.row;
    operator_pick(&join->base, join->current);
    for (size_t i = 0; i < join->from_hashed.count; i++) {
        if (!row[i].kind && join->from_hashed.sources[i] != SLICE_NOT_FOUND) {
            row[i] = table_term(&join->hashed->table, partner, join->from_hashed.sources[i]);
        }
    }
}

/* Sets `*is_made` if the two give a row of the result. */
static bool consider(Join *join, size_t partner, bool *is_made, Error *error)
{
    Operator *self = &join->base;
    if (self->node->kind == PLAN_MINUS) {
        if (join->search.overlaps) {
            join->current = NULL;
        } else {
            search_skip_part(&join->search, join->matcher);
        }
        return true;
    }
    combine(join, partner);
    *is_made = true;
    if (self->node->expression) {
        Evaluation evaluation = tests_evaluation(&join->tests, self, self->row);
        TRY(compiled_test(self->state->compiled_expressions.items[0], &evaluation, is_made, error));
    }
    join->has_partner |= *is_made;
    return true;
}

/* Leaves `*row` NULL at the end of a portion. */
static bool next_of_portion(Operator *self, const Term **row, Error *error)
{
    Join *join = (Join *)self;
    TRY(join->matcher || prepare(join, error));
    if (is_inner(join) && !join->hashed->table.count) {
        return true;
    }
    for (bool is_made = false; !is_made;) {
        TRY(execution_step(self->execution, error));
        if (!join->current) {
            TRY(side_next(join->streamed, &join->current, error));
            if (!join->current) {
                return true;
            }
            join->has_partner = false;
            TRY(search_start(&join->search, join->matcher, join->current, error));
        }
        size_t partner = NO_ROW;
        TRY(search_next(&join->search, join->matcher, &partner, error));
        if (partner != NO_ROW) {
            TRY(consider(join, partner, &is_made, error));
            continue;
        }
        is_made = !is_inner(join) && !join->has_partner && operator_pick(self, join->current);
        join->current = NULL;
    }
    *row = self->row;
    return true;
}

static void end_portion(Join *join)
{
    tests_close(&join->tests);
    matcher_free(join->matcher);
    side_close(&join->second);
    join->tests = (OperatorTests){0};
    join->matcher = NULL;
    join->second = (JoinSide){0};
}

static bool join_next(Operator *self, const Term **row, Error *error)
{
    Join *join = (Join *)self;
    for (;;) {
        TRY(next_of_portion(self, row, error));
        if (*row || !side_is_paused(&join->first)) {
            return true;
        }
        end_portion(join);
        side_resume(&join->first);
    }
}

static void join_close(Operator *self)
{
    Join *join = (Join *)self;
    side_stop(&join->first);
    end_portion(join);
    side_close(&join->first);
}

const OperatorKind JOIN_OPERATOR = {sizeof(Join), join_open, join_next, join_close, false};
