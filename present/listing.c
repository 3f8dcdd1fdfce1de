#include "present/listing.h"

static json_t *label_of(const Version *version)
{
    return version ? slice_json(version->label) : json_null();
}

static json_t *date_of(Arena *arena, const Version *version)
{
    return version && version->has_date ? slice_json(instant_format(arena, version->date))
                                        : json_null();
}

/* Archives of the original DIACHRON count nothing, and have no digests. */
static json_t *triples_of(const Version *version)
{
    bool is_counted = version && (version->triples || version->digest.length);
    return is_counted ? json_integer((json_int_t)version->triples) : json_null();
}

json_t *listing_dataset(Arena *arena, const Config *config, const Dataset *dataset, Slice url)
{
    const Version *latest = dataset_latest(dataset);
    bool has_graphs = dataset->has_named_graphs;
    // clang-format off
    return json_pack("{so so so* ss so sI so so so so* so*}",
                     "name", slice_json(dataset->name),
                     "iri", slice_json(dataset->iri),
                     "url", url.length ? slice_json(url) : NULL,
                     "layout", layout_name(dataset->layout),
                     "backend", slice_json(config->backends.items[dataset->backend].name),
                     "versions", (json_int_t)dataset->versions.count,
                     "latest", label_of(latest),
                     "date", date_of(arena, latest),
                     "triples", triples_of(latest),
                     "named_graphs", has_graphs ? json_true() : NULL,
                     "union_default", has_graphs ? json_boolean(dataset->is_union_default) : NULL);
    // clang-format on
}

json_t *listing_version(Arena *arena, const Version *version)
{
    const ChangeSet *changes = version->change_set;
    bool is_counted = changes && version->digest.length;
    // clang-format off
    return json_pack("{so so so so so so so so so so so so*}",
        "label", slice_json(version->label),
        "iri", slice_json(version->iri),
        "date", date_of(arena, version),
        "author", slice_json(version->author),
        "message", slice_json(version->message),
        "parent", label_of(version->parent),
        "merged", label_of(version->merged),
        "triples", triples_of(version),
        "additions", is_counted ? json_integer((json_int_t)changes->additions) : json_null(),
        "deletions", is_counted ? json_integer((json_int_t)changes->deletions) : json_null(),
        "digest", slice_json(version->digest),
        "graphs", version->has_named_graphs ? json_integer((json_int_t)version->graph_count) : NULL);
    // clang-format on
}

json_t *listing_refs(const NamedVersions *refs)
{
    json_t *list = json_array();
    for (size_t i = 0; i < refs->count; i++) {
        const NamedVersion *ref = &refs->items[i];
        json_array_append_new(list,
                              json_pack("{so so so}", "name", slice_json(ref->name), "iri",
                                        slice_json(ref->iri), "version", label_of(ref->version)));
    }
    return list;
}

json_t *listing_origins(const Origins *origins)
{
    json_t *list = json_array();
    for (size_t i = 0; i < origins->count; i++) {
        json_t *object = triple_json(&origins->items[i].triple);
        json_object_update_new(object, version_json(origins->items[i].version));
        json_array_append_new(list, object);
    }
    return list;
}

json_t *listing_faults(const Dataset *dataset, const Version *version, const Slices *faults)
{
    return json_pack("{so so sb so}", "dataset", slice_json(dataset->name), "version",
                     label_of(version), "has_digest", version->digest.length > 0, "faults",
                     slices_json(faults));
}

json_t *commit_line_json(const CommitResult *result)
{
    // clang-format off
    return json_pack("{so so sb sI sI sI}",
                     "label", label_of(result->version),
                     "iri", slice_json(result->version->iri),
                     "new", result->is_new,
                     "triples", (json_int_t)result->version->triples,
                     "additions", (json_int_t)result->additions,
                     "deletions", (json_int_t)result->deletions);
    // clang-format on
}

json_t *commit_reply_json(Arena *arena, const CommitResult *result, const Slices *warnings)
{
    // clang-format off
    return json_pack("{sb so sI sI so}",
                     "committed", result->is_new,
                     "version", result->version ? listing_version(arena, result->version)
                                                : json_null(),
                     "additions", (json_int_t)result->additions,
                     "deletions", (json_int_t)result->deletions,
                     "warnings", slices_json(warnings));
    // clang-format on
}
