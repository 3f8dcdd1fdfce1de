/* The warning that an archive will show in the queries of others who use its store. */
#pragma once

#include "archive/write/writer.h"

/* For a commit that is about to write. Logs a warning if it is the first into the store, and that
 * holds other data. Any later commit sends nothing. This never fails the commit. */
void shared_store_warn(const Writer *writer);
