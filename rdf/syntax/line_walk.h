/* One pass over a sorter that holds lines of N-Triples. */
#pragma once

#include "base/sorter.h"
#include "rdf/sink.h"

/* Starts from the first line, wherever the sorter stands. */
bool line_walk(Sorter *lines, TripleSink sink, Error *error);
