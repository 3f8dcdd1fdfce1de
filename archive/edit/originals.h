/* From a triple as a query shows it back to the triples as they were committed.
 *
 * A store may show `01` as `1`, round a double, or show two spellings as one row. An update that
 * took such a row at its word would leave what it deletes, and damage what it copies. */
#pragma once

#include "archive/edit/working_copy.h"
#include "archive/read/graph_fetch.h"

/* Start with `Originals originals = {.copy = copy, .history = history};`. */
typedef struct {
    WorkingCopy *copy;
    const History *history;
    Triples wanted;
    bool wants_any_graph;
    Map by_shown;
    const StoreProfile *encoding; /* The dataset's, once originals_load() needs it. */
} Originals;

/* Whether a store may show this triple otherwise than it was committed. */
bool triple_may_be_normalised(const Triple *triple);

/* Name every triple first, then load them together. Its graph may be ANY_GRAPH. */
void originals_want(Originals *originals, const Triple *shown);
bool originals_load(Originals *originals, Error *error);

/* The triples of the working copy that show as this one, or as this one does. There may be none. */
Triples originals_of(const Originals *originals, const Triple *shown);
