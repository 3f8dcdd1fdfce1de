/* The options by which `changes` and `resource` set and show a dataset's definitions. */
#pragma once

#include "archive/changes/definitions.h"
#include "cli/command.h"

/* Stores the file that --define names, if it was given. */
bool definition_option_store(Invocation *invocation, Writer *writer, DefinitionsKind kind,
                             Error *error);

void definition_option_print(const Dataset *dataset, DefinitionsKind kind);
