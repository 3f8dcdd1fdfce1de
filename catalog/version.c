#include "catalog/version.h"

#include "base/memory.h"
#include "catalog/dictionary.h"
#include "catalog/graph_state.h"
#include "rdf/syntax/ntriples.h"

#include <stdlib.h>

typedef enum {
    FIELD_TEXT,
    FIELD_TEXTS,
    FIELD_NUMBER,
    FIELD_FLAG,
    FIELD_ELSEWHERE, /* Read by code of its own. */
} FieldType;

typedef enum {
    IN_ANY_LAYOUT,
    IN_PARTS,
    IN_RECORDS,
} FieldScope;

typedef struct {
    Slice predicate;
    size_t offset;
    FieldType type;
    FieldScope scope; /* `convert` leaves the other layout's links for a while. */
} VersionField;

static const VersionField VERSION_FIELDS[] = {
    {SLICE_INIT(DQ "part"), offsetof(Version, parts), FIELD_TEXTS, IN_PARTS},
    {SLICE_INIT(EVO "hasRecordSet"), offsetof(Version, record_set), FIELD_TEXT, IN_RECORDS},
    {SLICE_INIT(EVO "hasSchemaSet"), offsetof(Version, schema_set), FIELD_TEXT, IN_RECORDS},
    {SLICE_INIT(DCTERMS "hasVersion"), offsetof(Version, label), FIELD_TEXT, IN_ANY_LAYOUT},
    {SLICE_INIT(DCTERMS "creator"), offsetof(Version, author), FIELD_TEXT, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "message"), offsetof(Version, message), FIELD_TEXT, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "triples"), offsetof(Version, triples), FIELD_NUMBER, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "digest"), offsetof(Version, digest), FIELD_TEXT, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "dependsOn"), offsetof(Version, dependencies), FIELD_TEXTS, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "materialized"), offsetof(Version, materialized), FIELD_TEXT, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "hasBlankNodes"), offsetof(Version, has_blank_nodes), FIELD_FLAG, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "hasStandIns"), offsetof(Version, has_surrogates), FIELD_FLAG, IN_ANY_LAYOUT},
    {SLICE_INIT(RDF "type"), 0, FIELD_ELSEWHERE, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "state"), 0, FIELD_ELSEWHERE, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "stateCount"), 0, FIELD_ELSEWHERE, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "graphName"), 0, FIELD_ELSEWHERE, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "added"), 0, FIELD_ELSEWHERE, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "removed"), 0, FIELD_ELSEWHERE, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "additions"), 0, FIELD_ELSEWHERE, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "deletions"), 0, FIELD_ELSEWHERE, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "slot"), 0, FIELD_ELSEWHERE, IN_ANY_LAYOUT},
    {SLICE_INIT(DCTERMS "created"), 0, FIELD_ELSEWHERE, IN_ANY_LAYOUT},
    {SLICE_INIT(PROV "wasRevisionOf"), 0, FIELD_ELSEWHERE, IN_ANY_LAYOUT},
    {SLICE_INIT(DQ "mergedFrom"), 0, FIELD_ELSEWHERE, IN_ANY_LAYOUT},
};

/* A version before it has its place. */
typedef struct {
    Slice iri;
    const Properties *properties;
    uint64_t slot;
    bool has_date;
    Instant date;
} Candidate;

typedef LIST(Candidate) Candidates;

void entry_note(Entry *entry, Slice subject, const Properties *properties)
{
    for (size_t i = 0; !entry->dataset.revision.length && i < properties->count; i++) {
        const Property *property = &properties->items[i];
        uint64_t hashes[] = {slice_hash(subject), slice_hash(property->predicate),
                             slice_hash(property->object.value)};
        entry->fingerprint += slice_hash((Slice){(const char *)hashes, sizeof hashes});
    }
}

Property property_copy(Arena *arena, const Property *property)
{
    return (Property){arena_copy(arena, property->predicate), term_copy(arena, &property->object)};
}

/* The original DIACHRON may give two dates, and the earlier is when the version was made. */
static bool read_date(const Properties *properties, Slice predicate, Instant *date)
{
    bool is_found = false;
    for (size_t i = 0; i < properties->count; i++) {
        Instant first = 0;
        Instant last = 0;
        if (slice_equal(properties->items[i].predicate, predicate) &&
            instant_parse(properties->items[i].object.value, &first, &last) &&
            (!is_found || first < *date)) {
            *date = first;
            is_found = true;
        }
    }
    return is_found;
}

static int compare_candidates(const void *left, const void *right)
{
    const Candidate *a = left;
    const Candidate *b = right;
    if (a->slot != b->slot) {
        return a->slot < b->slot ? -1 : 1;
    }
    return a->date != b->date ? (a->date < b->date ? -1 : 1) : slice_compare(a->iri, b->iri);
}

