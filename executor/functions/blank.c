#include "executor/functions/blank.h"

#include "executor/functions/random.h"
#include "rdf/text.h"

#include <inttypes.h>

Slice blank_scope_of_store(Arena *arena, size_t backend)
{
    return arena_format(arena, "s%zu_", backend);
}

Slice blank_scope_of_reply(Arena *arena, size_t backend, uint32_t reply)
{
    return arena_format(arena, "r%zux%" PRIu32 "_", backend, reply);
}

Slice blank_scope_unique(Arena *arena)
{
    return arena_format(arena, "n%016" PRIx64 "_", random_draw());
}

Term blank_in_scope(Arena *arena, Slice scope, Slice label)
{
    static const char digits[] = "0123456789abcdef";
    char *text = arena_allocate(arena, scope.length + 3 * label.length, 1);
    char *end = mempcpy(text, scope.data, scope.length);
    for (size_t i = 0; i < label.length; i++) {
        unsigned char c = (unsigned char)label.data[i];
        if (!byte_is_in((char)c, BYTES_NOT_ALPHANUMERIC)) {
            *end++ = (char)c;
        } else {
            *end++ = '_';
            *end++ = digits[c >> 4];
            *end++ = digits[c & 15];
        }
    }
    return term_blank((Slice){text, (size_t)(end - text)});
}

Term blank_of_solution(Arena *arena, Slice scope, uint64_t solution, Slice label)
{
    return blank_in_scope(
        arena, arena_format(arena, "%.*s%" PRIu64 "x", SLICE_ARGS(scope), solution), label);
}

bool blank_is_archived(const Term *term)
{
    return term->kind == TERM_BLANK && slice_find(term->value, SLICE("_")) == SLICE_NOT_FOUND;
}

bool blank_is_reply_scoped(const Term *term, uint32_t *backend, uint32_t *reply)
{
    TRY(term->kind == TERM_BLANK && slice_starts_with(term->value, SLICE("r")));
    Slice rest = slice_drop(term->value, 1);
    uint64_t numbers[2];
    TRY(slice_to_unsigned(slice_split(&rest, 'x'), &numbers[0]));
    TRY(slice_to_unsigned(slice_split(&rest, '_'), &numbers[1]) && rest.length);
    *backend = (uint32_t)numbers[0];
    *reply = (uint32_t)numbers[1];
    return true;
}

bool blank_fail_comparison(Error *error)
{
    return FAIL(error, ERROR_QUERY,
                "the answer depends on whether blank nodes in two replies of one store are the "
                "same, and that store names them anew in each reply; match them within one "
                "pattern at one version, or commit the data, which gives them lasting names");
}
