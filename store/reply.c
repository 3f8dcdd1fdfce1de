/* A query's answer as rows, over as many tries and pages as it takes. */
#include "base/memory.h"
#include "rdf/results/reader.h"
#include "store/alias.h"
#include "store/failover.h"
#include "store/http/protocol.h"
#include "store/inspect.h"
#include "store/paging.h"
#include "store/row_limit.h"
#include "store/store.h"

#include <stdlib.h>

#define ACCEPT_RESULTS "application/sparql-results+json, application/sparql-results+xml;q=0.8"
#define ACCEPT_TSV "text/tab-separated-values"
#define ACCEPT_GRAPH "application/n-triples, text/turtle;q=0.9, application/rdf+xml;q=0.8"
#define ACCEPT_CLOSED_GRAPH "application/rdf+xml"

struct Reply {
    Rows rows;
    Arena arena;
    Store *store;
    Task *task;
    StoreQuery query; /* Its text is that of the current page. */
    Map aliases;
    const char *accept;
    Failover failover;
    Pager pager;
    Buffer page_text;

    /* Of the current request. */
    Arena request_arena;
    Transfer *transfer;
    ResultReader *reader;
    Format format;
    bool is_finished;

    bool has_variables;
    Error *failure; /* Met while peeking. */
};

static const char *title_of(const Reply *reply)
{
    return reply->failover.endpoint->title.data;
}

static void drop_request(Reply *reply)
{
    transfer_close(reply->transfer);
    result_reader_free(reply->reader);
    arena_reset(&reply->request_arena);
    reply->transfer = NULL;
    reply->reader = NULL;
    reply->is_finished = false;
}

static void send_request(Reply *reply)
{
    drop_request(reply);
    StoreRequest request = {
        .endpoint = reply->failover.endpoint,
        .accept = reply->accept,
        .patience = reply->query.patience,
    };
    if (!request.patience && !reply->pager.delivered &&
        failover_has_alternative(&reply->failover)) {
        request.patience = reply->store->config->limits.silence_time;
    }
    const StoreProfile *profile = store_presumed_profile(reply->store);
    StoreQuery query = reply->query;
    if (query.joins_in_order && profile->dialect->order_pragma) {
        query.text = arena_format(&reply->request_arena, "%s%.*s", profile->dialect->order_pragma,
                                  SLICE_ARGS(query.text));
    }
    protocol_encode(&reply->request_arena, profile, PROTOCOL_QUERY, request.endpoint->address,
                    &query, &request);
    reply->pager.position = reply->pager.page_start;
    reply->transfer = transfer_start(reply->store, reply->task, &request);
}

/* Once a row is out, another try could give the rest in another order. */
static bool try_again(Reply *reply, Error *error)
{
    TRY(error->kind == ERROR_STORE && !reply->pager.delivered &&
        failover_advance(&reply->failover, reply->task, error));
    send_request(reply);
    return true;
}

static bool fail_to_page(const Reply *reply, const char *reason, Error *error)
{
    return FAIL(error, ERROR_STORE,
                "%s cuts results at %llu rows, and %s; raise its limit (ResultSetMaxRows in "
                "Virtuoso) or narrow the query",
                title_of(reply), (unsigned long long)reply->pager.page_rows, reason);
}

static bool turn_page(Reply *reply, Error *error)
{
    drop_request(reply);
    if (!pager_turn(&reply->pager, &reply->arena, &reply->query, &reply->page_text)) {
        return fail_to_page(reply, "only a standard SELECT can be read in pages", error);
    }
    send_request(reply);
    return true;
}

static bool is_cut_unseen(const Reply *reply, Format format)
{
    return format != FORMAT_JSON && format != FORMAT_XML && format != FORMAT_RDFXML &&
           !transfer_is_framed(reply->transfer);
}

/* Sends the query once more, for a format that shows where it ends. */
static bool ask_for_closed_format(Reply *reply, Error *error)
{
    const char *closed = reply->query.shape == SHAPE_GRAPH ? ACCEPT_CLOSED_GRAPH : ACCEPT_RESULTS;
    if (strcmp(reply->accept, closed) == 0) {
        return FAIL(error, ERROR_STORE,
                    "%s sends neither a length nor a format that shows whether a reply is whole",
                    title_of(reply));
    }
    reply->accept = closed;
    send_request(reply);
    return true;
}

static bool declare_base(Reply *reply, Error *error)
{
    Slice address = reply->failover.endpoint->address;
    Buffer directive = buffer_new(MIB);
    buffer_append_text(&directive, "@base ");
    iri_write(&directive, slice_split(&address, '?'));
    buffer_append_text(&directive, " . ");
    bool ok = result_reader_feed(reply->reader, buffer_slice(&directive), error);
    buffer_free(&directive);
    return ok;
}

