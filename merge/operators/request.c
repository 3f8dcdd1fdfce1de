#include "merge/operators/request.h"

#include "base/memory.h"
#include "merge/tables/row_set.h"
#include "merge/values/blank.h"
#include "store/spelling.h"

#include <stdlib.h>

/* A seed's text is held to this, so that long strings do not make a request that no store takes. */
#define LONGEST_SEED_ROW (2 * KIB)

bool request_takes_seeds(const Request *request)
{
    return request->seed_offset != NO_SEED && !request->is_ordered &&
           request->shape == SHAPE_SOLUTIONS;
}

static Term decode(Arena *arena, Slice blank_scope, const Term *stored)
{
    return stored->kind == TERM_BLANK ? blank_in_scope(arena, blank_scope, stored->value)
                                      : term_from_stored(stored);
}

/* Seeding */

/* Writes the seed's terms in one row, or its variables for NO_ROW. */
static void write_tuple(Buffer *out, const Fetch *fetch, Seed seed, size_t row)
{
    buffer_clear(out);
    arena_reset(&fetch->owner->scratch);
    for (ColumnMask rest = seed.columns; rest; rest &= rest - 1) {
        size_t column = column_lowest(rest);
        Term term = term_variable(seed.variables->items[column]);
        if (row != NO_ROW) {
            term = table_term(seed.table, row, column);
            term = term_to_stored(&fetch->owner->scratch, fetch->profile, &term);
        }
        buffer_append_text(out, out->length ? " " : "(");
        term_write(out, &term);
    }
    buffer_append_text(out, ")\n");
}

/* False if the seed turns out too large to be of use. */
static bool write_seed(Fetch *fetch, Seed seed, Buffer *tuple)
{
    Arena *arena = &fetch->owner->arena;
    Map written = {0};
    for (size_t row = 0; row < seed.table->count; row++) {
        if (table_repeats(seed.table, row, seed.columns)) {
            continue;
        }
        write_tuple(tuple, fetch, seed, row);
        TRY(!tuple->overflowed && written.count <= MOST_SEED_ROWS);
        if (!map_contains(&written, buffer_slice(tuple))) {
            Slice copy = arena_copy(arena, buffer_slice(tuple));
            map_put(arena, &written, copy, NULL);
            LIST_PUSH(arena, &fetch->seed_rows, copy);
        }
    }
    write_tuple(tuple, fetch, seed, NO_ROW);
    fetch->seed_header = arena_copy(arena, buffer_slice(tuple));
    return !tuple->overflowed;
}

/* Only variables that every row binds are seeded, so no row can come in two batches. */
static void divide_into_batches(Fetch *fetch)
{
    const PlanNode *node = fetch->owner->node;
    Seed seed = request_takes_seeds(node->request) ? fetch->owner->demand.seed : (Seed){0};
    seed = seed_keep(seed_keep(seed, &node->request->seedable), &node->certain);
    if (node->request->endpoint.kind == TERM_VARIABLE) {
        seed = seed_drop(seed, node->request->endpoint.value);
    }
    seed = seed_keep_sendable(seed, fetch->profile);
    Buffer tuple = buffer_new(LONGEST_SEED_ROW);
    bool is_seeded = seed.columns && write_seed(fetch, seed, &tuple);
    buffer_free(&tuple);

    /* Where labels last for one reply, a second batch would show one blank node as two. */
    size_t count = fetch->seed_rows.count;
    bool is_service = node->kind == PLAN_SERVICE;
    bool may_split = !is_service && fetch->profile->has_stable_blanks;
    fetch->batch_size = may_split || is_service ? fetch->profile->values_rows : MOST_SEED_ROWS;
    if (is_seeded && (may_split || count <= fetch->batch_size)) {
        fetch->batches = (count + fetch->batch_size - 1) / fetch->batch_size;
    } else {
        fetch->batches = 1;
        fetch->batch_size = 0;
    }
}

static void write_batch(Buffer *out, const Fetch *fetch, size_t batch)
{
    const Request *request = fetch->owner->node->request;
    buffer_append(out, slice_take(request->text, request->seed_offset));
    buffer_format(out, "\nVALUES %s{\n", fetch->seed_header.data);
    size_t end = (batch + 1) * fetch->batch_size;
    for (size_t i = batch * fetch->batch_size; i < end && i < fetch->seed_rows.count; i++) {
        buffer_append(out, fetch->seed_rows.items[i]);
    }
    buffer_append_text(out, "}\n");
    buffer_append(out, slice_drop(request->text, request->seed_offset));
}

/* Sending and reading */

static void send_batches(Fetch *fetch)
{
    Execution *execution = fetch->owner->execution;
    while (fetch->sent < fetch->batches && fetch->sent - fetch->finished < FETCH_WINDOW &&
           (fetch->sent == fetch->finished || execution_may_send_ahead(execution))) {
        StoreQuery query = fetch->query;
        Buffer text = buffer_new(SIZE_MAX);
        if (fetch->batch_size) {
            write_batch(&text, fetch, fetch->sent);
            query.text = buffer_slice(&text);
        }
        fetch->replies[fetch->sent++ % FETCH_WINDOW] =
            store_start(fetch->store, execution->task, &query);
        buffer_free(&text);
        execution->open_requests++;
        fetch->owner->state->requests++;
    }
}

