/* The token by which a reader tells whether a commit moved triples between a dataset's parts while
 * it read them. catalog/dictionary.h has its form. */
#pragma once

#include "catalog/runtime.h"

/* Whether a query on this store can see half of a move. */
static inline bool moves_can_show(const Dataset *dataset, const StoreProfile *profile)
{
    return dataset->layout == LAYOUT_PACKED && !profile->is_isolated;
}

typedef struct {
    Runtime *runtime;
    Task *task;
    const Dataset *dataset;
    Arena *arena;
    ReplicaSet replicas; /* Those that may answer if the store does not. */
    Slice value;
} MoveToken;

/* The token as the dataset's catalog has it, so this sends nothing. */
MoveToken move_token_new(Runtime *runtime, Task *task, const Dataset *dataset, Arena *arena);

/* Waits until no move is under way, and reads the token again. Unless `*has_moved`, what was read
 * of the parts since the token was made or last renewed is right. */
bool move_token_renew(MoveToken *token, bool *has_moved, Error *error);
