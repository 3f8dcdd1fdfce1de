#include "archive/build/ledger.h"

#include "archive/read/change_path.h"
#include "base/map.h"
#include "base/memory.h"
#include "rdf/vocabulary.h"
#include "store/sparql.h"

static Slice name_ledger(Arena *arena, const Config *config, const char *ledger)
{
    return arena_format(arena, "%s%s", config->iri_prefix.data, ledger);
}

/* Gives `take` each triple, those of one subject together. */
static bool read_ledger(Store *store, Task *task, Slice ledger, RowTaker *take, void *context,
                        Error *error)
{
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?s ?p ?o { GRAPH $ { ?s ?p ?o } } ORDER BY ?s", ledger);
    return sparql_select(store, task, &query, 3, take, context, error);
}

static void append_replacement(Buffer *out, const Config *config, const char *ledger, Slice subject,
                               const Properties *properties)
{
    Arena arena = {0};
    Slice graph = name_ledger(&arena, config, ledger);
    sparql_append(out, "DELETE { GRAPH $ { $ ?p ?o } }\n", graph, subject);
    if (properties->count) {
        sparql_append(out, "INSERT { GRAPH $ { ", graph);
        for (size_t i = 0; i < properties->count; i++) {
            const Property *property = &properties->items[i];
            triple_write(out, &(Triple){.subject = term_iri(subject),
                                        .predicate = term_iri(property->predicate),
                                        .object = property->object});
        }
        buffer_append_text(out, "} }\n");
    }
    sparql_append(out, "WHERE { { BIND(1 AS ?once) } UNION { GRAPH $ { $ ?p ?o } } }", graph,
                  subject);
    arena_free(&arena);
}

typedef struct {
    Arena *arena;
    Holdings *holdings;
} Inventory;

static bool take_holding(void *context, const Term *row, Error *error)
{
    (void)error;
    Arena *arena = ((Inventory *)context)->arena;
    Holdings *holdings = ((Inventory *)context)->holdings;
    if (!holdings->count ||
        !slice_equal(holdings->items[holdings->count - 1].graph, row[0].value)) {
        LIST_PUSH(arena, holdings, (Holding){.graph = arena_copy(arena, row[0].value)});
    }
    Holding *holding = &holdings->items[holdings->count - 1];
    Slice value = arena_copy(arena, row[2].value);
    if (slice_equal(row[1].value, SLICE(DQ "holds"))) {
        holding->version = value;
    } else if (slice_equal(row[1].value, SLICE(DQ "digest"))) {
        holding->digest = value;
    } else if (slice_equal(row[1].value, SLICE(DQ "loading"))) {
        holding->loading = value;
    }
    return true;
}

Map holdings_by_graph(Arena *arena, const Holdings *holdings)
{
    Map map = {0};
    for (size_t i = 0; i < holdings->count; i++) {
        map_put(arena, &map, holdings->items[i].graph, &holdings->items[i]);
    }
    return map;
}

bool ledger_read(Arena *arena, const Config *config, Store *target, Task *task, Holdings *holdings,
                 Error *error)
{
    return read_ledger(target, task, name_ledger(arena, config, TARGET_LEDGER), take_holding,
                       &(Inventory){arena, holdings}, error);
}

void ledger_write(Buffer *update, const Config *config, const Holding *holding)
{
    Property all[] = {
        {SLICE(DQ "holds"), term_iri(holding->version)},
        {SLICE(DQ "digest"), term_string(holding->digest)},
        {SLICE(DQ "loading"), term_iri(holding->loading)},
    };
    Properties given = {.items = all};
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        if (all[i].object.value.length) {
            all[given.count++] = all[i];
        }
    }
    append_replacement(update, config, TARGET_LEDGER, holding->graph, &given);
}

