/* Basic graph patterns on each kind of view. */
#pragma once

#include "rewrite/match/view.h"

/* One triple pattern, with the names that RECORD and RECATT give to its parts. */
typedef struct {
    Term subject;
    Term predicate;
    Term object;
    const Path *path; /* Instead of the predicate. */
    Term record;
    Term attribute;
    Span span;
} Atom;

typedef LIST(Atom) Atoms;

/* match.c. The context's own view plays no part; `filters` is as for subplan_join_all(). */

Subplan *match_atoms(const Context *context, const View *view, const Atoms *atoms,
                     Expressions *filters);
Subplan *match_triple(const Context *context, const View *view, Term subject, Term predicate,
                      Term object);

/* Adds the atoms of a TRIPLES, RECORD or CHANGE pattern. */
void atoms_add(Arena *arena, Atoms *atoms, const Pattern *pattern);
bool atom_has_names(const Atom *atom); /* A record or an attribute. */
Slices atoms_variables(Arena *arena, const Atom *atoms, size_t count);
Term new_variable_term(const Context *context, const char *role);

/* match_stored.c: views that a store holds as they are. Adds the operands of a join. */

void match_stored(const Context *context, const View *view, const Atoms *atoms, Subplans *operands);
bool view_is_stored(const View *view);

/* Whether the store can follow a path that repeats, by itself. */
bool view_follows_paths(const Planner *planner, const View *view);

/* match_path.c. Adds simple atoms for what it can spell out, and operands for the rest. */

void match_path(const Context *context, const View *view, const Atom *atom, Atoms *atoms,
                Subplans *operands);

/* The matches of `closure`, whose steps are the values of `from` and `to` in `steps`. */
Subplan *match_closure(const Context *context, const View *view, Closure closure, Subplan *steps,
                       Slice from, Slice to);

/* match_record.c: computes the record and the attribute, on a view that does not store them. */

Subplan *match_record_names(const Context *context, const View *view, const Atom *atom,
                            Subplan *subplan);

/* Rows that narrow the atom's subject down, if a constant record or attribute gives it away. */
Subplan *match_record_subject(const Context *context, const View *view, const Atom *atom);

/* match_edited.c and match_inferred.c. No variable occurs twice in the triple. */

Subplan *match_edited(const Context *context, const View *view, const Triple *triple);
Subplan *match_inferred(const Context *context, const View *view, const Triple *triple);
