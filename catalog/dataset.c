#include "catalog/dataset.h"

#include "base/memory.h"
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
