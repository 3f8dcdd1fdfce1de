#include "catalog/dataset.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "catalog/dictionary.h"
#include "catalog/entry.h"

static const char *const LAYOUT_NAMES[] = {
    [LAYOUT_PACKED] = "packed",
    [LAYOUT_SNAPSHOT] = "snapshot",
    [LAYOUT_REIFIED] = "reified",
};

const char *layout_name(Layout layout)
{
    return LAYOUT_NAMES[layout];
}

bool layout_parse(Slice name, Layout *layout)
{
    for (size_t i = 0; i < COUNT_OF(LAYOUT_NAMES); i++) {
        if (slice_equal(name, slice_of(LAYOUT_NAMES[i]))) {
            *layout = (Layout)i;
            return true;
        }
    }
    return false;
}

const Version *dataset_latest(const Dataset *dataset)
{
    const Entry *entry = dataset->lookup;
    return map_get(&entry->names, SLICE(MAIN_BRANCH));
}

static const Version *lookup_exactly(const Dataset *dataset, Slice name)
{
    const Entry *entry = dataset->lookup;
    const Version *version = map_get(&entry->versions, name);
    return version ? version : map_get(&entry->names, name);
}

/* What follows "start/" in `name`; empty if it does not start so. */
static Slice after_start(Slice name, Slice start)
{
    Slice rest = slice_drop(name, start.length);
    return slice_starts_with(name, start) && slice_starts_with(rest, SLICE("/"))
               ? slice_drop(rest, 1)
               : SLICE("");
}

static const Version *lookup_under(const Dataset *dataset, Slice name, Slice start)
{
    Slice rest = after_start(name, start);
    const Version *version = rest.length ? lookup_exactly(dataset, rest) : NULL;
    if (!version && rest.length) {
        Arena arena = {0};
        version = lookup_exactly(
            dataset, arena_format(&arena, "%s/%.*s", dataset->iri.data, SLICE_ARGS(rest)));
        arena_free(&arena);
    }
    return version;
}

static const Version *lookup_in_any_form(const Dataset *dataset, Slice name)
{
    const Version *version = lookup_exactly(dataset, name);
    version = version ? version : lookup_under(dataset, name, dataset->name);
    return version ? version : lookup_under(dataset, name, dataset->iri);
}

/* Between "<" and ">", a name with a space in it can only be written percent-encoded. */
static const Version *lookup_decoded(const Dataset *dataset, Slice name)
{
    if (slice_find(name, SLICE("%")) == SLICE_NOT_FOUND) {
        return NULL;
    }
    Buffer decoded = buffer_new(name.length + 1);
    const Version *version = buffer_append_percent_decoded(&decoded, name)
                                 ? lookup_in_any_form(dataset, buffer_slice(&decoded))
                                 : NULL;
    buffer_free(&decoded);
    return version;
}

const Version *dataset_lookup_version(const Dataset *dataset, Slice name)
{
    const Version *version = lookup_in_any_form(dataset, name);
    return version ? version : lookup_decoded(dataset, name);
}

static Slices list_names(Arena *arena, const Dataset *dataset)
{
    Slices names = {0};
    const NamedVersions *lists[] = {&dataset->branches, &dataset->tags};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        for (size_t j = 0; j < lists[i]->count; j++) {
            LIST_PUSH(arena, &names, lists[i]->items[j].name);
        }
    }
    for (size_t i = 0; i < dataset->versions.count; i++) {
        LIST_PUSH(arena, &names, dataset->versions.items[i]->label);
    }
    return names;
}

static void explain_unknown(const Dataset *dataset, Slice name, Error *error)
{
    const Entry *entry = dataset->lookup;
    const Version *latest = dataset_latest(dataset);
    if (map_contains(&entry->versions, name)) {
        error_set(error, ERROR_NOT_FOUND,
                  "\"%s\" has several versions \"%.*s\"; name one by its IRI", dataset->name.data,
                  SLICE_ARGS(name));
        return;
    }
    if (!latest) {
        error_set(error, ERROR_NOT_FOUND, "\"%s\" has no versions yet", dataset->name.data);
        return;
    }
    Arena arena = {0};
    Slice label = after_start(name, dataset->iri);
    label = label.length ? label : after_start(name, dataset->name);
    label = label.length ? label : name;
    Slices names = list_names(&arena, dataset);
    Slice nearest = suggest_nearest(&arena, label, &names);
    error_set(error, ERROR_NOT_FOUND,
              "\"%s\" has no version \"%.*s\"; the latest is \"%s\"; did you mean %.*s?",
              dataset->name.data, SLICE_ARGS(label), latest->label.data, SLICE_ARGS(nearest));
    arena_free(&arena);
}

const Version *dataset_find_version(const Dataset *dataset, Slice name, Error *error)
{
    const Version *version = slice_equal(name, SLICE("LATEST"))
                                 ? dataset_latest(dataset)
                                 : dataset_lookup_version(dataset, name);
    if (!version) {
        explain_unknown(dataset, name, error);
    }
    return version;
}

const Version *dataset_version_at(const Dataset *dataset, Instant time)
{
    const Version *best = NULL;
    for (const Version *version = dataset_latest(dataset); version; version = version->parent) {
        if (version->has_date && version->date <= time && (!best || version->date > best->date)) {
            best = version;
        }
    }
    return best;
}

Versions dataset_main_line(Arena *arena, const Dataset *dataset)
{
    size_t count = 0;
    for (const Version *version = dataset_latest(dataset); version; version = version->parent) {
        count++;
    }
    Versions line = {ARENA_ARRAY(arena, const Version *, count), count, count};
    for (const Version *version = dataset_latest(dataset); version; version = version->parent) {
        line.items[--count] = version;
    }
    return line;
}

bool *dataset_mark_ancestors(Arena *arena, const Dataset *dataset, const Version *version)
{
    bool *marks = ARENA_ARRAY(arena, bool, dataset->versions.count);
    marks[version->position] = true;
    for (size_t i = version->position; i > 0; i--) {
        const Version *child = dataset->versions.items[i];
        if (marks[i] && child->parent) {
            marks[child->parent->position] = true;
        }
        if (marks[i] && child->merged) {
            marks[child->merged->position] = true;
        }
    }
    return marks;
}

bool *dataset_mark_descendants(Arena *arena, const Dataset *dataset, const Version *version)
{
    bool *marks = ARENA_ARRAY(arena, bool, dataset->versions.count);
    marks[version->position] = true;
    for (size_t i = version->position + 1; i < dataset->versions.count; i++) {
        const Version *child = dataset->versions.items[i];
        marks[i] = (child->parent && marks[child->parent->position]) ||
                   (child->merged && marks[child->merged->position]);
    }
    return marks;
}

bool version_is_foreign(const Dataset *dataset, const Version *version)
{
    return dataset->is_original || !dataset->is_in_store ||
           properties_find(&version->properties, SLICE(DQ "adopted"));
}
