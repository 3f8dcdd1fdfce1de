#include "present/listing.h"

#include "proxy/http/link.h"

json_t *slice_json(Slice text)
{
    return text.length ? json_stringn(text.data, text.length) : json_null();
}

json_t *slices_json(const Slices *texts)
{
    json_t *list = json_array();
    for (size_t i = 0; i < texts->count; i++) {
        json_array_append_new(list, slice_json(texts->items[i]));
    }
    return list;
}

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

json_t *listing_dataset(const HttpRequest *request, const Dataset *dataset)
{
    const Version *latest = dataset_latest(dataset);
    // clang-format off
    return json_pack("{so so so ss so so so so}",
        "name", slice_json(dataset->name),
        "iri", slice_json(dataset->iri),
        "url", slice_json(link_dataset(request, dataset, "")),
        "layout", layout_name(dataset->layout),
        "backend", slice_json(request->config->backends.items[dataset->backend].name),
        "latest", label_of(latest),
        "date", date_of(request->arena, latest),
        "triples", triples_of(latest));
    // clang-format on
}

json_t *listing_version(Arena *arena, const Version *version)
{
    const ChangeSet *changes = version->change_set;
    bool is_counted = changes && version->digest.length;
    // clang-format off
    return json_pack("{so so so so so so so so so so so}",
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
        "digest", slice_json(version->digest));
    // clang-format on
}
