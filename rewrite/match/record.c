#include "rewrite/match/record.h"

#include "catalog/record.h"
#include "rdf/vocabulary.h"
#include "rewrite/algebra/filter.h"
#include "rewrite/algebra/join.h"
#include "rewrite/algebra/optional.h"
#include "rewrite/algebra/select.h"
#include "store/profiles/encoding.h"

Subplan *match_record_subject(const Context *context, const View *view, const Atom *atom)
{
    Planner *planner = context->planner;
    const Term *name = atom->attribute.kind == TERM_IRI ? &atom->attribute : &atom->record;
    Slice iri = {0};
    if (!view->dataset || name->kind != TERM_IRI || atom->subject.kind != TERM_VARIABLE) {
        return subplan_unit(planner);
    }
    if (!record_subject(planner->arena, view->dataset->iri, name->value, &iri)) {
        return subplan_empty(planner, NULL);
    }
    Term subject = term_iri(iri);
    return subplan_row(planner, atom->subject.value, term_from_stored(&subject));
}

static Expression *call_new(Arena *arena, const char *function, Term first, const Term *terms,
                            size_t count)
{
    Expression *call = expression_new(arena, EXPRESSION_CALL, (Span){0});
    call->term = term_iri(slice_of(function));
    LIST_PUSH(arena, &call->arguments, expression_term(arena, first));
    for (size_t i = 0; i < count; i++) {
        LIST_PUSH(arena, &call->arguments, expression_term(arena, terms[i]));
    }
    return call;
}

static Expression *aggregate_new(Arena *arena, Builtin builtin, Expression *argument)
{
    Expression *aggregate = expression_apply(arena, builtin, argument, NULL);
    aggregate->kind = EXPRESSION_AGGREGATE;
    return aggregate;
}

/* One row for each match of an atom whose object is a constant, with the form in which the store
 * holds that object as `form`.
 *
 * No store can be asked for it: each may answer a filter or a VALUES with the constant itself. So
 * we read all objects of the matching subject and predicate, and pick the one. */
static Subplan *find_held_forms(const Context *context, const View *view, const Atom *atom,
                                Slice form)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    Term held = new_variable_term(context, "held");
    Subplan *matches = match_triple(context, view, atom->subject, atom->predicate, atom->object);
    Subplan *objects = subplan_join(
        context, matches, match_triple(context, view, atom->subject, atom->predicate, held));
    Term profile =
        term_string(slice_of(planner_backend(planner, view->dataset->backend)->profile->name));
    objects =
        subplan_filter(context, objects,
                       call_new(arena, HELD_AS_FUNCTION, profile, (Term[]){atom->object, held}, 2));

    /* Several objects may qualify, such as 0e0 and -0e0. The executor's sameTerm() ignores just
     * what every such store normalises, so an object that passes it is the one that matched. */
    Expression *value = expression_term(arena, held);
    Expression *if_same = expression_apply(
        arena, BUILTIN_IF,
        expression_apply(arena, BUILTIN_SAME_TERM, value, expression_term(arena, atom->object)),
        value);
    LIST_PUSH(arena, &if_same->arguments,
              expression_term(arena, new_variable_term(context, "error")));
    Expression *choice =
        expression_apply(arena, BUILTIN_COALESCE, aggregate_new(arena, BUILTIN_SAMPLE, if_same),
                         aggregate_new(arena, BUILTIN_MIN, value));

    Query query = {.limit = NO_LIMIT};
    Slices keys =
        atoms_variables(arena, &(Atom){.subject = atom->subject, .predicate = atom->predicate}, 1);
    for (size_t i = 0; i < keys.count; i++) {
        LIST_PUSH(arena, &query.group_by, (Assignment){.variable = keys.items[i]});
    }
    LIST_APPEND(arena, &query.projection, &query.group_by);
    LIST_PUSH(arena, &query.projection, (Assignment){.expression = choice, .variable = form});
    return subplan_select(context, objects, &query);
}

/* An attribute's IRI is made from the store's form of the object, and a store that holds 1 also
 * matches 01. This binds `object` to that form. */
static Subplan *bind_held_form(const Context *context, const View *view, const Atom *atom,
                               Subplan *subplan, Term object)
{
    Arena *arena = context->planner->arena;
    Term form = new_variable_term(context, "form");
    /* The store alone decides what matches, so a row stays even if we recognise no form. */
    subplan = subplan_left_join(context, subplan, find_held_forms(context, view, atom, form.value),
                                &(Expressions){0}, NULL);
    return subplan_extend(context, subplan, object.value,
                          expression_apply(arena, BUILTIN_COALESCE, expression_term(arena, form),
                                           expression_term(arena, atom->object)));
}

static Subplan *bind_name(const Context *context, const View *view, Subplan *subplan, Term name,
                          const char *function, const Term *terms, size_t count)
{
    Arena *arena = context->planner->arena;
    Expression *call = call_new(arena, function, term_iri(view->dataset->iri), terms, count);
    if (name.kind == TERM_VARIABLE && !slices_contain(&subplan->variables, name.value)) {
        return subplan_extend(context, subplan, name.value, call);
    }
    return subplan_filter(
        context, subplan,
        expression_apply(arena, BUILTIN_SAME_TERM, call, expression_term(arena, name)));
}

Subplan *match_record_names(const Context *context, const View *view, const Atom *atom,
                            Subplan *subplan)
{
    if (!view->dataset) {
        planner_fail(context->planner, ERROR_QUERY, atom->span,
                     "only archived data has records; put RECORD in a DATASET block");
        return subplan;
    }
    Term terms[] = {atom->subject, atom->predicate, atom->object};
    if (atom->record.kind) {
        subplan = bind_name(context, view, subplan, atom->record, RECORD_FUNCTION, terms, 1);
    }
    /* Stores normalise only the datatypes of XML Schema. */
    if (atom->attribute.kind && slice_starts_with(atom->object.datatype, SLICE(XSD))) {
        terms[2] = new_variable_term(context, "object");
        subplan = bind_held_form(context, view, atom, subplan, terms[2]);
    }
    if (atom->attribute.kind) {
        subplan = bind_name(context, view, subplan, atom->attribute, ATTRIBUTE_FUNCTION, terms, 3);
    }
    return subplan;
}
