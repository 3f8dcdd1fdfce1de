/* Printing what versions say about a resource. */
#pragma once

#include "cli/shared/history_options.h"
#include "present/timeline.h"

/* The IRI that an argument stands for; see labels_read_name(). */
bool argument_iri(const History *history, Slice argument, Slice *iri, Error *error);

/* One triple as a line for people: its subject unless that is `resource`, its predicate, and its
 * object whole. The triples of the blank nodes in that are added to `covered`. */
Slice resource_line(const Labels *labels, const Graph *graph, const Triple *triple, Slice resource,
                    Triples *covered);

/* As JSON if the command has --json. Otherwise each event with what it added and removed, or with
 * the whole description if `shows_states`. */
bool resource_print_timeline(const Invocation *invocation, const History *history,
                             const Timeline *timeline, bool shows_states, Error *error);
