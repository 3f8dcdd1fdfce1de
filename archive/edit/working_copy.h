/* The head of a branch with edits on top, held in memory until they are committed as one version.
 *
 * A blank node of the head goes by its stable label; any other label is a new node. A graph's name
 * is TERM_NONE for the default graph, which is the only one unless the dataset has named graphs. */
#pragma once

#include "archive/commit/commit.h"
#include "archive/read/history.h"
#include "base/map.h"

typedef struct {
    Triple triple;
    bool is_present;
} Edit;

typedef LIST(Edit) Edits;

typedef struct EditedGraph EditedGraph;

typedef struct {
    Writer *writer;
    const CommitOptions *options;
    History history;
    const Version *head;
    bool is_cleared; /* None of the head's triples is left. */
    LIST(EditedGraph *) graphs;
    Map graphs_by_name;
} WorkingCopy;

/* Starts from the head of the branch in `options`, which must outlive the working copy. Fails as
 * commit_check() does. The working copy lives in `arena`, and may take up to limits.merge_memory.
 */
WorkingCopy *working_copy_open(Arena *arena, Writer *writer, const CommitOptions *options,
                               Error *error);

/* Copies the triple or quad, and makes it present or absent. The last edit of it counts. */
bool working_copy_set(WorkingCopy *copy, const Triple *triple, bool is_present, Error *error);

/* Empty all graphs, the named ones, or one. They read nothing. */
void working_copy_clear(WorkingCopy *copy);
void working_copy_clear_named(WorkingCopy *copy);
void working_copy_clear_graph(WorkingCopy *copy, const Term *name);

/* Adds the triples of one graph to another. The head's are deferred where that is possible: they
 * take no memory, and are read at the commit. */
bool working_copy_add_graph(WorkingCopy *copy, const Term *source, const Term *target,
                            Error *error);

/* Whether the graph has a triple. */
bool working_copy_has_graph(const WorkingCopy *copy, const Term *name, bool *has_triple,
                            Error *error);

/* The names of the named graphs that may have a triple. */
Terms working_copy_graph_names(Arena *arena, const WorkingCopy *copy);

/* Makes edits of a graph's deferred triples, or with ANY_GRAPH of all, so that the next three
 * functions see them. */
bool working_copy_load(WorkingCopy *copy, const Term *name, Error *error);

/* Whether the triple is absent even if the head has it. */
bool working_copy_removes(const WorkingCopy *copy, const Triple *triple);

/* The edits so far, of one graph or of ANY_GRAPH. */
Edits working_copy_edits(Arena *arena, const WorkingCopy *copy, const Term *name);

/* Options for a query on the working copy, which point into the arena of `history`. */
QueryOptions working_copy_query_options(const WorkingCopy *copy, const History *history);

/* If an edit touches a blank node, all are named as a file with the same triples would name them,
 * which reads the whole head. Otherwise the cost follows the edits alone. */
bool working_copy_commit(WorkingCopy *copy, CommitResult *result, Error *error);
