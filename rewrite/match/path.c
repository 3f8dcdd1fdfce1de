#include "rewrite/match/path.h"

#include "grammar/traits.h"
#include "rewrite/algebra/filter.h"
#include "rewrite/algebra/join.h"
#include "rewrite/algebra/modifiers.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"
#include "rewrite/match/stored.h"
#include "rewrite/prepare.h"

static Atom atom_between(Term subject, const Path *path, Term object)
{
    return (Atom){.subject = subject, .path = path, .object = object};
}

static Subplan *match_between(const Context *context, const View *view, Term subject,
                              const Path *path, Term object)
{
    Atom atom = atom_between(subject, path, object);
    return match_atom(context, view, &atom);
}

static Subplan *match_alternatives(const Context *context, const View *view, const Atom *atom)
{
    Subplans branches = {0};
    for (size_t i = 0; i < atom->path->steps.count; i++) {
        LIST_PUSH(
            context->planner->arena, &branches,
            match_between(context, view, atom->subject, atom->path->steps.items[i], atom->object));
    }
    return subplan_union(context, &branches);
}

/* The half of a negated set that goes one way: along any predicate but those of `kind`. */
static void add_negated(const Context *context, const View *view, const Atom *atom, PathKind kind,
                        Subplans *branches)
{
    Arena *arena = context->planner->arena;
    bool is_forward = kind == PATH_LINK;
    Term predicate = new_variable_term(context, "p");
    Expression *test =
        expression_apply(arena, BUILTIN_NOT_IN, expression_term(arena, predicate), NULL);
    const Paths *steps = &atom->path->steps;
    for (size_t i = 0; i < steps->count; i++) {
        const Path *step = steps->items[i];
        if (step->kind == kind) {
            Slice iri = is_forward ? step->iri : step->steps.items[0]->iri;
            LIST_PUSH(arena, &test->arguments, expression_term(arena, term_iri(iri)));
        }
    }
    if (test->arguments.count > 1 || (is_forward && steps->count == 0)) {
        Subplan *subplan = match_triple(context, view, is_forward ? atom->subject : atom->object,
                                        predicate, is_forward ? atom->object : atom->subject);
        LIST_PUSH(arena, branches, steps->count ? subplan_filter(context, subplan, test) : subplan);
    }
}

static Subplan *match_negated(const Context *context, const View *view, const Atom *atom)
{
    Subplans branches = {0};
    add_negated(context, view, atom, PATH_LINK, &branches);
    add_negated(context, view, atom, PATH_INVERSE, &branches);
    return subplan_union(context, &branches);
}

static Subplan *columns(const Context *context, Subplan *subplan, Slice first, Slice second,
                        Duplicates duplicates)
{
    Slices variables = {0};
    LIST_PUSH(context->planner->arena, &variables, first);
    if (second.length) {
        LIST_PUSH(context->planner->arena, &variables, second);
    }
    return subplan_project(context, subplan, &variables, duplicates);
}

/* Every subject and object, as `node`. */
static Subplan *match_nodes(const Context *context, const View *view, Term node)
{
    Subplan *ends[] = {
        match_triple(context, view, node, new_variable_term(context, "p"),
                     new_variable_term(context, "o")),
        match_triple(context, view, new_variable_term(context, "s"),
                     new_variable_term(context, "p"), node),
    };
    Subplan *nodes = subplan_union(context, &(Subplans){ends, 2, 0});
    /* The repeats are dropped here, so that the requests can take bindings on any store. */
    nodes = subplan_seal(context->planner,
                         columns(context, nodes, node.value, (Slice){0}, DUPLICATES_KEPT));
    return columns(context, nodes, node.value, (Slice){0}, DUPLICATES_DISTINCT);
}

