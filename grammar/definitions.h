/* The files in which curators define complex changes and diachronic resources.
 *
 *     File     ::= (Prologue 'DEFINE' (Change | Resource))* Prologue
 *     Change   ::= 'CHANGE' Iri '{' PredicateObjects '}' 'PRIORITY' Integer ('NOTE' String)?
 *                  'WHERE' Group ('GROUP' 'BY' Var+)?
 *     Resource ::= 'RESOURCE' String 'IDENTIFIED' 'BY' Group ('DESCRIBED' 'BY' Group)? */
#pragma once

#include "grammar/parse.h"

typedef struct {
    Span span;
    Slice type;
    TriplePatterns parameters; /* With `type` as the subject where the change itself is meant. */
    uint64_t priority;
    Slice note;
    Pattern *where;
    Slices keys; /* GROUP BY, else the variables of `parameters`. */
} ChangeDefinition;

typedef struct {
    Span span;
    Slice name;
    Pattern *identification;
    Pattern *description; /* NULL if left out. */
} ResourceDefinition;

typedef LIST(ChangeDefinition) ChangeDefinitions;

typedef struct {
    ChangeDefinitions changes;
    LIST(ResourceDefinition) resources;
} Definitions;

/* As parse_query(). The usual prefixes are predeclared, and `prefixes` unless it is NULL. */
Definitions *parse_definitions(Arena *arena, Slice text, const Prefixes *prefixes, Error *error);
