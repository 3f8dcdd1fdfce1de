/* Atoms: the triple patterns of a basic graph pattern. */
#pragma once

#include "rewrite/match/view.h"

/* One triple pattern, with the names that RECORD and RECATT give to its parts. */
struct Atom {
    Term subject;
    Term predicate;
    Term object;
    const Path *path; /* Instead of the predicate. */
    Term record;
    Term attribute;
    Span span;
};

typedef LIST(Atom) Atoms;

/* Adds the atoms of a TRIPLES, RECORD or CHANGE pattern. */
void atoms_add(Arena *arena, Atoms *atoms, const Pattern *pattern);
bool atom_has_names(const Atom *atom); /* A record or an attribute. */
Slices atoms_variables(Arena *arena, const Atom *atoms, size_t count);
Term new_variable_term(const Context *context, const char *role);

/* The matches of one atom on any view, through `Planner.match_atom`. */
Subplan *match_atom(const Context *context, const View *view, const Atom *atom);
Subplan *match_triple(const Context *context, const View *view, Term subject, Term predicate,
                      Term object);
