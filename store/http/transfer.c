#include "store/http/transfer.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "store/http/driver.h"
#include "store/http/pool.h"
#include "store/http/reason.h"

#include <stdlib.h>

/* Past this many unread bytes the store is made to wait. */
static const size_t BACKLOG = 128 * KIB;

struct Transfer {
    Store *store;
    Task *task;
    const Endpoint *endpoint;
    CURL *handle;
    struct curl_slist *request_headers;
    Slice request_start; /* For the log, */
    bool is_form;        /* which decodes a form. */
    Outcome outcome;
    int64_t patience;
    int64_t started;
    uint64_t retries_left; /* Of a write. Reads are tried again by their Failover. */
    unsigned status;
    Buffer headers;
    Buffer body;
    bool is_sent_write;
    bool is_unanswered;
    bool has_body;
    bool is_paused;
    char detail[CURL_ERROR_SIZE];
};

static size_t take_header(char *data, size_t size, size_t count, void *context)
{
    Transfer *transfer = context;
    Slice line = {data, size * count};
    if (slice_starts_with(line, SLICE("HTTP/"))) {
        transfer->is_unanswered = false;
        buffer_clear(&transfer->headers); /* What came before was a challenge to log in. */
    }
    buffer_append(&transfer->headers, line);
    return transfer->headers.overflowed ? 0 : line.length;
}

static size_t take_body(char *data, size_t size, size_t count, void *context)
{
    Transfer *transfer = context;
    if (transfer->body.length >= BACKLOG) {
        transfer->is_paused = true;
        return CURL_WRITEFUNC_PAUSE;
    }
    transfer->has_body = true;
    buffer_append(&transfer->body, (Slice){data, size * count});
    return transfer->body.overflowed ? 0 : size * count;
}

/* When a kept connection dies without a reply, curl would send the request again. The types are
 * those of curl's callback. */
static int forbid_repeat(void *context, char *remote, char *local, int remote_port, int local_port)
{
    (void)remote, (void)local, (void)remote_port, (void)local_port;
    Transfer *transfer = context;
    bool is_repeat = transfer->is_unanswered;
    transfer->is_unanswered = transfer->is_sent_write = true;
    return is_repeat ? CURL_PREREQFUNC_ABORT : CURL_PREREQFUNC_OK;
}

/* The line is `start` and then `rest`. */
static void add_header(Transfer *transfer, const char *start, const char *rest)
{
    Buffer line = buffer_unbounded(); /* A constant, or a token from the settings. */
    buffer_append_text(&line, start);
    buffer_append_text(&line, rest);
    transfer->request_headers = curl_slist_append(transfer->request_headers, buffer_string(&line));
    buffer_free(&line);
}

static void set_credentials(Transfer *transfer)
{
    static const unsigned long schemes[] = {[AUTH_ANY] = CURLAUTH_BASIC | CURLAUTH_DIGEST,
                                            [AUTH_BASIC] = CURLAUTH_BASIC,
                                            [AUTH_DIGEST] = CURLAUTH_DIGEST};
    const BackendConfig *backend = transfer->store->backend;
    if (backend->token.length) {
        add_header(transfer, "Authorization: Bearer ", backend->token.data);
    } else if (backend->user.length) {
        int scheme = transfer->store->wants_basic ? AUTH_BASIC : backend->auth;
        curl_easy_setopt(transfer->handle, CURLOPT_HTTPAUTH, schemes[scheme]);
        curl_easy_setopt(transfer->handle, CURLOPT_USERNAME, backend->user.data);
        curl_easy_setopt(transfer->handle, CURLOPT_PASSWORD, backend->password.data);
    }
}

static void set_tls(CURL *handle, const BackendConfig *backend)
{
    char *system_file = NULL;
    curl_easy_getinfo(handle, CURLINFO_CAINFO, &system_file);
    /* Beside a file, the system's folder of authorities would be read for each connection. */
    if (backend->ca_file.length || system_file) {
        curl_easy_setopt(handle, CURLOPT_CAPATH, NULL);
    }
    if (backend->ca_file.length) {
        curl_easy_setopt(handle, CURLOPT_CAINFO, backend->ca_file.data);
    }
    if (backend->client_certificate.length) {
        curl_easy_setopt(handle, CURLOPT_SSLCERT, backend->client_certificate.data);
        curl_easy_setopt(handle, CURLOPT_SSLKEY,
                         backend->client_key.length ? backend->client_key.data
                                                    : backend->client_certificate.data);
    }
    if (!backend->verify_tls) {
        curl_easy_setopt(handle, CURLOPT_SSL_VERIFYPEER, 0L);
        curl_easy_setopt(handle, CURLOPT_SSL_VERIFYHOST, 0L);
    }
}

