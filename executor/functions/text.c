/* Functions on strings. Positions and lengths count code points. */
#include "rdf/text.h"
#include "executor/functions/function.h"

#include <math.h>
#include <nettle/nettle-meta.h>
#include <utf8proc.h>

static bool starts_code_point(char c)
{
    return (c & 0xC0) != 0x80;
}

Term function_strlen(Call *call)
{
    const Term *text = call->arguments;
    int64_t length = 0;
    for (size_t i = 0; i < text->value.length; i++) {
        length += starts_code_point(text->value.data[i]);
    }
    return is_string(text) ? term_integer(call->arena, length) : NO_VALUE;
}

static bool read_position(Call *call, size_t index, double *position)
{
    Value value = value_of(call->arena, &call->arguments[index]);
    TRY(value.kind == VALUE_NUMBER);
    *position = floor(number_to_double(&value.number) + 0.5);
    return true;
}

/* The offset of the first code point whose position, counted from 1, is at least `position`. */
static size_t offset_of(Slice text, double position)
{
    size_t passed = 0;
    for (size_t i = 0; i < text.length; i++) {
        if (starts_code_point(text.data[i]) && (double)++passed >= position) {
            return i;
        }
    }
    return text.length;
}

Term function_substr(Call *call)
{
    Term text = call->arguments[0];
    double start = 0;
    double length = 0;
    if (!is_string(&text) || !read_position(call, 1, &start) ||
        (call->count > 2 && !read_position(call, 2, &length))) {
        return NO_VALUE;
    }
    double stop = call->count > 2 ? start + length : INFINITY;
    size_t end = isnan(stop) ? 0 : offset_of(text.value, stop);
    text.value = slice_drop(slice_take(text.value, end), offset_of(text.value, start));
    return text;
}

/* A letter whose upper case is several, as that of "ß" is, gets there by its case folding. */
static uint8_t *put_upper(uint8_t *end, int32_t point)
{
    int32_t folded[3];
    utf8proc_ssize_t count = utf8proc_decompose_char(point, folded, 3, UTF8PROC_CASEFOLD, NULL);
    if (count < 2 || count > 3 || !utf8proc_islower(point)) {
        return end + utf8proc_encode_char(utf8proc_toupper(point), end);
    }
    for (utf8proc_ssize_t i = 0; i < count; i++) {
        end += utf8proc_encode_char(utf8proc_toupper(folded[i]), end);
    }
    return end;
}

static bool is_cased(int32_t point)
{
    return utf8proc_tolower(point) != point || utf8proc_toupper(point) != point;
}

/* Whether Unicode looks past it for the neighbouring letter, as past an accent. */
static bool is_case_ignorable(int32_t point)
{
    utf8proc_category_t category = utf8proc_category(point);
    return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_ME ||
           category == UTF8PROC_CATEGORY_CF || category == UTF8PROC_CATEGORY_LM ||
           category == UTF8PROC_CATEGORY_SK || point == '\'' || point == '.' || point == ':' ||
           point == U'’';
}

static bool starts_with_cased(Slice text)
{
    int32_t point = 0;
    for (size_t size; text.length && (size = text_decode(text, &point));
         text = slice_drop(text, size)) {
        if (!is_case_ignorable(point)) {
            return is_cased(point);
        }
    }
    return false;
}

static bool ends_with_cased(Slice text)
{
    for (size_t i = text.length; i--;) {
        int32_t point = 0;
        if (text_decode(slice_drop(text, i), &point) && !is_case_ignorable(point)) {
            return is_cased(point);
        }
    }
    return false;
}

/* Two letters are special: "Σ" has its own form at the end of a word, and "İ" keeps its dot. */
static uint8_t *put_lower(uint8_t *end, int32_t point, Slice before, Slice after)
{
    if (point == U'Σ' && ends_with_cased(before) && !starts_with_cased(after)) {
        return end + utf8proc_encode_char(U'ς', end);
    }
    end += utf8proc_encode_char(utf8proc_tolower(point), end);
    return point == U'İ' ? end + utf8proc_encode_char(U'\u0307', end) : end;
}

