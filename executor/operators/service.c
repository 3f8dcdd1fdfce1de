/* SERVICE: a request to each of its endpoints in turn. */
#include "executor/operators/request.h"
#include "executor/tables/row_set.h"

typedef struct {
    Operator base;
    Terms endpoints;
    size_t called;
    size_t endpoint_column;
    Store *store;
    Fetch fetch;
    Table reply; /* SILENT: none of it counts unless all of it came. */
    size_t replayed;
} Service;

static void close_endpoint(Service *service)
{
    fetch_close(&service->fetch);
    store_close(service->store);
    service->store = NULL;
}

/* SILENT covers the endpoint's faults, and not the limits of the query itself. */
static bool is_silenced(const Service *service, Error *error)
{
    TRY(service->base.node->request->is_silent &&
        (error->kind == ERROR_STORE || error->kind == ERROR_FORBIDDEN ||
         error->kind == ERROR_QUERY));
    *error = (Error){0};
    return true;
}

static bool answer_with_nothing(Service *service, Error *error)
{
    Operator *self = &service->base;
    close_endpoint(service);
    table_free(&service->reply);
    memset(self->row, 0, self->node->variables.count * sizeof(Term));
    return table_add(&service->reply, self->row, error);
}

static bool call_next_endpoint(Service *service, Error *error)
{
    Operator *self = &service->base;
    const Term *endpoint = &service->endpoints.items[service->called++];
    table_free(&service->reply);
    service->replayed = 0;
    if (endpoint->kind == TERM_IRI) {
        service->store = runtime_open_service(self->execution->runtime, endpoint->value, error);
    } else {
        error_set(error, ERROR_QUERY,
                  "SERVICE ?%.*s needs an IRI for that variable in every row of the patterns "
                  "before it",
                  SLICE_ARGS(self->node->request->endpoint.value));
    }
    if (!service->store) {
        return endpoint->kind && is_silenced(service, error) && answer_with_nothing(service, error);
    }
    fetch_start(&service->fetch, self, service->store);
    return operator_hold(self, 0, error);
}

/* The addresses of a variable come in the bindings. Without them there is one, which is unbound. */
static bool collect_endpoints(Service *service, Error *error)
{
    Operator *self = &service->base;
    Term endpoint = self->node->request->endpoint;
    bool is_variable = endpoint.kind == TERM_VARIABLE;
    size_t column =
        is_variable ? bindings_column(self->demand.bindings, endpoint.value) : SLICE_NOT_FOUND;
    service->endpoint_column =
        is_variable ? slices_find(&self->node->variables, endpoint.value) : SLICE_NOT_FOUND;
    if (column == SLICE_NOT_FOUND) {
        LIST_PUSH(&self->arena, &service->endpoints, is_variable ? (Term){0} : endpoint);
        return true;
    }
    const Table *table = self->demand.bindings.table;
    RowSet seen = row_set_new(table->environment);
    bool is_ok = true;
    for (size_t row = 0; is_ok && row < table->count; row++) {
        bool is_new = false;
        endpoint = table_term(table, row, column);
        is_ok = row_set_add(&seen, (RowKey){&endpoint, 1, 0}, &is_new, NULL, error);
        if (is_new) {
            LIST_PUSH(&self->arena, &service->endpoints, endpoint);
        }
    }
    row_set_free(&seen);
    return is_ok;
}

static bool service_open(Operator *self, Error *error)
{
    Service *service = (Service *)self;
    service->reply = table_new(&self->execution->environment, self->node->variables.count);
    TRY(collect_endpoints(service, error));
    return !service->endpoints.count || call_next_endpoint(service, error);
}

static bool read_whole_reply(Service *service, Error *error)
{
    for (bool has_row = true; has_row;) {
        if (!fetch_next(&service->fetch, &has_row, error)) {
            return is_silenced(service, error) && answer_with_nothing(service, error);
        }
        TRY(!has_row || table_add(&service->reply, service->base.row, error));
    }
    close_endpoint(service);
    return true;
}

static bool read_row(Service *service, bool *has_row, Error *error)
{
    TRY(!service->store || !service->base.node->request->is_silent ||
        read_whole_reply(service, error));
    if (service->store) {
        return fetch_next(&service->fetch, has_row, error);
    }
    if ((*has_row = service->replayed < service->reply.count)) {
        table_read(&service->reply, service->replayed++, service->base.row);
    }
    return true;
}

/* False if the endpoint's own pattern bound the variable to something else. */
static bool bind_endpoint(Service *service)
{
    if (service->endpoint_column == SLICE_NOT_FOUND) {
        return true;
    }
    const Term *endpoint = &service->endpoints.items[service->called - 1];
    Term *cell = &service->base.row[service->endpoint_column];
    TRY(!cell->kind || term_equal(cell, endpoint));
    *cell = *endpoint;
    return true;
}

static bool service_next(Operator *self, const Term **row, Error *error)
{
    Service *service = (Service *)self;
    for (;;) {
        bool has_row = false;
        TRY(read_row(service, &has_row, error));
        if (has_row && bind_endpoint(service)) {
            *row = self->row;
            return true;
        }
        if (!has_row) {
            close_endpoint(service);
            if (service->called == service->endpoints.count) {
                return true;
            }
            TRY(call_next_endpoint(service, error));
        }
    }
}

static void service_close(Operator *self)
{
    close_endpoint((Service *)self);
    table_free(&((Service *)self)->reply);
}

const OperatorKind SERVICE_OPERATOR = {sizeof(Service), service_open, service_next, service_close,
                                       false};
