#include "store/profiles/profile.h"

#include "base/buffer.h"
#include "rdf/vocabulary.h"

const StoreProfile STANDARD_PROFILE = {
    .name = "standard",
    .dialect = &STANDARD_DIALECT,
    .resolves_iris = true,
    .is_unmeasured = true,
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

#define INTEGER "[+-]?0*[0-9]{1,18}"
#define FLOATING "[+-]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][+-]?[0-9]+)?"
#define ZONE "(Z|[+-][0-9]{2}:[0-9]{2})?"
#define DATE "[0-9]{4}-[0-9]{2}-[0-9]{2}"
#define NOTHING NULL

/* The datatypes that Virtuoso 7.2.5 converts, each with the lexical forms that it was seen to take
 * alike in updates and in bulk loads. NaN upsets its indexes, as does one date with and without a
 * zone; INF is no number to it, it reads a duration as a number or crashes, it refuses a time in an
 * update, and it prints a year before 1 CE wrongly. */
static const ConvertedDatatype VIRTUOSO_DATATYPES[] = {
    {SLICE_INIT(XSD "integer"), INTEGER},
    {SLICE_INIT(XSD "decimal"), "[+-]?([0-9]{1,39}(\\.[0-9]*)?|\\.[0-9]+)"},
    {SLICE_INIT(XSD "double"), FLOATING},
    {SLICE_INIT(XSD "float"), FLOATING},
    {SLICE_INIT(XSD "boolean"), "true|false|0|1"},
    {SLICE_INIT(XSD "dateTime"), DATE "T[0-9]{2}:[0-9]{2}:[0-9]{2}(\\.[0-9]+)?" ZONE},
    {SLICE_INIT(XSD "date"), DATE},
    {SLICE_INIT(XSD "gYear"), "[0-9]{4}"},
    {SLICE_INIT(XSD "gYearMonth"), "[0-9]{4}-[0-9]{2}"},
    {SLICE_INIT(XSD "long"), INTEGER},
    {SLICE_INIT(XSD "int"), INTEGER},
    {SLICE_INIT(XSD "short"), INTEGER},
    {SLICE_INIT(XSD "byte"), INTEGER},
    {SLICE_INIT(XSD "unsignedLong"), INTEGER},
    {SLICE_INIT(XSD "unsignedInt"), INTEGER},
    {SLICE_INIT(XSD "unsignedShort"), INTEGER},
    {SLICE_INIT(XSD "unsignedByte"), INTEGER},
    {SLICE_INIT(XSD "positiveInteger"), INTEGER},
    {SLICE_INIT(XSD "negativeInteger"), INTEGER},
    {SLICE_INIT(XSD "nonPositiveInteger"), INTEGER},
    {SLICE_INIT(XSD "nonNegativeInteger"), INTEGER},
    {SLICE_INIT(XSD "time"), NOTHING},
    {SLICE_INIT(XSD "duration"), NOTHING},
    {SLICE_INIT(XSD "dayTimeDuration"), NOTHING},
    {SLICE_INIT(XSD "yearMonthDuration"), NOTHING},
    {SLICE_INIT(RDF "XMLLiteral"), NOTHING},
    {SLICE_INIT("http://www.opengis.net/ont/geosparql#wktLiteral"), NOTHING},
    {SLICE_INIT("http://www.openlinksw.com/schemas/virtrdf#Geometry"), NOTHING},
    {{0}, NULL},
};

const StoreProfile VIRTUOSO_PROFILE = {
    .name = "virtuoso",
    .dialect = &VIRTUOSO_DIALECT,
    .normalises_literals = true,
    .has_stable_blanks = true,
    .merges_equal_values = true,
    .rounds_values = true,
    .keeps_string_type = true,
    .has_slow_templates = true,
    .cuts_graphs = true,
    .converted_datatypes = VIRTUOSO_DATATYPES,
    .update_triples = 500, /* Compiling takes quadratic time, and fails near 5,000. */
    .values_rows = 500,
    .header = "Server",
    .header_mark = "Virtuoso",
    .body_mark = "\"head\": { \"link\": []",
    .signs =
        {
            [SIGN_DEADLOCK] = "SR172: Transaction deadlocked",
            [SIGN_TIMEOUT] = "S1T00",
            /* "SR353: Sorted TOP clause specifies more then 10010 rows to sort. Only 10000..." */
            [SIGN_SORT_LIMIT] = "SR353",
            [SIGN_SORT_LIMIT_ROWS] = "rows to sort. Only ",
            [SIGN_QUERY_ECHO] = "\nSPARQL query:",
            [SIGN_STATE_HEADER] = "X-SQL-State",
            [SIGN_ROW_LIMIT_HEADER] = "X-SPARQL-MaxRows",
            [SIGN_FILLER_COLUMN] = "_star_fake",
        },
    .takes_direct_post = false, /* It never answers one. */
    .updates = (const AddressGuess[]){{"", ""}, {0}},
    .graph_stores = (const AddressGuess[]){{"/sparql", "/sparql-graph-crud"},
                                           {"/sparql-auth", "/sparql-graph-crud-auth"},
                                           {0}},
    .load_size = 4 * MIB, /* A body past 10 MB takes another way in. */
};

const StoreProfile *const PRODUCT_PROFILES[] = {&OXIGRAPH_PROFILE, &FUSEKI_PROFILE,
                                                &VIRTUOSO_PROFILE, NULL};

const StoreProfile *const LOCAL_PROFILE = &OXIGRAPH_PROFILE;

Slice sign_find(ReplySign sign, Slice text)
{
    for (const StoreProfile *const *product = PRODUCT_PROFILES; *product; product++) {
        Slice words = slice_of((*product)->signs[sign]);
        size_t start = words.length ? slice_find(text, words) : SLICE_NOT_FOUND;
        if (start != SLICE_NOT_FOUND) {
            return slice_take(slice_drop(text, start), words.length);
        }
    }
    return SLICE("");
}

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
