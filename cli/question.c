#include "cli/question.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

bool question_read_file(Arena *arena, const char *path, uint64_t limit, Slice *text, Error *error)
{
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "re");
    if (!file) {
        return FAIL(error, ERROR_INPUT, "cannot read %s: %s", path, strerror(errno));
    }
    char block[16 * KIB];
    Buffer content = buffer_new(SIZE_MAX / 2);
    while (content.length <= limit && !feof(file) && !ferror(file)) {
        buffer_append(&content, (Slice){block, fread(block, 1, sizeof block, file)});
    }
    int cause = ferror(file) ? errno : 0;
    if (file != stdin) {
        fclose(file);
    }
    *text = buffer_finish(&content, arena);
    if (text->length <= limit && slice_starts_with(*text, SLICE(BYTE_ORDER_MARK))) {
        *text = slice_drop(*text, strlen(BYTE_ORDER_MARK));
    }
    return !cause || FAIL(error, ERROR_INPUT, "cannot read %s: %s", path, strerror(cause));
}

static bool check_source(const Invocation *invocation, Error *error)
{
    Slice argument = invocation_argument(invocation, 0);
    if (invocation_has(invocation, "file") == (argument.data != NULL)) {
        return FAIL(error, ERROR_USAGE, "give either the query's text or -f FILE");
    }
    if (argument.data && !strpbrk(argument.data, "{<") && access(argument.data, R_OK) == 0) {
        return FAIL(error, ERROR_USAGE, "%s is a file; to run the query in it, put -f before it",
                    argument.data);
    }
    return true;
}

static bool read_text(Invocation *invocation, Error *error)
{
    uint64_t limit = runtime_config(invocation->runtime)->limits.query_size;
    Slice argument = invocation_argument(invocation, 0);
    Slice path =
        slice_equal(argument, SLICE("-")) ? argument : invocation_value(invocation, "file");
    if (path.data) {
        TRY(question_read_file(invocation->arena, path.data, limit, &invocation->source, error));
    } else {
        invocation->source = argument;
    }
    return invocation->source.length <= limit ||
           FAIL(error, ERROR_LIMIT,
                "the query is larger than %" PRIu64 " bytes (limits.query_size)", limit);
}

static bool read_options(const Invocation *invocation, QueryOptions *options, Error *error)
{
    options->dataset_name = invocation_value(invocation, "dataset");
    options->version_name = invocation_value(invocation, "version");
    options->default_graphs = invocation_values(invocation, "default-graph");
    options->named_graphs = invocation_values(invocation, "named-graph");
    options->base = invocation_value(invocation, "base");
    Slice time = invocation_value(invocation, "time");
    options->has_time = time.data != NULL;
    if ((options->version_name.data || time.data) && !options->dataset_name.length) {
        return FAIL(error, ERROR_USAGE, "--version and --time need --dataset");
    }
    if (options->version_name.data && time.data) {
        return FAIL(error, ERROR_USAGE, "give either --version or --time");
    }
    Instant first;
    return !time.data || instant_parse(time, &first, &options->time) ||
           FAIL(error, ERROR_USAGE, "--time takes a date such as 2024-02-10, not \"%s\"",
                time.data);
}

PreparedQuery *question_prepare(Invocation *invocation, bool is_analyzed, Error *error)
{
    QueryOptions options = {.is_analyzed = is_analyzed};
    if (!check_source(invocation, error) || !read_options(invocation, &options, error) ||
        !invocation_runtime(invocation, error) || !read_text(invocation, error)) {
        return NULL;
    }
    return query_prepare(invocation->runtime, invocation->source, &options, error);
}
