/* The commit graph, drawn beside a list of versions that runs from the newest to the oldest. */
#pragma once

#include "catalog/dataset.h"

/* Start with `Lanes lanes = {0};`. Each lane holds the version that it leads down to, or NULL. */
typedef Versions Lanes;

/* The picture for the next row: the version, the lines that end at it, and one to its second
 * parent. */
Slice lanes_draw(Arena *arena, Lanes *lanes, const Version *version);
