/* Names for content that cannot change, for ETags and for the cache. */
#pragma once

#include "proxy/cache.h"
#include "rdf/format.h"
#include "rewrite/plan.h"

/* Of the answer that a repeatable plan for `text` gives in `format`. It follows from the plan, in
 * which LATEST and every other name is resolved, and from what makes its datasets these very ones
 * and no later ones of the same name. */
CacheKey fingerprint_answer(Arena *arena, Slice text, const Plan *plan, Format format);

/* Of a version, spelled. It outlasts a `convert`. The ETag of all that is made from one version
 * starts with this, so that If-Match can take any of them. */
Slice fingerprint_version(Arena *arena, const Version *version);

Slice fingerprint_spell(Arena *arena, const CacheKey *key);