Subplan *match_closure(const Context *context, const View *view, Closure closure, Subplan *steps,
                       Slice from, Slice to)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    steps = columns(context, steps, from, to, DUPLICATES_KEPT);
    PlanNode *node = node_over(planner, PLAN_CLOSURE, steps);
    node->closure = ARENA_NEW(arena, Closure);
    *node->closure = closure;
    node->keys = context_keys_in(context, steps);
    Slices ends =
        atoms_variables(arena, &(Atom){.subject = closure.subject, .object = closure.object}, 1);
    node->variables = node->always_bound = slices_union(arena, &ends, &node->keys);
    bool is_unanchored =
        closure.subject.kind == TERM_VARIABLE && closure.object.kind == TERM_VARIABLE;
    node->estimate = is_unanchored ? steps->estimate * 4 : steps->estimate / 20;
    if (closure.is_optional && is_unanchored) {
        Subplan *nodes = match_nodes(context, view, new_variable_term(context, "node"));
        LIST_PUSH(arena, &node->inputs, subplan_node(planner, nodes));
    } else if (closure.is_optional && node->keys.count) {
        Subplan *members = context_align(context, subplan_unit(planner), steps);
        members = subplan_project(context, members, &node->keys, DUPLICATES_KEPT);
        LIST_PUSH(arena, &node->inputs, subplan_node(planner, members));
    }
    return subplan_of_node(planner, node);
}

/* Inside a repetition, (a|b*)+ takes the same steps as (a|b)+ and needs no second repetition. */
static const Path *without_repetition(Arena *arena, const Path *path)
{
    if (path->kind == PATH_ZERO_OR_ONE || path->kind == PATH_ZERO_OR_MORE ||
        path->kind == PATH_ONE_OR_MORE) {
        return without_repetition(arena, path->steps.items[0]);
    }
    if (path->kind != PATH_ALTERNATIVE && path->kind != PATH_INVERSE) {
        return path;
    }
    Path *copy = ARENA_NEW(arena, Path);
    copy->kind = path->kind;
    for (size_t i = 0; i < path->steps.count; i++) {
        LIST_PUSH(arena, &copy->steps, (Path *)without_repetition(arena, path->steps.items[i]));
    }
    return copy;
}

static Subplan *repeat_locally(const Context *context, const View *view, const Atom *atom)
{
    Closure closure = {atom->subject, atom->object, path_can_be_empty(atom->path),
                       atom->path->kind != PATH_ZERO_OR_ONE};
    const Path *step = closure.is_repeated ? without_repetition(context->planner->arena, atom->path)
                                           : atom->path->steps.items[0];
    Term from = new_variable_term(context, "from");
    Term to = new_variable_term(context, "to");
    return match_closure(context, view, closure, match_between(context, view, from, step, to),
                         from.value, to.value);
}

static Subplan *repeat_in_store(const Context *context, const View *view, const Atom *atom)
{
    Subplans operands = {0};
    match_stored(context, view, &(Atoms){(Atom *)atom, 1, 0}, &operands);
    return operands.items[0];
}

static Expression *are_different(Arena *arena, Term a, Term b)
{
    Expression *are_same = expression_apply(arena, BUILTIN_SAME_TERM, expression_term(arena, a),
                                            expression_term(arena, b));
    return expression_apply(arena, BUILTIN_NOT, are_same, NULL);
}

/* The empty path leads from a constant to itself whether or not the graph holds it. Stores differ
 * on that, so it is said apart. */
static Subplan *repeat_from_constant(const Context *context, const View *view, const Atom *atom)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    bool is_subject_known = atom->subject.kind != TERM_VARIABLE;
    const Term *known = is_subject_known ? &atom->subject : &atom->object;
    const Term *other = is_subject_known ? &atom->object : &atom->subject;
    if (other->kind != TERM_VARIABLE) {
        return term_equal(known, other) ? subplan_unit(planner)
                                        : repeat_in_store(context, view, atom);
    }
    Subplan *branches[] = {
        subplan_row(planner, other->value, *known),
        subplan_filter(context, repeat_in_store(context, view, atom),
                       are_different(arena, *other, *known)),
    };
    return subplan_union(context, &(Subplans){branches, 2, 0});
}