/* Virtuoso leaves a query's relative IRIs as they are, even in N-Triples. Read as Turtle, they are
 * resolved against the endpoint, as other stores do it. */
static bool open_reader(Reply *reply, Format format, Error *error)
{
    failover_note_success(&reply->failover);
    bool is_lax = format == FORMAT_NTRIPLES && !reply->store->profile->has_standard_results;
    reply->format = is_lax ? FORMAT_TURTLE : format;
    reply->reader = result_reader_new(reply->format, reply->query.shape, error);
    if (!reply->reader || (reply->format == FORMAT_TURTLE && !declare_base(reply, error))) {
        error_prefix(error, "%s", title_of(reply));
        return false;
    }
    return true;
}

/* Leaves a reader, or another request under way. */
static bool act_on_reply(Reply *reply, Error *error)
{
    Pager *pager = &reply->pager;
    Finding finding = inspect_reply(reply->store, reply->failover.endpoint, reply->transfer,
                                    &reply->query, error);
    if (finding.verdict == VERDICT_TRANSIENT) {
        return try_again(reply, error);
    }
    TRY(finding.verdict != VERDICT_FINAL);
    if (finding.verdict == VERDICT_CUT && (!pager->query || finding.most_rows < pager->page_size)) {
        /* What came is dropped: with a LIMIT, the store may choose another order. */
        pager_expect(pager, finding.most_rows);
        return pager->delivered ? fail_to_page(reply, "that limit changed meanwhile", error)
                                : turn_page(reply, error);
    }
    TRY(finding.format != FORMAT_NONE);
    return is_cut_unseen(reply, finding.format) ? ask_for_closed_format(reply, error)
                                                : open_reader(reply, finding.format, error);
}

static bool await_reader(Reply *reply, Error *error)
{
    while (!reply->reader) {
        TRY(act_on_reply(reply, error));
    }
    return true;
}

static bool feed_reader(Reply *reply, Error *error)
{
    Slice bytes;
    Step step = transfer_read(reply->transfer, &bytes, error);
    TRY(step != STEP_ERROR);
    reply->is_finished = step == STEP_END;
    if (reply->is_finished ? result_reader_finish(reply->reader, error)
                           : result_reader_feed(reply->reader, bytes, error)) {
        return true;
    }
    error_prefix(error, "%s", title_of(reply));
    return false;
}

static Slices copy_slices(Arena *arena, const Slices *slices)
{
    Slices copy = {0};
    for (size_t i = 0; i < slices->count; i++) {
        LIST_PUSH(arena, &copy, arena_copy(arena, slices->items[i]));
    }
    return copy;
}

static bool adopt_variables(Reply *reply, const Slices *columns, Error *error)
{
    Slices names = aliases_resolve(&reply->arena, &reply->aliases, columns);
    if (!reply->has_variables) {
        reply->has_variables = true;
        reply->rows.variables = names;
        return true;
    }
    const Slices *known = &reply->rows.variables;
    bool is_same = known->count == names.count;
    for (size_t i = 0; is_same && i < known->count; i++) {
        is_same = slice_equal(known->items[i], names.items[i]);
    }
    return is_same || FAIL(error, ERROR_STORE, "%s gave other columns when it was asked again",
                           title_of(reply));
}

/* Brings the current request as far as its first row. */
static bool begin_answer(Reply *reply, Error *error)
{
    for (;;) {
        TRY(await_reader(reply, error));
        const Slices *names = result_reader_variables(reply->reader);
        if (names || reply->is_finished) {
            return adopt_variables(reply, names, error);
        }
        TRY(feed_reader(reply, error) || try_again(reply, error));
    }
}

static bool check_blank_nodes(const Reply *reply, const Term *row, Error *error)
{
    if (reply->pager.page_start && !reply->store->profile->has_stable_blanks) {
        for (size_t i = 0; i < reply->rows.variables.count; i++) {
            TRY(row[i].kind != TERM_BLANK ||
                fail_to_page(reply, "its blank nodes cannot be matched between pages", error));
        }
    }
    return true;
}

static bool check_end(Reply *reply, Error *error)
{
    return reply->query.shape != SHAPE_GRAPH || !reply->store->profile->cuts_graphs ||
           row_limit_check(reply->store, reply->failover.endpoint, reply->task,
                           reply->pager.delivered, error);
}

