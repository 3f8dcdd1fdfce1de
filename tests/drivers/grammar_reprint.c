/* grammar_reprint query|update BASE: parses standard input and prints it again. */
#include "grammar/parse.h"
#include "grammar/print.h"

#include <stdio.h>

static bool reprint(Arena *arena, bool is_update, Slice text, const ParseOptions *options,
                    Buffer *out, Error *error)
{
    if (is_update) {
        const Update *update = parse_update(arena, text, options, error);
        TRY(update);
        print_update(out, update);
    } else {
        const Query *query = parse_query(arena, text, options, error);
        TRY(query);
        print_query(out, query);
    }
    return buffer_check(out, "the printed text", error);
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        return 2;
    }
    Buffer in = buffer_new(64 * MIB);
    char block[4096];
    for (size_t count; (count = fread(block, 1, sizeof block, stdin)) > 0;) {
        buffer_append(&in, (Slice){block, count});
    }
    Arena arena = {0};
    Error error = {0};
    Buffer out = buffer_new(64 * MIB);
    ParseOptions options = {.base = slice_of(argv[2])};
    bool is_update = strcmp(argv[1], "update") == 0;
    bool is_valid = reprint(&arena, is_update, buffer_slice(&in), &options, &out, &error);
    fputs(is_valid ? buffer_string(&out) : error.message, is_valid ? stdout : stderr);
    buffer_free(&in);
    buffer_free(&out);
    arena_free(&arena);
    return is_valid ? 0 : 3;
}
