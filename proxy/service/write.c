#include "proxy/service/write.h"

#include "archive/transaction/open.h"
#include "catalog/dictionary.h"
#include "present/listing.h"
#include "proxy/cache/fingerprint.h"
#include "proxy/http/authorization.h"
#include "proxy/http/link.h"
#include "proxy/http/parameters.h"
#include "proxy/http/response.h"
#include "proxy/service/version_headers.h"

static bool read_commit_options(const HttpRequest *request, CommitOptions *options, Error *error)
{
    if (request_parameter(request, "version").data) {
        return FAIL(error, ERROR_INPUT,
                    "a version never changes; a write goes to the head of main, or of branch=NAME");
    }
    options->skips_unchanged = true;
    return parameters_check_write(request, error) &&
           parameters_read_options(request, TARGET_COMMIT_OPTIONS, options, error);
}

/* Whether one of the tags is the ETag of anything made from `head`, or is its label. */
static bool names_version(Arena *arena, Slice tags, const Version *head)
{
    Slice own = fingerprint_version(arena, head);
    Slice label = version_headers_label(arena, head);
    while (tags.length) {
        Slice tag = slice_trim(slice_split(&tags, ','));
        if (slice_equal(tag, SLICE("*"))) {
            return true;
        }
        if (tag.length >= 2 && tag.data[0] == '"') {
            tag = (Slice){tag.data + 1, tag.length - 2};
        }
        if (slice_starts_with(tag, own) || slice_equal(tag, label)) {
            return true;
        }
    }
    return false;
}

/* The lease is held, so the head cannot move between this and the commit. */
static bool check_preconditions(const Write *write, Error *error)
{
    const HttpRequest *request = write->request;
    const Dataset *dataset = writer_dataset(write->writer);
    Slice branch = write->options.branch.length ? write->options.branch : SLICE(MAIN_BRANCH);
    const Version *head = dataset ? dataset_lookup_version(dataset, branch) : NULL;
    Slice wanted = request_header(request, "If-Match");
    Slice unwanted = request_header(request, "If-None-Match");
    if (!head) {
        return !wanted.data ||
               FAIL(error, ERROR_PRECONDITION, "If-Match is given, but there is no version yet");
    }
    if (wanted.data && !names_version(request->arena, wanted, head)) {
        return FAIL(error, ERROR_PRECONDITION,
                    "the head of %.*s is now \"%.*s\", which If-Match does not name",
                    SLICE_ARGS(branch), SLICE_ARGS(head->label));
    }
    return !names_version(request->arena, unwanted, head) ||
           FAIL(error, ERROR_PRECONDITION, "the head of %.*s is \"%.*s\", which If-None-Match bars",
                SLICE_ARGS(branch), SLICE_ARGS(head->label));
}

static bool respond(const Write *write, bool is_created, Error *error)
{
    HttpRequest *request = write->request;
    const CommitResult *result = &write->result;
    const Version *version = result->version;
    if (version) {
        Slice data = link_dataset(request, writer_dataset(write->writer), "/data");
        version_headers_name(request, version);
        response_etag(request, fingerprint_version(request->arena, version));
        response_header(request, "Location",
                        link_add_parameter(request->arena, data, "version", version->label));
    }
    response_status(request, is_created && version ? 201 : 200);
    return response_json(request, commit_reply_json(request->arena, result, &write->warnings),
                         error);
}

bool write_respond(HttpRequest *request, bool may_create, WriteStep step, const void *context,
                   Error *error)
{
    Write write = {.request = request, .task = request_task(request)};
    WriterOptions options = {.may_create = may_create};
    TRY(authorize_write(request, error));
    TRY(read_commit_options(request, &write.options, error));
    TRY(parameters_read_options(request, TARGET_WRITER_OPTIONS, &options, error));
    task_set_time_limit(write.task, 0);
    write.writer =
        writer_open(request->runtime, write.task, request->captures.items[0], &options, error);
    TRY(write.writer);
    bool is_created = !writer_dataset(write.writer);
    bool is_done = check_preconditions(&write, error) && step(&write, context, error) &&
                   respond(&write, is_created, error);
    writer_close(write.writer);
    return is_done;
}
