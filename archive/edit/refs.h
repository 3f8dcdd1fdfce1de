/* Branches and tags: names for versions. A commit moves a branch; a tag stays. */
#pragma once

#include "archive/write/writer.h"

typedef enum {
    NAMING_BRANCH,
    NAMING_TAG,
} NamingKind;

/* "branch" or "tag". */
const char *naming_noun(NamingKind kind);

const NamedVersions *naming_list(const Dataset *dataset, NamingKind kind);

/* Labels, branches and tags share their names: one that is taken is ERROR_CONFLICT, unless it is of
 * this kind and `may_move`. */
bool naming_set(Writer *writer, NamingKind kind, Slice name, const Version *version, bool may_move,
                Error *error);

/* Its versions stay, under their labels. `main` cannot be deleted. */
bool naming_delete(Writer *writer, NamingKind kind, Slice name, Error *error);
