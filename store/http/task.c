#include "store/http/task.h"

#include "base/clock.h"
#include "base/memory.h"
#include "store/http/driver.h"
#include "store/http/pool.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>

/* In milliseconds: the longest that a stop or a client's leaving goes unnoticed. */
enum {
    POLL_INTERVAL = 50
};

struct Task {
    TaskOptions options;
    int64_t deadline;  /* In ticks; zero for none. */
    int64_t next_poll; /* When to look at the client's socket again. */
    bool has_client_left;
    bool is_client_talking; /* Its next request is waiting, so its socket is always readable. */
    CURLM *multi;
};

Task *task_new(const TaskOptions *options)
{
    Task *task = memory_allocate(1, sizeof *task);
    if (options) {
        task->options = *options;
    }
    task->next_poll = clock_ticks() + POLL_INTERVAL * 1000;
    task_set_time_limit(task, task->options.time_limit);
    return task;
}

void task_free(Task *task)
{
    if (task && task->multi) {
        pool_give_back(task->multi);
    }
    free(task);
}

void task_set_time_limit(Task *task, int64_t milliseconds)
{
    task->options.time_limit = milliseconds;
    task->deadline = milliseconds ? clock_ticks() + milliseconds * 1000 : 0;
}

static void poll_client(Task *task)
{
    struct pollfd client = {.fd = task->options.client_socket, .events = POLLIN | POLLRDHUP};
    if (poll(&client, 1, 0) > 0) {
        task->has_client_left = client.revents & (POLLRDHUP | POLLHUP | POLLERR);
        task->is_client_talking = true;
    }
}

bool task_check(Task *task, Error *error)
{
    int64_t now = clock_ticks();
    if (task->options.client_socket > 0 && now >= task->next_poll) {
        task->next_poll = now + POLL_INTERVAL * 1000;
        poll_client(task);
    }
    if (task->has_client_left) {
        return FAIL(error, ERROR_CANCELLED, "the client left");
    }
    if (task->options.stop && atomic_load(task->options.stop)) {
        return FAIL(error, ERROR_CANCELLED, "the process is stopping");
    }
    return !task->deadline || now < task->deadline ||
           FAIL(error, ERROR_TIMEOUT, "no answer within %g s (the setting limits.query_time)",
                (double)task->options.time_limit / 1000);
}

bool task_sleep(Task *task, int64_t milliseconds, Error *error)
{
    int64_t end = clock_ticks() + milliseconds * 1000;
    for (int64_t left = milliseconds; left > 0; left = (end - clock_ticks()) / 1000) {
        TRY(task_check(task, error));
        clock_sleep(left < POLL_INTERVAL ? left : POLL_INTERVAL);
    }
    return task_check(task, error);
}

bool task_attach(Task *task, CURL *handle, Outcome *outcome)
{
    if (!task->multi) {
        task->multi = pool_take();
    }
    curl_easy_setopt(handle, CURLOPT_PRIVATE, outcome);
    return curl_multi_add_handle(task->multi, handle) == CURLM_OK;
}

void task_detach(Task *task, CURL *handle)
{
    curl_multi_remove_handle(task->multi, handle);
}

void task_advance(Task *task)
{
    int count = 0;
    curl_multi_perform(task->multi, &count);
    for (CURLMsg *message; (message = curl_multi_info_read(task->multi, &count));) {
        char *outcome = NULL;
        curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &outcome);
        *(Outcome *)(void *)outcome = (Outcome){true, message->data.result};
    }
}

void task_acknowledge(Task *task)
{
    fd_set readable;
    fd_set others;
    int last = -1;
    FD_ZERO(&readable);
    FD_ZERO(&others);
    curl_multi_fdset(task->multi, &readable, &others, &others, &last);
    for (int descriptor = 0; descriptor <= last; descriptor++) {
        if (FD_ISSET(descriptor, &readable)) {
            setsockopt(descriptor, IPPROTO_TCP, TCP_QUICKACK, &(int){1}, sizeof(int));
        }
    }
}

bool task_wait(Task *task, Error *error)
{
    TRY(task_check(task, error));
    struct curl_waitfd client = {.fd = task->options.client_socket, .events = CURL_WAIT_POLLIN};
    bool watches_client = task->options.client_socket > 0 && !task->is_client_talking;
    curl_multi_poll(task->multi, &client, watches_client, POLL_INTERVAL, NULL);
    if (client.revents) {
        poll_client(task);
    }
    task_advance(task);
    return true;
}
