/* One change to a dataset, which readers see whole or not at all. Every write to an archive goes
 * through one; transaction.c has the states, the order and the invariants. */
#pragma once

#include "archive/layout/placement.h"
#include "archive/write/dictionary_edit.h"

typedef enum {
    TRANSACTION_LEASED,
    TRANSACTION_JOURNALLED,
    TRANSACTION_PUBLISHING,
    TRANSACTION_PUBLISHED,
    TRANSACTION_IN_DOUBT,
    TRANSACTION_ABANDONED,
} TransactionState;

/* Only transaction.c sets `state`. The rest is for the caller to use until transaction_end(). */
typedef struct {
    TransactionState state;
    Writer *writer;
    WriteBatch batch; /* Takes notes for the journal at once, and writes once it is journalled. */
    DictionaryEdit edit; /* What transaction_publish() changes in the dictionary. */
    Arena arena;
} Transaction;

/* A writer has one transaction at a time. Fails as writer_check_certain() does. */
Transaction *transaction_begin(Writer *writer, Error *error);

/* Has the placement's layout name the version's graphs, and notes them. Writes nothing. */
bool transaction_plan_version(Transaction *transaction, Placement *placement, Error *error);

/* Opens the batch for writes, with the notes ahead of them. */
bool transaction_journal(Transaction *transaction, Error *error);

/* Has the layout store the triples of a version that was planned. */
bool transaction_write_version(Transaction *transaction, Placement *placement, Error *error);

/* Finishes the writes, makes the edit in one operation, and reads the catalog again. */
bool transaction_publish(Transaction *transaction, Error *error);

/* The same for a transaction with no edit, all of whose writes went to graphs that no version needs
 * (annotations, typed changes, retired graphs). Each request of it shows as it is made. */
bool transaction_publish_in_place(Transaction *transaction, Error *error);

/* Frees it. If it was not published, this first finishes its move and removes its graphs, as far as
 * the store allows. Takes NULL. */
void transaction_end(Transaction *transaction);

/* Does the same for the transaction of a writer that died, if the journal has one. */
bool transaction_recover(Writer *writer, Error *error);