/* Gets more rows from the store, on this page or the next. */
static bool replenish(Reply *reply, Error *error)
{
    if (reply->is_finished) {
        return turn_page(reply, error) && begin_answer(reply, error);
    }
    return feed_reader(reply, error) || (try_again(reply, error) && begin_answer(reply, error));
}

static Step next_row(Rows *rows, const Term **row, Error *error)
{
    Reply *reply = (Reply *)rows;
    Pager *pager = &reply->pager;
    for (;;) {
        *row = result_reader_next(reply->reader);
        RowVerdict verdict = *row ? pager_take(pager, *row, rows->variables.count) : ROW_REPEATED;
        bool has_ended = !*row && reply->is_finished;
        if (verdict == ROW_NEW) {
            return check_blank_nodes(reply, *row, error) ? STEP_ROW : STEP_ERROR;
        }
        if (verdict == ROW_MISPLACED || (has_ended && pager->position < pager->delivered)) {
            fail_to_page(reply, "the rows moved between two pages, as they may during a write",
                         error);
            return STEP_ERROR;
        }
        if (has_ended && !pager_has_more(pager)) {
            return check_end(reply, error) ? STEP_END : STEP_ERROR;
        }
        if (!*row && !replenish(reply, error)) {
            return STEP_ERROR;
        }
    }
}

static void close_rows(Rows *rows)
{
    reply_close((Reply *)rows);
}

static const char *choose_accept(const Store *store, const StoreQuery *query)
{
    if (query->shape == SHAPE_GRAPH) {
        return ACCEPT_GRAPH;
    }
    bool takes_tsv = query->shape == SHAPE_SOLUTIONS && !query->wants_json &&
                     store_presumed_profile(store)->has_sound_tsv;
    return takes_tsv ? ACCEPT_TSV : ACCEPT_RESULTS;
}

Reply *store_start(Store *store, Task *task, const StoreQuery *query)
{
    Reply *reply = memory_allocate(1, sizeof *reply);
    *reply = (Reply){
        .rows = {.shape = query->shape, .next = next_row, .close = close_rows},
        .store = store,
        .task = task,
        .query = *query,
        .accept = choose_accept(store, query),
        .failover = failover_new(store, query),
        .page_text = buffer_new(GIB),
    };
    reply->query.text = arena_copy(&reply->arena, query->text);
    if (!store_presumed_profile(store)->has_standard_results) {
        reply->query.text = aliases_apply(&reply->arena, reply->query.text, &reply->aliases);
    }
    reply->query.default_graphs = copy_slices(&reply->arena, &query->default_graphs);
    reply->query.named_graphs = copy_slices(&reply->arena, &query->named_graphs);
    pager_expect(&reply->pager, query->shape == SHAPE_BOOLEAN ? 0 : store->backend->page_rows);
    send_request(reply);
    return reply;
}

Slice reply_peek_json(Reply *reply)
{
    Error error;
    error.kind = ERROR_NONE;
    if (reply->failure || !await_reader(reply, &error)) {
        if (!reply->failure) {
            reply->failure = ARENA_NEW(&reply->arena, Error);
            *reply->failure = error;
        }
        return SLICE("");
    }
    Slice bytes;
    bool is_whole = false;
    bool is_fit = reply->format == FORMAT_JSON && reply->query.shape != SHAPE_GRAPH &&
                  reply->store->profile->has_standard_results && !reply->pager.page_rows &&
                  !reply->aliases.count &&
                  transfer_peek(reply->transfer, &bytes, &is_whole, &error) && is_whole &&
                  json_is_whole(bytes);
    return is_fit ? bytes : SLICE("");
}

Rows *reply_rows(Reply *reply, Error *error)
{
    if (reply->failure) {
        *error = *reply->failure;
    } else if (begin_answer(reply, error)) {
        return &reply->rows;
    }
    reply_close(reply);
    return NULL;
}

void reply_close(Reply *reply)
{
    if (reply) {
        drop_request(reply);
        buffer_free(&reply->page_text);
        arena_free(&reply->request_arena);
        arena_free(&reply->arena);
        free(reply);
    }
}

Rows *store_query(Store *store, Task *task, const StoreQuery *query, Error *error)
{
    return reply_rows(store_start(store, task, query), error);
}

bool store_ask(Store *store, Task *task, Slice text, bool *answer, Error *error)
{
    Rows *rows =
        store_query(store, task, &(StoreQuery){.text = text, .shape = SHAPE_BOOLEAN}, error);
    const Term *row = NULL;
    Step step = rows ? rows_next(rows, &row, error) : STEP_ERROR;
    *answer = step == STEP_ROW;
    while (step == STEP_ROW) {
        step = rows_next(rows, &row, error);
    }
    rows_close(rows);
    return step == STEP_END;
}