static Candidates list_candidates(Arena *arena, const Entry *entry, const Facts *facts)
{
    Candidates candidates = {0};
    const Properties *links = facts_about(facts, entry->dataset.iri);
    for (size_t i = 0; i < links->count; i++) {
        Slice iri = links->items[i].object.value;
        if (!slice_equal(links->items[i].predicate, SLICE(EVO "hasInstantiation")) ||
            map_contains(&entry->versions, iri)) {
            continue;
        }
        Candidate candidate = {.iri = iri, .properties = facts_about(facts, iri)};
        if (!properties_number(candidate.properties, DQ "slot", &candidate.slot)) {
            candidate.slot = UNKNOWN_COUNT;
        }
        candidate.has_date =
            read_date(candidate.properties, SLICE(DCTERMS "created"), &candidate.date) ||
            read_date(candidate.properties, SLICE(PROV "generatedAtTime"), &candidate.date);
        LIST_PUSH(arena, &candidates, candidate);
    }
    if (candidates.count) {
        qsort(candidates.items, candidates.count, sizeof *candidates.items, compare_candidates);
    }
    return candidates;
}

static int compare_slices(const void *a, const void *b)
{
    return slice_compare(*(const Slice *)a, *(const Slice *)b);
}

static const VersionField *find_field(Slice predicate, Layout layout)
{
    FieldScope excluded = layout == LAYOUT_REIFIED ? IN_PARTS : IN_RECORDS;
    for (size_t i = 0; i < COUNT_OF(VERSION_FIELDS); i++) {
        const VersionField *field = &VERSION_FIELDS[i];
        if (field->scope != excluded && slice_equal(field->predicate, predicate)) {
            return field;
        }
    }
    return NULL;
}

static void fill_field(Arena *arena, const VersionField *field, void *place, Slice text)
{
    switch (field->type) {
    case FIELD_TEXT:
        *(Slice *)place = arena_copy(arena, text);
        break;
    case FIELD_TEXTS: {
        /* Sorted, so that the same catalog gives the same plan. */
        Slices *texts = place;
        slices_add(arena, texts, arena_copy(arena, text));
        qsort(texts->items, texts->count, sizeof *texts->items, compare_slices);
        break;
    }
    case FIELD_NUMBER:
        slice_to_unsigned(text, place);
        break;
    case FIELD_FLAG:
        *(bool *)place = text_is_true(text);
        break;
    case FIELD_ELSEWHERE:
        break;
    }
}

static void fill_version(Entry *entry, Version *version, const Properties *properties)
{
    Arena *arena = &entry->epoch_arena->arena;
    for (size_t i = 0; i < properties->count; i++) {
        const Property *property = &properties->items[i];
        const VersionField *field = find_field(property->predicate, entry->dataset.layout);
        if (field) {
            fill_field(arena, field, (char *)version + field->offset, property->object.value);
        } else {
            LIST_PUSH(arena, &version->properties, property_copy(arena, property));
        }
    }
    if (!version->label.length) {
        version->label = arena_format(arena, "v%zu", version->position + 1);
    }
    Slice is_whole = properties_text(properties, EVO "isFullyMaterialized");
    bool has_triples = version->parts.count || version->record_set.length ||
                       version->schema_set.length || version->materialized.length;
    version->is_incomplete = (is_whole.length && !text_is_true(is_whole)) || !has_triples;
}

static const Version *find_parent(Entry *entry, const Properties *properties, const char *predicate)
{
    Slice iri = properties_text(properties, predicate);
    const Version *parent = iri.length ? map_get(&entry->versions, iri) : NULL;
    if (iri.length && !parent) {
        entry->inconsistency = "a version's parent is not among the versions before it";
    }
    return parent;
}

static Version *add_version(Entry *entry, const Candidate *candidate)
{
    Versions *versions = &entry->dataset.versions;
    Version *version = ARENA_NEW(&entry->epoch_arena->arena, Version);
    version->iri = arena_copy(&entry->epoch_arena->arena, candidate->iri);
    version->position = versions->count;
    version->has_date = candidate->has_date;
    version->date = candidate->date;
    fill_version(entry, version, candidate->properties);
    version->parent = find_parent(entry, candidate->properties, PROV "wasRevisionOf");
    version->merged = find_parent(entry, candidate->properties, DQ "mergedFrom");
    if (!version->parent && candidate->slot == UNKNOWN_COUNT && versions->count) {
        version->parent = versions->items[versions->count - 1];
    }
    LIST_PUSH(&entry->arena, versions, version);
    map_put(&entry->arena, &entry->versions, version->iri, version);
    bool is_shared = map_contains(&entry->versions, version->label) &&
                     !slice_equal(version->label, version->iri);
    map_put(&entry->arena, &entry->versions, version->label, is_shared ? NULL : version);
    entry_note(entry, version->iri, candidate->properties);
    return version;
}

