/* The rows of a node that several others read, kept so that they are fetched only once. */
#pragma once

#include "executor/operators/execution.h"

/* For one that still waits for a reader when the execution ends. Takes NULL. */
void shared_rows_free(SharedRows *shared);
