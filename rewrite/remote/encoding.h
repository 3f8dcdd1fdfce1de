/* A query's constants as a dataset stores them. */
#pragma once

#include "rewrite/planner.h"

/* Planning fails if no pattern could match the term there. */
Term encode_for_dataset(Planner *planner, const Dataset *dataset, const Term *term);

/* The same for all the datasets of a backend that the plan reads so far. False if they differ. */
bool encode_for_backend(Planner *planner, size_t backend, const Term *term, Term *stored);
