#include "store/inspect.h"

static Slice find_sign(const Error *error, ReplySign sign)
{
    return sign_find(sign, slice_of(error->message));
}

static bool shows_product(Transfer *transfer, const StoreProfile *profile)
{
    Slice value = transfer_header(transfer, slice_of(profile->header));
    if (value.length && slice_starts_with(value, slice_of(profile->header_mark))) {
        return true;
    }
    enum {
        MARK_REACH = 64
    };
    Slice start = slice_take(transfer_unread(transfer), MARK_REACH);
    return profile->body_mark && slice_find(start, slice_of(profile->body_mark)) != SLICE_NOT_FOUND;
}

static void detect_product(Store *store, Transfer *transfer)
{
    const StoreProfile *const *profile = PRODUCT_PROFILES;
    while (*profile && !shows_product(transfer, *profile)) {
        profile++;
    }
    const StoreProfile *unknown = NULL;
    atomic_compare_exchange_strong(&store->profile, &unknown,
                                   *profile ? *profile : &STANDARD_PROFILE);
}

static bool read_sorting_limit(const Error *error, uint64_t *rows)
{
    Slice words = find_sign(error, SIGN_SORT_LIMIT_ROWS);
    TRY(words.length && find_sign(error, SIGN_SORT_LIMIT).length);
    Slice rest = slice_of(words.data + words.length);
    return slice_to_unsigned(slice_split(&rest, ' '), rows) && *rows;
}

static Finding inspect_failure(Transfer *transfer, const StoreQuery *query, Error *error)
{
    unsigned status = transfer_status(transfer);
    Finding finding = {.verdict = VERDICT_FINAL};
    transfer_explain(transfer, error);
    if (read_sorting_limit(error, &finding.most_rows)) {
        finding.verdict = VERDICT_CUT;
    } else if (status == 400) {
        error->kind = query->is_users_text ? ERROR_QUERY : ERROR_STORE;
    } else if (strstr(error->message, "timed out") || find_sign(error, SIGN_TIMEOUT).length) {
        error->kind = ERROR_TIMEOUT; /* It would only take as long again. */
    } else if (status == 408 || status == 429 || (status >= 502 && status <= 504) ||
               find_sign(error, SIGN_DEADLOCK).length) {
        finding.verdict = VERDICT_TRANSIENT;
    }
    return finding;
}

Finding inspect_reply(Store *store, const Endpoint *endpoint, Transfer *transfer,
                      const StoreQuery *query, Error *error)
{
    if (!transfer_begin(transfer, error)) {
        return (Finding){.verdict = error->kind == ERROR_STORE ? VERDICT_TRANSIENT : VERDICT_FINAL};
    }
    if (transfer_status(transfer) != 200) {
        return inspect_failure(transfer, query, error);
    }
    Slice state = transfer_failure_state(transfer);
    if (state.length) {
        error_set(error, ERROR_STORE, "%s stopped early and gave only part of the answer (%.*s)",
                  endpoint->title.data, SLICE_ARGS(state));
        return (Finding){.verdict = VERDICT_FINAL};
    }
    Slice type = transfer_header(transfer, SLICE("Content-Type"));
    Finding finding = {.verdict = VERDICT_ANSWER, .format = format_from_media_type(type)};
    if (finding.format == FORMAT_NONE) {
        error_set(error, ERROR_STORE,
                  "%s answered with \"%.*s\" instead of SPARQL results; is that the address of a "
                  "query endpoint?",
                  endpoint->title.data, SLICE_ARGS(type));
        return (Finding){.verdict = VERDICT_FINAL};
    }
    if (!store->profile) {
        detect_product(store, transfer);
    }
    Slice most_rows = transfer_sign_header(transfer, SIGN_ROW_LIMIT_HEADER);
    if (query->shape != SHAPE_BOOLEAN && slice_to_unsigned(most_rows, &finding.most_rows) &&
        finding.most_rows) {
        finding.verdict = VERDICT_CUT;
    }
    return finding;
}

/* The offset of the quote that closes the string which opens at `start`, or else the text's end. */
static size_t find_string_end(Slice text, size_t start)
{
    const char *end = text.data + text.length;
    const char *quote = text.data + start;
    while ((quote = memchr(quote + 1, '"', (size_t)(end - quote - 1)))) {
        const char *escapes = quote;
        while (escapes[-1] == '\\') {
            escapes--;
        }
        if ((quote - escapes) % 2 == 0) {
            return (size_t)(quote - text.data);
        }
    }
    return text.length;
}

bool json_is_whole(Slice text)
{
    text = slice_trim(text);
    size_t depth = 0;
    for (size_t i = 0; i < text.length && text.data[0] == '{'; i++) {
        char c = text.data[i];
        if (c == '"') {
            i = find_string_end(text, i);
        } else if (c == '{' || c == '[') {
            depth++;
        } else if ((c == '}' || c == ']') && --depth == 0) {
            return i + 1 == text.length;
        }
    }
    return false;
}
