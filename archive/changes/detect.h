/* Finding the complex changes that a set of simple ones makes up. */
#pragma once

#include "archive/changes/definitions.h"
#include "archive/read/history.h"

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
    LIST(ComplexChange *) complex; /* By priority. */
} ChangeBatch;

/* The triple's bytes are not copied. */
void batch_add(Arena *arena, ChangeBatch *batch, const Triple *triple, bool is_addition);

/* Fills in `complex`, by the dataset's definitions. One that the simple changes cannot satisfy
 * costs no request. */
bool batch_detect(const History *history, ChangeBatch *batch, Error *error);

/* The distinct terms that a variable has in a change's solutions. */
Terms complex_change_values(Arena *arena, const ComplexChange *change, Slice variable);
