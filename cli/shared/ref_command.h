/* The commands `branch` and `tag`, which differ only in the kind of name. */
#pragma once

#include "archive/edit/refs.h"
#include "cli/command.h"

#define NAMING_USAGE                                                                               \
    "DATASET [NAME [VERSION]]\n"                                                                   \
    "DATASET NAME --delete"

extern const Option naming_options[];

bool naming_run(Invocation *invocation, NamingKind kind, Error *error);
