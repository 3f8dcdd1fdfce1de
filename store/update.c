/* Updates, and the search for the address that takes them. */
#include "store/update.h"

#include "base/clock.h"
#include "store/http/protocol.h"

Slice store_guess_address(Arena *arena, const Store *store, const AddressGuess *guess)
{
    Slice address = store_address(store);
    Slice path = slice_take(address, slice_find(address, SLICE("?")));
    Slice parameters = slice_drop(address, path.length);
    if (!*guess->ending && !*guess->replacement) {
        return address;
    }
    path.length -= slice_ends_with(path, SLICE("/"));
    if (!slice_ends_with(path, slice_of(guess->ending))) {
        return SLICE("");
    }
    path.length -= strlen(guess->ending);
    return arena_format(arena, "%.*s%s%.*s", SLICE_ARGS(path), guess->replacement,
                        SLICE_ARGS(parameters));
}

bool store_check_writable(const Store *store, Error *error)
{
    return !store->backend->read_only ||
           FAIL(error, ERROR_FORBIDDEN, "%s is read-only in the settings",
                store->endpoints[0].title.data);
}

/* `*status` is zero if there was no reply. */
static bool send_update(Store *store, Task *task, Slice address, const StoreQuery *update,
                        unsigned *status, Error *error)
{
    Arena arena = {0};
    StoreRequest request = {.endpoint = &store->endpoints[0]};
    protocol_encode(&arena, store->profile, PROTOCOL_UPDATE, address, update, &request);
    Transfer *transfer = transfer_start(store, task, &request);
    bool ok = transfer_complete(transfer, error);
    *status = transfer_status(transfer);
    Slice state = transfer_failure_state(transfer);
    if (ok && state.length) {
        ok = FAIL(error, ERROR_STORE, "%s did only part of an update (state %.*s)",
                  request.endpoint->title.data, SLICE_ARGS(state));
    }
    if (!ok && *status == 400 && update->is_users_text) {
        error->kind = ERROR_QUERY;
    }
    transfer_close(transfer);
    arena_free(&arena);
    return ok;
}

/* Each of these says that nothing was done, and may say that updates go elsewhere. */
static bool is_refusal(unsigned status)
{
    return status == 400 || status == 404 || status == 405 || status == 415;
}

static bool search_and_send(Store *store, Task *task, Arena *arena, const StoreQuery *update,
                            Error *error)
{
    Error objection = {0};
    const AddressGuess *guesses = store->profile->updates;
    for (size_t i = 0; guesses[i].ending; i++) {
        Slice address = store_guess_address(arena, store, &guesses[i]);
        unsigned status = 0;
        if (!address.length) {
            continue;
        }
        if (send_update(store, task, address, update, &status, error)) {
            store->update_place = i + 1;
            return true;
        }
        TRY(is_refusal(status));
        if (status == 400 && !objection.kind) {
            objection = *error;
        }
    }
    if (objection.kind) {
        *error = objection;
        return false;
    }
    return FAIL(error, ERROR_STORE,
                "%s takes no updates at any usual address; if it takes them at all, say where "
                "with --update URL or the backend's \"update\"",
                store->endpoints[0].title.data);
}

static bool update_store(Store *store, Task *task, const StoreQuery *update, Error *error)
{
    TRY(store_check_writable(store, error) && store_profile(store, task, error));
    Arena arena = {0};
    Slice address = store->backend->update;
    size_t place = store->update_place;
    if (!address.length && place) {
        address = store_guess_address(&arena, store, &store->profile->updates[place - 1]);
    }
    unsigned status = 0;
    bool ok = address.length ? send_update(store, task, address, update, &status, error)
                             : search_and_send(store, task, &arena, update, error);
    arena_free(&arena);
    return ok;
}

bool store_pause_after_deadlock(Task *task, unsigned *tries, Error *error)
{
    enum {
        MOST_TRIES = 8,
        FIRST_PAUSE = 8, /* Milliseconds. */
    };
    TRY(error->kind == ERROR_STORE && sign_find(SIGN_DEADLOCK, slice_of(error->message)).length &&
        ++*tries < MOST_TRIES);
    /* The two that met should not come back at the same moment. */
    return task_sleep(task, 1 + clock_ticks() % (FIRST_PAUSE << *tries), error);
}

bool store_update(Store *store, Task *task, Slice text, Error *error)
{
    for (unsigned tries = 0; !update_store(store, task, &(StoreQuery){.text = text}, error);) {
        TRY(store_pause_after_deadlock(task, &tries, error));
    }
    return true;
}

bool store_pass_update(Store *store, Task *task, const StoreQuery *update, Error *error)
{
    StoreQuery passed = *update;
    passed.is_users_text = true;
    return update_store(store, task, &passed, error);
}
