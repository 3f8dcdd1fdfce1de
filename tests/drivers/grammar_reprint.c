/* Parses texts and prints them again.
 *
 * Standard input holds records that each end with the byte 0x1E: "query" or "update" on a line, the
 * base on a line, then the text. Each gets a record in reply: "+" and the printed text, or "-" and
 * the error. */
#include "grammar/parse.h"
#include "grammar/print.h"

#include <stdio.h>

#define END_OF_RECORD '\x1E'

static bool reprint(Arena *arena, Slice record, Buffer *out, Error *error)
{
    bool is_update = slice_equal(slice_split(&record, '\n'), SLICE("update"));
    ParseOptions options = {.base = slice_split(&record, '\n')};
    if (is_update) {
        const Update *update = parse_update(arena, record, &options, error);
        TRY(update);
        print_update(out, update);
    } else {
        const Query *query = parse_query(arena, record, &options, error);
        TRY(query);
        print_query(out, query);
    }
    return buffer_check(out, "the printed text", error);
}

int main(void)
{
    Buffer in = buffer_new(64 * MIB);
    char block[4096];
    for (size_t count; (count = fread(block, 1, sizeof block, stdin)) > 0;) {
        buffer_append(&in, (Slice){block, count});
    }
    for (Slice rest = buffer_slice(&in); rest.length;) {
        Arena arena = {0};
        Error error = {0};
        Buffer out = buffer_new(64 * MIB);
        bool is_valid = reprint(&arena, slice_split(&rest, END_OF_RECORD), &out, &error);
        printf("%c%s%c", is_valid ? '+' : '-', is_valid ? buffer_string(&out) : error.message,
               END_OF_RECORD);
        buffer_free(&out);
        arena_free(&arena);
    }
    buffer_free(&in);
    return 0;
}
