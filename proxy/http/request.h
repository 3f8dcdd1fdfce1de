/* One HTTP request, as a route sees it. It has a thread to itself, and may block. */
#pragma once

#include "catalog/runtime.h"

typedef struct Server Server;
typedef struct Response Response;

typedef enum {
    METHOD_OTHER = 0,
    METHOD_GET = 1 << 0,
    METHOD_HEAD = 1 << 1,
    METHOD_POST = 1 << 2,
    METHOD_PUT = 1 << 3,
    METHOD_PATCH = 1 << 4,
    METHOD_DELETE = 1 << 5,
    METHOD_OPTIONS = 1 << 6,
} Method;

typedef struct {
    Slice name;
    Slice value;
} HttpField;

typedef LIST(HttpField) HttpFields;

typedef struct {
    void (*release)(void *object);
    void *object;
} Cleanup;

typedef struct {
    Arena *arena; /* Lives until the reply has been sent. */
    Server *server;
    Runtime *runtime;
    const Config *config;

    Slice id; /* For the log; also sent as X-Request-Id. */
    Method method;
    Slice target; /* The path and the query string, as sent. */
    const struct Route *route;
    Slices captures; /* Decoded. */
    HttpFields headers;
    HttpFields parameters; /* Decoded, from the query string and then from a form body. */
    Slice body;
    Slice source; /* The text that an error's line and column refer to, if a route sets it. */
    int upload;   /* For a route's `upload_methods`: an open file with the body. */

    /* Private to the functions here and in proxy/http/response.h. */
    int socket;
    Task *task;
    const Catalog *catalog;
    LIST(Cleanup) cleanups;
    Response *response;
} HttpRequest;

/* The first value; its data is NULL if there is none. Header names ignore case. */
Slice request_header(const HttpRequest *request, const char *name);
Slice request_parameter(const HttpRequest *request, const char *name);

Slices request_parameters(const HttpRequest *request, const char *name);

/* A parameter that is on if it is "true", "1" or bare, and off if "false", "0" or absent. */
bool request_switch(const HttpRequest *request, const char *name, bool *is_on, Error *error);

/* From a header's value such as `text/turtle; charset="utf-8"`, without its quotes. Its data is
 * NULL if there is none. */
Slice header_parameter(Slice value, const char *name);

/* The body's media type in lower case, without its parameters. */
Slice request_media_type(const HttpRequest *request);

/* Calls `release(object)` once the reply has been sent or abandoned; the last added goes first. */
void request_defer(HttpRequest *request, void (*release)(void *object), void *object);

/* Ends at the time limit of a query, when the client leaves, or when the server stops. */
Task *request_task(HttpRequest *request);

/* ---- For the server ---- */

Method method_parse(Slice name);
const char *method_name(Method method);

/* Adds the parameters of a query string or a form. Each value is also a C string. */
bool request_add_parameters(HttpRequest *request, Slice encoded, Error *error);

/* Releases all that the request holds outside its arena. */
void request_release(HttpRequest *request);
