/* The process that runs a local Oxigraph; see store/local/local.h. Private to store/. */
#pragma once

#include <stdbool.h>

typedef struct {
    char *const *command;
    const char *users_path;
    const char *log_path;
    int server_lock; /* Locked; the supervisor and the store hold it until both have ended. */
} SupervisorOptions;

/* The supervisor is no child of the caller, and outlives it if others need the store. */
bool supervisor_start(const SupervisorOptions *options);
