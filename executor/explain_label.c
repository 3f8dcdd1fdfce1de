#include "executor/explain_label.h"

#include "grammar/print.h"

#include <inttypes.h>

const char *explain_label_operator(const PlanNode *node)
{
    static const char *const names[] = {
        [PLAN_REQUEST] = "request",       [PLAN_SERVICE] = "service",
        [PLAN_TABLE] = "table",           [PLAN_JOIN] = "join",
        [PLAN_LEFT_JOIN] = "left join",   [PLAN_MINUS] = "minus",
        [PLAN_DIFFERENCE] = "difference", [PLAN_UNION] = "union",
        [PLAN_FILTER] = "filter",         [PLAN_EXTEND] = "extend",
        [PLAN_GROUP] = "group",           [PLAN_ORDER] = "order",
        [PLAN_PROJECT] = "project",       [PLAN_DISTINCT] = "distinct",
        [PLAN_SLICE] = "slice",           [PLAN_EXPAND_VERSIONS] = "spread",
        [PLAN_CLOSURE] = "closure",       [PLAN_CONSTRUCT] = "construct",
        [PLAN_DESCRIBE] = "describe",
    };
    return names[node->kind];
}

static void write_variables(Buffer *out, const char *heading, const Slices *variables)
{
    for (size_t i = 0; i < variables->count; i++) {
        buffer_format(out, "%s ?%.*s", i ? "" : heading, SLICE_ARGS(variables->items[i]));
    }
}

static void write_shared(Buffer *out, Arena *arena, const PlanNode *node)
{
    Slices shared = slices_intersection(arena, &node->inputs.items[0]->variables,
                                        &node->inputs.items[1]->variables);
    write_variables(out, " on", &shared);
}

static void write_term(Buffer *out, const char *before, const Term *term)
{
    buffer_append_text(out, before);
    term_write(out, term);
}

static void write_expressions(Buffer *out, const PlanNode *node)
{
    if (node->expression) {
        buffer_append_text(out, node->kind == PLAN_FILTER ? " " : " if ");
        print_expression(out, node->expression);
    }
    for (size_t i = 0; i < node->assignments.count; i++) {
        buffer_append_text(out, " (");
        print_expression(out, node->assignments.items[i].expression);
        buffer_format(out, " AS ?%.*s)", SLICE_ARGS(node->assignments.items[i].variable));
    }
    for (size_t i = 0; i < node->order.count; i++) {
        buffer_append_text(out, node->order.items[i].is_descending ? " DESC(" : " ASC(");
        print_expression(out, node->order.items[i].expression);
        buffer_append_char(out, ')');
    }
}

static void write_particulars(Buffer *out, Arena *arena, const PlanNode *node)
{
    switch (node->kind) {
    case PLAN_SERVICE:
        write_term(out, node->request->is_silent ? " silent " : " ", &node->request->endpoint);
        break;
    case PLAN_TABLE:
        buffer_format(out, " of %zu row%s", node->table->row_count,
                      node->table->row_count == 1 ? "" : "s");
        write_variables(out, " with", &node->variables);
        break;
    case PLAN_JOIN:
    case PLAN_LEFT_JOIN:
    case PLAN_MINUS:
        write_shared(out, arena, node);
        break;
    case PLAN_EXPAND_VERSIONS:
        buffer_format(out, " %s %zu %s%s", node->expansion->only_prunes ? "within" : "over",
                      node->table->row_count, node->expansion->is_over_graphs ? "graph" : "version",
                      node->table->row_count == 1 ? "" : "s");
        break;
    case PLAN_PROJECT:
        write_variables(out, "", &node->variables);
        break;
    case PLAN_SLICE:
        if (node->offset) {
            buffer_format(out, " offset %" PRIu64, node->offset);
        }
        if (node->limit != NO_LIMIT) {
            buffer_format(out, " limit %" PRIu64, node->limit);
        }
        break;
    case PLAN_CLOSURE:
        write_term(out, " ", &node->closure->subject);
        write_term(out,
                   !node->closure->is_repeated  ? " step? "
                   : node->closure->is_optional ? " step* "
                                                : " step+ ",
                   &node->closure->object);
        break;
    default:
        break;
    }
}

Slice explain_label_detail(Arena *arena, const PlanNode *node)
{
    Buffer out = buffer_unbounded(); /* One node of a query, whose size is limited. */
    write_particulars(&out, arena, node);
    write_variables(
        &out, node->kind == PLAN_GROUP || node->kind == PLAN_EXPAND_VERSIONS ? " by" : " for each",
        &node->keys);
    write_expressions(&out, node);
    return slice_drop(buffer_finish(&out, arena), 1);
}
