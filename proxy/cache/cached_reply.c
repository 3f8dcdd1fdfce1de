#include "proxy/cache/cached_reply.h"

#include "proxy/http/response.h"
#include "proxy/http/server_state.h"

static void release_entry(void *entry)
{
    cache_entry_release(entry);
}

static void abort_fill(void *fill)
{
    cache_fill_abort(fill);
}

static bool wants_fresh_answer(const HttpRequest *request)
{
    for (Slice rest = request_header(request, "Cache-Control"); rest.length;) {
        Slice directive = slice_trim(slice_split(&rest, ','));
        if (slice_equal_ignoring_case(directive, SLICE("no-cache")) ||
            slice_equal_ignoring_case(directive, SLICE("no-store"))) {
            return true;
        }
    }
    return false;
}

CacheFill *cached_reply_find(HttpRequest *request, const CacheKey *key, Slice tag,
                             const char *content_type)
{
    if (response_etag(request, tag)) {
        return NULL;
    }
    Cache *cache = wants_fresh_answer(request) ? NULL : request->server->cache;
    CacheEntry *entry = cache ? cache_find(cache, key) : NULL;
    if (entry) {
        request_defer(request, release_entry, entry);
        response_header(request, "Cache-Status", SLICE("diachron; hit"));
        response_bytes(request, content_type, cache_entry_body(entry));
        return NULL;
    }
    response_header(request, "Cache-Status",
                    cache ? SLICE("diachron; fwd=miss") : SLICE("diachron; fwd=request"));
    CacheFill *fill = ARENA_NEW(request->arena, CacheFill);
    *fill = (CacheFill){.cache = cache, .key = *key};
    request_defer(request, abort_fill, fill);
    return fill;
}
