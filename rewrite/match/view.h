/* Views: the graphs that triple patterns are matched against, and how each is stored. */
#pragma once

#include "rewrite/inference/ontology.h"
#include "rewrite/scope/scope.h"
#include "rewrite/subplan.h"

typedef LIST(const View *) Views;
typedef LIST(Slices) GraphLists;

typedef enum {
    VIEW_LIVE,     /* A graph of the store: `graph`, or with TERM_NONE its default graph. */
    VIEW_PARTS,    /* Disjoint graphs of plain triples. */
    VIEW_RECORDS,  /* A record set. */
    VIEW_MERGED,   /* The triples of all `inner` views, each once. */
    VIEW_INFERRED, /* The one `inner` view and all that follows from it under `ontology`. */
    VIEW_EDITED,   /* The one `inner` view with `overlay` applied. */
} ViewKind;

struct View {
    ViewKind kind;
    size_t backend;
    const Dataset *dataset; /* NULL unless all of it is from one dataset. */
    double size;            /* Its triples, or a guess. */
    bool is_difference;     /* It holds just what changed, so a join should start from it. */
    bool has_surrogates;
    bool has_doubles;

    Term graph;        /* LIVE: its name. EDITED: the key, if any, that holds an edit's graph. */
    GraphLists graphs; /* PARTS and RECORDS: those of each member, */
    InlineData *keys;  /* and if there are several, each one's row of keys. */
    VersionExpansion *expansion;
    Views inner;
    Ontology *ontology;
    const Delta *overlay;
};

/* Members that are planned as one: of the same dataset, and under the same ontology versions. */
typedef struct {
    const ScopeMember *members;
    size_t count;
    InlineData *keys; /* NULL if there is just one member. */
} Family;

/* The same members with the states of one graph in place of their versions. */
Family family_of_graph(Planner *planner, const Family *family, const Term *name);

/* Whether its default graph is the merge of all its graphs. */
bool family_has_union(const Family *family);

/* That merge, without inference, and without the graphs whose names are keys of `skipped`. */
const View *view_of_union(Planner *planner, const Family *family, DeltaSide side,
                          const Map *skipped);

/* The family's change sets, or the default graphs of its versions. */
const View *view_of_family(Planner *planner, const Family *family, DeltaSide side);

/* Plain graphs with what changed in the family's dataset, a list for each member. */
const View *view_of_difference(Planner *planner, const Family *family, const GraphLists *graphs);

const View *view_of_version(Planner *planner, const Dataset *dataset, const Version *version);
const View *view_of_live_graph(Planner *planner, size_t backend, Term graph);

/* What a graph's IRI stands for, if that is a version or the dictionary; else NULL. */
const View *view_of_virtual_graph(Planner *planner, Slice iri, Span span);

const View *view_merge(Planner *planner, const Views *views);

/* `name` is the view's key if it has several graphs, and otherwise TERM_NONE. */
const View *view_edit(Planner *planner, const View *view, const Delta *overlay, Term name);
