/* The console's files, which the build bundles and puts into the program. */
#pragma once

#include "base/error.h"

typedef struct {
    const char *name;
    const char *content_type;
    const char *tag; /* A hash of the content. */
    Slice content;
} Asset;

/* Ends with {0}. It is empty in a build without the console. */
extern const Asset assets[];

/* Fails with ERROR_NOT_FOUND. */
const Asset *asset_find(Slice name, Error *error);