static void set_connection(CURL *handle, const Limits *limits, const StoreRequest *request)
{
    curl_easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(handle, CURLOPT_CONNECTTIMEOUT_MS, (long)limits->connect_time);
    curl_easy_setopt(handle, CURLOPT_BUFFERSIZE, (long)(64 * KIB));
    /* A paused HTTP/2 stream goes on filling curl's memory. */
    curl_easy_setopt(handle, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
    if (request->endpoint->is_loopback) {
        curl_easy_setopt(handle, CURLOPT_PROXY, "");
    } else {
        curl_easy_setopt(handle, CURLOPT_TCP_KEEPALIVE, 1L);
    }
    /* A connection must be given up well before the store does: Oxigraph writes an error onto one
     * that was idle for a minute, which would be read as the next reply. */
    long idle_seconds = request->is_write ? 1 : 20;
    curl_easy_setopt(handle, CURLOPT_MAXAGE_CONN, idle_seconds);
    if (request->is_write) {
        curl_easy_setopt(handle, CURLOPT_PREREQFUNCTION, forbid_repeat);
        curl_easy_setopt(handle, CURLOPT_TIMEOUT_MS, (long)limits->update_time);
    }
}

static void set_request(Transfer *transfer, const StoreRequest *request)
{
    CURL *handle = transfer->handle;
    Buffer url = buffer_unbounded(); /* A copy, only to end it with a zero. */
    buffer_append(&url, request->url);
    curl_easy_setopt(handle, CURLOPT_URL, buffer_string(&url));
    buffer_free(&url);
    curl_easy_setopt(handle, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)request->body.length);
    curl_easy_setopt(handle, CURLOPT_POSTFIELDS, request->body.length ? request->body.data : "");
    add_header(transfer, "User-Agent: ", "diachron");
    add_header(transfer, "Content-Type: ", request->content_type);
    if (request->body.length >= MIB) {
        add_header(transfer, "Expect:", ""); /* Or curl would wait for leave to send so much. */
    }
    if (request->accept) {
        add_header(transfer, "Accept: ", request->accept);
    }
    set_credentials(transfer);
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, transfer->request_headers);
    /* A web proxy's reply to CONNECT would pass for the store's. */
    curl_easy_setopt(handle, CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
    curl_easy_setopt(handle, CURLOPT_HEADERFUNCTION, take_header);
    curl_easy_setopt(handle, CURLOPT_HEADERDATA, transfer);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, take_body);
    curl_easy_setopt(handle, CURLOPT_WRITEDATA, transfer);
    curl_easy_setopt(handle, CURLOPT_PREREQDATA, transfer);
    curl_easy_setopt(handle, CURLOPT_ERRORBUFFER, transfer->detail);
}

static void launch(Transfer *transfer)
{
    transfer->outcome = (Outcome){0};
    if (task_attach(transfer->task, transfer->handle, &transfer->outcome)) {
        task_advance(transfer->task);
    } else {
        transfer->outcome = (Outcome){true, CURLE_FAILED_INIT};
    }
}

Transfer *transfer_start(Store *store, Task *task, const StoreRequest *request)
{
    Transfer *transfer = memory_allocate(1, sizeof *transfer);
    *transfer = (Transfer){
        .store = store,
        .task = task,
        .endpoint = request->endpoint,
        .handle = pool_take_easy(),
        .request_start = slice_take(request->body, 4 * KIB),
        .is_form = strcmp(request->content_type, FORM_MEDIA_TYPE) == 0,
        .patience = request->patience,
        .started = clock_ticks(),
        .retries_left = request->is_write ? store->config->limits.retries : 0,
        .headers = buffer_new(256 * KIB),
        .body = buffer_new(16 * MIB),
    };
    set_request(transfer, request);
    set_connection(transfer->handle, &store->config->limits, request);
    if (slice_equal_ignoring_case(slice_take(request->url, strlen("https")), SLICE("https"))) {
        set_tls(transfer->handle, store->backend);
    }
    launch(transfer);
    return transfer;
}

/* As by a store that has all the connections that it can take. Nothing was sent. */
static bool was_kept_waiting(const Transfer *transfer)
{
    return transfer->outcome.code == CURLE_OPERATION_TIMEDOUT && !transfer->is_sent_write;
}

