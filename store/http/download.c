#include "store/http/download.h"

#include <curl/curl.h>

#define ACCEPT "Accept: text/turtle, application/n-triples, application/rdf+xml;q=0.9, */*;q=0.1"

typedef struct {
    Task *task;
    Error *error;
} DownloadProgress;

static size_t take_bytes(char *bytes, size_t size, size_t count, void *context)
{
    Buffer *body = context;
    buffer_append(body, (Slice){bytes, size * count});
    return body->overflowed ? 0 : size * count;
}

static int check_task(void *context, curl_off_t expected, curl_off_t received, curl_off_t to_send,
                      curl_off_t sent)
{
    (void)expected, (void)received, (void)to_send, (void)sent;
    DownloadProgress *progress = context;
    return !task_check(progress->task, progress->error);
}

bool download(const Config *config, Task *task, Slice url, Buffer *body, Arena *arena,
              Slice *media_type, Error *error)
{
    if (!config_allows(&config->allowed_loads, url)) {
        return FAIL(error, ERROR_FORBIDDEN,
                    "LOAD may reach only the addresses in the setting allowed_loads");
    }
    CURL *handle = curl_easy_init();
    struct curl_slist *headers = curl_slist_append(NULL, ACCEPT);
    DownloadProgress progress = {task, error};
    curl_easy_setopt(handle, CURLOPT_URL, arena_copy(arena, url).data);
    curl_easy_setopt(handle, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(handle, CURLOPT_CONNECTTIMEOUT_MS, (long)config->limits.connect_time);
    curl_easy_setopt(handle, CURLOPT_TIMEOUT_MS, (long)config->limits.query_time);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, take_bytes);
    curl_easy_setopt(handle, CURLOPT_WRITEDATA, body);
    curl_easy_setopt(handle, CURLOPT_XFERINFOFUNCTION, check_task);
    curl_easy_setopt(handle, CURLOPT_XFERINFODATA, &progress);
    curl_easy_setopt(handle, CURLOPT_NOPROGRESS, 0L);

    CURLcode code = curl_easy_perform(handle);
    long status = 0;
    const char *type = NULL;
    curl_easy_getinfo(handle, CURLINFO_RESPONSE_CODE, &status);
    curl_easy_getinfo(handle, CURLINFO_CONTENT_TYPE, &type);
    *media_type = arena_copy(arena, slice_of(type));
    curl_easy_cleanup(handle);
    curl_slist_free_all(headers);

    TRY(code != CURLE_ABORTED_BY_CALLBACK);
    TRY(buffer_check(body, "the document to load (see limits.merge_memory)", error));
    if (code != CURLE_OK) {
        return FAIL(error, ERROR_STORE, "cannot load <%.*s>: %s", SLICE_ARGS(url),
                    curl_easy_strerror(code));
    }
    return status == 200 ||
           FAIL(error, ERROR_STORE, "cannot load <%.*s>: it answers with status %ld",
                SLICE_ARGS(url), status);
}
