#include "store/http/reason.h"

#include "base/memory.h"
#include "store/profiles/profile.h"

#include <nettle/base64.h>
#include <utf8proc.h>

enum {
    LONGEST_REASON = 600
};

/* As the Authorization header has them. */
static Slice basic_credentials(Arena *arena, const BackendConfig *backend)
{
    if (!backend->user.length) {
        return SLICE("");
    }
    Slice pair = arena_format(arena, "%s:%s", backend->user.data, backend->password.data);
    size_t length = BASE64_ENCODE_RAW_LENGTH(pair.length);
    char *encoded = ARENA_ARRAY(arena, char, length);
    base64_encode_raw(encoded, pair.length, (const uint8_t *)pair.data);
    return (Slice){encoded, length};
}

static size_t secret_length(const Slice *secrets, size_t count, Slice text)
{
    for (size_t i = 0; i < count; i++) {
        if (secrets[i].length && slice_starts_with(text, secrets[i])) {
            return secrets[i].length;
        }
    }
    return 0;
}

/* Returns how many bytes it took. */
static size_t append_character(Buffer *out, Slice text, bool is_markup)
{
    utf8proc_int32_t code = 0;
    utf8proc_ssize_t length =
        utf8proc_iterate((const uint8_t *)text.data, (utf8proc_ssize_t)text.length, &code);
    bool is_tag = is_markup && code == '<';
    if (length > 0 && !is_tag && code > ' ' && (code < 0x7F || code > 0x9F)) {
        buffer_append(out, slice_take(text, (size_t)length));
        return (size_t)length;
    }
    if (out->length && out->data[out->length - 1] != ' ') {
        buffer_append_char(out, ' ');
    }
    return is_tag ? slice_split(&text, '>').length + 1 : length > 0 ? (size_t)length : 1;
}

Slice reason_from_body(Arena *arena, const BackendConfig *backend, Slice body)
{
    const Slice secrets[] = {backend->token, backend->password, basic_credentials(arena, backend)};
    Slice echo = sign_find(SIGN_QUERY_ECHO, body);
    body = slice_trim(echo.length ? slice_take(body, (size_t)(echo.data - body.data)) : body);
    bool is_markup = slice_starts_with(body, SLICE("<"));
    Buffer out = buffer_new(MIB);
    while (body.length && out.length < LONGEST_REASON) {
        size_t length = secret_length(secrets, COUNT_OF(secrets), body);
        if (length) {
            buffer_append_text(&out, "***");
        }
        body = slice_drop(body, length ? length : append_character(&out, body, is_markup));
    }
    buffer_append_text(&out, body.length ? "..." : "");
    return slice_trim(buffer_finish(&out, arena));
}
