/* Branches and tags: names for versions. A commit moves a branch; a tag stays. */
#pragma once

#include "archive/write/writer.h"

typedef enum {
    REF_BRANCH,
    REF_TAG,
} RefKind;

/* "branch" or "tag". */
const char *ref_noun(RefKind kind);

const NamedVersions *ref_list(const Dataset *dataset, RefKind kind);

/* Labels, branches and tags share their names: one that is taken is ERROR_CONFLICT, unless it is of
 * this kind and `may_move`. */
bool ref_set(Writer *writer, RefKind kind, Slice name, const Version *version, bool may_move,
             Error *error);

/* Its versions stay, under their labels. `main` cannot be deleted. */
bool ref_delete(Writer *writer, RefKind kind, Slice name, Error *error);
