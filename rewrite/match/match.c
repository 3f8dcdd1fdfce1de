#include "rewrite/match/match.h"

#include "base/memory.h"
#include "rewrite/algebra/filter.h"
#include "rewrite/algebra/join_order.h"
#include "rewrite/algebra/modifiers.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"
#include "rewrite/match/edited.h"
#include "rewrite/match/inferred.h"
#include "rewrite/match/path.h"
#include "rewrite/match/record.h"
#include "rewrite/match/stored.h"

Subplan *match_one(const Context *context, const View *view, const Atom *atom)
{
    return match_atoms(context, view, &(Atoms){(Atom *)atom, 1, 0}, NULL);
}

static Subplan *match_merged(const Context *context, const View *view, const Atoms *atoms)
{
    Arena *arena = context->planner->arena;
    Slices variables = atoms_variables(arena, atoms->items, atoms->count);
    Subplans branches = {0};
    for (size_t i = 0; i < view->inner.count; i++) {
        LIST_PUSH(arena, &branches, match_atoms(context, view->inner.items[i], atoms, NULL));
    }
    return subplan_project(context, subplan_union(context, &branches), &variables,
                           DUPLICATES_DISTINCT);
}

static Subplan *match_derived(const Context *context, const View *view, const Atom *atom)
{
    Triple triple = {
        .subject = atom->subject, .predicate = atom->predicate, .object = atom->object};
    return view->kind == VIEW_EDITED ? match_edited(context, view, &triple)
                                     : match_inferred(context, view, &triple);
}

/* Adds the operands of the join of atoms that need no more spelling out. */
static void match_simple(const Context *context, const View *view, const Atoms *atoms,
                         Subplans *operands)
{
    Planner *planner = context->planner;
    if (view_is_stored(view)) {
        match_stored(context, view, atoms, operands);
        return;
    }
    /* The solutions of a basic pattern are a set. So where one request names all that is merged,
     * the store may join first and drop the repeats afterwards. */
    bool is_joined_first =
        view->kind == VIEW_MERGED && view->inner.count == 1 && !view->inner.items[0]->keys;
    size_t stride = is_joined_first ? atoms->count : 1;
    for (size_t i = 0; i < atoms->count && planner_ok(planner); i += stride) {
        LIST_PUSH(planner->arena, operands,
                  view->kind == VIEW_MERGED
                      ? match_merged(context, view, &(Atoms){&atoms->items[i], stride, 0})
                      : match_derived(context, view, &atoms->items[i]));
    }
}

/* Edits and inference build tables with a column for each place of the triple. */
static bool takes_repeated_variables(const Planner *planner, const View *view)
{
    return view_is_stored(view)
               ? !planner_dialect(planner, view->backend)->mishandles_repeated_variables
               : view->kind == VIEW_MERGED;
}

/* Puts a new variable in place of each repeated one, and adds the test that they are the same. */
static void separate_repeats(const Context *context, Atom *atom, Expressions *tests)
{
    Arena *arena = context->planner->arena;
    const Term wanted[] = {atom->subject, atom->predicate, atom->object};
    Term *places[] = {&atom->subject, &atom->predicate, &atom->object};
    for (size_t i = 1; i < COUNT_OF(wanted); i++) {
        if (wanted[i].kind == TERM_VARIABLE &&
            (term_equal(&wanted[i], &wanted[0]) || term_equal(&wanted[i], &wanted[i - 1]))) {
            *places[i] = new_variable_term(context, "same");
            LIST_PUSH(arena, tests,
                      expression_apply(arena, BUILTIN_SAME_TERM, expression_term(arena, *places[i]),
                                       expression_term(arena, wanted[i])));
        }
    }
}

/* Records have to be computed on any view that neither stores them nor is made of other views. */
static bool computes_records(const View *view)
{
    return view->kind != VIEW_RECORDS && view->kind != VIEW_MERGED;
}

Subplan *match_atoms(const Context *context, const View *view, const Atoms *atoms,
                     Expressions *filters)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    Atoms simple = {0};
    Atoms named = {0};
    Subplans operands = {0};
    Subplans later = {0};
    for (size_t i = 0; i < atoms->count && planner_ok(planner); i++) {
        Atom atom = atoms->items[i];
        if (atom.path) {
            match_path(context, view, &atom, &simple, &later);
            continue;
        }
        if (atom_has_names(&atom) && computes_records(view)) {
            LIST_PUSH(arena, &named, atom);
            LIST_PUSH(arena, &operands, match_record_subject(context, view, &atom));
            atom.record = atom.attribute = (Term){0};
        }
        LIST_PUSH(arena, &simple, atom);
    }
    Expressions tests = {0};
    for (size_t i = 0; i < simple.count && !takes_repeated_variables(planner, view); i++) {
        separate_repeats(context, &simple.items[i], &tests);
    }
    match_simple(context, view, &simple, &operands);
    LIST_APPEND(arena, &operands, &later);
    Subplan *subplan = subplan_join_all(context, &operands, filters);
    for (size_t i = 0; i < tests.count; i++) {
        subplan = subplan_filter(context, subplan, tests.items[i]);
    }
    for (size_t i = 0; i < named.count; i++) {
        subplan = match_record_names(context, view, &named.items[i], subplan);
    }
    return subplan;
}

Subplan *match_any_triple(const Context *context, const View *view, const Slices *variables)
{
    Subplan *triples =
        match_triple(context, view, new_variable_term(context, "s"),
                     new_variable_term(context, "p"), new_variable_term(context, "o"));
    return subplan_seal(context->planner,
                        subplan_project(context, triples, variables, DUPLICATES_DISTINCT));
}
