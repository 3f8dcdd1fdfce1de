#include "executor/operators/side.h"

enum {
    /* Of a row with the same terms, in bindings that are still worth reading. */
    MOST_REPEATS = 100,
};

bool side_open(JoinSide *side, Operator *owner, const PlanNode *node, RowDemand demand,
               Error *error)
{
    side_close(side);
    *side = (JoinSide){
        .node = node,
        .table = table_new(&owner->execution->environment, node->variables.count),
        .row = ARENA_ARRAY(&owner->arena, Term, node->variables.count + 1),
    };
    return (side->input = operator_open(owner->execution, node, demand, error));
}

bool side_gather(JoinSide *side, size_t count, Error *error)
{
    while (!side->is_whole && side->table.count <= count) {
        const Term *row = NULL;
        TRY(operator_next(side->input, &row, error));
        TRY(!row || table_add(&side->table, row, error));
        if (!row) {
            side->is_whole = true;
            side_stop(side);
        }
    }
    return true;
}

size_t side_bindings_size(const JoinSide *side)
{
    size_t terms = side->table.pool.count + side->table.count / MOST_REPEATS;
    return terms < side->table.count ? terms : side->table.count;
}

bool side_gather_bindings(JoinSide *side, size_t count, Error *error)
{
    while (!side->is_whole && side_bindings_size(side) <= count) {
        TRY(side_gather(side, side->table.count, error));
    }
    return true;
}

Bindings side_bindings(const JoinSide *side)
{
    return side->is_whole ? bindings_of(&side->table, &side->node->variables) : (Bindings){0};
}

bool side_next(JoinSide *side, const Term **row, Error *error)
{
    if (side->replayed < side->table.count) {
        table_read(&side->table, side->replayed++, side->row);
        *row = side->row;
        return true;
    }
    *row = NULL;
    if (side->is_whole) {
        return true;
    }
    if (side->table.count) {
        table_free(&side->table);
    }
    return operator_next(side->input, row, error);
}

void side_pause(JoinSide *side)
{
    side->is_whole = true;
}

bool side_is_paused(const JoinSide *side)
{
    return side->is_whole && side->input;
}

void side_resume(JoinSide *side)
{
    table_free(&side->table);
    side->is_whole = false;
    side->replayed = 0;
}

void side_stop(JoinSide *side)
{
    operator_close(side->input);
    side->input = NULL;
}

void side_close(JoinSide *side)
{
    side_stop(side);
    table_free(&side->table);
}
