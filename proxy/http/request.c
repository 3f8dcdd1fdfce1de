#include "proxy/http/request.h"

#include "base/memory.h"
#include "proxy/http/server_state.h"

#include <ctype.h>

#define MOST_PARAMETERS 10000

/* In the order of their bits. */
static const char *const method_names[] = {"GET",   "HEAD",   "POST",   "PUT",
                                           "PATCH", "DELETE", "OPTIONS"};

Method method_parse(Slice name)
{
    for (size_t bit = 0; bit < COUNT_OF(method_names); bit++) {
        if (slice_equal(name, slice_of(method_names[bit]))) {
            return (Method)(1 << bit);
        }
    }
    return METHOD_OTHER;
}

const char *method_name(Method method)
{
    return method == METHOD_OTHER ? "OTHER" : method_names[__builtin_ctz(method)];
}

Slice request_header(const HttpRequest *request, const char *name)
{
    Slice wanted = slice_of(name);
    for (size_t i = 0; i < request->headers.count; i++) {
        if (slice_equal_ignoring_case(request->headers.items[i].name, wanted)) {
            return request->headers.items[i].value;
        }
    }
    return (Slice){0};
}

Slice request_parameter(const HttpRequest *request, const char *name)
{
    Slice wanted = slice_of(name);
    for (size_t i = 0; i < request->parameters.count; i++) {
        if (slice_equal(request->parameters.items[i].name, wanted)) {
            return request->parameters.items[i].value;
        }
    }
    return (Slice){0};
}

Slices request_parameters(const HttpRequest *request, const char *name)
{
    Slices values = {0};
    Slice wanted = slice_of(name);
    for (size_t i = 0; i < request->parameters.count; i++) {
        if (slice_equal(request->parameters.items[i].name, wanted)) {
            LIST_PUSH(request->arena, &values, request->parameters.items[i].value);
        }
    }
    return values;
}

bool request_switch(const HttpRequest *request, const char *name, bool *is_on, Error *error)
{
    Slice value = request_parameter(request, name);
    *is_on = value.data &&
             (!value.length || slice_equal(value, SLICE("true")) || slice_equal(value, SLICE("1")));
    return *is_on || !value.data || slice_equal(value, SLICE("false")) ||
           slice_equal(value, SLICE("0")) ||
           FAIL(error, ERROR_INPUT, "the parameter %s must be true or false", name);
}

Slice header_parameter(Slice value, const char *name)
{
    while (value.length) {
        Slice item = slice_split(&value, ';');
        if (slice_equal_ignoring_case(slice_trim(slice_split(&item, '=')), slice_of(name))) {
            item = slice_trim(item);
            bool is_quoted = item.length >= 2 && item.data[0] == '"';
            return is_quoted ? (Slice){item.data + 1, item.length - 2} : item;
        }
    }
    return (Slice){0};
}

Slice request_media_type(const HttpRequest *request)
{
    Slice header = request_header(request, "Content-Type");
    Slice type = slice_trim(slice_split(&header, ';'));
    char *lower = ARENA_ARRAY(request->arena, char, type.length + 1);
    for (size_t i = 0; i < type.length; i++) {
        lower[i] = (char)tolower((unsigned char)type.data[i]);
    }
    return (Slice){lower, type.length};
}

/* Unlike percent-decoding elsewhere, "+" is a space. */
static bool decode_form_text(Arena *arena, Slice text, Slice *decoded)
{
    Buffer out = buffer_new(text.length);
    bool is_valid = true;
    while (is_valid && text.length) {
        size_t plus = slice_find(text, SLICE("+"));
        is_valid = buffer_append_percent_decoded(&out, slice_take(text, plus));
        text = slice_drop(slice_drop(text, plus), 1);
        if (plus != SLICE_NOT_FOUND) {
            buffer_append_char(&out, ' ');
        }
    }
    *decoded = buffer_finish(&out, arena);
    return is_valid;
}

bool request_add_parameters(HttpRequest *request, Slice encoded, Error *error)
{
    while (encoded.length) {
        Slice value = slice_split(&encoded, '&');
        Slice name = slice_split(&value, '=');
        HttpField field;
        if (!decode_form_text(request->arena, name, &field.name) ||
            !decode_form_text(request->arena, value, &field.value)) {
            return FAIL(error, ERROR_INPUT,
                        "a parameter is not percent-encoded: a \"%%\" must be written as \"%%25\"");
        }
        if (request->parameters.count == MOST_PARAMETERS) {
            return FAIL(error, ERROR_LIMIT, "a request takes at most %d parameters",
                        MOST_PARAMETERS);
        }
        LIST_PUSH(request->arena, &request->parameters, field);
    }
    return true;
}

void request_defer(HttpRequest *request, void (*release)(void *object), void *object)
{
    LIST_PUSH(request->arena, &request->cleanups, (Cleanup){release, object});
}

Task *request_task(HttpRequest *request)
{
    if (!request->task) {
        request->task = task_new(&(TaskOptions){.time_limit = request->config->limits.query_time,
                                                .client_socket = request->socket,
                                                .stop = &request->server->is_stopping});
    }
    return request->task;
}

void request_release(HttpRequest *request)
{
    while (request->cleanups.count) {
        Cleanup cleanup = request->cleanups.items[--request->cleanups.count];
        cleanup.release(cleanup.object);
    }
    task_free(request->task);
}
