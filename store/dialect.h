/* Which queries a store answers rightly and fast. What it does not, merge/ does for it. */
#pragma once

#include <stdbool.h>

typedef struct {
    bool filters_parts; /* A FILTER on the graph is faster than a UNION over a version's parts. */
} Dialect;

extern const Dialect STANDARD_DIALECT;
extern const Dialect OXIGRAPH_DIALECT;
extern const Dialect FUSEKI_DIALECT;
extern const Dialect VIRTUOSO_DIALECT;
