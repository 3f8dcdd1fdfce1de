#include "rewrite/match/record.h"

#include "catalog/record.h"
#include "rewrite/algebra/filter.h"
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

static Subplan *bind_name(const Context *context, const View *view, Subplan *subplan, Term name,
                          const char *function, const Term *terms, size_t count)
{
    Arena *arena = context->planner->arena;
    Expression *call = expression_new(arena, EXPRESSION_CALL, (Span){0});
    call->term = term_iri(slice_of(function));
    LIST_PUSH(arena, &call->arguments, expression_term(arena, term_iri(view->dataset->iri)));
    for (size_t i = 0; i < count; i++) {
        LIST_PUSH(arena, &call->arguments, expression_term(arena, terms[i]));
    }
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
    const Term terms[] = {atom->subject, atom->predicate, atom->object};
    if (atom->record.kind) {
        subplan = bind_name(context, view, subplan, atom->record, RECORD_FUNCTION, terms, 1);
    }
    if (atom->attribute.kind) {
        subplan = bind_name(context, view, subplan, atom->attribute, ATTRIBUTE_FUNCTION, terms, 3);
    }
    return subplan;
}
