#include "archive/write/lease.h"

#include "archive/model/names.h"
#include "archive/write/process_id.h"
#include "base/log.h"
#include "base/memory.h"
#include "store/receipt.h"
#include "store/sparql.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#define CLAIM "<" DQ "claim>"
#define EXPIRES "<" DQ "expires>"
#define PROCESS "<" DQ "process>"

enum {
    SHORTEST_PAUSE = 10,
    LONGEST_PAUSE = 250,
    SILENT_WAIT = 2000,
    RENEWALS_PER_TERM = 4,
    TIME_TO_RELEASE = 10000,
};

struct Lease {
    LeaseTarget target;
    Slice subject;
    Slice token; /* Empty while none may be in the store. */
    Slice guard;
    Slice process;
    Receipt receipt; /* Of the last update that the store confirmed. */
    Arena arena;
    _Atomic Instant trusted_until;

    bool is_renewed;
    pthread_t renewer;
    pthread_mutex_t mutex;
    pthread_cond_t stopping;
    bool should_stop;
};

typedef struct {
    Slice iri;
    Slice expiry; /* Empty if a renewal was caught halfway. */
    Slice process;
} LeaseToken;

typedef struct {
    LIST(LeaseToken) rivals;
    bool has_own;
    Slice own;
    Arena arena;
} LeaseTokens;

static bool add_token(Lease *lease, Task *task, Error *error)
{
    const LeaseTarget *target = &lease->target;
    lease->token = graph_name_new(&lease->arena, target->dataset_iri, "writer/claims");
    lease->trusted_until = clock_now() + target->config->lease_time;
    Buffer update = sparql_new();
    sparql_append(&update, "GRAPH $ { $ " CLAIM " $ }", target->dictionary, lease->subject,
                  lease->token);
    lease->guard = buffer_finish(&update, &lease->arena);
    update = sparql_new();
    sparql_append(&update,
                  "INSERT DATA { GRAPH $ { $ " CLAIM " $ . $ " EXPIRES " ^ ; " PROCESS " ^ } }",
                  target->dictionary, lease->subject, lease->token, lease->token,
                  instant_format(&lease->arena, lease->trusted_until), lease->process);
    return sparql_update(target->store, task, &update, error);
}

/* With an `expiry`, the token stays if it was renewed since. */
static bool delete_token(const Lease *lease, Task *task, Slice token, Slice expiry, Error *error)
{
    const LeaseTarget *target = &lease->target;
    Buffer update = sparql_new();
    sparql_append(&update, "DELETE { GRAPH $ { $ " CLAIM " $ . $ ?p ?o } } WHERE { GRAPH $ { ",
                  target->dictionary, lease->subject, token, token, target->dictionary);
    if (expiry.length) {
        sparql_append(&update, "$ " EXPIRES " ^ . ", token, expiry);
    }
    sparql_append(&update, "$ ?p ?o } }", token);
    return sparql_update(target->store, task, &update, error);
}

static bool withdraw_token(Lease *lease, Task *task, Error *error)
{
    TRY(!lease->token.length || delete_token(lease, task, lease->token, SLICE(""), error));
    lease->token = SLICE("");
    return true;
}

static bool take_token(void *context, const Term *row, Error *error)
{
    (void)error;
    LeaseTokens *tokens = context;
    Arena *arena = &tokens->arena;
    if (slice_equal(row[0].value, tokens->own)) {
        tokens->has_own = true;
    } else {
        LIST_PUSH(arena, &tokens->rivals,
                  (LeaseToken){arena_copy(arena, row[0].value), arena_copy(arena, row[1].value),
                               arena_copy(arena, row[2].value)});
    }
    return true;
}

static bool read_tokens(const Lease *lease, Task *task, LeaseTokens *tokens, Error *error)
{
    arena_free(&tokens->arena);
    *tokens = (LeaseTokens){.own = lease->token};
    Buffer query = sparql_new();
    sparql_append(&query,
                  "SELECT ?claim ?expiry ?process { GRAPH $ { $ " CLAIM " ?claim "
                  "OPTIONAL { ?claim " EXPIRES " ?expiry } "
                  "OPTIONAL { ?claim " PROCESS " ?process } } }",
                  lease->target.dictionary, lease->subject);
    return sparql_select(lease->target.store, task, &query, 3, take_token, tokens, error);
}

