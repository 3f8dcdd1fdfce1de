#include "rewrite/match/edited.h"

#include "rewrite/algebra/join.h"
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
    added->variables = edited->variables = atoms_variables(arena, &atom, 1);
    add_matches(arena, added, triple, &view->overlay->added);
    add_matches(arena, edited, triple, &view->overlay->added);
    add_matches(arena, edited, triple, &view->overlay->removed);

    Subplan *committed = match_atom(context, view->inner.items[0], &atom);
    Subplan *branches[] = {subplan_difference(planner, committed, subplan_table(planner, edited)),
                           subplan_table(planner, added)};
    return subplan_concatenate(context, &(Subplans){branches, 2, 0});
}
