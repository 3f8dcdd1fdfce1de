/* What an abandoned transaction left in the store. Private to transaction.c. */
#pragma once

#include "archive/write/batch.h"

/* Reads the journal, finishes its move, removes its graphs, and collects the garbage that is due.
 */
bool recovery_run(WriteBatch *batch, Error *error);