static bool fail_in_transit(const Transfer *transfer, Error *error)
{
    const char *title = transfer->endpoint->title.data;
    CURLcode code = transfer->outcome.code;
    const char *detail = *transfer->detail ? transfer->detail : curl_easy_strerror(code);
    if (code == CURLE_COULDNT_CONNECT) {
        return FAIL(error, ERROR_STORE, "%s cannot be reached: it is down, or the address is wrong",
                    title);
    }
    if (code == CURLE_ABORTED_BY_CALLBACK) {
        return FAIL(error, ERROR_STORE, "%s closed the connection without a reply", title);
    }
    if (code == CURLE_PEER_FAILED_VERIFICATION) {
        return FAIL(error, ERROR_STORE,
                    "%s has a certificate that is not trusted (%s); name its authority in the "
                    "backend's \"ca_file\"",
                    title, detail);
    }
    if (was_kept_waiting(transfer)) {
        return FAIL(error, ERROR_STORE,
                    "%s took no connection in time: it is overloaded, or out of reach (the "
                    "setting limits.connect_time)",
                    title);
    }
    if (code == CURLE_OPERATION_TIMEDOUT) {
        return FAIL(error, ERROR_STORE,
                    "%s did not answer in time (%s; the setting limits.update_time)", title,
                    detail);
    }
    return FAIL(error, ERROR_STORE, "%s %s: %s", title,
                transfer->headers.length ? "broke off its reply" : "gave no reply", detail);
}

static bool wait_once(Transfer *transfer, Error *error)
{
    if (transfer->headers.length) {
        task_acknowledge(transfer->task);
    }
    if (task_wait(transfer->task, error)) {
        return true;
    }
    if (error->kind == ERROR_TIMEOUT) {
        error_prefix(error, "%s", transfer->endpoint->title.data);
    }
    return false;
}

/* So that the next request need not be challenged first. */
static void learn_scheme(Transfer *transfer)
{
    long offered = 0;
    if (transfer->store->backend->user.length && transfer->store->backend->auth == AUTH_ANY &&
        curl_easy_getinfo(transfer->handle, CURLINFO_HTTPAUTH_AVAIL, &offered) == CURLE_OK &&
        (unsigned long)offered == CURLAUTH_BASIC) {
        transfer->store->wants_basic = true;
    }
}

static bool try_again(Transfer *transfer)
{
    TRY(was_kept_waiting(transfer) && transfer->retries_left);
    transfer->retries_left--;
    task_detach(transfer->task, transfer->handle);
    launch(transfer);
    return true;
}

bool transfer_begin(Transfer *transfer, Error *error)
{
    while (!transfer->has_body && (!transfer->outcome.is_done || try_again(transfer))) {
        TRY(wait_once(transfer, error));
        if (transfer->patience && !transfer->has_body && !transfer->outcome.is_done &&
            clock_ticks() - transfer->started > transfer->patience * 1000) {
            return FAIL(error, ERROR_STORE, "%s was silent for %g s",
                        transfer->endpoint->title.data, (double)transfer->patience / 1000);
        }
    }
    if (!transfer->has_body && transfer->outcome.code != CURLE_OK) {
        return fail_in_transit(transfer, error);
    }
    long status = 0;
    curl_easy_getinfo(transfer->handle, CURLINFO_RESPONSE_CODE, &status);
    transfer->status = (unsigned)status;
    learn_scheme(transfer);
    return true;
}

unsigned transfer_status(const Transfer *transfer)
{
    return transfer->status;
}

Slice transfer_header(const Transfer *transfer, Slice name)
{
    for (Slice rest = buffer_slice(&transfer->headers); rest.length;) {
        Slice line = slice_split(&rest, '\n');
        if (line.length > name.length && line.data[name.length] == ':' &&
            slice_equal_ignoring_case(slice_take(line, name.length), name)) {
            return slice_trim(slice_drop(line, name.length + 1));
        }
    }
    return SLICE("");
}

Slice transfer_sign_header(const Transfer *transfer, ReplySign sign)
{
    Slice value = SLICE("");
    for (const StoreProfile *const *product = PRODUCT_PROFILES; *product && !value.length;
         product++) {
        if ((*product)->signs[sign]) {
            value = transfer_header(transfer, slice_of((*product)->signs[sign]));
        }
    }
    return value;
}

