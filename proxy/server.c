#include "proxy/server.h"

#include "base/log.h"
#include "base/memory.h"
#include "proxy/cache/cache.h"
#include "proxy/exchange.h"
#include "proxy/http/listener.h"
#include "proxy/monitoring/access_log.h"
#include "proxy/monitoring/metrics.h"

#include <inttypes.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <unistd.h>

#define WATCH_MILLISECONDS 100
#define DRAIN_MILLISECONDS 10000

/* Connections past the limit are still accepted, up to this many, so that they can be told why. */
#define SPARE_CONNECTIONS 256

/* A client's socket, one to a store, and the two of libcurl's wake-up pair. */
#define DESCRIPTORS_PER_CONNECTION 4

/* Parsing and planning recurse, so a thread gets what the command line's main thread usually has.
 * Only the pages that it touches take memory. */
#define STACK_SIZE (8 * MIB)

__attribute__((format(printf, 2, 0))) static void log_library(void *context, const char *format,
                                                              va_list arguments)
{
    (void)context;
    char line[512];
    vsnprintf(line, sizeof line, format, arguments);
    Slice message = slice_trim(slice_of(line));
    log_line(LOG_LEVEL_DEBUG, "libmicrohttpd: %.*s", SLICE_ARGS(message));
}

static void raise_descriptor_limit(uint64_t connections)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0) {
        return;
    }
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
    if (limit.rlim_max < connections * DESCRIPTORS_PER_CONNECTION) {
        log_line(LOG_LEVEL_WARNING,
                 "%" PRIu64 " open files may be too few for %" PRIu64
                 " connections; raise that limit, or lower limits.connections",
                 (uint64_t)limit.rlim_max, connections);
    }
}

/* Every request allocates and frees a few hundred KiB in libcurl and zlib. By default glibc gives
 * all over 128 KiB back to the system, and the next request takes a page fault for each page. But
 * what a large query took must go back: glibc would keep it from the threads that use other heaps.
 */
static void keep_freed_memory(void)
{
#ifdef M_TRIM_THRESHOLD
    mallopt(M_MMAP_THRESHOLD, ARENA_FULL_BLOCK);
    mallopt(M_TRIM_THRESHOLD, 4 * MIB);
#endif
}

/* The library's own time-out stays off: it would also count the time that a query takes. */
static struct MHD_Daemon *start_daemon(Server *server, int listener)
{
    const Limits *limits = &server->config->limits;
    unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC |
                     MHD_USE_ERROR_LOG;
    // clang-format off
    return MHD_start_daemon(flags, 0, NULL, NULL, exchange_advance, server,
        MHD_OPTION_EXTERNAL_LOGGER, log_library, NULL,
        MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)limits->connections + SPARE_CONNECTIONS,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)limits->get_query_size + HEADER_MEMORY,
        MHD_OPTION_THREAD_STACK_SIZE, STACK_SIZE,
        MHD_OPTION_NOTIFY_CONNECTION, exchange_connect, server,
        MHD_OPTION_URI_LOG_CALLBACK, exchange_begin, server,
        MHD_OPTION_NOTIFY_COMPLETED, exchange_end, server,
        MHD_OPTION_END);
    // clang-format on
}

static void server_free(Server *server)
{
    access_log_close(server->access_log);
    cache_free(server->cache);
    clients_free(server->clients);
    metrics_free(server->metrics);
    arena_free(&server->arena);
    free(server);
}

static bool start(Server *server, Error *error)
{
    const Config *config = server->config;
    if (config->access_log.length) {
        TRY(server->access_log = access_log_open(config->access_log.data, error));
    }
    Listener listener;
    TRY(listener_open(&server->arena, config->listen, &listener, error));
    server->address = listener.address;
    server->is_loopback = listener.is_loopback;
    raise_descriptor_limit(config->limits.connections);
    keep_freed_memory();
    server->daemon = start_daemon(server, listener.socket);
    return server->daemon ||
           FAIL(error, ERROR_SYSTEM, "cannot start the HTTP server; --verbose shows the cause");
}

Server *server_start(Runtime *runtime, Error *error)
{
    Server *server = memory_allocate(1, sizeof *server);
    server->runtime = runtime;
    server->config = runtime_config(runtime);
    server->cache = cache_new(server->config->cache_size);
    server->clients = clients_new(&server->config->limits);
    server->metrics = metrics_new();
    if (getrandom(&server->instance, sizeof server->instance, 0) < 0) {
        server->instance = (uint32_t)clock_now();
    }
    if (!start(server, error)) {
        server_free(server);
        return NULL;
    }
    return server;
}

static void wait_for_requests(Server *server, int64_t milliseconds)
{
    int64_t deadline = clock_ticks() + milliseconds * 1000;
    while (server->requests_under_way && clock_ticks() < deadline) {
        clock_sleep(WATCH_MILLISECONDS / 10);
    }
}

void server_run(Server *server, Task *task)
{
    Error cause = {0};
    while (task_sleep(task, WATCH_MILLISECONDS, &cause)) {
        clients_drop_overdue(server->clients);
    }
    server->is_draining = true;
    int listener = MHD_quiesce_daemon(server->daemon);
    shutdown(listener, SHUT_RDWR); /* It may be closed only after the daemon has stopped. */
    wait_for_requests(server, DRAIN_MILLISECONDS);
    server->is_stopping = true;
    wait_for_requests(server, DRAIN_MILLISECONDS / 10);
    clients_drop_streaming(server->clients);
    MHD_stop_daemon(server->daemon);
    close(listener);
    server_free(server);
}
