/* The net effect of a long run of additions and removals. */
#pragma once

#include "archive/model/triple_set.h"

typedef struct Replay Replay;

Replay *replay_new(const Config *config);

/* Events may come in any order. Within one step, removals happen first. */
bool replay_add(Replay *replay, uint64_t step, bool is_addition, const Triple *triple,
                Error *error);

/* Fills `before` with the triples whose first event removed them, and `after` with those whose last
 * event added them. `before` may be NULL. */
bool replay_finish(Replay *replay, TripleSet *before, TripleSet *after, Error *error);

/* Takes NULL. */
void replay_free(Replay *replay);
