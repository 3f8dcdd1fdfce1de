/* The CHANGE blocks of a definition, matched in memory against exact simple changes. */
#pragma once

#include "archive/changes/change_batch.h"

/* Turns the pattern into one to run with the new version as its default graph: each CHANGE block
 * becomes a VALUES block of its matches among the changes that are not consumed. False if that
 * alone shows that there is no solution. */
bool match_changes(Arena *arena, Pattern *where, const ChangeBatch *batch);
