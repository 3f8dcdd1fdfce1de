#include "rewrite/match/edited.h"

#include "rewrite/algebra/join.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"

static bool fits(const Term *wanted, const Term *term)
{
    return wanted->kind == TERM_VARIABLE || term_equal(wanted, term);
}

static void add_cell(Arena *arena, InlineData *table, const Term *wanted, const Term *term)
{
    if (wanted->kind == TERM_VARIABLE) {
        LIST_PUSH(arena, &table->cells, *term);
    }
}

static void add_matches(Arena *arena, InlineData *table, const Triple *wanted,
                        const Triples *triples)
{
    for (size_t i = 0; i < triples->count; i++) {
        const Triple *triple = &triples->items[i];
        if (fits(&wanted->subject, &triple->subject) &&
            fits(&wanted->predicate, &triple->predicate) &&
            fits(&wanted->object, &triple->object)) {
            add_cell(arena, table, &wanted->subject, &triple->subject);
            add_cell(arena, table, &wanted->predicate, &triple->predicate);
            add_cell(arena, table, &wanted->object, &triple->object);
            add_cell(arena, table, &wanted->graph, &triple->graph);
            table->row_count++;
        }
    }
}

Subplan *match_edited(const Context *context, const View *view, const Triple *triple)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    Atom atom = {
        .subject = triple->subject, .predicate = triple->predicate, .object = triple->object};
    InlineData *added = ARENA_NEW(arena, InlineData);
    InlineData *edited = ARENA_NEW(arena, InlineData);
    Triple wanted = *triple;
    wanted.graph = view->graph;
    added->variables = atoms_variables(arena, &atom, 1);
    if (view->graph.kind == TERM_VARIABLE) {
        LIST_PUSH(arena, &added->variables, view->graph.value);
    }
    edited->variables = added->variables;
    add_matches(arena, added, &wanted, &view->overlay->added);
    add_matches(arena, edited, &wanted, &view->overlay->added);
    add_matches(arena, edited, &wanted, &view->overlay->removed);

    Subplan *committed = match_atom(context, view->inner.items[0], &atom);
    Subplan *branches[] = {subplan_difference(planner, committed, subplan_table(planner, edited)),
                           subplan_table(planner, added)};
    /* Keys never go to a store. */
    if (view->graph.kind == TERM_VARIABLE && added->row_count) {
        branches[1] = subplan_seal(planner, branches[1]);
    }
    return subplan_concatenate(context, &(Subplans){branches, 2, 0});
}
