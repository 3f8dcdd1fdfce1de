/* Finding a variable that a whole pattern hangs on.
 *
 * If every triple pattern has the variable, and every group starts by binding it, then the
 * solutions for one of its values depend only on the triples about that value. A delta then needs
 * to look only at the values that a changed triple has. */
#pragma once

#include "rewrite/match/atom.h"

/* False if there is no such variable. Otherwise adds all of the group's triple patterns. */
bool anchor_find(Arena *arena, const Pattern *group, Slice *anchor, Atoms *atoms);
