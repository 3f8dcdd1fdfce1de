/* What a PreparedQuery holds. Only executor/ looks inside. */
#pragma once

#include "executor/axioms.h"
#include "executor/operators/execution.h"

struct PreparedQuery {
    Execution execution; /* It also has the runtime, the task, the catalog and the plan. */
    Task *own_task;      /* If the caller gave none. */
    const Catalog *own_catalog;
    const Dataset *dataset;
    const Version *version;
    AxiomLoan axioms;
    Arena arena;
};