static Pattern *group_of_triple(const Context *context, Term subject, Term object)
{
    Arena *arena = context->planner->arena;
    TriplePattern *triple = ARENA_NEW(arena, TriplePattern);
    *triple = (TriplePattern){
        .subject = subject, .predicate = new_variable_term(context, "p"), .object = object};
    return pattern_group(arena, pattern_triples(arena, triple, 1));
}

/* Between two variables, the empty path matches only the graph's own subjects and objects. */
static Subplan *repeat_within_graph(const Context *context, const View *view, const Atom *atom)
{
    Arena *arena = context->planner->arena;
    prepare_add_occurrence(context->planner, atom->subject.value);
    Pattern *either = pattern_new(arena, PATTERN_UNION, (Span){0});
    LIST_PUSH(arena, &either->children,
              group_of_triple(context, atom->subject, new_variable_term(context, "o")));
    LIST_PUSH(arena, &either->children,
              group_of_triple(context, new_variable_term(context, "s"), atom->subject));
    Expression *is_node = expression_new(arena, EXPRESSION_EXISTS, (Span){0});
    is_node->pattern = pattern_group(arena, either);
    Context inside = {.planner = context->planner, .view = view};
    return subplan_filter(&inside, repeat_in_store(context, view, atom),
                          expression_apply(arena, BUILTIN_OR,
                                           are_different(arena, atom->subject, atom->object),
                                           is_node));
}

/* Whether a triple pattern beside the path keeps one of its ends among the graph's nodes. */
static bool ends_at_a_node(const Atom *path, const Atoms *atoms)
{
    for (size_t i = 0; i < atoms->count; i++) {
        const Atom *atom = &atoms->items[i];
        if (!atom->path && (term_equal(&atom->subject, &path->subject) ||
                            term_equal(&atom->object, &path->subject) ||
                            term_equal(&atom->subject, &path->object) ||
                            term_equal(&atom->object, &path->object))) {
            return true;
        }
    }
    return false;
}

void match_path(const Context *context, const View *view, const Atom *atom, Atoms *atoms,
                Subplans *operands)
{
    Arena *arena = context->planner->arena;
    const Path *path = atom->path;
    Atom step = *atom;
    switch (path->kind) {
    case PATH_LINK:
        step.path = NULL;
        step.predicate = term_iri(path->iri);
        LIST_PUSH(arena, atoms, step);
        return;
    case PATH_INVERSE:
        step = atom_between(atom->object, path->steps.items[0], atom->subject);
        match_path(context, view, &step, atoms, operands);
        return;
    case PATH_SEQUENCE:
        for (size_t i = 0; i < path->steps.count && planner_ok(context->planner); i++) {
            step.path = path->steps.items[i];
            step.object =
                i + 1 < path->steps.count ? new_variable_term(context, "step") : atom->object;
            match_path(context, view, &step, atoms, operands);
            step.subject = step.object;
        }
        return;
    case PATH_ALTERNATIVE:
        LIST_PUSH(arena, operands, match_alternatives(context, view, atom));
        return;
    case PATH_NEGATED:
        LIST_PUSH(arena, operands, match_negated(context, view, atom));
        return;
    case PATH_ZERO_OR_ONE:
    case PATH_ZERO_OR_MORE:
    case PATH_ONE_OR_MORE:
        break;
    }
    bool has_constant = atom->subject.kind != TERM_VARIABLE || atom->object.kind != TERM_VARIABLE;
    /* The store follows the path where it can; the next two cases mend its empty path. */
    if (!view_follows_paths(context->planner, view)) {
        LIST_PUSH(arena, operands, repeat_locally(context, view, atom));
    } else if (has_constant && path_can_be_empty(path)) {
        LIST_PUSH(arena, operands, repeat_from_constant(context, view, atom));
    } else if (path_can_be_empty(path) && !ends_at_a_node(atom, atoms) &&
               planner_dialect(context->planner, view->backend)->binds_into_paths) {
        LIST_PUSH(arena, operands, repeat_within_graph(context, view, atom));
    } else {
        LIST_PUSH(arena, atoms, *atom);
    }
}
