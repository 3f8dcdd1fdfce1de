#include "cli/shared/source.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

bool source_read_file(Invocation *invocation, const char *path, uint64_t limit, Error *error)
{
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "re");
    if (!file) {
        return FAIL(error, ERROR_INPUT, "cannot read %s: %s", path, strerror(errno));
    }
    char block[16 * KIB];
    /* Bounded by `limit` and one block. */
    Buffer content = buffer_unbounded();
    while (content.length <= limit && !feof(file) && !ferror(file)) {
        buffer_append(&content, (Slice){block, fread(block, 1, sizeof block, file)});
    }
    int cause = ferror(file) ? errno : 0;
    if (file != stdin) {
        fclose(file);
    }
    Slice *text = &invocation->source;
    *text = buffer_finish(&content, invocation->arena);
    if (text->length <= limit && slice_starts_with(*text, SLICE(BYTE_ORDER_MARK))) {
        *text = slice_drop(*text, strlen(BYTE_ORDER_MARK));
    }
    return !cause || FAIL(error, ERROR_INPUT, "cannot read %s: %s", path, strerror(cause));
}

bool source_read(Invocation *invocation, size_t index, const char *noun, Error *error)
{
    Slice argument = invocation_argument(invocation, index);
    if (invocation_has(invocation, "file") == (argument.data != NULL)) {
        return FAIL(error, ERROR_USAGE, "give either the %s's text or -f FILE", noun);
    }
    if (argument.data && !strpbrk(argument.data, "{<") && access(argument.data, R_OK) == 0) {
        return FAIL(error, ERROR_USAGE, "%s is a file; to run the %s in it, put -f before it",
                    argument.data, noun);
    }
    TRY(invocation_runtime(invocation, error));
    uint64_t limit = runtime_config(invocation->runtime)->limits.query_size;
    Slice path =
        slice_equal(argument, SLICE("-")) ? argument : invocation_value(invocation, "file");
    invocation->source = argument;
    TRY(!path.data || source_read_file(invocation, path.data, limit, error));
    return invocation->source.length <= limit ||
           FAIL(error, ERROR_LIMIT, "the %s is larger than %" PRIu64 " bytes (limits.query_size)",
                noun, limit);
}
