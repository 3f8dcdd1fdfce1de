#include "store/profiles/dialect.h"

#include <stddef.h>

const Dialect STANDARD_DIALECT = {.parts_form = PARTS_BY_UNION, .binds_into_paths = true};

const Dialect OXIGRAPH_DIALECT = {
    .parts_form = PARTS_BY_UNION,
    .seeks_each_graph = true,
    .ignores_renamed_keys = true,
    .binds_into_exists = true,
};

const Dialect FUSEKI_DIALECT = {
    .parts_form = PARTS_BY_FILTER,
    .has_slow_from = true,
    .misplaces_filters = true,
    .needs_bound_minus = true,
    .fails_on_inner_joins = true,
    .mishandles_undef = true,
    .leaks_distinct = true,
    .loses_empty_concatenation = true,
    .binds_into_paths = true,
    .splits_disjunctions = true,
    .mistakes_scopes = true,
    .substitutes_equalities = true,
};

const Dialect VIRTUOSO_DIALECT = {
    .parts_form = PARTS_BY_FILTER,
    .scans_lists_slowly = true,
    .orders_joins_slowly = true,
    .mishandles_nested_groups = true,
    .needs_well_designed_optional = true,
    .needs_bound_filters = true,
    .mishandles_expressions = true,
    .mishandles_modifiers = true,
    .fails_on_mixed_bindings = true,
    .mishandles_values = true,
    .mishandles_union = true,
    .mishandles_minus = true,
    .mishandles_bind = true,
    .mishandles_paths = true,
    .mishandles_repeated_variables = true,
    .mishandles_empty_graph_pattern = true,
    .loses_grouped_chains = true,
    .cuts_doubles = true,
    .rounds_decimals = true,
    .order_pragma = "DEFINE sql:select-option \"order\"\n",
    .writes_to_dataset = true,
    .system_graphs =
        (const char *const[]){"http://www.openlinksw.com/schemas/virtrdf#",
                              "http://www.w3.org/ns/ldp#", "http://localuriqaserver/sparql", NULL},
};
