/* RECORD and RECATT where only plain triples are stored. executor/ computes their IRIs, with the
 * same code that the reified layout is written by. */
#include "rewrite/match/match.h"

#include "catalog/record.h"
#include "store/profiles/encoding.h"

Piece *match_record_subject(const Context *context, const View *view, const Atom *atom)
{
    Planner *planner = context->planner;
    const Term *name = atom->attribute.kind == TERM_IRI ? &atom->attribute : &atom->record;
    Slice iri = {0};
    if (!view->dataset || name->kind != TERM_IRI || atom->subject.kind != TERM_VARIABLE) {
        return piece_unit(planner);
    }
    if (!record_subject(planner->arena, view->dataset->iri, name->value, &iri)) {
        return piece_empty(planner, NULL);
    }
    Term subject = term_iri(iri);
    return piece_row(planner, atom->subject.value, term_from_stored(&subject));
}

static Piece *bind_name(const Context *context, const View *view, Piece *piece, Term name,
                        const char *function, const Term *terms, size_t count)
{
    Arena *arena = context->planner->arena;
    Expression *call = expression_new(arena, EXPRESSION_CALL, (Span){0});
    call->term = term_iri(slice_of(function));
    LIST_PUSH(arena, &call->arguments, expression_term(arena, term_iri(view->dataset->iri)));
    for (size_t i = 0; i < count; i++) {
        LIST_PUSH(arena, &call->arguments, expression_term(arena, terms[i]));
    }
    if (name.kind == TERM_VARIABLE && !slices_contain(&piece->variables, name.value)) {
        return piece_extend(context, piece, name.value, call);
    }
    return piece_filter(
        context, piece,
        expression_apply(arena, BUILTIN_SAME_TERM, call, expression_term(arena, name)));
}

Piece *match_record_names(const Context *context, const View *view, const Atom *atom, Piece *piece)
{
    if (!view->dataset) {
        planner_fail(context->planner, ERROR_QUERY, atom->span,
                     "only archived data has records; put RECORD in a DATASET block");
        return piece;
    }
    const Term terms[] = {atom->subject, atom->predicate, atom->object};
    if (atom->record.kind) {
        piece = bind_name(context, view, piece, atom->record, RECORD_FUNCTION, terms, 1);
    }
    if (atom->attribute.kind) {
        piece = bind_name(context, view, piece, atom->attribute, ATTRIBUTE_FUNCTION, terms, 3);
    }
    return piece;
}
