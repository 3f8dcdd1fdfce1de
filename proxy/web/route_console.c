/* GET /: the console's page, under a policy that lets nothing but its own code run. */
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/web/asset.h"

#include <errno.h>
#include <sys/random.h>

#define NONCE_MARK "{nonce}"

/* CodeMirror adds a style element, which is allowed by a nonce that it reads from the page. */
#define POLICY                                                                                     \
    "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-%s'; img-src 'self' data:; "   \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "            \
    "require-trusted-types-for 'script'"

static bool make_nonce(Arena *arena, Slice *nonce, Error *error)
{
    uint8_t bytes[18];
    if (getentropy(bytes, sizeof bytes) != 0) {
        return FAIL(error, ERROR_SYSTEM, "cannot get random bytes: %s", strerror(errno));
    }
    Buffer text = buffer_new(KIB);
    buffer_append_hex(&text, bytes, sizeof bytes);
    *nonce = buffer_finish(&text, arena);
    return true;
}

static bool handle(HttpRequest *request, Error *error)
{
    Arena *arena = request->arena;
    const Asset *page = asset_find(SLICE("index.html"), error);
    Slice nonce;
    TRY(page && make_nonce(arena, &nonce, error));

    size_t mark = slice_find(page->content, SLICE(NONCE_MARK));
    Slice before = slice_take(page->content, mark);
    Slice after = slice_drop(page->content, mark + strlen(NONCE_MARK));
    response_header(request, "Content-Security-Policy", arena_format(arena, POLICY, nonce.data));
    return response_bytes(
        request, page->content_type,
        arena_format(arena, "%.*s%s%.*s", SLICE_ARGS(before), nonce.data, SLICE_ARGS(after)));
}

const Route route_console = {.path = "/", .methods = METHOD_GET, .handle = handle};
