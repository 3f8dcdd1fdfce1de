/* A value shown whole: a blank node with all that hangs from it, as the list, OWL expression or
 * rule that it stands for, in the manner of OWL's Manchester syntax. */
#pragma once

#include "present/labels.h"

/* Nothing is left out: what fits no known form follows in square brackets. The triples of `graph`
 * that the text stands for are added to `covered`. */
Slice blank_node_value(const Labels *labels, const Graph *graph, const Term *value,
                       Triples *covered);

/* What kind of statement a blank node that nothing points at makes, such as "rule". */
const char *blank_node_kind(const Graph *graph, const Term *node);
