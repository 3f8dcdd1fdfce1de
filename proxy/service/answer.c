#include "proxy/service/answer.h"

#include "executor/other_reads.h"
#include "proxy/cache/cached_reply.h"
#include "proxy/cache/fingerprint.h"
#include "proxy/http/negotiate.h"
#include "proxy/http/response.h"
#include "proxy/service/description.h"
#include "proxy/service/version_headers.h"

/* Rows that go to the client and into the cache at once. */
typedef struct {
    RowsBody *rows;
    CacheFill *fill;
} Recording;

static void free_query(void *query)
{
    query_free(query);
}

PreparedQuery *answer_prepare(HttpRequest *request, const ProtocolRequest *protocol,
                              QueryOptions options, Error *error)
{
    options.default_graphs = protocol->default_graphs;
    options.named_graphs = protocol->named_graphs;
    PreparedQuery *query = query_prepare(request->runtime, protocol->text, &options, error);
    request_defer(request, free_query, query);
    return query;
}

static Step produce_and_record(void *context, Buffer *out, Error *error)
{
    Recording *recording = context;
    size_t start = out->length;
    Step step = response_produce_rows(recording->rows, out, error);
    if (step != STEP_ERROR) {
        cache_fill_append(recording->fill, slice_drop(buffer_slice(out), start));
    }
    if (step == STEP_END && !out->overflowed) {
        cache_fill_commit(recording->fill);
    }
    return step;
}

/* `fill` may be NULL. */
static bool run(HttpRequest *request, PreparedQuery *query, Format format, CacheFill *fill,
                Error *error)
{
    Rows *rows = query_open(query, error);
    TRY(rows);
    RowsBody *body = response_open_rows(request, rows, format, &query_plan(query)->prefixes, error);
    TRY(body);
    const char *type = format_names(format)->content_type;
    if (!fill) {
        return response_stream(request, type, response_produce_rows, body, error);
    }
    Recording *recording = ARENA_NEW(request->arena, Recording);
    *recording = (Recording){body, fill};
    return response_stream(request, type, produce_and_record, recording, error);
}

static bool is_cacheable(const Plan *plan)
{
    for (size_t i = 0; i < plan->datasets.count; i++) {
        TRY(fingerprint_covers(plan->datasets.items[i]));
    }
    return plan->is_repeatable;
}

static Slice make_tag(Arena *arena, const PreparedQuery *query, const CacheKey *key)
{
    const Version *version = query_version(query);
    Slice tag = fingerprint_hex(arena, key);
    return version
               ? arena_format(arena, "%s.%s", fingerprint_version(arena, version).data, tag.data)
               : tag;
}

/* Memento-Datetime promises a past state that never changes, so only an answer that is wholly from
 * that past has it. Any other says what else it read. */
static void label_answer(HttpRequest *request, const PreparedQuery *query)
{
    const Version *version = query_version(query);
    bool asks_for_time = request_header(request, "Accept-Datetime").data;
    Slice other_reads = other_reads_list(request->arena, query_plan(query));
    if (other_reads.length && (version || asks_for_time)) {
        response_header(request, "Diachron-Reads", other_reads);
    } else if (version && asks_for_time) {
        version_headers_date(request, version);
    }
}

static bool answer_query(HttpRequest *request, const ProtocolRequest *protocol,
                         QueryOptions options, Error *error)
{
    PreparedQuery *query = answer_prepare(request, protocol, options, error);
    TRY(query);
    label_answer(request, query);
    const Plan *plan = query_plan(query);
    Format format;
    TRY(negotiate_format(request, plan->shape, &format, error));
    const char *type = format_names(format)->content_type;
    if (!is_cacheable(plan)) {
        Slice verbatim = format == FORMAT_JSON ? query_peek_json(query) : SLICE("");
        return verbatim.length ? response_bytes(request, type, verbatim)
                               : run(request, query, format, NULL, error);
    }
    Question question = {protocol->text, protocol->default_graphs, protocol->named_graphs};
    CacheKey key = fingerprint_answer(request->arena, &question, plan, format);
    CacheFill *fill = cached_reply_find(request, &key, make_tag(request->arena, query, &key), type);
    return !fill || run(request, query, format, fill, error);
}

bool answer_read(HttpRequest *request, const ProtocolRequest *protocol, Error *error)
{
    const Dataset *dataset;
    const Version *version;
    TRY(lookup_default_graph(request, &dataset, &version, error));
    if (version) {
        version_headers_name(request, version);
    }
    /* The service description lists every version, so it is no memento either. */
    return protocol->operation == PROTOCOL_DESCRIPTION
               ? description_respond(request, dataset, version, error)
               : answer_query(request, protocol, lookup_query_options(request, dataset, version),
                              error);
}
