#include "archive/builds/ledger.h"

#include "base/map.h"
#include "rdf/vocabulary.h"

/* No dataset's IRI ends so, as a colon in a name is percent-encoded. */
#define TARGET_LEDGER "ns:build"
#define ARCHIVE_LEDGER "ns:builds"

static void open_graph(Buffer *out, const Config *config, const char *ledger)
{
    Arena arena = {0};
    buffer_append_text(out, "{ GRAPH ");
    iri_write(out, arena_format(&arena, "%s%s", config->iri_prefix.data, ledger));
    buffer_append_text(out, " { ");
    arena_free(&arena);
}

static Rows *select_all(const Config *config, Store *store, Task *task, const char *ledger,
                        Error *error)
{
    Buffer text = buffer_new(MIB);
    buffer_append_text(&text, "SELECT ?s ?p ?o ");
    open_graph(&text, config, ledger);
    buffer_append_text(&text, "?s ?p ?o } } ORDER BY ?s");
    Rows *rows = store_select(store, task, buffer_slice(&text), error);
    buffer_free(&text);
    return rows;
}

static void append_replacement(Buffer *out, const Config *config, const char *ledger, Slice subject,
                               const Properties *properties)
{
    buffer_append_text(out, "DELETE ");
    open_graph(out, config, ledger);
    iri_write(out, subject);
    buffer_append_text(out, " ?p ?o } }\n");
    if (properties->count) {
        buffer_append_text(out, "INSERT ");
        open_graph(out, config, ledger);
        for (size_t i = 0; i < properties->count; i++) {
            const Property *property = &properties->items[i];
            triple_write(
                out, &(Triple){term_iri(subject), term_iri(property->predicate), property->object});
        }
        buffer_append_text(out, "} }\n");
    }
    buffer_append_text(out, "WHERE { { BIND(1 AS ?once) } UNION ");
    open_graph(out, config, ledger);
    iri_write(out, subject);
    buffer_append_text(out, " ?p ?o } } }");
}

bool ledger_read(Arena *arena, const Config *config, Store *target, Task *task, Holdings *holdings,
                 Error *error)
{
    Rows *rows = select_all(config, target, task, TARGET_LEDGER, error);
    TRY(rows);
    const Term *row = NULL;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW) {
        if (!holdings->count ||
            !slice_equal(holdings->items[holdings->count - 1].graph, row[0].value)) {
            LIST_PUSH(arena, holdings, (Holding){.graph = arena_copy(arena, row[0].value)});
        }
        Holding *holding = &holdings->items[holdings->count - 1];
        Slice *field = slice_equal(row[1].value, SLICE(DQ "holds"))     ? &holding->version
                       : slice_equal(row[1].value, SLICE(DQ "digest"))  ? &holding->digest
                       : slice_equal(row[1].value, SLICE(DQ "loading")) ? &holding->loading
                                                                        : NULL;
        if (field) {
            *field = arena_copy(arena, row[2].value);
        }
    }
    rows_close(rows);
    return step == STEP_END;
}

void ledger_write(Buffer *update, const Config *config, const Holding *holding)
{
    Property all[] = {
        {SLICE(DQ "holds"), term_iri(holding->version)},
        {SLICE(DQ "digest"), term_string(holding->digest)},
        {SLICE(DQ "loading"), term_iri(holding->loading)},
    };
    Properties given = {.items = all};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++) {
        if (all[i].object.value.length) {
            all[given.count++] = all[i];
        }
    }
    append_replacement(update, config, TARGET_LEDGER, holding->graph, &given);
}

bool ledger_note_build(Runtime *runtime, Task *task, Slice address, const Members *members,
                       Error *error)
{
    Arena arena = {0};
    Properties versions = {0};
    for (size_t i = 0; i < members->count; i++) {
        LIST_PUSH(&arena, &versions,
                  (Property){SLICE(DQ "holds"), term_iri(members->items[i]->version->iri)});
    }
    Buffer update = buffer_new(GIB);
    append_replacement(&update, runtime_config(runtime), ARCHIVE_LEDGER, address, &versions);
    bool ok = store_update(runtime_store(runtime, 0), task, buffer_slice(&update), error);
    buffer_free(&update);
    arena_free(&arena);
    return ok;
}

/* The changes on the way from one version to the other, unless loading the other is less. */
static uint64_t estimate_triples(const Version *from, const Version *to)
{
    uint64_t whole = to->triples;
    uint64_t sum = 0;
    while (from != to) {
        const Version **later = from->position > to->position ? &from : &to;
        const ChangeSet *changes = (*later)->change_set;
        if (!changes) {
            return whole;
        }
        sum += changes->additions + changes->deletions;
        *later = changes->old_version;
    }
    return sum < whole ? sum : whole;
}

/* `held` is from a dataset's IRI to its version in the build at `address`. */
static void weigh(Slice address, const Map *held, const Members *members, Suggestion *closest)
{
    Suggestion candidate = {.address = address};
    bool is_related = false;
    for (size_t i = 0; i < members->count; i++) {
        const Member *member = members->items[i];
        const Version *version = map_get(held, member->dataset->iri);
        if (version) {
            is_related = true;
            candidate.matches += version == member->version;
            candidate.triples += estimate_triples(version, member->version);
        } else {
            candidate.triples += member->version->triples;
        }
    }
    bool is_closer =
        !closest->address.length || candidate.triples < closest->triples ||
        (candidate.triples == closest->triples && candidate.matches > closest->matches);
    if (is_related && is_closer) {
        *closest = candidate;
    }
}

bool ledger_suggest(Arena *arena, Runtime *runtime, Task *task, const Catalog *catalog,
                    const Members *members, Suggestion *closest, Error *error)
{
    *closest = (Suggestion){0};
    Rows *rows =
        select_all(runtime_config(runtime), runtime_store(runtime, 0), task, ARCHIVE_LEDGER, error);
    TRY(rows);
    Slice address = {0};
    Map held = {0};
    const Term *row = NULL;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW) {
        if (!slice_equal(address, row[0].value)) {
            weigh(address, &held, members, closest);
            address = arena_copy(arena, row[0].value);
            held = (Map){0};
        }
        const Dataset *dataset = NULL;
        const Version *version = catalog_lookup_graph(catalog, row[2].value, &dataset);
        if (version) {
            map_put(arena, &held, dataset->iri, version);
        }
    }
    weigh(address, &held, members, closest);
    rows_close(rows);
    return step == STEP_END;
}