/* Deletes the lease tokens of the dead, and points `*living` at one of the others, if there is any.
 */
static bool break_dead_tokens(const Lease *lease, Task *task, const LeaseTokens *tokens,
                              Instant start, const LeaseToken **living, Error *error)
{
    *living = NULL;
    for (size_t i = 0; i < tokens->rivals.count; i++) {
        const LeaseToken *token = &tokens->rivals.items[i];
        Instant expiry;
        if (!instant_parse(token->expiry, &expiry, &expiry)) {
            expiry = start + lease->target.config->lease_time;
        }
        if (expiry < clock_now() || process_has_ended(token->process, lease->process)) {
            TRY(delete_token(lease, task, token->iri, token->expiry, error));
        } else {
            *living = token;
        }
    }
    return true;
}

static bool give_up(const Lease *lease, const LeaseToken *holder, Error *error)
{
    Slice who = holder ? process_title(holder->process) : SLICE("");
    return FAIL(error, ERROR_CONFLICT,
                "another writer%s%.*s%s holds the lease of \"%.*s\"; try again later, or raise the "
                "setting lease_wait",
                who.length ? " (" : "", SLICE_ARGS(who), who.length ? ")" : "",
                SLICE_ARGS(lease->target.dataset_name));
}

static bool contend(Lease *lease, Task *task, LeaseTokens *tokens, Error *error)
{
    Instant start = clock_now();
    uint32_t pause = SHORTEST_PAUSE;
    bool has_spoken = false;
    TRY(add_token(lease, task, error));
    for (bool is_prompt = true;;) {
        const LeaseToken *living;
        TRY(read_tokens(lease, task, tokens, error));
        if (tokens->has_own && !tokens->rivals.count) {
            return true;
        }
        if (lease->token.length && !tokens->has_own && clock_now() < lease->trusted_until) {
            return store_fail_unapplied(lease->target.store, error);
        }
        TRY(break_dead_tokens(lease, task, tokens, start, &living, error));
        if (!living && tokens->has_own && is_prompt) {
            is_prompt = false;
            continue;
        }
        bool was_free = !living && !lease->token.length;
        TRY(withdraw_token(lease, task, error));
        if (was_free) {
            TRY(add_token(lease, task, error));
            continue;
        }
        if (clock_now() - start >= lease->target.config->lease_wait) {
            return give_up(lease, living, error);
        }
        if (living && !has_spoken && clock_now() - start > SILENT_WAIT) {
            log_line(LOG_LEVEL_INFO, "waiting for %.*s, which is writing to \"%.*s\"",
                     SLICE_ARGS(process_title(living->process)),
                     SLICE_ARGS(lease->target.dataset_name));
            has_spoken = true;
        }
        /* Random, so that two writers who met do not meet again. */
        TRY(task_sleep(task, 1 + arc4random_uniform(pause), error));
        pause = pause < LONGEST_PAUSE ? 2 * pause : pause;
    }
}

static bool ask_guard(Lease *lease, Task *task, bool *is_held, Error *error)
{
    Buffer query = sparql_new();
    sparql_append(&query, "ASK { ~ }", lease->guard);
    return sparql_ask(lease->target.store, task, &query, is_held, error);
}

static void renew(Lease *lease)
{
    const LeaseTarget *target = &lease->target;
    Instant expiry = clock_now() + target->config->lease_time;
    Arena arena = {0};
    Buffer update = sparql_new();
    sparql_append(&update,
                  "DELETE { GRAPH $ { $ " EXPIRES " ?old } } INSERT { GRAPH $ { $ " EXPIRES
                  " ^ } } WHERE { ~ GRAPH $ { $ " EXPIRES " ?old } }",
                  target->dictionary, lease->token, target->dictionary, lease->token,
                  instant_format(&arena, expiry), lease->guard, target->dictionary, lease->token);
    Task *task =
        task_new(&(TaskOptions){.time_limit = target->config->lease_time + TIME_TO_RELEASE});
    Error error = {0};
    bool is_held = false;
    if (!sparql_update(target->store, task, &update, &error) ||
        !ask_guard(lease, task, &is_held, &error)) {
        log_line(LOG_LEVEL_DEBUG, "renewing a lease: %s", error.message);
    }
    lease->trusted_until = is_held ? expiry : 0;
    task_free(task);
    arena_free(&arena);
}

