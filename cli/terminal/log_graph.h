/* The commit graph, drawn beside a list of versions that runs from the newest to the oldest. */
#pragma once

#include "catalog/dataset.h"

typedef struct {
    Versions ends; /* For each lane, the version that it leads down to, or NULL. */
    bool is_first_drawn;
} LogGraph;

/* Keeps the first lane for `head` and its first parents. */
LogGraph log_graph_new(Arena *arena, const Version *head);

/* The picture for the next row: the version, the lines that end at it, and one to its second
 * parent. */
Slice log_graph_draw(Arena *arena, LogGraph *graph, const Version *version);
