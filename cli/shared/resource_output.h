/* Printing what versions say about a resource. */
#pragma once

#include "cli/shared/history_options.h"
#include "present/timeline.h"

/* The IRI that an argument stands for; see labels_read_name(). */
bool argument_iri(const History *history, Slice argument, Slice *iri, Error *error);

/* clang-format off */
#define OPTION_FOR_GRAPH {.name = "graph", .value = "IRI", .help = "Look only at this graph; `default` is the default graph"}
/* clang-format on */

/* A copy of `history`, narrowed to the graph that `option` names if the command has it. */
bool option_narrow(const Invocation *invocation, const char *option, const History *history,
                   History *narrowed, Error *error);

/* From the value of each graph's name to a Graph of its share of `quads`. */
Map resource_split(Arena *arena, const Triples *quads);

/* One triple as a line for people: its subject unless that is `resource`, its predicate, and its
 * object whole. The triples of the blank nodes in that are added to `covered`. */
Slice resource_line(const Labels *labels, const Graph *graph, const Triple *triple, Slice resource,
                    Triples *covered);

/* As JSON if the command has --json. Otherwise each event with what it added and removed, or with
 * the whole description if `shows_states`. */
bool resource_print_timeline(const Invocation *invocation, const History *history,
                             const Timeline *timeline, bool shows_states, Error *error);