Slice transfer_failure_state(const Transfer *transfer)
{
    Slice state = transfer_sign_header(transfer, SIGN_STATE_HEADER);
    return slice_equal(state, SLICE("00000")) ? SLICE("") : state;
}

bool transfer_is_framed(const Transfer *transfer)
{
    return transfer_header(transfer, SLICE("Content-Length")).length ||
           transfer_header(transfer, SLICE("Transfer-Encoding")).length;
}

Slice transfer_unread(const Transfer *transfer)
{
    return buffer_slice(&transfer->body);
}

/* Waits until `count` bytes are unread, or no more will come. */
static bool fill(Transfer *transfer, size_t count, Error *error)
{
    if (transfer->is_paused && transfer->body.length < count) {
        transfer->is_paused = false;
        curl_easy_pause(transfer->handle, CURLPAUSE_CONT);
    }
    while (transfer->body.length < count && !transfer->outcome.is_done) {
        TRY(wait_once(transfer, error));
    }
    return transfer->body.length >= count || transfer->outcome.code == CURLE_OK ||
           fail_in_transit(transfer, error);
}

bool transfer_peek(Transfer *transfer, Slice *bytes, bool *is_whole, Error *error)
{
    bool ok = fill(transfer, BACKLOG, error);
    *bytes = buffer_slice(&transfer->body);
    *is_whole = bytes->length < BACKLOG;
    return ok;
}

Step transfer_read(Transfer *transfer, Slice *bytes, Error *error)
{
    if (!fill(transfer, 1, error)) {
        return STEP_ERROR;
    }
    *bytes = buffer_slice(&transfer->body);
    transfer->body.length = 0;
    return bytes->length ? STEP_ROW : STEP_END;
}

static const char *advice_for(const Transfer *transfer)
{
    const BackendConfig *backend = transfer->store->backend;
    if (transfer->status == 401 || transfer->status == 403) {
        return backend->user.length || backend->token.length
                   ? "; check the backend's credentials and what they permit"
                   : "; give the backend a \"user\" and \"password\", or a \"token\"";
    }
    if (transfer->status / 100 == 3) {
        return "; redirects are not followed, so give the address that it leads to";
    }
    return transfer->status == 404 || transfer->status == 405 ? "; check the address" : "";
}

void transfer_explain(Transfer *transfer, Error *error)
{
    Slice body;
    bool is_whole = false;
    transfer_peek(transfer, &body, &is_whole, error);
    /* A page that refuses a login may quote the credentials in any encoding. */
    bool is_quoted = transfer->status != 401 && transfer->status / 100 != 3;
    Arena arena = {0};
    Slice reason = reason_from_body(&arena, transfer->store->backend, is_quoted ? body : SLICE(""));
    error_set(error, ERROR_STORE, "%s answered %u%s%.*s%s", transfer->endpoint->title.data,
              transfer->status, reason.length ? ": " : "", SLICE_ARGS(reason),
              advice_for(transfer));
    arena_free(&arena);
}

bool transfer_complete(Transfer *transfer, Error *error)
{
    TRY(transfer_begin(transfer, error));
    if (transfer->status / 100 != 2) {
        transfer_explain(transfer, error);
        return false;
    }
    Slice ignored;
    Step step = STEP_ROW;
    while (step == STEP_ROW) {
        step = transfer_read(transfer, &ignored, error);
    }
    return step == STEP_END;
}

static void log_transfer(const Transfer *transfer)
{
    Arena arena = {0};
    Buffer form = buffer_new(transfer->request_start.length + 1);
    if (transfer->is_form) {
        buffer_append_percent_decoded(&form, transfer->request_start);
    }
    Slice text = transfer->is_form ? buffer_slice(&form) : transfer->request_start;
    Slice excerpt = reason_from_body(&arena, transfer->store->backend, text);
    log_line(LOG_LEVEL_DEBUG, "%s: %u in %.1f ms: %.*s", transfer->endpoint->title.data,
             transfer->status, (double)(clock_ticks() - transfer->started) / 1000,
             SLICE_ARGS(excerpt));
    buffer_free(&form);
    arena_free(&arena);
}

void transfer_close(Transfer *transfer)
{
    if (transfer) {
        if (transfer->store->config->log_level == LOG_LEVEL_DEBUG) {
            log_transfer(transfer);
        }
        task_detach(transfer->task, transfer->handle);
        pool_give_back_easy(transfer->handle);
        curl_slist_free_all(transfer->request_headers);
        buffer_free(&transfer->headers);
        buffer_free(&transfer->body);
        free(transfer);
    }
}