static ChangeSet *read_change_set(Arena *arena, Slice iri, const Version *old_version,
                                  const Version *new_version, const Properties *properties)
{
    ChangeSet *changes = ARENA_NEW(arena, ChangeSet);
    *changes = (ChangeSet){
        .iri = iri,
        .old_version = old_version,
        .new_version = new_version,
        .added = arena_copy(arena, properties_text(properties, DQ "added")),
        .removed = arena_copy(arena, properties_text(properties, DQ "removed")),
    };
    properties_number(properties, DQ "additions", &changes->additions);
    properties_number(properties, DQ "deletions", &changes->deletions);
    return changes;
}

static void add_change_set(Entry *entry, Version *version, Slice iri, const Properties *properties)
{
    Arena *arena = &entry->epoch_arena->arena;
    Slice old_iri = properties_text(properties, EVO "oldVersion");
    const Version *old_version = map_get(
        &entry->versions, old_iri.length ? old_iri : properties_text(properties, CO "old_version"));
    if (!old_version) {
        return;
    }
    ChangeSet *changes =
        read_change_set(arena, arena_copy(arena, iri), old_version, version, properties);
    entry->dataset.changed_triples += changes->additions + changes->deletions;
    if (old_version == version->parent) {
        version->change_set = changes;
    }
    LIST_PUSH(&entry->arena, &entry->dataset.change_sets, changes);
    entry_note(entry, iri, properties);
}

/* `changes` holds the state's added and removed graphs. */
static void add_state(Entry *entry, Version *version, Slice iri, const Properties *properties,
                      const Properties *changes)
{
    Arena *arena = &entry->epoch_arena->arena;
    GraphState *state = ARENA_NEW(arena, GraphState);
    *state = (GraphState){.iri = arena_copy(arena, iri), .label = version->label};
    fill_version(entry, state, properties);
    Slice name = arena_copy(arena, properties_text(properties, DQ "graphName"));
    bool is_whole = state->digest.length &&
                    properties_number(properties, DQ "triples", &state->triples) &&
                    (state->parts.count || !state->triples) &&
                    (!version->change_set || properties_text(changes, DQ "added").length);
    if (!is_whole ||
        (name.length && !ntriples_parse_term(arena, name, &state->graph, &(Error){0}))) {
        entry->inconsistency =
            "the state of a graph lacks its digest, count, parts, changes or name";
    }
    state->parent = version_graph(version->parent, &state->graph);
    if (version->change_set) {
        state->change_set =
            read_change_set(arena, version->change_set->iri, state->parent, state, changes);
    }
    dataset_add_state(arena, &entry->dataset, version, state);
    version_add_state(arena, version, state);
}

static void read_states(Entry *entry, Version *version, const Facts *facts)
{
    const Properties *properties = facts_about(facts, version->iri);
    version_inherit_graphs(version);
    version->is_incomplete = false;
    if (version->parts.count) {
        /* It was committed before the dataset had named graphs, and is its default graph's state.
         */
        ChangeSet *changes = (ChangeSet *)version->change_set;
        add_state(entry, version, version->iri, properties,
                  facts_about(facts, changes ? changes->iri : SLICE("")));
        version->parts = (Slices){0};
        version->materialized = SLICE("");
        if (changes) {
            changes->added = changes->removed = SLICE("");
        }
        return;
    }
    for (size_t i = 0; i < properties->count; i++) {
        if (slice_equal(properties->items[i].predicate, SLICE(DQ "state"))) {
            Slice iri = properties->items[i].object.value;
            add_state(entry, version, iri, facts_about(facts, iri), facts_about(facts, iri));
        }
    }
    uint64_t count = 0;
    if (!properties_number(properties, DQ "stateCount", &count) ||
        count != version->new_states.count) {
        entry->inconsistency = "a version lists other states of graphs than it counts";
    }
}

void entry_read_versions(Entry *entry, const Facts *facts, uint64_t count)
{
    Arena arena = {0};
    const Versions *versions = &entry->dataset.versions;
    LIST(Version *) added = {0};
    Candidates candidates = list_candidates(&arena, entry, facts);
    for (size_t i = 0; i < candidates.count && versions->count < count; i++) {
        const Candidate *candidate = &candidates.items[i];
        if (candidate->slot != versions->count &&
            (candidate->slot != UNKNOWN_COUNT || entry->dataset.format)) {
            entry->inconsistency = "the slots of its versions do not count up from 0";
            break;
        }
        LIST_PUSH(&arena, &added, add_version(entry, candidate));
    }
    if (!entry->inconsistency && count != UNKNOWN_COUNT && versions->count < count) {
        entry->inconsistency = "it lists fewer versions than it counts";
    }
    for (size_t i = 0; i < added.count; i++) {
        const Slices *sets = facts_change_sets_to(facts, added.items[i]->iri);
        for (size_t j = 0; j < sets->count; j++) {
            add_change_set(entry, added.items[i], sets->items[j],
                           facts_about(facts, sets->items[j]));
        }
        if (entry->dataset.has_named_graphs) {
            read_states(entry, added.items[i], facts);
        }
    }
    entry->has_all_versions = !entry->inconsistency;
    arena_free(&arena);
}
