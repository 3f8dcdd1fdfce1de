/* Names for content that cannot change, for ETags and for the cache. */
#pragma once

#include "proxy/cache/cache.h"
#include "rdf/format.h"
#include "rewrite/plan.h"

/* False if the dataset can change behind its entry in the dictionary, as adopted graphs can, or if
 * nothing would tell it from a later one of the same name. The next two are not for those. */
bool fingerprint_covers(const Dataset *dataset);

/* All that a query's request says. Two plans that match in all parts of a dataset at once may
 * differ only in which parts they give to which graph's name, and that follows from this. */
typedef struct {
    Slice text;
    Slices default_graphs;
    Slices named_graphs;
} Question;

/* Of the answer that a repeatable plan for it gives in `format`. It follows from the plan, in
 * which LATEST and every other name is resolved, and from what makes its datasets these very ones
 * and no later ones of the same name. */
CacheKey fingerprint_answer(Arena *arena, const Question *question, const Plan *plan,
                            Format format);

/* Of what `url` gives as `media_type`, until the dataset's entry next changes. */
CacheKey fingerprint_page(const Dataset *dataset, Slice url, const char *media_type);

/* Of a version, in hex. It outlasts a `convert`. The ETag of all that is made from one version
 * starts with this, so that If-Match can take any of them. */
Slice fingerprint_version(Arena *arena, const Version *version);

/* Of one graph of a version with named graphs, in hex. It lasts while other graphs change.
 * `version` may be NULL. */
Slice fingerprint_graph(Arena *arena, const Version *version, const Term *graph);

Slice fingerprint_hex(Arena *arena, const CacheKey *key);
