/* A catalog that no store stands behind, for planning without running.
 *
 *   zoo, farm   packed, on Oxigraph; farm has blank nodes
 *   efo         reified, on Oxigraph
 *   maps        packed, on Fuseki
 *   logs        snapshot, on Fuseki
 *   roads       packed, on Virtuoso
 *
 * Each has the versions v1, v2, ..., a year apart from 2001. */
#pragma once

#include "base/memory.h"
#include "catalog/dictionary.h"
#include "catalog/entry.h"
#include "rewrite/rewrite.h"

typedef struct {
    Catalog catalog;
    Arena arena;
    LIST(Entry *) entries;
    Triples axioms;
} Sample;

static inline void sample_state(Facts *facts, Slice subject, const char *predicate, Term object)
{
    facts_add(facts, subject, slice_of(predicate), &object);
}

static inline void sample_add_parts(Arena *arena, Facts *facts, const char *dataset, Slice version,
                                    size_t slot)
{
    sample_state(facts, version, DQ "part",
                 term_iri(arena_format(arena, "%s/parts/g/root", dataset)));
    size_t width = 1;
    while (width * 2 <= slot) {
        width *= 2;
    }
    for (; width > 0; width /= 2) {
        size_t start = slot / width * width;
        Slice part = arena_format(arena, "%s/parts/g/%zu-%zu", dataset, start, start + width);
        sample_state(facts, version, DQ "part", term_iri(part));
    }
}

static inline void sample_add_change_set(Arena *arena, Facts *facts, const char *dataset,
                                         Slice version, size_t slot)
{
    Term parent = term_iri(arena_format(arena, "%s/v%zu", dataset, slot));
    Slice set = arena_format(arena, "%s/changes/v%zu", dataset, slot + 1);
    sample_state(facts, version, PROV "wasRevisionOf", parent);
    sample_state(facts, set, RDF "type", term_iri(SLICE(EVO "ChangeSet")));
    sample_state(facts, set, EVO "oldVersion", parent);
    sample_state(facts, set, EVO "newVersion", term_iri(version));
    sample_state(facts, set, DQ "added",
                 term_iri(arena_format(arena, "%s/deltas/%zu/added", dataset, slot)));
    sample_state(facts, set, DQ "removed",
                 term_iri(arena_format(arena, "%s/deltas/%zu/removed", dataset, slot)));
}

static inline Slice sample_describe(Arena *arena, Facts *facts, const char *name, int format,
                                    Layout layout)
{
    Slice iri = arena_format(arena, "urn:diachron:%s", name);
    sample_state(facts, iri, DCTERMS "title", term_string(slice_of(name)));
    sample_state(facts, iri, DQ "format", term_integer(arena, format));
    sample_state(facts, iri, DQ "layout", term_string(slice_of(layout_name(layout))));
    sample_state(facts, iri, DQ "generation", term_string(SLICE("g")));
    sample_state(facts, iri, DQ "epoch", term_string(SLICE("e")));
    return iri;
}

static inline Slice sample_add_version(Arena *arena, Facts *facts, Slice iri, size_t slot)
{
    Slice label = arena_format(arena, "v%zu", slot + 1);
    Slice version = arena_format(arena, "%s/%s", iri.data, label.data);
    sample_state(facts, iri, EVO "hasInstantiation", term_iri(version));
    sample_state(facts, version, DCTERMS "hasVersion", term_string(label));
    sample_state(facts, version, DQ "slot", term_integer(arena, (int64_t)slot));
    sample_state(facts, version, DCTERMS "created",
                 term_string(arena_format(arena, "%zu-01-01", 2001 + slot)));
    return version;
}

static inline void sample_register(Sample *sample, Facts *facts, Slice iri, size_t backend,
                                   size_t version_count)
{
    Stamp stamp = {iri, SLICE("r"), SLICE("e"), version_count};
    Entry *entry = entry_read(facts, &stamp, NULL, backend);
    LIST_PUSH(&sample->arena, &sample->entries, entry);
    LIST_PUSH(&sample->arena, &sample->catalog.datasets, &entry->dataset);
    facts_free(facts);
}

static inline void sample_add_dataset(Sample *sample, const char *name, Layout layout,
                                      size_t backend, size_t version_count)
{
    Arena *arena = &sample->arena;
    Facts facts = {0};
    Slice iri = sample_describe(arena, &facts, name, ARCHIVE_ONE_GRAPH, layout);
    for (size_t slot = 0; slot < version_count; slot++) {
        Slice version = sample_add_version(arena, &facts, iri, slot);
        sample_state(&facts, version, DQ "hasBlankNodes", term_boolean(strcmp(name, "farm") == 0));
        if (layout == LAYOUT_PACKED) {
            sample_add_parts(arena, &facts, iri.data, version, slot);
        } else {
            bool is_reified = layout == LAYOUT_REIFIED;
            Slice graph = arena_format(arena, "%s/%s/g/%zu", iri.data,
                                       is_reified ? "records" : "parts", slot);
            sample_state(&facts, version, is_reified ? EVO "hasRecordSet" : DQ "part",
                         term_iri(graph));
        }
        if (slot > 0) {
            sample_add_change_set(arena, &facts, iri.data, version, slot);
        }
    }
    sample_register(sample, &facts, iri, backend, version_count);
}

