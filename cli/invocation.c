/* What a command borrows for its run: the runtime, and a task that signals cancel. */
#include "base/log.h"
#include "cli/command.h"
#include "store/local/local.h"

#include <signal.h>

static atomic_bool is_interrupted;
static atomic_int received_signal;

static void interrupt(int number)
{
    received_signal = number;
    is_interrupted = true;
}

/* A backend that was just added to the settings has no folder yet, so one store is enough. */
static bool check_store_exists(const Config *config, Error *error)
{
    Error absence = {0};
    for (size_t i = 0; i < config->backends.count; i++) {
        Slice folder = config->backends.items[i].local;
        if (!folder.length || local_check_exists(folder, &absence)) {
            return true;
        }
    }
    *error = absence;
    return false;
}

Runtime *invocation_runtime(Invocation *invocation, Error *error)
{
    if (invocation->runtime) {
        return invocation->runtime;
    }
    ConfigFlags flags = {
        .config = invocation_value(invocation, "config").data,
        .backend = invocation_value(invocation, "backend").data,
        .update = invocation_value(invocation, "update").data,
        .local = invocation_value(invocation, "local").data,
        .listen = invocation_value(invocation, "listen").data,
        .write_token = invocation_value(invocation, "write-token").data,
        .settings = invocation_values(invocation, "set"),
    };
    Config *config = config_load(&flags, error);
    if (!config || (!invocation->command->may_create_store && !check_store_exists(config, error))) {
        config_free(config);
        return NULL;
    }
    if (!invocation_has(invocation, "quiet") && !invocation_has(invocation, "verbose")) {
        log_set_level((LogLevel)config->log_level);
    }
    return invocation->runtime = runtime_open(config, error);
}

Task *invocation_task(Invocation *invocation)
{
    if (!invocation->task) {
        /* Without SA_RESTART, so that a read from the terminal ends too. */
        struct sigaction action = {.sa_handler = interrupt, .sa_flags = (int)SA_RESETHAND};
        sigaction(SIGINT, &action, NULL);
        sigaction(SIGTERM, &action, NULL);
        invocation->task = task_new(&(TaskOptions){.stop = &is_interrupted});
    }
    return invocation->task;
}

void invocation_finish(Invocation *invocation, const Error *error)
{
    task_free(invocation->task);
    runtime_close(invocation->runtime);
    if (received_signal && error->kind != ERROR_NONE) {
        raise(received_signal); /* This is how a shell's loop learns that it should stop too. */
    }
}
