#include "executor/operators/request.h"

#include "executor/functions/blank.h"
#include "store/profiles/encoding.h"

Term request_decode(Arena *arena, Slice blank_scope, const Term *stored)
{
    return stored->kind == TERM_BLANK ? blank_in_scope(arena, blank_scope, stored->value)
                                      : term_from_stored(stored);
}

static void send_batches(Fetch *fetch)
{
    Execution *execution = fetch->owner->execution;
    while (fetch->sent < fetch->batches.count && fetch->sent - fetch->finished < FETCH_WINDOW &&
           (fetch->sent == fetch->finished || execution_may_send_ahead(execution))) {
        StoreQuery query = fetch->query;
        Buffer text = buffer_unbounded(); /* The remote query, and one batch of bindings. */
        if (fetch->batches.size) {
            batches_write(&text, &fetch->batches, fetch->owner->node->request, fetch->sent);
            query.text = buffer_slice(&text);
            query.joins_in_order = fetch->owner->node->request->is_one_triple;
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
    *fetch =
        (Fetch){owner, store, &unknown, .query = {.text = request->text, .shape = request->shape}};
    if (owner->node->kind == PLAN_REQUEST) {
        fetch->profile = execution->catalog->backends.items[request->backend].profile;
        fetch->query.is_repeatable = execution->plan->is_repeatable;
        fetch->query.replicas =
            catalog_replicas(execution->catalog, request->backend, &execution->plan->datasets);
    }
    fetch->batches = batches_divide(owner, fetch->profile);
    send_batches(fetch);
}

static bool find_columns(Fetch *fetch, Error *error)
{
    const PlanNode *node = fetch->owner->node;
    const Slices *given = &fetch->rows->variables;
    Arena *arena = &fetch->owner->arena;
    fetch->columns = columns_find(arena, &node->variables, given);
    for (size_t i = 0; node->kind == PLAN_REQUEST && i < fetch->columns.count; i++) {
        Slice variable = node->variables.items[i];
        if (fetch->columns.sources[i] == SLICE_NOT_FOUND) {
            return FAIL(error, ERROR_STORE, "the store \"%.*s\" left ?%.*s out of its answer",
                        SLICE_ARGS(store_name(fetch->store)), SLICE_ARGS(variable));
        }
    }
    fetch->digits.count = 0;
    for (size_t i = 0; i < node->request->digits.count; i++) {
        const DigitColumn *digits = &node->request->digits.items[i];
        DigitSource source = {slices_find(&node->variables, digits->variable),
                              slices_find(given, digits->column)};
        if (source.in_row != SLICE_NOT_FOUND && source.in_reply != SLICE_NOT_FOUND) {
            LIST_PUSH(arena, &fetch->digits, source);
        }
    }
    return true;
}

static void restore_digits(Arena *arena, Term *term, Slice digits)
{
    Term whole = term_typed(digits, term->datatype);
    Value value = value_of(arena, &whole);
    if (value.kind == VALUE_NUMBER && !number_is_exact(&value.number)) {
        term->value = number_format(arena, &value.number);
    }
}

static void decode_row(Fetch *fetch, const Term *stored)
{
    Operator *owner = fetch->owner;
    arena_reset(&owner->scratch);
    for (size_t i = 0; i < fetch->columns.count; i++) {
        size_t source = fetch->columns.sources[i];
        owner->row[i] = source == SLICE_NOT_FOUND
                            ? (Term){0}
                            : request_decode(&owner->scratch, fetch->blank_scope, &stored[source]);
    }
    for (size_t i = 0; i < fetch->digits.count; i++) {
        DigitSource source = fetch->digits.items[i];
        if (stored[source.in_reply].value.length) {
            restore_digits(&owner->scratch, &owner->row[source.in_row],
                           stored[source.in_reply].value);
        }
    }
}

static bool begin_batch(Fetch *fetch, Error *error)
{
    Operator *owner = fetch->owner;
    Reply **reply = &fetch->replies[fetch->finished % FETCH_WINDOW];
    fetch->rows = reply_rows(*reply, error);
    *reply = NULL;
    TRY(fetch->rows && find_columns(fetch, error));
    size_t backend = owner->node->request->backend;
    if (owner->node->kind == PLAN_SERVICE) {
        fetch->blank_scope = blank_scope_unique(&owner->arena);
    } else if (fetch->profile->has_stable_blanks) {
        fetch->blank_scope = blank_scope_of_store(&owner->arena, backend);
    } else {
        fetch->blank_scope =
            blank_scope_of_reply(&owner->arena, backend, ++owner->execution->replies);
    }
    return operator_hold(owner, 0, error);
}

bool fetch_next(Fetch *fetch, bool *has_row, Error *error)
{
    Operator *owner = fetch->owner;
    while ((*has_row = fetch->finished < fetch->batches.count)) {
        TRY(fetch->rows || begin_batch(fetch, error));
        const Term *stored = NULL;
        Step step = rows_next(fetch->rows, &stored, error);
        TRY(step != STEP_ERROR);
        if (step == STEP_ROW) {
            decode_row(fetch, stored);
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
