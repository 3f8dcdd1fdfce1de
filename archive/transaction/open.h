/* Opening a dataset for writing. */
#pragma once

#include "archive/write/writer.h"

/* Takes the lease of the dataset with this name or IRI, and recovers from a writer that died. Fails
 * with ERROR_CONFLICT if another writer keeps the lease for too long. */
Writer *writer_open(Runtime *runtime, Task *task, Slice dataset, const WriterOptions *options,
                    Error *error);
