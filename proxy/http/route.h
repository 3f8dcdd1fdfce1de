/* The table of routes.
 *
 * To add one, write route_NAME.c anywhere under proxy/ with `const Route route_NAME = {...};`. The
 * build puts it into `routes`. The server sees to OPTIONS, CORS, 404, 405, gzip and the log. */
#pragma once

#include "proxy/http/parameters.h"
#include "proxy/http/request.h"

typedef struct Route {
    /* A segment in braces matches any one segment, or all the rest if it ends in "...":
     * "/datasets/{name}/timemap", "/assets/{file...}". What they matched is in `captures`. */
    const char *path;

    unsigned methods; /* METHOD_GET brings HEAD with it. */

    /* These methods need the write token, and their body goes to a file rather than to memory. */
    unsigned upload_methods;

    /* As proxy/http/parameters.h checks them. A route that reads none may leave these NULL. */
    const char *read_parameters;
    const char *write_parameters;
    unsigned
        write_targets; /* OptionTarget bits: a write also takes the options of those structs. */
    bool has_form;     /* Clients fill in a form for it, and send the empty fields too. */

    /* Gives one reply with a function of proxy/http/response.h, or fails, and the error is the
     * reply. */
    bool (*handle)(HttpRequest *request, Error *error);
} Route;

/* By name, and then NULL. */
extern const Route *const routes[];

/* Sets the request's `route` and `captures` from its path. */
bool route_find(HttpRequest *request, Error *error);

/* The methods as the value of an Allow header. */
Slice route_allowed_methods(Arena *arena, const Route *route);
