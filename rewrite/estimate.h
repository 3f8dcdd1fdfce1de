/* Guesses at numbers of rows, with no statistics: enough to tell a look-up from a scan. */
#pragma once

#include "rewrite/subplan.h"

double estimate_triple(const Term *subject, const Term *predicate, const Term *object,
                       double graph_size);
double estimate_join(const Subplan *left, const Subplan *right);
