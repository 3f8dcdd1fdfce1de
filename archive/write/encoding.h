/* The encoding in which a writer stores terms: its dataset's (catalog/encoding.h). */
#pragma once

#include "archive/write/writer.h"

/* Settled when it is first needed, so that a dataset which cannot take terms can still be tagged,
 * dropped and rewritten. Fails with ERROR_CONFLICT for such a dataset. */
const StoreProfile *writer_encoding(Writer *writer, Error *error);

/* The same, and it also fails for a triple that the store would alter or refuse in that form. */
bool writer_encode(Writer *writer, Arena *arena, const Triple *exact, Triple *stored, Error *error);
