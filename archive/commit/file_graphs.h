/* What the graphs of files become in a dataset; docs/files.md has the table.
 *
 * In a dataset with named graphs, files are the whole version, unless --graph or --merge-graphs
 * reads them as one graph. That then replaces one graph of the parent, and the others stay. */
#pragma once

#include "archive/write/content.h"
#include "rdf/io/source.h"

typedef struct {
    FileOptions reading; /* What the readers are to be given. */
    bool is_one_graph;   /* They give triples for `graph` of a dataset with named graphs. */
    Term graph;
} FileGraphs;

/* From what the user asked for, which has no `into_graph`. The result may point into `arena`. */
bool file_graphs_choose(const Writer *writer, Arena *arena, const FileOptions *given,
                        FileGraphs *graphs, Error *error);

/* Once files are read: gives a dataset that is yet to be made named graphs, if they call for it. */
void file_graphs_settle(Writer *writer, const FileGraphs *graphs, const FileReport *report);

/* The version that follows `head`, which may be NULL, from the `lines` of file_triples_read(). It
 * takes those, also if it fails. What the user may not have meant is added to `report`. */
bool file_graphs_content(Writer *writer, const FileGraphs *graphs, const Version *head,
                         TripleSet *lines, FileReport *report, Content *content, Error *error);
