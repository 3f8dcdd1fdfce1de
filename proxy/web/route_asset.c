/* GET /assets/FILE: the console's script, style sheet and icon. */
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/web/asset.h"

static bool handle(HttpRequest *request, Error *error)
{
    const Asset *asset = asset_find(request->captures.items[0], error);
    TRY(asset);
    response_header(request, "Content-Security-Policy", SLICE("default-src 'none'"));
    return response_etag(request, slice_of(asset->tag)) ||
           response_bytes(request, asset->content_type, asset->content);
}

const Route route_asset = {.path = "/assets/{file}", .methods = METHOD_GET, .handle = handle};
