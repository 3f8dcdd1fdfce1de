#include "archive/model/names.h"

#include "rdf/text.h"

#include <stdlib.h>

enum {
    LONGEST_NAME = 200,
    TOKEN_LENGTH = 10,
};

bool text_check(const char *kind, Slice text, Error *error)
{
    return text_valid_length(text) == text.length ||
           FAIL(error, ERROR_INPUT, "the %s is not valid UTF-8", kind);
}

bool name_check(const char *kind, Slice name, Error *error)
{
    TRY(text_check(kind, name, error));
    if (name.length == 0 || name.length > LONGEST_NAME) {
        return FAIL(error, ERROR_INPUT, "a %s must have between 1 and %d bytes", kind,
                    LONGEST_NAME);
    }
    for (size_t i = 0; i < name.length; i++) {
        if ((unsigned char)name.data[i] < ' ' || name.data[i] == '\x7f') {
            return FAIL(error, ERROR_INPUT, "a %s cannot hold a control character", kind);
        }
    }
    if (slice_trim(name).length != name.length) {
        return FAIL(error, ERROR_INPUT, "the %s \"%.*s\" starts or ends with a space", kind,
                    SLICE_ARGS(name));
    }
    if (slice_equal(name, SLICE(".")) || slice_equal(name, SLICE("..")) ||
        slice_equal(name, SLICE("LATEST"))) {
        return FAIL(error, ERROR_INPUT, "\"%.*s\" is reserved, and cannot be a %s",
                    SLICE_ARGS(name), kind);
    }
    return true;
}

Slice name_iri(Arena *arena, Slice parent, const char *segment, Slice name)
{
    Buffer iri = buffer_new(parent.length + strlen(segment) + 3 * name.length + 1);
    buffer_append(&iri, parent);
    buffer_append_text(&iri, segment);
    buffer_append_percent_encoded(&iri, name);
    return buffer_finish(&iri, arena);
}

bool iri_lies_under(Slice iri, Slice parent, const char *segment)
{
    return slice_starts_with(iri, parent) &&
           slice_starts_with(slice_drop(iri, parent.length), slice_of(segment));
}

Slice token_new(Arena *arena)
{
    static const char alphabet[] = "0123456789abcdefghijklmnopqrstuv";
    uint8_t bytes[TOKEN_LENGTH];
    char *token = arena_allocate(arena, TOKEN_LENGTH + 1, 1);
    arc4random_buf(bytes, sizeof bytes);
    for (size_t i = 0; i < TOKEN_LENGTH; i++) {
        token[i] = alphabet[bytes[i] % (sizeof alphabet - 1)];
    }
    return (Slice){token, TOKEN_LENGTH};
}

Slice graph_name_new(Arena *arena, Slice dataset_iri, const char *kind)
{
    return arena_format(arena, "%.*s/%s/%s", SLICE_ARGS(dataset_iri), kind, token_new(arena).data);
}
