/* The RDF dataset that a pattern is evaluated on, where versions have named graphs: what GRAPH and
 * FROM choose from. */
#pragma once

#include "base/set.h"
#include "rewrite/match/view.h"

struct NamedGraphs {
    Family family;
    DeltaSide side;
    bool is_listed; /* The query's FROM NAMED clauses say which of them there are. */

    /* The rest is only for a family of one member. */
    Map edits;         /* The value of a graph's name to its share of the overlay, as a Delta. */
    Terms edited;      /* Those names. */
    NamedGraphs *next; /* Those of another dataset, which are merged with these. */
};

/* NULL for change sets, and for a dataset of one graph. */
NamedGraphs *named_graphs_new(Planner *planner, const Family *family, DeltaSide side);

/* Those of the version that the options chose, with their overlay; or NULL likewise. */
NamedGraphs *named_graphs_of_options(Planner *planner);

/* The edits of one graph, or NULL. */
const Delta *named_graphs_edits(const NamedGraphs *graphs, const Term *name);

/* What the IRI stands for if no version has had a graph by that name: see view_of_virtual_graph().
 */
const View *named_graphs_find_virtual(Planner *planner, const NamedGraphs *graphs, Slice iri,
                                      Span span);

/* One graph, which is empty for a member that lacks it. */
const View *view_of_graph(Planner *planner, const NamedGraphs *graphs, const Term *name);

/* A family of graph states, with their edits. Its first key, if it has any, is the graph's name. */
const View *view_of_states(Planner *planner, const NamedGraphs *graphs, const Family *states);

/* The default graph, or the union of all, with the edits. `next` plays no part. */
const View *view_of_default_graph(Planner *planner, const NamedGraphs *graphs);
