/* Text to syntax tree. The grammar is in diachron.ebnf. */
#pragma once

#include "grammar/prescan.h"
#include "grammar/tree.h"

#define DEFAULT_NESTING 200
#define MOST_TREE_BYTES (512 * MIB)

typedef struct {
    Slice base;             /* For relative IRIs until the text declares its own; may be empty. */
    Prefixes prefixes;      /* Predeclared, beside the usual ones, in a DIACHRON query. */
    size_t nesting;         /* The deepest nesting allowed; 0 is DEFAULT_NESTING. */
    bool is_diachron;       /* Read it as a DIACHRON query even if it has no such keyword. */
    const Prescan *prescan; /* Of this text, if the caller has made one already. */
} ParseOptions;

/* The tree lives in `arena` and may point into `text`. `options` may be NULL.
 * A syntax error is ERROR_QUERY, with its span; too deep a nesting is ERROR_LIMIT. */
Query *parse_query(Arena *arena, Slice text, const ParseOptions *options, Error *error);
Update *parse_update(Arena *arena, Slice text, const ParseOptions *options, Error *error);
