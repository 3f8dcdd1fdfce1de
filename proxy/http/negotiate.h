/* Choosing a representation from what the client accepts. */
#pragma once

#include "proxy/http/request.h"
#include "rdf/format.h"

typedef struct {
    const char *name;       /* As the parameter `format` gives it, such as "json". */
    const char *media_type; /* Without parameters. */
} Offer;

/* The index of the offer that the parameter `format` names (by name or media type), else of the
 * one that Accept ranks highest; of equals, the earliest. Fails with ERROR_NOT_ACCEPTABLE, listing
 * the offers. */
bool negotiate(const HttpRequest *request, const Offer *offers, size_t count, size_t *chosen,
               Error *error);

/* The same among the formats that can hold an answer of this shape. */
bool negotiate_format(const HttpRequest *request, Shape shape, Format *format, Error *error);

/* The format that a value of that parameter stands for, in any of its spellings, or FORMAT_NONE. */
Format negotiate_format_named(Slice name, Shape shape);

bool negotiate_accepts_gzip(const HttpRequest *request);
