/* Answers that no commit has disturbed, from stores whose queries can see half of a write. */
#pragma once

#include "executor/operators/execution.h"

/* As execution_open(), for a plan that `needs_validation`. If a commit moves its triples
 * meanwhile, the plan is run again; or, once a long answer has begun to flow, it ends in
 * ERROR_BUSY. */
Rows *read_validation_open(Execution *execution, Error *error);