static void *keep_renewing(void *context)
{
    Lease *lease = context;
    pthread_mutex_lock(&lease->mutex);
    while (!lease->should_stop) {
        Instant due = clock_now() + lease->target.config->lease_time / RENEWALS_PER_TERM + 1;
        struct timespec until = {.tv_sec = due / 1000, .tv_nsec = due % 1000 * 1000000};
        pthread_cond_timedwait(&lease->stopping, &lease->mutex, &until);
        if (!lease->should_stop) {
            pthread_mutex_unlock(&lease->mutex);
            renew(lease);
            pthread_mutex_lock(&lease->mutex);
        }
    }
    pthread_mutex_unlock(&lease->mutex);
    return NULL;
}

Lease *lease_take(const LeaseTarget *target, Task *task, Error *error)
{
    Lease *lease = memory_allocate(1, sizeof *lease);
    lease->target = *target;
    lease->subject = name_iri(&lease->arena, target->dataset_iri, "/writer/", SLICE("lease"));
    lease->process = process_describe(&lease->arena);
    pthread_mutex_init(&lease->mutex, NULL);
    pthread_cond_init(&lease->stopping, NULL);

    LeaseTokens tokens = {0};
    if (contend(lease, task, &tokens, error)) {
        lease->is_renewed = pthread_create(&lease->renewer, NULL, keep_renewing, lease) == 0 ||
                            FAIL(error, ERROR_BUSY, "no thread is left to renew a lease");
    }
    arena_free(&tokens.arena);
    if (!lease->is_renewed) {
        lease_release(lease);
        return NULL;
    }
    return lease;
}

void lease_release(Lease *lease)
{
    if (!lease) {
        return;
    }
    if (lease->is_renewed) {
        pthread_mutex_lock(&lease->mutex);
        lease->should_stop = true;
        pthread_cond_signal(&lease->stopping);
        pthread_mutex_unlock(&lease->mutex);
        pthread_join(lease->renewer, NULL);
    }
    /* The writer's own task may have been cancelled. */
    Task *task = task_new(&(TaskOptions){.time_limit = TIME_TO_RELEASE});
    Error error = {0};
    if (!withdraw_token(lease, task, &error)) {
        log_line(LOG_LEVEL_DEBUG, "releasing a lease: %s", error.message);
    }
    task_free(task);
    pthread_cond_destroy(&lease->stopping);
    pthread_mutex_destroy(&lease->mutex);
    arena_free(&lease->arena);
    free(lease);
}

Slice lease_token(const Lease *lease)
{
    return lease->token;
}

Slice lease_guard(const Lease *lease)
{
    return lease->guard;
}

bool lease_confirm(Lease *lease, Task *task, Error *error)
{
    bool is_held;
    TRY(ask_guard(lease, task, &is_held, error));
    return is_held ||
           FAIL(error, ERROR_CONFLICT,
                "the lease of \"%.*s\" expired and another writer took it, so this change was not "
                "made; try again, or raise the setting lease_time",
                SLICE_ARGS(lease->target.dataset_name));
}

bool lease_send_update(Lease *lease, Task *task, Buffer *update, Error *error)
{
    /* The receipts hang on the token, so that whoever removes that removes them too. */
    Receipt receipt = receipt_new(&lease->arena, lease->target.dictionary, lease->token);
    buffer_append_text(update, " ;\n");
    if (lease->receipt.graph.length) {
        buffer_append_text(update, "DELETE { ");
        receipt_write(update, &lease->receipt);
        buffer_append_text(update, "} ");
    }
    buffer_append_text(update, "INSERT { ");
    receipt_write(update, &receipt);
    sparql_append(update, "} WHERE { ~ }", lease->guard);
    TRY(sparql_update(lease->target.store, task, update, error));
    if (!receipt_check(lease->target.store, task, &receipt, error)) {
        Error loss = {0};
        if (!lease_confirm(lease, task, &loss) && loss.kind == ERROR_CONFLICT) {
            *error = loss;
        }
        return false;
    }
    lease->receipt = receipt;
    return true;
}

bool lease_check(Lease *lease, Task *task, Error *error)
{
    if (clock_now() >= lease->trusted_until) {
        TRY(lease_confirm(lease, task, error));
        lease->trusted_until = clock_now() + LONGEST_PAUSE; /* Not a request for each triple. */
    }
    return true;
}
