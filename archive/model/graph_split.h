/* Changes to quads, regrouped as the changes to each graph's triples. */
#pragma once

#include "archive/model/triple_set.h"

typedef struct GraphSplit GraphSplit;

GraphSplit *graph_split_new(const Config *config);

/* All adding comes before any reading. */
bool graph_split_add(GraphSplit *split, TripleSet *quads, bool are_added, Error *error);

/* Gives the next graph's name, in `arena`, and adds its triples to the two sets. */
Step graph_split_next(GraphSplit *split, Arena *arena, Term *graph, TripleSet *removed,
                      TripleSet *added, Error *error);

/* Takes NULL. */
void graph_split_free(GraphSplit *split);
