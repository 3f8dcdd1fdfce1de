/* The conflicts of a three-way merge, for programs and for people. */
#pragma once

#include "archive/edit/three_way_merge.h"
#include "present/json.h"

/* {conflicts: [{kind, subject, predicate, ours, theirs}]}, with `graph` for one in a named graph.
 */
json_t *conflicts_json(Arena *arena, const Conflicts *conflicts);

/* Each side's lines are those of a patch, ready to be copied into one. */
Slice conflicts_text(Arena *arena, const Conflicts *conflicts);
