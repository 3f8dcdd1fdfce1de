/* The datasets, versions and graphs that a request names. All live as long as the request. */
#pragma once

#include "archive/read/history.h"
#include "proxy/http/request.h"

const Catalog *lookup_catalog(HttpRequest *request, Error *error);

/* The dataset that the path's first capture names, or else the parameter `dataset`. If it is
 * unknown, or if one of the parameters `version`, `branch`, `from` and `to` is, this reads the
 * catalog again: a commit made elsewhere is seen at once when it is named. */
const Dataset *lookup_dataset(HttpRequest *request, Error *error);

/* The same, for a route that takes the names of versions from elsewhere. */
const Dataset *lookup_dataset_with(HttpRequest *request, const Slices *version_names, Error *error);

/* As dataset_find_version(), where an empty parameter stands for the head of `main`. */
const Version *lookup_named_version(const Dataset *dataset, Slice name, Error *error);

/* How many of the parameters `version`, `branch` and `time` the request has. */
size_t lookup_count_choices(const HttpRequest *request);

/* The version that one of those chooses, else the one at Accept-Datetime (the first for a time
 * before it), else LATEST. */
const Version *lookup_version(HttpRequest *request, const Dataset *dataset, Error *error);

/* The graph that the parameter `graph` or `default` names: an IRI, a blank node, or TERM_NONE for
 * the default graph. `*graph` is NULL if the request has neither. */
bool lookup_graph_name(const HttpRequest *request, const Term **graph, Error *error);

/* The same for a read of `dataset`. `*graph` is also NULL if that is a single graph, and then only
 * its default graph may be named. */
bool lookup_graph(const HttpRequest *request, const Dataset *dataset, const Term **graph,
                  Error *error);

/* A look at the dataset's history, narrowed to that graph. */
bool lookup_history(HttpRequest *request, const Dataset *dataset, History *history, Error *error);

/* The version that is a query's default graph. Both are NULL if the request names no dataset. */
bool lookup_default_graph(HttpRequest *request, const Dataset **dataset, const Version **version,
                          Error *error);

/* Options for a query that ends when the client leaves, with `version` as its default graph. Both
 * may be NULL. */
QueryOptions lookup_query_options(HttpRequest *request, const Dataset *dataset,
                                  const Version *version);
