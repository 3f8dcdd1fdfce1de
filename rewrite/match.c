#include "rewrite/match.h"

#include "base/memory.h"

Term new_variable_term(const Context *context, const char *role)
{
    return term_variable(planner_new_variable(context->planner, role));
}

void atoms_add(Arena *arena, Atoms *atoms, const Pattern *pattern)
{
    for (size_t i = 0; i < pattern->triples.count; i++) {
        const TriplePattern *triple = &pattern->triples.items[i];
        Atom atom = {triple->subject,   triple->predicate, triple->object, triple->path, {0},
                     triple->attribute, pattern->span};
        if (pattern->kind == PATTERN_RECORD && i == 0) {
            atom.record = pattern->name;
        }
        LIST_PUSH(arena, atoms, atom);
    }
}

Slices atoms_variables(Arena *arena, const Atom *atoms, size_t count)
{
    Slices variables = {0};
    for (const Atom *atom = atoms; atom < atoms + count; atom++) {
        const Term *terms[] = {&atom->record, &atom->subject, &atom->attribute, &atom->predicate,
                               &atom->object};
        for (size_t i = 0; i < COUNT_OF(terms); i++) {
            if (terms[i]->kind == TERM_VARIABLE) {
                slices_add(arena, &variables, terms[i]->value);
            }
        }
    }
    return variables;
}

Piece *piece_equate(const Context *context, Piece *piece, Slice variable, Term term)
{
    Arena *arena = context->planner->arena;
    Expression *value = expression_variable(arena, variable);
    if (term.kind == TERM_VARIABLE && !slices_contain(&piece->variables, term.value)) {
        return piece_extend(context, piece, term.value, value);
    }
    return piece_filter(
        context, piece,
        expression_apply(arena, BUILTIN_SAME_TERM, value, expression_term(arena, term)));
}

static Piece *match_one(const Context *context, const View *view, const Atom *atom)
{
    return match_atoms(context, view, &(Atoms){(Atom *)atom, 1, 0}, NULL);
}

Piece *match_triple(const Context *context, const View *view, Term subject, Term predicate,
                    Term object)
{
    return match_one(context, view,
                     &(Atom){.subject = subject, .predicate = predicate, .object = object});
}

static Piece *match_merged(const Context *context, const View *view, const Atom *atom)
{
    Arena *arena = context->planner->arena;
    Slices variables = atoms_variables(arena, atom, 1);
    Pieces branches = {0};
    for (size_t i = 0; i < view->inner.count; i++) {
        LIST_PUSH(arena, &branches, match_one(context, view->inner.items[i], atom));
    }
    return piece_project(context, piece_union(context, &branches), &variables, DUPLICATES_DISTINCT);
}

/* Matches the triple with a new variable in place of each repeated one, and then compares them. */
static Piece *match_derived(const Context *context, const View *view, const Atom *atom)
{
    const Term wanted[] = {atom->subject, atom->predicate, atom->object};
    Term apart[] = {atom->subject, atom->predicate, atom->object};
    for (size_t i = 1; i < COUNT_OF(wanted); i++) {
        if (wanted[i].kind == TERM_VARIABLE &&
            (term_equal(&wanted[i], &wanted[0]) || term_equal(&wanted[i], &wanted[i - 1]))) {
            apart[i] = new_variable_term(context, "same");
        }
    }
    Triple triple = {apart[0], apart[1], apart[2]};
    Piece *piece = view->kind == VIEW_EDITED ? match_edited(context, view, &triple)
                                             : match_inferred(context, view, &triple);
    for (size_t i = 1; i < COUNT_OF(wanted); i++) {
        if (!term_equal(&apart[i], &wanted[i])) {
            piece = piece_equate(context, piece, apart[i].value, wanted[i]);
        }
    }
    return piece;
}

static bool has_names(const Atom *atom)
{
    return atom->record.kind || atom->attribute.kind;
}

/* Records have to be computed on any view that neither stores them nor is made of other views. */
static bool computes_records(const View *view)
{
    return view->kind != VIEW_RECORDS && view->kind != VIEW_MERGED;
}

Piece *match_atoms(const Context *context, const View *view, const Atoms *atoms,
                   Expressions *filters)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    Atoms simple = {0};
    Atoms named = {0};
    Pieces operands = {0};
    Pieces later = {0};
    for (size_t i = 0; i < atoms->count && planner_ok(planner); i++) {
        Atom atom = atoms->items[i];
        if (atom.path) {
            match_path(context, view, &atom, &simple, &later);
            continue;
        }
        if (has_names(&atom) && computes_records(view)) {
            LIST_PUSH(arena, &named, atom);
            LIST_PUSH(arena, &operands, match_record_subject(context, view, &atom));
            atom.record = atom.attribute = (Term){0};
        }
        LIST_PUSH(arena, &simple, atom);
    }
    if (view_is_stored(view)) {
        match_stored(context, view, &simple, &operands);
    }
    for (size_t i = 0; i < simple.count && !view_is_stored(view) && planner_ok(planner); i++) {
        LIST_PUSH(arena, &operands,
                  view->kind == VIEW_MERGED ? match_merged(context, view, &simple.items[i])
                                            : match_derived(context, view, &simple.items[i]));
    }
    LIST_APPEND(arena, &operands, &later);
    Piece *piece = piece_join_all(context, &operands, filters);
    for (size_t i = 0; i < named.count; i++) {
        piece = match_record_names(context, view, &named.items[i], piece);
    }
    return piece;
}
