#include "proxy/http/route.h"

#include "base/suggest.h"

static unsigned methods_of(const Route *route)
{
    return route->methods | METHOD_OPTIONS | (route->methods & METHOD_GET ? METHOD_HEAD : 0);
}

Slice route_allowed_methods(Arena *arena, const Route *route)
{
    Buffer list = buffer_new(KIB);
    for (unsigned method = METHOD_GET; method <= METHOD_OPTIONS; method <<= 1) {
        if (methods_of(route) & method) {
            buffer_format(&list, "%s%s", list.length ? ", " : "", method_name((Method)method));
        }
    }
    return buffer_finish(&list, arena);
}

/* Adds what the braces match to `captures`, still encoded. A slash at the end is ignored. */
static bool match(Arena *arena, Slice pattern, Slice path, Slices *captures)
{
    TRY(slice_starts_with(path, slice_take(pattern, strcspn(pattern.data, "{"))));
    while (pattern.length) {
        Slice wanted = slice_split(&pattern, '/');
        if (slice_ends_with(wanted, SLICE("...}"))) {
            LIST_PUSH(arena, captures, path);
            return true;
        }
        Slice segment = slice_split(&path, '/');
        if (slice_starts_with(wanted, SLICE("{")) && segment.length) {
            LIST_PUSH(arena, captures, segment);
        } else if (!slice_equal(wanted, segment)) {
            return false;
        }
    }
    return !path.length;
}

/* A request to a proxy may name the scheme and the host too. */
static Slice without_origin(Slice target)
{
    size_t scheme_end = slice_find(target, SLICE("://"));
    if (slice_starts_with(target, SLICE("/")) || scheme_end == SLICE_NOT_FOUND) {
        return target;
    }
    target = slice_drop(target, scheme_end + 3);
    target = slice_drop(target, slice_find(target, SLICE("/")));
    return target.length ? target : SLICE("/");
}

static bool decode_captures(HttpRequest *request, Error *error)
{
    for (size_t i = 0; i < request->captures.count; i++) {
        Slice *capture = &request->captures.items[i];
        Buffer decoded = buffer_new(capture->length + 1);
        bool is_valid = buffer_append_percent_decoded(&decoded, *capture);
        *capture = buffer_finish(&decoded, request->arena);
        if (!is_valid) {
            return FAIL(error, ERROR_INPUT,
                        "the path is not percent-encoded: a \"%%\" must be written as \"%%25\"");
        }
    }
    return true;
}

static bool fail_unknown_path(HttpRequest *request, Slice path, Error *error)
{
    Slices paths = {0};
    for (const Route *const *route = routes; *route; route++) {
        LIST_PUSH(request->arena, &paths, slice_of((*route)->path));
    }
    path = slice_take(path, 200);
    Slice nearest = suggest_nearest(request->arena, path, &paths);
    return FAIL(error, ERROR_NOT_FOUND, "there is nothing at %.*s; did you mean %.*s?",
                SLICE_ARGS(path), SLICE_ARGS(nearest));
}

bool route_find(HttpRequest *request, Error *error)
{
    request->target = without_origin(request->target);
    Slice path = slice_take(request->target, slice_find(request->target, SLICE("?")));
    for (const Route *const *route = routes; *route && !request->route; route++) {
        request->captures.count = 0;
        if (match(request->arena, slice_of((*route)->path), path, &request->captures)) {
            request->route = *route;
        }
    }
    if (!request->route) {
        return fail_unknown_path(request, path, error);
    }
    if (!(methods_of(request->route) & request->method)) {
        Slice allowed = route_allowed_methods(request->arena, request->route);
        return FAIL(error, ERROR_METHOD, "%s takes only %.*s", request->route->path,
                    SLICE_ARGS(allowed));
    }
    return decode_captures(request, error);
}
