#include "proxy/monitoring/access_log.h"

#include "base/log.h"
#include "base/memory.h"
#include "present/excerpt.h"
#include "proxy/http/delivery.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define LONGEST_PATH 500
/* Enough for the path and an Error's message, though each of their bytes be escaped. */
#define LONGEST_LINE (24 * KIB)

struct AccessLog {
    int file;
    atomic_bool has_failed;
};

AccessLog *access_log_open(const char *path, Error *error)
{
    int file = strcmp(path, "-") == 0 ? fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0)
                                      : open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0640);
    if (file < 0) {
        error_set(error, ERROR_SYSTEM, "cannot open the access log %s: %s", path, strerror(errno));
        return NULL;
    }
    AccessLog *log = memory_allocate(1, sizeof *log);
    log->file = file;
    return log;
}

static json_t *describe(const HttpRequest *request, int64_t microseconds)
{
    const Response *response = request->response;
    Slice target = request->target;
    Slice path = slice_take(slice_split(&target, '?'), LONGEST_PATH);
    // clang-format off
    return json_pack("{ss ss ss ss ss si sI sf so* ss*}",
        "time", instant_format(request->arena, clock_now()).data,
        "id", request->id.data,
        "client", response->client->address,
        "method", method_name(request->method),
        "path", excerpt_printable(request->arena, path).data,
        "status", response->status,
        "bytes", (json_int_t)response->bytes_sent,
        "milliseconds", (double)microseconds / 1000,
        "broken", response->is_broken ? json_true() : NULL,
        "error", response->problem.data);
    // clang-format on
}

/* One write() for each line, so that the lines of several threads never mix. */
void access_log_write(AccessLog *log, const HttpRequest *request, int64_t microseconds)
{
    char line[LONGEST_LINE];
    json_t *entry = describe(request, microseconds);
    size_t length = json_dumpb(entry, line, sizeof line, JSON_COMPACT | JSON_REAL_PRECISION(9));
    json_decref(entry);
    length = length < sizeof line ? length : sizeof line - 1;
    line[length++] = '\n';
    if (write(log->file, line, length) < 0 && !atomic_exchange(&log->has_failed, true)) {
        log_line(LOG_LEVEL_WARNING, "cannot write the access log: %s", strerror(errno));
    }
}

void access_log_close(AccessLog *log)
{
    if (log) {
        close(log->file);
        free(log);
    }
}
