#include "store/alias.h"

#include "base/buffer.h"
#include "grammar/lexer.h"
#include "store/profiles/profile.h"

#include <inttypes.h>

enum {
    LONGEST_PLAIN_NAME = 64
};

static bool is_filler(Slice column)
{
    return column.length && sign_find(SIGN_FILLER_COLUMN, column).length == column.length;
}

static bool is_plain_character(char c)
{
    return c == '_' || (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

/* For the name that `text` starts with. */
static bool needs_alias(Slice text)
{
    size_t length = 0;
    while (length < text.length && is_plain_character(text.data[length])) {
        length++;
    }
    return length > LONGEST_PLAIN_NAME || (length < text.length && (text.data[length] & 0x80));
}

/* Spares nearly every query the lexer. */
static bool may_need_aliases(Slice text)
{
    for (size_t i = 0; i < text.length; i++) {
        if ((text.data[i] == '?' || text.data[i] == '$') && needs_alias(slice_drop(text, i + 1))) {
            return true;
        }
    }
    return false;
}

Slice aliases_apply(Arena *arena, Slice text, Map *names)
{
    if (text.length > UINT32_MAX || !may_need_aliases(text)) {
        return text;
    }
    Buffer out = buffer_unbounded(); /* The query, with a short alias for some of its names. */
    size_t copied = 0;
    Lexer lexer = lexer_new(text);
    for (Token token; (token = lexer_next(&lexer)).kind != TOKEN_END;) {
        if (token.kind != TOKEN_VARIABLE || !needs_alias(token.text)) {
            continue;
        }
        Slice *name = ARENA_NEW(arena, Slice);
        *name = token.text;
        Slice alias = arena_format(arena, "alias_%016" PRIx64, slice_hash(*name));
        map_put(arena, names, alias, name);
        size_t start = (size_t)(name->data - text.data);
        buffer_append(&out, slice_drop(slice_take(text, start), copied));
        buffer_append(&out, alias);
        copied = start + name->length;
    }
    buffer_append(&out, slice_drop(text, copied));
    return buffer_finish(&out, arena);
}

Slices aliases_resolve(Arena *arena, const Map *names, const Slices *columns)
{
    Slices resolved = {0};
    if (!columns || (columns->count == 1 && is_filler(columns->items[0]))) {
        return resolved;
    }
    for (size_t i = 0; i < columns->count; i++) {
        const Slice *name = map_get(names, columns->items[i]);
        LIST_PUSH(arena, &resolved, arena_copy(arena, name ? *name : columns->items[i]));
    }
    return resolved;
}
