#include "rdf/iri.h"

#include "rdf/text.h"

#include <arpa/inet.h>

/* Each part has its delimiter, so an absent part differs from an empty one. */
typedef struct {
    Slice scheme;    /* "http:" */
    Slice authority; /* "//example.org" */
    Slice path;
    Slice query;    /* "?a=1" */
    Slice fragment; /* "#b" */
} Parts;

static size_t scheme_length(Slice iri)
{
    if (!iri.length || !byte_is_letter(iri.data[0])) {
        return 0;
    }
    for (size_t i = 1; i < iri.length; i++) {
        char c = iri.data[i];
        if (c == ':') {
            return i + 1;
        }
        if (byte_is_in(c, BYTES_NOT_ALPHANUMERIC) && c != '+' && c != '-' && c != '.') {
            break;
        }
    }
    return 0;
}

bool iri_is_absolute(Slice iri)
{
    return scheme_length(iri) > 0;
}

/* Cuts `text` before its first `mark`, and returns what was cut off. */
static Slice cut_from(Slice *text, char mark)
{
    const char *found = text->length ? memchr(text->data, mark, text->length) : NULL;
    Slice tail = slice_drop(*text, found ? (size_t)(found - text->data) : text->length);
    text->length -= tail.length;
    return tail;
}

/* The length of `text` up to and with its last `mark`; 0 if it has none. */
static size_t length_through_last(Slice text, char mark)
{
    const char *found = text.length ? memrchr(text.data, mark, text.length) : NULL;
    return found ? (size_t)(found - text.data) + 1 : 0;
}

static Parts split(Slice iri)
{
    Parts parts = {.scheme = slice_take(iri, scheme_length(iri))};
    parts.path = slice_drop(iri, parts.scheme.length);
    parts.fragment = cut_from(&parts.path, '#');
    parts.query = cut_from(&parts.path, '?');
    if (slice_starts_with(parts.path, SLICE("//"))) {
        Slice host = slice_drop(parts.path, 2);
        Slice path = cut_from(&host, '/');
        parts.authority = slice_take(parts.path, 2 + host.length);
        parts.path = path;
    }
    return parts;
}

/* RFC 3986, section 5.2.4. */
static void append_without_dots(Buffer *out, Slice path)
{
    size_t start = out->length;
    while (path.length) {
        size_t slashes = path.data[0] == '/';
        Slice segment = slice_drop(path, slashes);
        Slice rest = cut_from(&segment, '/');
        bool goes_up = slice_equal(segment, SLICE(".."));
        if (!goes_up && !slice_equal(segment, SLICE("."))) {
            buffer_append(out, slice_take(path, slashes + segment.length));
            path = rest;
        } else if (!slashes) {
            path = slice_drop(rest, 1);
        } else {
            if (goes_up) {
                size_t kept = length_through_last(slice_drop(buffer_slice(out), start), '/');
                out->length = start + (kept ? kept - 1 : 0);
            }
            path = rest.length ? rest : SLICE("/");
        }
    }
}

Slice iri_resolve(Arena *arena, Slice base, Slice reference)
{
    if (!base.length || iri_is_absolute(reference)) {
        return reference;
    }
    Parts from = split(base);
    Parts to = split(reference);
    /* Neither this nor `merged` outgrows the base and the reference by more than a slash. */
    Buffer out = buffer_unbounded();
    buffer_append(&out, from.scheme);
    buffer_append(&out, to.authority.length ? to.authority : from.authority);
    if (to.authority.length || slice_starts_with(to.path, SLICE("/"))) {
        append_without_dots(&out, to.path);
    } else if (to.path.length) {
        Slice folder = from.authority.length && !from.path.length
                           ? SLICE("/")
                           : slice_take(from.path, length_through_last(from.path, '/'));
        Buffer merged = buffer_unbounded();
        buffer_append(&merged, folder);
        buffer_append(&merged, to.path);
        append_without_dots(&out, buffer_slice(&merged));
        buffer_free(&merged);
    } else {
        buffer_append(&out, from.path);
        to.query = to.query.length ? to.query : from.query;
    }
    buffer_append(&out, to.query);
    buffer_append(&out, to.fragment);
    return buffer_finish(&out, arena);
}

/* One pass serves both to check and to repair: with no `out` it only checks. */
typedef struct {
    Buffer *out;
    bool is_valid;
} Repair;

typedef struct {
    ByteSet barred;
    char also_allowed;
    bool allows_private_use;
} Rule;

static const Rule user_rule = {BYTES_NOT_IN_HOST, ':', false};
static const Rule host_rule = {BYTES_NOT_IN_HOST, '-', false};
static const Rule query_rule = {BYTES_NOT_IN_PATH, '?', true};
static const Rule path_rule = {BYTES_NOT_IN_PATH, '?', false};

