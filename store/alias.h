/* Plain names for the variables that a store might refuse or alter. Private to store/.
 *
 * Virtuoso refuses most letters outside ASCII, garbles the others in its JSON, and cuts a name at
 * 97 characters. */
#pragma once

#include "base/list.h"
#include "base/map.h"

/* The query with an alias for each such variable, or `text` itself if it has none. `names` gets the
 * Slice that each alias stands for. */
Slice aliases_apply(Arena *arena, Slice text, Map *names);

/* A reply's columns as the query named them, copied into `arena`. `columns` may be NULL. */
Slices aliases_resolve(Arena *arena, const Map *names, const Slices *columns);
