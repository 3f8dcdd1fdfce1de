#include "store/profiles/profile.h"

#include "base/buffer.h"

const StoreProfile STANDARD_PROFILE = {
    .name = "standard",
    .dialect = &STANDARD_DIALECT,
    .resolves_iris = true,
    .is_unmeasured = true,
    .refuses_ill_typed = true,
    .update_triples = 1000,
    .values_rows = 500,
    .updates = (const AddressGuess[]){{"/query", "/update"},
                                      {"", ""},
                                      {"/sparql", "/update"},
                                      {"", "/update"},
                                      {"", "/statements"},
                                      {0}},
    .graph_stores = (const AddressGuess[]){{0}},
    .load_size = 4 * MIB,
};

const StoreProfile OXIGRAPH_PROFILE = {
    .name = "oxigraph",
    .dialect = &OXIGRAPH_DIALECT,
    .normalises_literals = true,
    .merges_derived_types = true,
    .is_atomic = true,
    .is_isolated = true,
    .has_stable_blanks = true,
    .has_standard_results = true,
    .update_triples = 20000,
    .values_rows = 5000,
    .header = "Server",
    .header_mark = "Oxigraph",
    .has_sound_tsv = true,
    .takes_direct_post = true,
    .updates = (const AddressGuess[]){{"/query", "/update"}, {"/sparql", "/update"}, {"", ""}, {0}},
    .graph_stores = (const AddressGuess[]){{"/query", "/store"}, {"/sparql", "/store"}, {0}},
    .loads_quads = true,
    .load_size = 8 * MIB,
    .bulk_parameter = "no_transaction",
    .bulk_triples = 30000,
    .bulk_interval = 53,
};

const StoreProfile FUSEKI_PROFILE = {
    .name = "fuseki",
    .dialect = &FUSEKI_DIALECT,
    .keeps_decimal_scale = true,
    .resolves_iris = true,
    .normalises_literals = true,
    .is_atomic = true,
    .is_isolated = true,
    .has_standard_results = true,
    .has_slow_transactions = true,
    .has_slow_parser = true,
    .update_triples = 10000,
    .values_rows = 2000,
    .header = "Fuseki-Request-Id",
    .header_mark = "",
    .takes_direct_post = true,
    .updates = (const AddressGuess[]){{"/query", "/update"},
                                      {"/sparql", "/update"},
                                      {"", ""},
                                      {"/query", ""},
                                      {"/sparql", ""},
                                      {"", "/update"},
                                      {0}},
    .graph_stores =
        (const AddressGuess[]){{"/query", "/data"}, {"/sparql", "/data"}, {"", "/data"}, {0}},
    .loads_quads = true,
    .load_size = 16 * MIB, /* Each transaction makes TDB2's files grow by the pages it touched. */
};

const StoreProfile VIRTUOSO_PROFILE = {
    .name = "virtuoso",
    .dialect = &VIRTUOSO_DIALECT,
    .normalises_literals = true,
    .has_stable_blanks = true,
    .refuses_ill_typed = true,
    .merges_equal_values = true,
    .rounds_values = true,
    .keeps_string_type = true,
    .has_slow_templates = true,
    .cuts_graphs = true,
    .update_triples = 500, /* Compiling takes quadratic time, and fails near 5,000. */
    .values_rows = 500,
    .header = "Server",
    .header_mark = "Virtuoso",
    .body_mark = "\"head\": { \"link\": []",
    .takes_direct_post = false, /* It never answers one. */
    .updates = (const AddressGuess[]){{"", ""}, {0}},
    .graph_stores = (const AddressGuess[]){{"/sparql", "/sparql-graph-crud"},
                                           {"/sparql-auth", "/sparql-graph-crud-auth"},
                                           {0}},
    .load_size = 4 * MIB, /* A body past 10 MB takes another way in. */
};

const StoreProfile *const PRODUCT_PROFILES[] = {&OXIGRAPH_PROFILE, &FUSEKI_PROFILE,
                                                &VIRTUOSO_PROFILE, NULL};

const StoreProfile *profile_find(Slice name, Error *error)
{
    if (slice_equal_ignoring_case(name, slice_of(STANDARD_PROFILE.name))) {
        return &STANDARD_PROFILE;
    }
    for (const StoreProfile *const *profile = PRODUCT_PROFILES; *profile; profile++) {
        if (slice_equal_ignoring_case(name, slice_of((*profile)->name))) {
            return *profile;
        }
    }
    error_set(error, ERROR_USAGE, "there is no profile \"%.*s\"; choose %s", SLICE_ARGS(name),
              STANDARD_PROFILE.name);
    for (const StoreProfile *const *profile = PRODUCT_PROFILES; *profile; profile++) {
        error_set(error, ERROR_USAGE, "%s%s%s", error->message, profile[1] ? ", " : " or ",
                  (*profile)->name);
    }
    return NULL;
}
