/* How far a definition looks, which decides whether a large change set must be held whole. */
#pragma once

#include "grammar/definitions.h"

/* Whether it finds the same when it is shown each subject's changes apart. False if in doubt. */
bool definition_is_by_subject(Arena *arena, const ChangeDefinition *definition);
