/* What the words after DATASET, CHANGES, ADDED and REMOVED choose, by the catalog. */
#pragma once

#include "rewrite/planner.h"

/* One graph to evaluate a pattern on: a version, perhaps with all that follows from it. */
typedef struct {
    const Version *version;
    const Dataset *ontology;
    const Version *ontology_version;
} State;

typedef struct {
    const Dataset *dataset;
    State state;                 /* The version; for a change set or a delta, the new one. */
    State before;                /* The old one. */
    const ChangeSet *change_set; /* Set only for CHANGES. */
} ScopeMember;

typedef LIST(ScopeMember) ScopeMembers;

typedef enum {
    SIDE_AFTER,
    SIDE_BEFORE,
} DeltaSide;

const State *member_state(const ScopeMember *member, DeltaSide side);

/* These take NULL for "all there is", and for no UNDER. */
ScopeMembers scope_versions(Planner *planner, const Selector *selector, const Selector *under);
ScopeMembers scope_change_sets(Planner *planner, const Selector *selector);
ScopeMembers scope_deltas(Planner *planner, const Selector *selector, const Selector *under);

/* The members of the query's FROM DATASET or FROM CHANGES clauses, each once. */
ScopeMembers scope_from_clauses(Planner *planner, FromKind kind);
bool scope_has_from(const Planner *planner, FromKind kind);

/* The graphs of the FROM NAMED clauses, each once. */
Slices scope_listed_graphs(Planner *planner);

/* Whether the clause can stand for no more than one version. */
bool selector_names_one_version(const Selector *selector);

/* A row for each member, of the variables in the selectors. A member that would give one variable
 * two values is removed. */
InlineData *scope_bindings(Planner *planner, ScopeMembers *members, const Selector *selector,
                           const Selector *under);

/* Notes in the plan that it reads the member, and whether any of the member's versions is later
 * than the one that the options chose. */
void scope_use_member(Planner *planner, const ScopeMember *member);
