/* A change to a dataset's entry in the dictionary. It is made in one operation, which is what makes
 * a transaction's work visible. */
#pragma once

#include "archive/write/batch.h"

/* Terms are as the store has them. */
typedef struct {
    Arena *arena;
    Delta delta;          /* A removed object of TERM_NONE stands for every value. */
    bool alters_versions; /* More than new versions and names: readers must read all again. */
    bool ends_dataset;    /* All that is said of it, and of the IRIs under its own, is removed. */
    Slice revision;       /* The dataset's new stamp, once the edit is queued. */
} DictionaryEdit;

void dictionary_edit_add(DictionaryEdit *edit, Slice subject, const char *predicate, Term object);
void dictionary_edit_remove(DictionaryEdit *edit, Slice subject, const char *predicate,
                            Term object);

/* Adds the new stamps and the removal of the journal's notes, and queues the operation, last. */
bool dictionary_edit_queue(DictionaryEdit *edit, WriteBatch *batch, Error *error);

/* Whether a dataset that was read afterwards, or NULL for none, shows the edit. */
bool dictionary_edit_is_made(const DictionaryEdit *edit, const Dataset *dataset);
