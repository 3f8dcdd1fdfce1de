/* What all writes over HTTP share: the token, the commit's parameters, If-Match, and the reply. */
#pragma once

#include "archive/commit/commit.h"
#include "proxy/http/request.h"

typedef struct {
    HttpRequest *request;
    Task *task;
    Writer *writer;
    const Version *head; /* Of the branch, before the commit; NULL if there is none. */
    const Term
        *graph; /* The one that the request names, in a dataset with named graphs; or NULL. */
    CommitOptions options;
    CommitResult result;
    Slices warnings; /* For the client; in UTF-8. */
} Write;

/* Makes the commit with `write->writer` and `write->options`, and fills in `write->result`. */
typedef bool (*WriteStep)(Write *write, const void *context, Error *error);

/* Runs `step` under the lease of the dataset in the path, and replies with the version. */
bool write_respond(HttpRequest *request, bool may_create, WriteStep step, const void *context,
                   Error *error);
