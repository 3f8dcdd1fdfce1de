/* The definitions that a dataset keeps in its dictionary entry, as the text of their files. */
#pragma once

#include "archive/write/writer.h"
#include "grammar/definitions.h"

typedef enum {
    DEFINITIONS_OF_CHANGES,   /* dq:changeDefinitions */
    DEFINITIONS_OF_RESOURCES, /* dq:resourceDefinitions */
} DefinitionsKind;

/* The text of builtin.dql. */
extern const Slice BUILTIN_DEFINITIONS;

/* The variables by which a change's pattern names the two versions after AT VERSION. */
#define OLD_VERSION_VARIABLE "old_version"
#define NEW_VERSION_VARIABLE "new_version"

/* The variable that a resource's identifying pattern binds. */
#define RESOURCE_VARIABLE "resource"

/* The dataset's own text; empty if it has none. */
Slice definitions_text(const Dataset *dataset, DefinitionsKind kind);

/* The same, parsed. Changes come with the built-in ones whose types they do not define anew, in the
 * order in which they are tried. */
Definitions *definitions_load(Arena *arena, const Dataset *dataset, DefinitionsKind kind,
                              Error *error);

/* Checks `text` and puts it in place of the dataset's own. It may use the configured prefixes. */
bool definitions_store(Writer *writer, DefinitionsKind kind, Slice text, Error *error);
