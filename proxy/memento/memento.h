/* Memento (RFC 7089). Each original resource is its own TimeGate, which redirects to a memento: the
 * same URL with the parameter `version`. */
#pragma once

#include "proxy/http/request.h"

/* What the protocol calls an original resource: a dataset, graph, subject or fragment. */
typedef struct {
    const Dataset *dataset;
    const Term *graph; /* NULL unless it is, or lies in, one of several graphs. */
    Slice url;
    Slice timemap;   /* Empty if it has none. */
    Versions states; /* The versions on `main` that are its mementos, in the order of commit. */
} Original;

/* The dataset, or the graph and the subject in it that the parameters name. */
bool memento_find_original(HttpRequest *request, const Dataset *dataset, Original *original,
                           Error *error);

/* The states that have a date, by date. */
Versions memento_list(Arena *arena, const Original *original);

/* Appends the link to `list.items[index]`, as in a Link header or a TimeMap. `relation` is "" or
 * ends in a space; "first" and "last" are added where they apply. */
void memento_write_link(Arena *arena, Buffer *out, const Original *original, Versions list,
                        size_t index, const char *relation);

/* Adds the protocol's headers, and sets `version` to the one that the caller must send, or to NULL
 * if the request was answered with a redirection. */
bool memento_negotiate(HttpRequest *request, const Original *original, const Version **version,
                       Error *error);

/* The same for GET /datasets/NAME/data. A request for one subject is answered here, and so is
 * one for a named graph that the version lacks. */
bool memento_answer(HttpRequest *request, const Dataset *dataset, const Version **version,
                    Error *error);
