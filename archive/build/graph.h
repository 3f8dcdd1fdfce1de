/* Bringing one graph of a build to a version. Each function keeps the ledger true at every moment,
 * and may be called again after a crash. */
#pragma once

#include "archive/build/build.h"

/* These two add what they did to the report's counts. */
bool graph_load(const Build *build, const Dataset *dataset, const Version *version,
                GraphReport *report, Error *error);
bool graph_update(const Build *build, const Dataset *dataset, const Version *from,
                  const Version *to, GraphReport *report, Error *error);

bool graph_drop(const Build *build, Slice graph, Error *error);
