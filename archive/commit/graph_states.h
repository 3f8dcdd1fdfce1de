/* Storing a version that has named graphs: a new state for each graph that it changes. */
#pragma once

#include "archive/transaction/transaction.h"

/* Plans and writes them, in a transaction that is leased, and leaves it journalled. The version
 * gets its graphs. `difference` is in quads, from its parent; a first version has `whole` instead.
 */
bool graph_states_write(Transaction *transaction, Version *version, const Difference *difference,
                        TripleSet *whole, Error *error);

/* The layout in which a dataset's layout stores a graph's next state, given its earlier ones. */
Layout graph_state_layout(Layout layout, const GraphState *state, size_t earlier_count);
