/* The files in a request's body: the body itself, or each part of multipart/form-data. */
#pragma once

#include "proxy/http/request.h"
#include "rdf/files/file.h"

typedef struct {
    LIST(FileSource) files; /* They live as long as the request. */
    FileOptions options;    /* From Content-Type, the parameters and the limits. */
} Upload;

bool upload_open(HttpRequest *request, Upload *upload, Error *error);
