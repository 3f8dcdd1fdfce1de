/* The blank nodes of a difference as SPARQL Update, which cannot name those that a store holds.
 *
 * Each cluster of connected blank nodes that the difference touches is found by its shape, deleted
 * whole, and inserted again as it is to be. */
#pragma once

#include "archive/read/exact.h"
#include "archive/read/history.h"

/* One line of a template or of a DATA block. */
void update_script_write_quad(Buffer *out, const Triple *quad);

/* Appends the operations, each ending in ";\n"; nothing if no changed triple has a blank node. */
bool update_script_write_blank_nodes(Buffer *out, const History *history, const Version *from,
                                     const Version *to, const Difference *difference, Error *error);
