#include "proxy/service/write.h"

#include "archive/transaction/open.h"
#include "catalog/dictionary.h"
#include "catalog/graph_state.h"
#include "present/listing.h"
#include "proxy/cache/fingerprint.h"
#include "proxy/http/authorization.h"
#include "proxy/http/link.h"
#include "proxy/http/parameters.h"
#include "proxy/http/response.h"
#include "proxy/service/lookup.h"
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

/* Whether what the request writes to is there in `version`, which may be NULL. */
static bool has_target(const Write *write, const Version *version)
{
    const Term *graph = write->graph;
    return version && (!graph || graph->kind == TERM_NONE || version_graph(version, graph));
}

static Slice tag_target(const Write *write, const Version *version)
{
    Arena *arena = write->request->arena;
    return write->graph && has_target(write, version)
               ? fingerprint_graph(arena, version, write->graph)
               : fingerprint_version(arena, version);
}

/* Whether one of the tags is the head's label, or the ETag of anything made from the head or from
 * the graph that is written. */
static bool names_target(const Write *write, Slice tags)
{
    Arena *arena = write->request->arena;
    const Version *head = write->head;
    Slice own = fingerprint_version(arena, head);
    Slice target = tag_target(write, head);
    Slice label = version_headers_label(arena, head);
    while (tags.length) {
        Slice tag = slice_trim(slice_split(&tags, ','));
        if (slice_equal(tag, SLICE("*")) && has_target(write, head)) {
            return true;
        }
        if (tag.length >= 2 && tag.data[0] == '"') {
            tag = (Slice){tag.data + 1, tag.length - 2};
        }
        if (slice_starts_with(tag, own) || slice_starts_with(tag, target) ||
            slice_equal(tag, label)) {
            return true;
        }
    }
    return false;
}

static Slice branch_name(const Write *write)
{
    return write->options.branch.length ? write->options.branch : SLICE(MAIN_BRANCH);
}

/* Sets `head` and `graph`. */
static bool find_target(Write *write, Error *error)
{
    const Dataset *dataset = writer_dataset(write->writer);
    if (dataset) {
        write->head = dataset_lookup_version(dataset, branch_name(write));
        return lookup_graph(write->request, dataset, &write->graph, error);
    }
    TRY(lookup_graph_name(write->request, &write->graph, error));
    if (write->graph && write->graph->kind == TERM_NONE &&
        !writer_has_named_graphs(write->writer)) {
        write->graph = NULL;
    }
    return true;
}

/* The lease is held, so the head cannot move between this and the commit. */
static bool check_preconditions(const Write *write, Error *error)
{
    const HttpRequest *request = write->request;
    Slice branch = branch_name(write);
    const Version *head = write->head;
    Slice wanted = request_header(request, "If-Match");
    Slice unwanted = request_header(request, "If-None-Match");
    if (!head) {
        return !wanted.data ||
               FAIL(error, ERROR_PRECONDITION, "If-Match is given, but there is no version yet");
    }
    if (write->graph) {
        Slice name = link_graph_value(request->arena, write->graph);
        bool is_unmatched = wanted.data && !names_target(write, wanted);
        return !(is_unmatched || names_target(write, unwanted)) ||
               FAIL(error, ERROR_PRECONDITION, "the head of %.*s, \"%.*s\", %s %.*s, which %s",
                    SLICE_ARGS(branch), SLICE_ARGS(head->label),
                    has_target(write, head) ? "has a state of the graph" : "has no graph",
                    SLICE_ARGS(name),
                    is_unmatched ? "does not meet If-Match" : "If-None-Match bars");
    }
    if (wanted.data && !names_target(write, wanted)) {
        return FAIL(error, ERROR_PRECONDITION,
                    "the head of %.*s is now \"%.*s\", which If-Match does not name",
                    SLICE_ARGS(branch), SLICE_ARGS(head->label));
    }
    return !names_target(write, unwanted) ||
           FAIL(error, ERROR_PRECONDITION, "the head of %.*s is \"%.*s\", which If-None-Match bars",
                SLICE_ARGS(branch), SLICE_ARGS(head->label));
}

static bool respond(const Write *write, bool had_target, Error *error)
{
    HttpRequest *request = write->request;
    const CommitResult *result = &write->result;
    const Version *version = result->version;
    if (version) {
        Slice data = link_dataset(request, writer_dataset(write->writer), "/data");
        if (has_target(write, version)) {
            data = link_add_graph(request->arena, data, write->graph);
        }
        version_headers_name(request, version);
        response_etag(request, tag_target(write, version));
        response_header(request, "Location",
                        link_add_parameter(request->arena, data, "version", version->label));
    }
    response_status(request, !had_target && has_target(write, version) ? 201 : 200);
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
    bool is_done = find_target(&write, error) && check_preconditions(&write, error);
    bool had_target = has_target(&write, write.head);
    is_done = is_done && step(&write, context, error) && respond(&write, had_target, error);
    writer_close(write.writer);
    return is_done;
}
