/* The commands `branch` and `tag`, which differ only in the kind of name. */
#pragma once

#include "archive/edit/refs.h"
#include "cli/command.h"

#define REF_USAGE                                                                                  \
    "DATASET [NAME [VERSION]]\n"                                                                   \
    "DATASET NAME --delete"

extern const Option ref_command_options[];

bool ref_command_run(Invocation *invocation, RefKind kind, Error *error);
