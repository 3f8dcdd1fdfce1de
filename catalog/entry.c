#include "catalog/entry.h"

#include "base/memory.h"
#include "catalog/dictionary.h"
#include "catalog/encoding_sample.h"
#include "catalog/version.h"

#include <assert.h>
#include <stdlib.h>

static void *duplicate(Arena *arena, const void *items, size_t count, size_t room, size_t size)
{
    void *copy = arena_allocate(arena, room, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

/* Only pointers are copied, with room for the versions that a commit or two add. */
static void inherit(Entry *entry, const Entry *base)
{
    enum {
        ROOM = 4
    };
    Arena *arena = &entry->arena;
    Dataset *dataset = &entry->dataset;
    entry->epoch_arena = base->epoch_arena;
    entry->epoch_arena->holders++;

    dataset->versions = base->dataset.versions;
    dataset->versions.capacity = dataset->versions.count + ROOM;
    dataset->versions.items = duplicate(arena, dataset->versions.items, dataset->versions.count,
                                        dataset->versions.capacity, sizeof(void *));
    dataset->change_sets = base->dataset.change_sets;
    dataset->change_sets.capacity = dataset->change_sets.count + ROOM;
    dataset->change_sets.items =
        duplicate(arena, dataset->change_sets.items, dataset->change_sets.count,
                  dataset->change_sets.capacity, sizeof(void *));
    dataset->changed_triples = base->dataset.changed_triples;
    dataset->last_states = base->dataset.last_states;
    entry->versions = base->versions;
    entry->versions.entries = duplicate(arena, base->versions.entries, base->versions.capacity,
                                        base->versions.capacity, sizeof(MapEntry));
}

static Error *fail_entry(Entry *entry)
{
    Error *failure = ARENA_NEW(&entry->arena, Error);
    entry->dataset.failure = failure;
    return failure;
}

void entry_mark_damaged(Entry *entry)
{
    assert(entry->inconsistency);
    error_set(fail_entry(entry), ERROR_STORE, "the dictionary's entry for \"%s\" is damaged: %s",
              entry->dataset.name.data, entry->inconsistency);
}

static Slice read_name(const Properties *properties, Slice iri)
{
    Slice name = properties_text(properties, DCTERMS "title");
    name = name.length ? name : properties_text(properties, RDFS "label");
    return name.length ? name : iri;
}

static bool read_format(Entry *entry, const Properties *properties)
{
    Dataset *dataset = &entry->dataset;
    Slice format = properties_text(properties, DQ "format");
    if (format.length && !slice_to_unsigned(format, &dataset->format)) {
        dataset->format = UINT64_MAX;
    }
    if (dataset->format > ARCHIVE_FORMAT) {
        return FAIL(fail_entry(entry), ERROR_STORE,
                    "\"%s\" is archived in format %.*s, and this program reads up to format %d; "
                    "upgrade diachron",
                    dataset->name.data, SLICE_ARGS(format), ARCHIVE_FORMAT);
    }
    Slice encoding = properties_text(properties, ENCODING);
    Error unknown = {0};
    if (encoding.length && !profile_find(encoding, &unknown)) {
        return FAIL(fail_entry(entry), ERROR_STORE,
                    "\"%s\" has the encoding \"%.*s\", which this program does not know; "
                    "upgrade diachron",
                    dataset->name.data, SLICE_ARGS(encoding));
    }
    Slice layout = properties_text(properties, DQ "layout");
    dataset->is_original = !format.length && !layout.length;
    dataset->layout = LAYOUT_REIFIED;
    return dataset->is_original || layout_parse(layout, &dataset->layout) ||
           FAIL(fail_entry(entry), ERROR_STORE,
                "\"%s\" has the layout \"%.*s\", which this program does not know",
                dataset->name.data, SLICE_ARGS(layout));
}

static void read_settings(Entry *entry, const Properties *properties)
{
    Arena *arena = &entry->arena;
    Dataset *dataset = &entry->dataset;
    Slice typed_changes = properties_text(properties, DQ "typedChanges");
    dataset->has_typed_changes = !typed_changes.length || text_is_true(typed_changes);
    dataset->has_named_graphs = dataset->format == ARCHIVE_NAMED_GRAPHS;
    dataset->is_union_default = text_is_true(properties_text(properties, DQ "unionDefault"));
    dataset->is_adopted = text_is_true(properties_text(properties, DQ "adopted"));
    dataset->generation = arena_copy(arena, properties_text(properties, DQ "generation"));
    for (size_t i = 0; i < properties->count; i++) {
        Slice predicate = properties->items[i].predicate;
        bool is_stamp = slice_equal(predicate, SLICE(DQ "revision")) ||
                        slice_equal(predicate, SLICE(DQ "versionCount"));
        if (slice_starts_with(predicate, SLICE(DQ)) && !is_stamp) {
            LIST_PUSH(arena, &dataset->properties, property_copy(arena, &properties->items[i]));
        }
    }
}

static void add_name(Entry *entry, NamedVersions *list, Slice name, Slice iri, const Version *head)
{
    NamedVersion named = {arena_copy(&entry->arena, name), arena_copy(&entry->arena, iri), head};
    LIST_PUSH(&entry->arena, list, named);
    map_put(&entry->arena, &entry->names, named.name, head);
    map_put(&entry->arena, &entry->names, named.iri, head);
}

static int compare_names(const void *a, const void *b)
{
    return slice_compare(((const NamedVersion *)a)->name, ((const NamedVersion *)b)->name);
}

static void read_names(Entry *entry, const Facts *facts, Slice predicate, NamedVersions *list)
{
    const Properties *links = facts_about(facts, entry->dataset.iri);
    for (size_t i = 0; i < links->count; i++) {
        if (!slice_equal(links->items[i].predicate, predicate)) {
            continue;
        }
        Slice iri = links->items[i].object.value;
        const Properties *properties = facts_about(facts, iri);
        Slice name = properties_text(properties, DQ "name");
        const Version *head = map_get(&entry->versions, properties_text(properties, DQ "head"));
        if (name.length && head) {
            add_name(entry, list, name, iri, head);
        } else if (!entry->inconsistency) {
            entry->inconsistency = "a branch or a tag leads to no version";
        }
        entry_note(entry, iri, properties);
    }
}

static void read_branches_and_tags(Entry *entry, const Facts *facts)
{
    Dataset *dataset = &entry->dataset;
    read_names(entry, facts, SLICE(DQ "branch"), &dataset->branches);
    read_names(entry, facts, SLICE(DQ "tag"), &dataset->tags);
    if (dataset->versions.count && !map_contains(&entry->names, SLICE(MAIN_BRANCH))) {
        add_name(entry, &dataset->branches, SLICE(MAIN_BRANCH),
                 arena_format(&entry->arena, "%s" BRANCH_SEGMENT MAIN_BRANCH, dataset->iri.data),
                 dataset->versions.items[dataset->versions.count - 1]);
    }
    NamedVersions *lists[] = {&dataset->branches, &dataset->tags};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        if (lists[i]->count) {
            qsort(lists[i]->items, lists[i]->count, sizeof *lists[i]->items, compare_names);
        }
    }
}

Entry *entry_read(const Facts *facts, const Stamp *stamp, const Entry *base, size_t backend)
{
    const Properties *properties = facts_about(facts, stamp->iri);
    Entry *entry = memory_allocate(1, sizeof *entry);
    entry->holders = 1;
    entry->dataset = (Dataset){
        .iri = arena_copy(&entry->arena, stamp->iri),
        .name = arena_copy(&entry->arena, read_name(properties, stamp->iri)),
        .backend = backend,
        .is_in_store = true,
        .revision = arena_copy(&entry->arena, stamp->revision),
        .epoch = arena_copy(&entry->arena, stamp->epoch),
        .lookup = entry,
    };
    entry_note(entry, stamp->iri, properties);
    if (!properties->count || !slice_equal(properties_text(properties, DQ "epoch"), stamp->epoch)) {
        entry->inconsistency = "it changed while it was read";
        return entry;
    }
    if (!read_format(entry, properties)) {
        return entry;
    }
    if (base) {
        inherit(entry, base);
    } else {
        entry->epoch_arena = memory_allocate(1, sizeof *entry->epoch_arena);
        entry->epoch_arena->holders = 1;
    }
    read_settings(entry, properties);
    entry_read_versions(entry, facts, stamp->version_count);
    read_branches_and_tags(entry, facts);
    return entry;
}

Entry *entry_retain(Entry *entry)
{
    entry->holders++;
    return entry;
}

void entry_release(Entry *entry)
{
    if (!entry || --entry->holders) {
        return;
    }
    if (entry->epoch_arena && --entry->epoch_arena->holders == 0) {
        arena_free(&entry->epoch_arena->arena);
        free(entry->epoch_arena);
    }
    encoding_fit_free(entry->encoding_fit);
    arena_free(&entry->arena);
    free(entry);
}
