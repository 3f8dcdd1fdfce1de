#include "store/dialect.h"

const Dialect STANDARD_DIALECT = {.filters_parts = false};
const Dialect OXIGRAPH_DIALECT = {.filters_parts = false};
const Dialect FUSEKI_DIALECT = {.filters_parts = false};
const Dialect VIRTUOSO_DIALECT = {.filters_parts = true};
