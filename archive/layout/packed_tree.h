/* How the packed layout arranges parts. This is no part of the format: readers need only the list
 * of each version's parts.
 *
 * Versions take the slots of a tree in the order of commit. The root holds all slots; under it are
 * [0,1), [1,2), [2,4), [4,8)..., each halved down to single slots. Every group is a graph, and a
 * version's parts are the groups on the path to its slot. A triple stays in the largest group that
 * it can: all of that group's committed slots contain it.
 *
 * `versions` are those committed so far, by position. `base` is the last in its tree, and the new
 * version takes the slot after it. */
#pragma once

#include "archive/write/batch.h"

/* The version to build on for a child of `parent`, or NULL if a new tree is the cheaper. */
const Version *packed_choose_base(const Versions *versions, const Version *parent);

/* Lists the new version's parts, and returns the one that is to be filled: the largest group that
 * starts at its slot. New groups are named under `folder`. A NULL base starts a tree. */
Slice packed_name_parts(Arena *arena, Slice folder, const Version *base, Slices *parts);

/* Queues moving the triples of `withdrawn` from the groups that the new version shares into the
 * complete ones below them. No committed version changes. */
bool packed_move(WriteBatch *batch, const Versions *versions, const Version *base, Slice withdrawn,
                 Error *error);

/* The same for a move of which any part may have been done before. */
bool packed_finish_move(WriteBatch *batch, const Versions *versions, const Version *base,
                        Slice withdrawn, Error *error);

/* Queues copying the parts of `base` that the new version does not share into `filled`, less the
 * triples of `withdrawn`, which may be empty. */
bool packed_carry(WriteBatch *batch, const Version *base, Slice withdrawn, Slice filled,
                  Error *error);

/* Whether its parts are named as groups, and one on the path to its slot is not among them. */
bool packed_lacks_part(const Version *version);
