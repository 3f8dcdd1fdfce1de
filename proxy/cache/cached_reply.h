/* Replies that cannot change: the client or the cache may have them already. */
#pragma once

#include "proxy/cache/cache.h"
#include "proxy/http/request.h"

/* Sets the ETag to `tag`, and answers with 304 or from the cache if it can; the result is then
 * NULL. Otherwise the caller makes the body, and copies it into the fill that this gives, which
 * lives as long as the request. */
CacheFill *cached_reply_find(HttpRequest *request, const CacheKey *key, Slice tag,
                             const char *content_type);
