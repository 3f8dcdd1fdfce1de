/* A copy of a syntax tree that the rewriter may take apart. */
#pragma once

#include "grammar/tree.h"

/* The copy shares text and paths with the original. */
Query *tree_copy(Arena *arena, const Query *query);
