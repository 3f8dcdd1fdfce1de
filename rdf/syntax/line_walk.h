/* One pass over a sorter that holds lines of N-Triples. */
#pragma once

#include "base/sorter.h"
#include "rdf/sink.h"

/* Starts from the first line, wherever the sorter stands. */
bool line_walk(Sorter *lines, TripleSink sink, Error *error);

/* The same for lines that start with their graph's name, empty for the default graph, and a space.
 */
bool line_walk_by_graph(Sorter *lines, TripleSink sink, Error *error);
