/* Receiving a request's body within the limits: an upload into a file, all else into memory. */
#pragma once

#include "proxy/http/request.h"

#define FORM_MEDIA_TYPE "application/x-www-form-urlencoded"

/* Starts as {0}. */
typedef struct {
    bool is_upload;
    bool is_form;
    uint64_t limit;
    uint64_t size;
    int file;
    Buffer memory;
} Body;

bool body_is_announced(const HttpRequest *request);

/* Fails if the headers announce a body that would be refused. */
bool body_begin(Body *body, HttpRequest *request, Error *error);
bool body_append(Body *body, HttpRequest *request, Slice piece, Error *error);

/* Sets the request's `body` or `upload`, and adds a form's fields to its parameters. */
bool body_end(Body *body, HttpRequest *request, Error *error);

void body_free(Body *body, Server *server);
