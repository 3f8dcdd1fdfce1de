/* One piece of work for one client: the store requests that it has under way, and when to give up.
 *
 * A task, and all that was started in it, belongs to one thread at a time. Whenever that thread
 * waits for one request, the others advance too, each until its small buffer is full. */
#pragma once

#include "base/error.h"

#include <stdatomic.h>

typedef struct Task Task;

/* {0} is a task that never gives up. */
typedef struct {
    int64_t time_limit;      /* Milliseconds from now; the error names limits.query_time. */
    int client_socket;       /* If positive, the task is cancelled when this peer hangs up. */
    const atomic_bool *stop; /* If given, the task is cancelled once this is true. */
} TaskOptions;

/* Cheap: connections come from a pool that the process shares. `options` may be NULL. */
Task *task_new(const TaskOptions *options);

/* Its replies and rows must be closed first. Takes NULL. */
void task_free(Task *task);

/* Fails with ERROR_TIMEOUT or ERROR_CANCELLED if the work should stop. Waiting for a store checks
 * this by itself; long computations call it every thousand steps or so. */
bool task_check(Task *task, Error *error);

/* Waits, but fails as soon as task_check() would. */
bool task_sleep(Task *task, int64_t milliseconds, Error *error);

/* Starts the time limit afresh; zero lifts it. */
void task_set_time_limit(Task *task, int64_t milliseconds);
