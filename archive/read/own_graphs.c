#include "archive/read/own_graphs.h"

#include "base/memory.h"
#include "rdf/vocabulary.h"
#include "store/sparql.h"

/* Every graph that a writer makes is DATASET/KIND/REST. The prefix alone would not do, as the user
 * may keep other graphs under it. */
static const char *const KINDS[] = {"changes",      "deltas",  "exact",   "graphs", "parts",
                                    "materialized", "records", "retired", "scratch"};

static bool has_usual_form(const OwnGraphs *own, Slice graph)
{
    TRY(slice_starts_with(graph, own->iri_prefix));
    Slice rest = slice_drop(graph, own->iri_prefix.length);
    slice_split(&rest, '/');
    Slice kind = slice_split(&rest, '/');
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        if (rest.length && slice_equal(kind, slice_of(KINDS[i]))) {
            return true;
        }
    }
    return false;
}

static bool starts_with_any(Slice graph, const Slices *prefixes)
{
    for (size_t i = 0; i < prefixes->count; i++) {
        if (slice_starts_with(graph, prefixes->items[i])) {
            return true;
        }
    }
    return false;
}

static void add_graph(Arena *arena, OwnGraphs *own, Slice graph)
{
    if (graph.length && !has_usual_form(own, graph) &&
        !starts_with_any(graph, &own->other_datasets)) {
        set_add(arena, &own->other_graphs, graph);
    }
}

static void add_dataset(Arena *arena, OwnGraphs *own, const Dataset *dataset)
{
    Slice folder = arena_format(arena, "%.*s/", SLICE_ARGS(dataset->iri));
    /* Nothing is written under the name of a dataset that the settings or the original DIACHRON
     * describe, so only the graphs that it lists are needed. */
    if (dataset->is_in_store && !dataset->is_original) {
        LIST_PUSH(arena, &own->datasets, folder);
        /* One that was made under another prefix, or that we cannot read. */
        if (dataset->failure ||
            !has_usual_form(own, arena_format(arena, "%s%s/x", folder.data, KINDS[0]))) {
            LIST_PUSH(arena, &own->other_datasets, folder);
        }
    }
    for (size_t i = 0; i < dataset->versions.count; i++) {
        const Version *version = dataset->versions.items[i];
        for (size_t j = 0; j < version->parts.count; j++) {
            add_graph(arena, own, version->parts.items[j]);
        }
        add_graph(arena, own, version->record_set);
        add_graph(arena, own, version->schema_set);
    }
    for (size_t i = 0; i < dataset->change_sets.count; i++) {
        add_graph(arena, own, dataset->change_sets.items[i]->iri);
    }
    for (size_t i = 0; i < dataset->properties.count; i++) {
        const Property *property = &dataset->properties.items[i];
        if (slice_equal(property->predicate, SLICE(DQ "owns"))) {
            add_graph(arena, own, property->object.value);
        }
    }
}

/* Two backends may be one store, each with a dictionary of its own. */
static bool is_same_store(const Catalog *catalog, size_t a, size_t b)
{
    const CatalogBackend *backends = catalog->backends.items;
    return slices_contain(&backends[a].addresses, backends[b].addresses.items[0]);
}

OwnGraphs own_graphs_find(Arena *arena, const Catalog *catalog, size_t backend)
{
    OwnGraphs own = {.iri_prefix = catalog->iri_prefix};
    /* The ledger of a build's target is not ours: it must go when the graphs that it lists do. */
    add_graph(arena, &own, arena_format(arena, "%.*s" ARCHIVE_LEDGER, SLICE_ARGS(own.iri_prefix)));
    for (size_t i = 0; i < catalog->backends.count; i++) {
        if (is_same_store(catalog, backend, i)) {
            add_graph(arena, &own, catalog->backends.items[i].dictionary);
        }
    }
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        if (is_same_store(catalog, backend, catalog->datasets.items[i]->backend)) {
            add_dataset(arena, &own, catalog->datasets.items[i]);
        }
    }
    return own;
}

bool own_graphs_contain(const OwnGraphs *own, Slice graph)
{
    return has_usual_form(own, graph) || set_contains(&own->other_graphs, graph) ||
           starts_with_any(graph, &own->datasets);
}

void own_graphs_write_test(Buffer *out, const OwnGraphs *own, Slice variable)
{
    /* STR of a blank node is an error, and some stores let one name a graph. */
    sparql_append(out, "(isIRI(?~) && (?~ IN (", variable, variable);
    for (size_t i = 0; i < own->other_graphs.members.count; i++) {
        sparql_append(out, i ? ", $" : "$", own->other_graphs.members.items[i]);
    }
    sparql_append(out, ") || (STRSTARTS(STR(?~), ^) && REGEX(STRAFTER(STR(?~), ^), ", variable,
                  own->iri_prefix, variable, own->iri_prefix);
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        buffer_format(out, "%s%s", i ? "|" : "\"^[^/]*/(", KINDS[i]);
    }
    buffer_append_text(out, ")/.\"))");
    for (size_t i = 0; i < own->other_datasets.count; i++) {
        sparql_append(out, " || STRSTARTS(STR(?~), ^)", variable, own->other_datasets.items[i]);
    }
    buffer_append_text(out, "))");
}