static void keep(Repair *repair, Slice text)
{
    if (repair->out) {
        buffer_append(repair->out, text);
    }
}

/* RFC 3987's "ucschar" and "iprivate". */
static bool is_allowed_beyond_ascii(int32_t c, const Rule *rule)
{
    if ((c & 0xFFFE) == 0xFFFE) {
        return false;
    }
    if ((c >= 0xE000 && c <= 0xF8FF) || c >= 0xF0000) {
        return rule->allows_private_use;
    }
    return (c >= 0xA0 && c <= 0xFDCF) || (c >= 0xFDF0 && c <= 0xFFEF) ||
           (c >= 0x10000 && c < 0xE0000) || c >= 0xE1000;
}

/* The length of the first character if the rule allows it after all, else 0. */
static size_t exception_length(Slice text, const Rule *rule)
{
    if (text.data[0] == '%') {
        return text.length >= 3 && byte_is_hex(text.data[1]) && byte_is_hex(text.data[2]);
    }
    int32_t c = 0;
    size_t length = text_decode(text, &c);
    return c == rule->also_allowed || is_allowed_beyond_ascii(c, rule) ? length : 0;
}

static void repair_part(Repair *repair, Slice text, const Rule *rule)
{
    while (text.length) {
        size_t length = text_find(text, rule->barred);
        length = length ? length : exception_length(text, rule);
        keep(repair, slice_take(text, length));
        if (!length) {
            repair->is_valid = false;
            length = 1;
            if (repair->out) {
                buffer_append_percent_encoded(repair->out, slice_take(text, 1));
            }
        }
        text = slice_drop(text, length);
    }
}

/* RFC 3986's "IPvFuture". */
static bool is_future_address(Slice address)
{
    size_t dot = 1;
    while (dot < address.length && byte_is_hex(address.data[dot])) {
        dot++;
    }
    bool fits = dot > 1 && dot + 1 < address.length && (address.data[0] | 0x20) == 'v' &&
                address.data[dot] == '.';
    for (size_t i = dot; fits && i < address.length; i++) {
        fits = address.data[i] == ':' || !byte_is_in(address.data[i], BYTES_NOT_IN_HOST);
    }
    return fits;
}

static bool is_bracketed_address(Slice host)
{
    if (!slice_starts_with(host, SLICE("[")) || !slice_ends_with(host, SLICE("]"))) {
        return false;
    }
    Slice inside = {host.data + 1, host.length - 2};
    char text[INET6_ADDRSTRLEN] = "";
    struct in6_addr address;
    memcpy(text, inside.data, slice_take(inside, sizeof text - 1).length);
    return (strlen(text) == inside.length && inet_pton(AF_INET6, text, &address) == 1) ||
           is_future_address(inside);
}

static void repair_authority(Repair *repair, Slice authority)
{
    size_t user_length = length_through_last(authority, '@');
    if (user_length) {
        repair_part(repair, slice_take(authority, user_length - 1), &user_rule);
        keep(repair, SLICE("@"));
    }
    Slice host = slice_drop(authority, user_length);
    size_t end = host.length;
    while (end && byte_is_digit(host.data[end - 1])) {
        end--;
    }
    Slice port = slice_drop(host, end && host.data[end - 1] == ':' ? end - 1 : host.length);
    host.length -= port.length;
    if (is_bracketed_address(host)) {
        keep(repair, host);
    } else {
        repair_part(repair, host, &host_rule);
    }
    keep(repair, port);
}

static bool check_or_repair(Slice iri, Buffer *out)
{
    Parts parts = split(iri);
    Repair repair = {out, parts.scheme.length > 0};
    keep(&repair, repair.is_valid ? parts.scheme : SLICE("invalid:"));
    if (parts.authority.length) {
        keep(&repair, SLICE("//"));
        repair_authority(&repair, slice_drop(parts.authority, 2));
    }
    repair_part(&repair, parts.path, &path_rule);
    repair_part(&repair, parts.query, &query_rule);
    keep(&repair, slice_take(parts.fragment, 1));
    repair_part(&repair, slice_drop(parts.fragment, 1), &path_rule);
    return repair.is_valid;
}

bool iri_is_valid(Slice iri)
{
    return check_or_repair(iri, NULL);
}

Slice iri_repair(Arena *arena, Slice iri)
{
    if (iri_is_valid(iri)) {
        return iri;
    }
    /* A scheme, and at most three bytes for each of `iri`. */
    Buffer out = buffer_unbounded();
    check_or_repair(iri, &out);
    return buffer_finish(&out, arena);
}
