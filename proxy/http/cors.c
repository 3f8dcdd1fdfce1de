#include "proxy/http/cors.h"

#include "proxy/http/response.h"
#include "proxy/http/route.h"

void cors_add_headers(HttpRequest *request)
{
    const Slices *allowed = &request->config->allowed_origins;
    Slice origin = SLICE("*");
    if (allowed->count && !slices_contain(allowed, origin)) {
        response_vary(request, "Origin");
        origin = request_header(request, "Origin");
        if (!origin.length || !slices_contain(allowed, origin)) {
            return;
        }
    }
    response_header(request, "Access-Control-Allow-Origin", origin);
    response_header(request, "Access-Control-Expose-Headers", SLICE("*"));
}

void cors_answer_preflight(HttpRequest *request)
{
    Slice methods = route_allowed_methods(request->arena, request->route);
    response_status(request, 204);
    response_header(request, "Allow", methods);
    response_header(request, "Access-Control-Allow-Methods", methods);
    response_header(request, "Access-Control-Max-Age", SLICE("86400"));
    Slice headers = request_header(request, "Access-Control-Request-Headers");
    if (headers.length) {
        response_header(request, "Access-Control-Allow-Headers", headers);
    }
}