bool ledger_confirm(const Config *config, Store *target, Task *task, const Holding *expected,
                    size_t count, Error *error)
{
    Arena arena = {0};
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?s ?p ?o { VALUES ?s {");
    for (size_t i = 0; i < count; i++) {
        sparql_append(&query, " $", expected[i].graph);
    }
    sparql_append(&query, " } GRAPH $ { ?s ?p ?o } } ORDER BY ?s",
                  name_ledger(&arena, config, TARGET_LEDGER));
    Holdings holdings = {0};
    bool ok = sparql_select(target, task, &query, 3, take_holding, &(Inventory){&arena, &holdings},
                            error);
    Map by_graph = holdings_by_graph(&arena, &holdings);
    for (size_t i = 0; ok && i < count; i++) {
        static const Holding none = {0};
        const Holding *found = map_get(&by_graph, expected[i].graph);
        found = found ? found : &none;
        ok = (slice_equal(found->version, expected[i].version) &&
              slice_equal(found->digest, expected[i].digest) &&
              slice_equal(found->loading, expected[i].loading)) ||
             store_fail_unapplied(target, error);
    }
    arena_free(&arena);
    return ok;
}

Receipt ledger_receipt(Arena *arena, const Config *config, Slice graph)
{
    return receipt_new(arena, name_ledger(arena, config, TARGET_LEDGER), graph);
}

/* Whether the store names just these versions for the address. */
static bool confirm_note(Store *store, Task *task, Slice ledger, Slice address,
                         const Properties *versions, Error *error)
{
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT (COUNT(*) AS ?n) { GRAPH $ { $ ?p ?o ", ledger, address);
    for (size_t i = 0; i < versions->count; i++) {
        sparql_append(&query, "FILTER EXISTS { $ ?p $ } ", address,
                      versions->items[i].object.value);
    }
    buffer_append_text(&query, "} }");
    uint64_t count;
    return sparql_count(store, task, &query, &count, error) &&
           (count == versions->count || store_fail_unapplied(store, error));
}

bool ledger_note_build(Runtime *runtime, Task *task, Slice address, const BuildMembers *members,
                       Error *error)
{
    Arena arena = {0};
    Properties versions = {0};
    for (size_t i = 0; i < members->count; i++) {
        LIST_PUSH(&arena, &versions,
                  (Property){SLICE(DQ "holds"), term_iri(members->items[i]->version->iri)});
    }
    Buffer update = sparql_new();
    append_replacement(&update, runtime_config(runtime), ARCHIVE_LEDGER, address, &versions);
    Store *store = runtime_store(runtime, 0);
    bool ok =
        sparql_update(store, task, &update, error) &&
        confirm_note(store, task, name_ledger(&arena, runtime_config(runtime), ARCHIVE_LEDGER),
                     address, &versions, error);
    arena_free(&arena);
    return ok;
}

/* The changes on the way from one version to the other, unless loading the other is less. */
static uint64_t estimate_triples(const Version *from, const Version *to)
{
    uint64_t changes = change_path_length(from, to);
    return changes < to->triples ? changes : to->triples;
}

typedef struct {
    Arena *arena;
    const Catalog *catalog;
    const BuildMembers *members;
    Suggestion closest;
    Slice address; /* Of the recorded build that is being read, */
    Map held;      /* and its version of each dataset, by the dataset's IRI. */
} BuildSearch;

static void weigh(BuildSearch *search)
{
    Suggestion candidate = {.address = search->address};
    bool is_related = false;
    for (size_t i = 0; i < search->members->count; i++) {
        const BuildMember *member = search->members->items[i];
        const Version *version = map_get(&search->held, member->dataset->iri);
        is_related |= version != NULL;
        candidate.matches += version == member->version;
        candidate.triples += estimate_triples(version, member->version);
    }
    const Suggestion *closest = &search->closest;
    bool is_closer =
        !closest->address.length || candidate.triples < closest->triples ||
        (candidate.triples == closest->triples && candidate.matches > closest->matches);
    if (is_related && is_closer) {
        search->closest = candidate;
    }
}

static bool take_recorded(void *context, const Term *row, Error *error)
{
    (void)error;
    BuildSearch *search = context;
    if (!slice_equal(search->address, row[0].value)) {
        weigh(search);
        search->address = arena_copy(search->arena, row[0].value);
        search->held = (Map){0};
    }
    const Dataset *dataset = NULL;
    const Version *version = catalog_lookup_graph(search->catalog, row[2].value, &dataset);
    if (version) {
        map_put(search->arena, &search->held, dataset->iri, version);
    }
    return true;
}

bool ledger_suggest(Arena *arena, Runtime *runtime, Task *task, const Catalog *catalog,
                    const BuildMembers *members, Suggestion *closest, Error *error)
{
    BuildSearch search = {arena, catalog, .members = members};
    Slice ledger = name_ledger(arena, runtime_config(runtime), ARCHIVE_LEDGER);
    TRY(read_ledger(runtime_store(runtime, 0), task, ledger, take_recorded, &search, error));
    weigh(&search);
    *closest = search.closest;
    return true;
}
