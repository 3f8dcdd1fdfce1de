#include "rewrite/match/atom.h"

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

bool atom_has_names(const Atom *atom)
{
    return atom->record.kind || atom->attribute.kind;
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

Subplan *match_atom(const Context *context, const View *view, const Atom *atom)
{
    return context->planner->match_atom(context, view, atom);
}

Subplan *match_triple(const Context *context, const View *view, Term subject, Term predicate,
                      Term object)
{
    return match_atom(context, view,
                      &(Atom){.subject = subject, .predicate = predicate, .object = object});
}
