/* The versions that make a knowledge base: those that a manifest lists, and all that they were made
 * against.
 *
 *     {"datasets": {"roads": "r1"}, "from": "other.json", "graphs": {"roads": IRI}} */
#pragma once

#include "catalog/runtime.h"

typedef struct BuildMember BuildMember;

struct BuildMember {
    const Dataset *dataset;
    const Version *version;
    Slice graph; /* Where it goes: the dataset's IRI, unless "graphs" says otherwise. */
    const BuildMember *needed_by; /* NULL if a manifest lists it. */
    Slice listed_in;              /* That manifest, after those that lead to it. */
};

typedef LIST(BuildMember *) BuildMembers;

/* Gives one member for each dataset, by name. Two versions of one dataset are ERROR_CONFLICT, with
 * the chain that leads to each. `*catalog` is as in runtime_find_dataset(). */
bool manifest_resolve(Arena *arena, Runtime *runtime, Task *task, const char *path,
                      const Catalog **catalog, BuildMembers *members, Error *error);

/* Why it is needed, as "city.json -> roads/r1 -> km4c/k1". */
Slice member_chain(Arena *arena, const BuildMember *member);
