#include "rewrite/scope/range.h"

static bool find_version(const Dataset *dataset, const Reference *reference,
                         const Version **version, Error *error)
{
    bool is_latest = reference->kind == REFERENCE_LATEST;
    if (!is_latest && reference->kind != REFERENCE_IRI && reference->kind != REFERENCE_STRING) {
        return true;
    }
    *version = dataset_find_version(dataset, is_latest ? SLICE("LATEST") : reference->text, error);
    return *version || FAIL_AT(error, error->kind, reference->span, "%s", error->message);
}

/* One end of a time, which may be a whole day; `fallback` if the reference is no time. */
static Instant read_time(const Reference *reference, bool wants_last, Instant fallback)
{
    Instant first = fallback;
    Instant last = fallback;
    if (reference->kind == REFERENCE_TIME) {
        instant_parse(reference->text, &first, &last);
    }
    return wants_last ? last : first;
}

static const bool *mark_times(Arena *arena, const Dataset *dataset, const Selector *selector)
{
    Instant from = read_time(&selector->lower, false, INT64_MIN);
    Instant to = read_time(&selector->upper, true, INT64_MAX);
    bool *is_inside = ARENA_ARRAY(arena, bool, dataset->versions.count);
    Versions line = dataset_main_line(arena, dataset);
    for (size_t i = 0; i < line.count; i++) {
        const Version *version = line.items[i];
        is_inside[version->position] =
            version->has_date && version->date >= from && version->date <= to;
    }
    return is_inside;
}

static const bool *mark_lineage(Arena *arena, const Range *range)
{
    const Dataset *dataset = range->dataset;
    bool *after = range->lower ? dataset_mark_descendants(arena, dataset, range->lower) : NULL;
    bool *before = range->upper ? dataset_mark_ancestors(arena, dataset, range->upper) : NULL;
    for (size_t i = 0; after && before && i < dataset->versions.count; i++) {
        after[i] &= before[i];
    }
    return after ? after : before;
}

bool range_check_times(const Selector *selector, Error *error)
{
    const Reference *lower = &selector->lower;
    const Reference *upper = &selector->upper;
    return read_time(lower, false, INT64_MIN) <= read_time(upper, true, INT64_MAX) ||
           FAIL_AT(error, ERROR_QUERY, lower->span,
                   "this range is reversed: \"%.*s\" is after \"%.*s\"; put the earlier time first",
                   SLICE_ARGS(lower->text), SLICE_ARGS(upper->text));
}

static bool check_order(Arena *arena, const Range *range, const Selector *selector, Error *error)
{
    const Version *lower = range->lower;
    const Version *upper = range->upper;
    /* Parents come first, so the usual order needs no walk. */
    if (!lower || !upper || lower->position <= upper->position ||
        !dataset_mark_ancestors(arena, range->dataset, lower)[upper->position]) {
        return true;
    }
    return FAIL_AT(error, ERROR_QUERY, selector->lower.span,
                   "this range is reversed: in \"%.*s\", \"%.*s\" comes after \"%.*s\"; put the "
                   "older version first",
                   SLICE_ARGS(range->dataset->name), SLICE_ARGS(lower->label),
                   SLICE_ARGS(upper->label));
}

bool range_resolve(Arena *arena, const Dataset *dataset, const Selector *selector, Bounds bounds,
                   Range *range, Error *error)
{
    *range = (Range){.dataset = dataset};
    TRY(find_version(dataset, &selector->at, &range->at, error));
    TRY(find_version(dataset, &selector->lower, &range->lower, error));
    TRY(find_version(dataset, &selector->upper, &range->upper, error));
    TRY(bounds == BOUNDS_COMPARED || check_order(arena, range, selector, error));
    range->has_at = selector->at.kind && selector->at.kind != REFERENCE_VARIABLE;
    if (selector->at.kind == REFERENCE_TIME) {
        range->at = dataset_version_at(dataset, read_time(&selector->at, true, 0));
    }
    range->is_by_time =
        selector->lower.kind == REFERENCE_TIME || selector->upper.kind == REFERENCE_TIME;
    range->is_inside =
        range->is_by_time ? mark_times(arena, dataset, selector) : mark_lineage(arena, range);
    return true;
}

static bool is_inside(const Range *range, const Version *version)
{
    return !range->is_inside || range->is_inside[version->position];
}

bool range_has_version(const Range *range, const Version *version)
{
    return (!range->has_at || version == range->at) && is_inside(range, version);
}

bool range_has_step(const Range *range, const Version *old, const Version *new)
{
    return range_has_version(range, new) && (range->is_by_time || is_inside(range, old));
}
