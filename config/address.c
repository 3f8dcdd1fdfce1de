#include "config/address.h"

#include "config/config.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <curl/curl.h>

static Slice read_part(Arena *arena, CURLU *parsed, CURLUPart part, unsigned flags)
{
    char *text = NULL;
    curl_url_get(parsed, part, &text, flags);
    Slice copy = arena_copy(arena, slice_of(text));
    curl_free(text);
    return copy;
}

static bool is_loopback(Slice host)
{
    struct in_addr number;
    return slice_equal_ignoring_case(host, SLICE("localhost")) ||
           slice_equal(host, SLICE("[::1]")) ||
           (inet_pton(AF_INET, host.data, &number) == 1 && ntohl(number.s_addr) >> 24 == 127);
}

static bool read_parts(Arena *arena, CURLU *parsed, Address *address)
{
    Slice scheme = read_part(arena, parsed, CURLUPART_SCHEME, 0);
    Slice host = read_part(arena, parsed, CURLUPART_HOST, 0);
    Slice port = read_part(arena, parsed, CURLUPART_PORT, CURLU_DEFAULT_PORT);
    *address = (Address){
        .origin = arena_format(arena, "%s://%s:%s", scheme.data, host.data, port.data),
        .path = read_part(arena, parsed, CURLUPART_PATH, 0),
        .query = read_part(arena, parsed, CURLUPART_QUERY, 0),
        .user = read_part(arena, parsed, CURLUPART_USER, CURLU_URLDECODE),
        .password = read_part(arena, parsed, CURLUPART_PASSWORD, CURLU_URLDECODE),
        .is_loopback = is_loopback(host),
    };
    for (char *c = (char *)address->origin.data; *c; c++) {
        *c = (char)tolower((unsigned char)*c);
    }
    curl_url_set(parsed, CURLUPART_USER, NULL, 0);
    curl_url_set(parsed, CURLUPART_PASSWORD, NULL, 0);
    curl_url_set(parsed, CURLUPART_FRAGMENT, NULL, 0);
    address->public = read_part(arena, parsed, CURLUPART_URL, 0);
    return slice_equal(scheme, SLICE("http")) || slice_equal(scheme, SLICE("https"));
}

bool address_parse(Arena *arena, Slice url, Address *address)
{
    Slice text = arena_copy(arena, url);
    CURLU *parsed = curl_url();
    bool is_valid = strlen(text.data) == text.length &&
                    curl_url_set(parsed, CURLUPART_URL, text.data, 0) == CURLUE_OK &&
                    read_parts(arena, parsed, address);
    curl_url_cleanup(parsed);
    return is_valid;
}

bool address_check(Slice url, Error *error)
{
    Arena arena = {0};
    Address address;
    bool is_valid = address_parse(&arena, url, &address);
    bool has_credentials = is_valid && (address.user.length || address.password.length);
    arena_free(&arena);
    if (has_credentials) {
        return FAIL(error, ERROR_USAGE,
                    "this address may not hold credentials; a backend has \"user\" and "
                    "\"password\" for them");
    }
    /* What cannot be parsed cannot be rid of a password either. */
    Slice shown = slice_find(url, SLICE("@")) == SLICE_NOT_FOUND ? url : SLICE("...");
    return is_valid || FAIL(error, ERROR_USAGE, "\"%.*s\" is not an http:// or https:// address",
                            SLICE_ARGS(shown));
}

bool address_equal(Slice a, Slice b)
{
    Arena arena = {0};
    Address first;
    Address second;
    bool is_equal = address_parse(&arena, a, &first) && address_parse(&arena, b, &second) &&
                    slice_equal(first.origin, second.origin) &&
                    slice_equal(first.path, second.path) && slice_equal(first.query, second.query);
    arena_free(&arena);
    return is_equal;
}

/* Servers differ in how they decode a path, so one that any of them might read as going up is not
 * taken to lie under its start. */
static bool may_climb(Slice path)
{
    static const char *const marks[] = {"..", "\\", "%2e", "%2f", "%5c", "%25", NULL};
    for (const char *const *mark = marks; *mark; mark++) {
        if (strcasestr(path.data, *mark)) {
            return true;
        }
    }
    return false;
}

static bool covers(const Address *allowed, const Address *wanted)
{
    if (!slice_equal(allowed->origin, wanted->origin)) {
        return false;
    }
    if (allowed->query.length || !slice_ends_with(allowed->path, SLICE("/"))) {
        return slice_equal(allowed->path, wanted->path) &&
               slice_equal(allowed->query, wanted->query);
    }
    return slice_starts_with(wanted->path, allowed->path) &&
           (allowed->path.length == 1 || !may_climb(wanted->path));
}

bool config_allows(const Slices *allowed, Slice url)
{
    Arena arena = {0};
    Address wanted;
    bool is_allowed = false;
    if (address_parse(&arena, url, &wanted) && !wanted.user.length && !wanted.password.length) {
        for (size_t i = 0; i < allowed->count && !is_allowed; i++) {
            Address entry;
            is_allowed =
                address_parse(&arena, allowed->items[i], &entry) && covers(&entry, &wanted);
        }
    }
    arena_free(&arena);
    return is_allowed;
}
