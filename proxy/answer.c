#include "proxy/answer.h"

#include "proxy/description.h"
#include "proxy/fingerprint.h"
#include "proxy/negotiate.h"
#include "proxy/response.h"
#include "proxy/server.h"
#include "proxy/version_headers.h"

/* Rows that go to the client and into the cache at once. */
typedef struct {
    void *rows;
    CacheDraft draft;
} Recording;

static void free_query(void *query)
{
    query_free(query);
}

static void release_entry(void *entry)
{
    cache_entry_release(entry);
}

static void drop_draft(void *draft)
{
    cache_draft_drop(draft);
}

PreparedQuery *answer_prepare(HttpRequest *request, const ProtocolRequest *asked,
                              QueryOptions options, Error *error)
{
    options.default_graphs = asked->default_graphs;
    options.named_graphs = asked->named_graphs;
    PreparedQuery *query = query_prepare(request->runtime, asked->text, &options, error);
    request_defer(request, free_query, query);
    return query;
}

static Step produce_and_record(void *context, Buffer *out, Error *error)
{
    Recording *recording = context;
    size_t start = out->length;
    Step step = response_produce_rows(recording->rows, out, error);
    if (step != STEP_ERROR) {
        cache_draft_append(&recording->draft, slice_drop(buffer_slice(out), start));
    }
    if (step == STEP_END && !out->overflowed) {
        cache_draft_keep(&recording->draft);
    }
    return step;
}

static bool run(HttpRequest *request, PreparedQuery *query, Format format, CacheDraft draft,
                Error *error)
{
    Rows *rows = query_open(query, error);
    TRY(rows);
    Recording *recording = ARENA_NEW(request->arena, Recording);
    recording->draft = draft;
    request_defer(request, drop_draft, &recording->draft);
    recording->rows =
        response_rows_context(request, rows, format, &query_plan(query)->prefixes, error);
    return recording->rows && response_stream(request, format_names(format)->content_type,
                                              produce_and_record, recording, error);
}

/* Without a generation, nothing would tell a dataset from a later one of the same name. */
static bool is_cacheable(const Plan *plan)
{
    for (size_t i = 0; i < plan->datasets.count; i++) {
        const Dataset *dataset = plan->datasets.items[i];
        TRY(dataset->generation.length && !dataset->is_adopted);
    }
    return plan->is_repeatable;
}

static bool wants_fresh_answer(const HttpRequest *request)
{
    Slice directives = request_header(request, "Cache-Control");
    return slice_find(directives, SLICE("no-cache")) != SLICE_NOT_FOUND ||
           slice_find(directives, SLICE("no-store")) != SLICE_NOT_FOUND;
}

static Slice make_tag(Arena *arena, const PreparedQuery *query, const CacheKey *key)
{
    const Version *version = query_version(query);
    Slice tag = fingerprint_spell(arena, key);
    return version
               ? arena_format(arena, "%s.%s", fingerprint_version(arena, version).data, tag.data)
               : tag;
}

static bool answer_query(HttpRequest *request, const ProtocolRequest *asked, QueryOptions options,
                         Error *error)
{
    PreparedQuery *query = answer_prepare(request, asked, options, error);
    TRY(query);
    const Plan *plan = query_plan(query);
    Format format;
    TRY(negotiate_format(request, plan->shape, &format, error));
    if (!is_cacheable(plan)) {
        Slice verbatim = format == FORMAT_JSON ? query_peek_json(query) : SLICE("");
        return verbatim.length
                   ? response_bytes(request, format_names(format)->content_type, verbatim)
                   : run(request, query, format, (CacheDraft){0}, error);
    }
    CacheKey key = fingerprint_answer(request->arena, asked->text, plan, format);
    if (response_etag(request, make_tag(request->arena, query, &key))) {
        return true;
    }
    Cache *cache = wants_fresh_answer(request) ? NULL : request->server->cache;
    CacheEntry *entry = cache ? cache_find(cache, &key) : NULL;
    response_header(request, "Cache-Status",
                    slice_of(entry   ? "diachron; hit"
                             : cache ? "diachron; fwd=miss"
                                     : "diachron; fwd=request"));
    if (!entry) {
        return run(request, query, format, (CacheDraft){.cache = cache, .key = key}, error);
    }
    request_defer(request, release_entry, entry);
    return response_bytes(request, format_names(format)->content_type, cache_entry_body(entry));
}

bool answer_read(HttpRequest *request, const ProtocolRequest *asked, Error *error)
{
    const Dataset *dataset;
    const Version *version;
    TRY(lookup_default_graph(request, &dataset, &version, error));
    if (version) {
        version_headers_name(request, version);
        if (request_header(request, "Accept-Datetime").data) {
            version_headers_date(request, version);
        }
    }
    return asked->asking == ASKS_DESCRIPTION
               ? description_respond(request, dataset, version, error)
               : answer_query(request, asked, lookup_query_options(request, dataset, version),
                              error);
}
