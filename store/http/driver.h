/* How a task moves its requests along. Private to store/. */
#pragma once

#include "store/http/task.h"

#include <curl/curl.h>

typedef struct {
    bool is_done;
    CURLcode code;
} Outcome;

/* `outcome` is filled in when the request ends. False if it cannot be started. */
bool task_attach(Task *task, CURL *handle, Outcome *outcome);
void task_detach(Task *task, CURL *handle);

/* Does what can be done for every request without waiting. */
void task_advance(Task *task);

/* Acknowledges at once what has arrived. Virtuoso holds the end of a reply back until then, and the
 * kernel would wait 40 ms for something to send with it. */
void task_acknowledge(Task *task);

/* The same as task_advance(), after waiting a short while at most for something to do. */
bool task_wait(Task *task, Error *error);