Term function_change_case(Call *call)
{
    Term text = call->arguments[0];
    size_t room = 3 * text.value.length + 4;
    if (!is_string(&text) || !call_reserve(call, room)) {
        return NO_VALUE;
    }
    uint8_t *start = arena_allocate(call->arena, room, 1);
    uint8_t *end = start;
    for (Slice rest = text.value; rest.length;) {
        int32_t point = 0;
        size_t size = text_decode(rest, &point);
        if (!size) {
            return NO_VALUE;
        }
        Slice before = slice_take(text.value, text.value.length - rest.length);
        rest = slice_drop(rest, size);
        end = call->builtin == BUILTIN_UCASE ? put_upper(end, point)
                                             : put_lower(end, point, before, rest);
    }
    text.value = (Slice){(const char *)start, (size_t)(end - start)};
    return text;
}

Term function_search(Call *call)
{
    const Term *text = &call->arguments[0];
    const Term *sought = &call->arguments[1];
    if (!is_string(text) || !is_string(sought) ||
        (sought->language.length && !slice_equal_ignoring_case(text->language, sought->language))) {
        return NO_VALUE;
    }
    if (call->builtin == BUILTIN_STRSTARTS) {
        return term_boolean(slice_starts_with(text->value, sought->value));
    }
    if (call->builtin == BUILTIN_STRENDS) {
        return term_boolean(slice_ends_with(text->value, sought->value));
    }
    size_t at = sought->value.length ? slice_find(text->value, sought->value) : 0;
    if (call->builtin == BUILTIN_CONTAINS) {
        return term_boolean(at != SLICE_NOT_FOUND);
    }
    if (at == SLICE_NOT_FOUND) {
        return term_string(SLICE(""));
    }
    return term_tagged(call->builtin == BUILTIN_STRBEFORE
                           ? slice_take(text->value, at)
                           : slice_drop(text->value, at + sought->value.length),
                       text->language);
}

Term function_concat(Call *call)
{
    Slice language = call->count ? call->arguments[0].language : SLICE("");
    size_t length = 0;
    for (const Term *part = call->arguments; part < call->arguments + call->count; part++) {
        if (!is_string(part)) {
            return NO_VALUE;
        }
        language = slice_equal_ignoring_case(language, part->language) ? language : SLICE("");
        length += part->value.length;
    }
    if (!call_reserve(call, length)) {
        return NO_VALUE;
    }
    char *text = arena_allocate(call->arena, length + 1, 1);
    char *end = text;
    for (const Term *part = call->arguments; part < call->arguments + call->count; part++) {
        end = part->value.length ? mempcpy(end, part->value.data, part->value.length) : end;
    }
    return term_tagged((Slice){text, length}, language);
}

Term function_encode_for_uri(Call *call)
{
    const Term *text = call->arguments;
    if (!is_string(text) || !call_reserve(call, 3 * text->value.length)) {
        return NO_VALUE;
    }
    Buffer encoded = buffer_unbounded(); /* Reserved above. */
    buffer_append_percent_encoded(&encoded, text->value);
    return term_string(buffer_finish(&encoded, call->arena));
}

Term function_lang_matches(Call *call)
{
    Slice tag = call->arguments[0].value;
    Slice range = call->arguments[1].value;
    if (!is_plain_string(&call->arguments[0]) || !is_plain_string(&call->arguments[1])) {
        return NO_VALUE;
    }
    if (slice_equal(range, SLICE("*"))) {
        return term_boolean(tag.length > 0);
    }
    return term_boolean(slice_equal_ignoring_case(slice_take(tag, range.length), range) &&
                        (tag.length == range.length || tag.data[range.length] == '-'));
}

Term function_hash(Call *call)
{
    static const struct nettle_hash *const hashes[BUILTIN_TOTAL] = {
        [BUILTIN_MD5] = &nettle_md5,       [BUILTIN_SHA1] = &nettle_sha1,
        [BUILTIN_SHA256] = &nettle_sha256, [BUILTIN_SHA384] = &nettle_sha384,
        [BUILTIN_SHA512] = &nettle_sha512,
    };
    const Term *text = call->arguments;
    if (!is_plain_string(text)) {
        return NO_VALUE;
    }
    const struct nettle_hash *hash = hashes[call->builtin];
    void *state = arena_allocate(call->arena, hash->context_size, 1);
    uint8_t *digest = arena_allocate(call->arena, hash->digest_size, 1);
    hash->init(state);
    hash->update(state, text->value.length,
                 (const uint8_t *)(text->value.length ? text->value.data : ""));
    hash->digest(state, hash->digest_size, digest);
    Buffer hex = buffer_unbounded(); /* One digest. */
    buffer_append_hex(&hex, digest, hash->digest_size);
    return term_string(buffer_finish(&hex, call->arena));
}
