/* Making a store hold the members of a manifest as plain graphs, by sending what it lacks. */
#pragma once

#include "archive/build/graph.h"

/* Fails if two graphs would go into one, or if a graph's name cannot be used. It sends nothing. */
bool build_check(Arena *arena, const Build *build, const BuildMembers *members, Error *error);

/* Graphs of an earlier build that are no members are dropped. A build that dies is resumed by the
 * next, whatever that one's members. */
bool build_run(Arena *arena, const Build *build, const BuildMembers *members, GraphReports *reports,
               Error *error);
