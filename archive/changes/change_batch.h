/* The simple and complex changes between two versions, in memory. */
#pragma once

#include "catalog/dataset.h"
#include "grammar/definitions.h"

typedef struct ComplexChange ComplexChange;

typedef struct {
    Triple triple;
    bool is_addition;
    Slice iri;
    Slice type;
    ComplexChange *consumer;
} SimpleChange;

typedef LIST(SimpleChange *) SimpleChanges;

struct ComplexChange {
    const ChangeDefinition *definition;
    Slice key;                   /* The values of the definition's keys, as text. */
    const InlineData *solutions; /* Of the definition's pattern, */
    LIST(size_t) rows;           /* of which these make this change. */
    SimpleChanges consumed;
};

/* Changes between two versions: all of them, or all about some subjects. */
typedef struct {
    const Version *old_version; /* NULL is an empty one. */
    const Version *new_version; /* It need not be registered yet. */
    Slice iri;                  /* The change set's. */
    SimpleChanges simple;
    LIST(ComplexChange *) complex; /* By graph, then by priority. */
    bool is_one_graph; /* The versions stand for states of one graph, and have no names. */
} ChangeBatch;
