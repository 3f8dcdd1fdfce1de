/* One pass over a sorter that holds lines of N-Triples. */
#pragma once

#include "rdf/sink.h"
#include "rdf/sorter.h"

/* Starts from the first line, wherever the sorter stands. */
bool line_walk(Sorter *lines, TripleSink sink, Error *error);
