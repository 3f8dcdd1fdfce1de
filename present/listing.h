/* Datasets and versions as JSON. A value that the archive does not have is null. */
#pragma once

#include "proxy/http/request.h"

#include <jansson.h>

/* A string, or null if the slice is empty. */
json_t *slice_json(Slice text);
json_t *slices_json(const Slices *texts);

/* The name, the place and the latest version. */
json_t *listing_dataset(const HttpRequest *request, const Dataset *dataset);

json_t *listing_version(Arena *arena, const Version *version);
