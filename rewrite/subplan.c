#include "rewrite/subplan.h"

Subplan *subplan_new(Planner *planner, SubplanKind kind)
{
    Subplan *subplan = ARENA_NEW(planner->arena, Subplan);
    subplan->kind = kind;
    return subplan;
}

static bool is_column_full(const InlineData *table, size_t column)
{
    for (size_t row = 0; row < table->row_count; row++) {
        if (table->cells.items[row * table->variables.count + column].kind == TERM_NONE) {
            return false;
        }
    }
    return true;
}

Subplan *subplan_table(Planner *planner, InlineData *table)
{
    Subplan *subplan = subplan_new(planner, SUBPLAN_TABLE);
    subplan->table = table;
    subplan->variables = table->variables;
    subplan->estimate = (double)table->row_count;
    for (size_t column = 0; column < table->variables.count; column++) {
        if (is_column_full(table, column)) {
            LIST_PUSH(planner->arena, &subplan->always_bound, table->variables.items[column]);
        }
    }
    return subplan;
}

Subplan *subplan_row(Planner *planner, Slice variable, Term value)
{
    InlineData *table = ARENA_NEW(planner->arena, InlineData);
    LIST_PUSH(planner->arena, &table->variables, variable);
    LIST_PUSH(planner->arena, &table->cells, value);
    table->row_count = 1;
    return subplan_table(planner, table);
}

Subplan *subplan_unit(Planner *planner)
{
    InlineData *table = ARENA_NEW(planner->arena, InlineData);
    table->row_count = 1;
    return subplan_table(planner, table);
}

Subplan *subplan_empty(Planner *planner, const Slices *variables)
{
    InlineData *table = ARENA_NEW(planner->arena, InlineData);
    table->variables = variables ? *variables : (Slices){0};
    return subplan_table(planner, table);
}

bool subplan_is_unit(const Subplan *subplan)
{
    return subplan->kind == SUBPLAN_TABLE && subplan->table->row_count == 1 &&
           !subplan->variables.count;
}

bool subplan_is_empty(const Subplan *subplan)
{
    return subplan->kind == SUBPLAN_TABLE && subplan->table->row_count == 0;
}

Subplan *subplan_expand_versions(Planner *planner, Subplan *input, const Slices *keys,
                                 VersionExpansion *expansion, InlineData *table)
{
    Arena *arena = planner->arena;
    Subplan *subplan = subplan_new(planner, SUBPLAN_EXPANSION);
    LIST_PUSH(arena, &subplan->inputs, input);
    subplan->keys = keys ? *keys : (Slices){0};
    subplan->expansion = expansion ? expansion : ARENA_NEW(arena, VersionExpansion);
    subplan->table = table;
    subplan->variables = input->variables;
    subplan->always_bound = input->always_bound;
    subplan->estimate = input->estimate;
    if (!subplan->expansion->only_prunes) {
        Slices variables = slices_difference(arena, &input->variables, &subplan->keys);
        Slices always_bound = slices_difference(arena, &input->always_bound, &subplan->keys);
        subplan->variables = slices_union(arena, &variables, &table->variables);
        subplan->always_bound = slices_union(arena, &always_bound, &table->variables);
        /* A match lies in all versions, more or less, but in one named graph. */
        subplan->estimate *= subplan->expansion->is_over_graphs ? 1 : (double)table->row_count;
    }
    return subplan;
}

Slices context_keys_in(const Context *context, const Subplan *subplan)
{
    Slices keys = {0};
    for (const Context *block = context; block; block = block->outer) {
        if (slices_contain_any(&subplan->variables, &block->keys)) {
            slices_add_all(context->planner->arena, &keys, &block->keys);
        }
    }
    return keys;
}

Subplan *context_plan_group(const Context *context, const Pattern *group)
{
    return context->planner->plan_group(context, group);
}