void fetch_start(Fetch *fetch, Operator *owner, Store *store)
{
    /* Nothing is known of a service, so it is taken to have every oddity. */
    static const StoreProfile unknown = {.keeps_string_type = true, .values_rows = FEW_ROWS};
    const Execution *execution = owner->execution;
    const Request *request = owner->node->request;
    *fetch = (Fetch){owner, store, &unknown, .query = {request->text, request->shape}};
    if (owner->node->kind == PLAN_REQUEST) {
        fetch->profile = execution->catalog->backends.items[request->backend].profile;
        fetch->query.is_repeatable = execution->plan->is_repeatable;
        fetch->query.replicas =
            catalog_replicas(execution->catalog, request->backend, &execution->plan->datasets);
    }
    divide_into_batches(fetch);
    send_batches(fetch);
}

static bool begin_batch(Fetch *fetch, Error *error)
{
    Operator *owner = fetch->owner;
    Reply **reply = &fetch->replies[fetch->finished % FETCH_WINDOW];
    fetch->rows = reply_rows(*reply, error);
    *reply = NULL;
    TRY(fetch->rows);
    fetch->columns = columns_find(&owner->arena, &owner->node->variables, &fetch->rows->variables);
    size_t backend = owner->node->request->backend;
    if (owner->node->kind == PLAN_SERVICE) {
        fetch->blank_scope = blank_scope_unique(&owner->arena);
    } else if (fetch->profile->has_stable_blanks) {
        fetch->blank_scope = blank_scope_of_store(&owner->arena, backend);
    } else {
        fetch->blank_scope =
            blank_scope_of_reply(&owner->arena, backend, ++owner->execution->replies);
    }
    return true;
}

bool fetch_next(Fetch *fetch, bool *has_row, Error *error)
{
    Operator *owner = fetch->owner;
    while ((*has_row = fetch->finished < fetch->batches)) {
        TRY(fetch->rows || begin_batch(fetch, error));
        const Term *stored = NULL;
        Step step = rows_next(fetch->rows, &stored, error);
        TRY(step != STEP_ERROR);
        if (step == STEP_ROW) {
            arena_reset(&owner->scratch);
            for (size_t i = 0; i < fetch->columns.count; i++) {
                size_t source = fetch->columns.sources[i];
                owner->row[i] = source == SLICE_NOT_FOUND
                                    ? (Term){0}
                                    : decode(&owner->scratch, fetch->blank_scope, &stored[source]);
            }
            break;
        }
        rows_close(fetch->rows);
        fetch->rows = NULL;
        fetch->finished++;
        owner->execution->open_requests--;
        send_batches(fetch);
    }
    return true;
}

void fetch_close(Fetch *fetch)
{
    if (fetch->owner) {
        fetch->owner->execution->open_requests -= fetch->sent - fetch->finished;
    }
    rows_close(fetch->rows);
    for (size_t i = 0; i < FETCH_WINDOW; i++) {
        reply_close(fetch->replies[i]);
    }
    *fetch = (Fetch){0};
}

/* PLAN_REQUEST */

typedef struct {
    Operator base;
    Fetch fetch;
} Requester;

static bool requester_open(Operator *self, Error *error)
{
    Execution *execution = self->execution;
    fetch_start(&((Requester *)self)->fetch, self,
                runtime_store(execution->runtime, self->node->request->backend));
    return execution_step(execution, error);
}

static bool requester_next(Operator *self, const Term **row, Error *error)
{
    bool has_row = false;
    TRY(fetch_next(&((Requester *)self)->fetch, &has_row, error));
    *row = has_row ? self->row : NULL;
    return true;
}

static void requester_close(Operator *self)
{
    fetch_close(&((Requester *)self)->fetch);
}

const OperatorKind REQUEST_OPERATOR = {sizeof(Requester), requester_open, requester_next,
                                       requester_close, false};

/* Plain SPARQL */

typedef struct {
    Rows rows;
    Rows *stored;
    size_t width;
    Term *row;
    Arena scratch;
} Decoder;

static Step decoder_next(Rows *rows, const Term **row, Error *error)
{
    Decoder *decoder = (Decoder *)rows;
    const Term *stored = NULL;
    Step step = rows_next(decoder->stored, &stored, error);
    arena_reset(&decoder->scratch);
    for (size_t i = 0; step == STEP_ROW && i < decoder->width; i++) {
        decoder->row[i] = decode(&decoder->scratch, SLICE("s_"), &stored[i]);
    }
    *row = decoder->row;
    return step;
}

static void decoder_close(Rows *rows)
{
    Decoder *decoder = (Decoder *)rows;
    rows_close(decoder->stored);
    arena_free(&decoder->scratch);
    free(decoder->row);
    free(decoder);
}

Rows *request_pass_through(Execution *execution, Error *error)
{
    const Plan *plan = execution->plan;
    size_t backend = plan->root->request->backend;
    StoreQuery query = {
        .text = plan->root->request->text,
        .shape = plan->shape,
        .default_graphs = plan->default_graphs,
        .named_graphs = plan->named_graphs,
        .is_users_text = true,
        .replicas = catalog_replicas(execution->catalog, backend, &plan->datasets),
    };
    Rows *stored =
        store_query(runtime_store(execution->runtime, backend), execution->task, &query, error);
    if (!stored) {
        if (error->kind == ERROR_QUERY && plan->syntax_error) {
            *error = *plan->syntax_error;
        }
        return NULL;
    }
    Decoder *decoder = memory_allocate(1, sizeof *decoder);
    decoder->rows = (Rows){stored->shape, stored->variables, decoder_next, decoder_close};
    decoder->stored = stored;
    decoder->width = stored->shape == SHAPE_GRAPH ? 3 : stored->variables.count;
    decoder->row = memory_allocate(decoder->width + 1, sizeof(Term));
    return &decoder->rows;
}