static inline void sample_add_state(Arena *arena, Facts *facts, Slice version, size_t graph,
                                    size_t slot)
{
    Slice state = arena_format(arena, "urn:diachron:zoos/states/%zu-%zu", graph, slot);
    sample_state(facts, version, DQ "state", term_iri(state));
    sample_state(facts, state, DQ "graphName",
                 term_string(arena_format(arena, "<urn:x:g%zu>", graph)));
    sample_state(facts, state, DQ "triples", term_integer(arena, 10));
    sample_state(facts, state, DQ "digest", term_string(SLICE("0")));
    if (graph == 0) {
        sample_add_parts(arena, facts, "urn:diachron:zoos", state, slot);
    } else {
        sample_state(facts, state, DQ "part",
                     term_iri(arena_format(arena, "urn:diachron:zoos/parts/%zu-%zu", graph, slot)));
    }
    if (slot > 0) {
        sample_state(facts, state, DQ "added",
                     term_iri(arena_format(arena, "%s/added", state.data)));
        sample_state(facts, state, DQ "removed",
                     term_iri(arena_format(arena, "%s/removed", state.data)));
    }
}

/* Adds zoos, on Oxigraph, whose v1 has the named graphs :g0 to :g299. Only :g0 is packed, and v2
 * changes that and :g1. */
static inline void sample_add_named_graphs(Sample *sample)
{
    Arena *arena = &sample->arena;
    Facts facts = {0};
    Slice iri = sample_describe(arena, &facts, "zoos", ARCHIVE_NAMED_GRAPHS, LAYOUT_PACKED);
    for (size_t slot = 0; slot < 2; slot++) {
        Slice version = sample_add_version(arena, &facts, iri, slot);
        size_t count = slot ? 2 : 300;
        sample_state(&facts, version, DQ "stateCount", term_integer(arena, (int64_t)count));
        for (size_t graph = 0; graph < count; graph++) {
            sample_add_state(arena, &facts, version, graph, slot);
        }
        if (slot > 0) {
            sample_add_change_set(arena, &facts, iri.data, version, slot);
        }
    }
    sample_register(sample, &facts, iri, 0, 2);
}

/* Every version of every dataset has the same axioms. */
static inline const Triples *sample_axioms(void *context, const Dataset *dataset,
                                           const Version *version, Error *error)
{
    (void)dataset;
    (void)version;
    (void)error;
    return &((Sample *)context)->axioms;
}

static inline RewriteOptions sample_open(Sample *sample, size_t version_count)
{
    static const char *const axioms[][3] = {
        {"urn:x:Cat", RDFS "subClassOf", "urn:x:Animal"},
        {"urn:x:eats", RDFS "domain", "urn:x:Animal"},
        {"urn:x:has", OWL "inverseOf", "urn:x:in"},
        {"urn:x:in", RDF "type", OWL "TransitiveProperty"},
    };
    const StoreProfile *const profiles[] = {&OXIGRAPH_PROFILE, &FUSEKI_PROFILE, &VIRTUOSO_PROFILE};
    *sample = (Sample){.catalog.iri_prefix = SLICE("urn:diachron:")};
    for (size_t i = 0; i < COUNT_OF(profiles); i++) {
        LIST_PUSH(&sample->arena, &sample->catalog.backends,
                  (CatalogBackend){.name = slice_of(profiles[i]->name),
                                   .dictionary = SLICE(DEFAULT_DICTIONARY),
                                   .profile = profiles[i],
                                   .is_dedicated = true});
    }
    for (size_t i = 0; i < COUNT_OF(axioms); i++) {
        LIST_PUSH(&sample->arena, &sample->axioms,
                  (Triple){.subject = term_iri(slice_of(axioms[i][0])),
                           .predicate = term_iri(slice_of(axioms[i][1])),
                           .object = term_iri(slice_of(axioms[i][2]))});
    }
    sample_add_dataset(sample, "efo", LAYOUT_REIFIED, 0, version_count);
    sample_add_dataset(sample, "farm", LAYOUT_PACKED, 0, version_count);
    sample_add_dataset(sample, "logs", LAYOUT_SNAPSHOT, 1, version_count);
    sample_add_dataset(sample, "maps", LAYOUT_PACKED, 1, version_count);
    sample_add_dataset(sample, "roads", LAYOUT_PACKED, 2, version_count);
    sample_add_dataset(sample, "zoo", LAYOUT_PACKED, 0, version_count);

    RewriteOptions options = {
        .catalog = &sample->catalog, .axioms = sample_axioms, .axioms_context = sample};
    LIST_PUSH(&sample->arena, &options.parse.prefixes, (Prefix){SLICE(""), SLICE("urn:x:")});
    return options;
}

static inline void sample_close(Sample *sample)
{
    for (size_t i = 0; i < sample->entries.count; i++) {
        entry_release(sample->entries.items[i]);
    }
    arena_free(&sample->arena);
}
