/* Refuses the parameters that a route would otherwise ignore against its client's intent.
 *
 * Lists of names are separated by spaces. */
#pragma once

#include "present/option.h"
#include "proxy/http/request.h"

#define QUERY_PARAMETERS "query default-graph-uri named-graph-uri format"
#define UPDATE_PARAMETERS "update using-graph-uri using-named-graph-uri"
#define VERSION_PARAMETERS "version branch time"

/* SPARQL clients send parameters of their own, so a read is refused only for one that nearly
 * matches one of the route's, or that would choose a version on another route. */
bool parameters_check_read(const HttpRequest *request, Error *error);

/* A write is refused for any parameter but the route's `write_parameters` and `write_targets`. */
bool parameters_check_write(const HttpRequest *request, Error *error);

/* Fills in `target`, a struct of that kind, from the parameters of present/write_options.h. */
bool parameters_read_options(const HttpRequest *request, OptionTarget kind, void *target,
                             Error *error);
