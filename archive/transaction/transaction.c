/* The state machine of every write.
 *
 *       begin            journal                 publish              (the store shows the edit)
 *     --------> LEASED ----------> JOURNALLED -----------> PUBLISHING ---------------> PUBLISHED
 *                 |                    |                     |  |
 *                 |                    |                     |  +--> IN DOUBT  (no answer)
 *                 +--------------------+---------------------+-----> ABANDONED (failure or death)
 *
 * A commit writes in this order; docs/architecture.md has the files, under the same numbers.
 *
 *   1. The lease, in writer_open(). It is held across transactions, and whoever takes it first
 *      recovers from an abandoned one.
 *   2. LEASED: nothing. The parent is read and compared, and the new graphs are named.
 *   3. The journal's notes: the graphs that will be filled, and the move that will be made.
 *   4. JOURNALLED:
 *      a. The change set's added and removed graphs. They come first because the copy, the move
 *         and a recovery all read the triples that leave from the store.
 *      b. The version's new part or record set. In the packed layout, also a copy of the parts
 *         that it does not share.
 *      c. In the packed layout, the move of the triples that leave out of the shared parts.
 *      d. The typed changes. They come last because detecting them queries the new version.
 *   5. PUBLISHING: one update of the dictionary, which registers the version, moves the branch,
 *      replaces the revision that readers poll, and removes the notes of drafts and moves.
 *   6. PUBLISHED: the removal of scratch graphs and their notes. If that fails, the next writer
 *      does it.
 *
 * Where each transaction of the store is expensive, requests are merged in the same order: the
 * notes lead the first update of step 4, and its last update leads step 5.
 *
 * Invariants, which hold whenever the process may die:
 *
 *   (1) A graph that the dictionary does not list is part of no version.
 *   (2) Every graph that a transaction loads is in the journal first, so recovery finds it.
 *   (3) Only transaction_publish() changes which versions readers see, in one operation.
 *       transaction_publish_in_place() ends a transaction that changes none.
 *   (4) Every update of a listed graph or of the dictionary is fenced by the lease token, and so
 *       does nothing once the lease is lost. A bulk load cannot be fenced, and goes only to a new
 *       name.
 *   (5) A move changes the triples of no committed version. It is in the journal first, and can be
 *       repeated, so recovery finishes it and never undoes it.
 *   (6) Nothing is published until the store has shown the receipt of each earlier request.
 *   (7) A transaction in doubt is not recovered, as its edit may yet arrive, and its writer begins
 *       no other. The next writer's lease token fences the edit out; that writer recovers. */
#include "archive/transaction/transaction.h"

#include "archive/layout/layouts.h"
#include "archive/transaction/recovery.h"
#include "base/log.h"
#include "base/memory.h"
#include "store/receipt.h"
#include "store/sparql.h"

#include <assert.h>
#include <stdlib.h>

#define BIT(state) (1U << (state))

static void enter(Transaction *transaction, TransactionState next)
{
    static const unsigned successors[] = {
        [TRANSACTION_LEASED] = BIT(TRANSACTION_JOURNALLED) | BIT(TRANSACTION_ABANDONED),
        [TRANSACTION_JOURNALLED] = BIT(TRANSACTION_PUBLISHING) | BIT(TRANSACTION_ABANDONED),
        [TRANSACTION_PUBLISHING] =
            BIT(TRANSACTION_PUBLISHED) | BIT(TRANSACTION_IN_DOUBT) | BIT(TRANSACTION_ABANDONED),
        [TRANSACTION_PUBLISHED] = 0,
        [TRANSACTION_IN_DOUBT] = 0,
        [TRANSACTION_ABANDONED] = 0,
    };
    assert(successors[transaction->state] & BIT(next));
    (void)successors;
    transaction->state = next;
    /* Before the journal, a write would break (2). In doubt, it might break (7). */
    transaction->batch.is_open = next != TRANSACTION_IN_DOUBT && next != TRANSACTION_PUBLISHING;
    transaction->writer->is_in_doubt = next == TRANSACTION_IN_DOUBT;
}

Transaction *transaction_begin(Writer *writer, Error *error)
{
    assert(writer->lease && !writer->has_transaction);
    if (!writer_check_certain(writer, error)) { /* (7) */
        return NULL;
    }
    writer->has_transaction = true;
    Transaction *transaction = memory_allocate(1, sizeof *transaction);
    *transaction = (Transaction){TRANSACTION_LEASED, writer, batch_new(writer),
                                 .edit = {.arena = &transaction->arena}};
    return transaction;
}

bool transaction_plan_version(Transaction *transaction, Placement *placement, Error *error)
{
    /* A conversion plans each version once the one before is written. The batch sends those notes
     * ahead of its next write. */
    assert(transaction->state == TRANSACTION_LEASED ||
           transaction->state == TRANSACTION_JOURNALLED);
    placement->arena = &transaction->arena;
    TRY(layout_methods(placement->layout)->plan(&transaction->batch, placement, error));
    journal_add_draft(&transaction->batch.journal, placement->filled);
    return true;
}

bool transaction_journal(Transaction *transaction, Error *error)
{
    enter(transaction, TRANSACTION_JOURNALLED);
    return transaction->writer->profile->has_slow_transactions ||
           batch_send_notes(&transaction->batch, error);
}

bool transaction_write_version(Transaction *transaction, Placement *placement, Error *error)
{
    assert(transaction->state == TRANSACTION_JOURNALLED);
    assert(journal_covers(&transaction->batch.journal, placement->filled)); /* (2) */
    VersionFlags flags = {0};
    TRY(layout_methods(placement->layout)->write(&transaction->batch, placement, &flags, error));
    version_flags_record(&transaction->arena, &flags, placement->version);
    return true;
}

/* Removes the scratch graphs, whose notes outlast the edit. */
static bool remove_scratch(Transaction *transaction, Error *error)
{
    assert(transaction->state == TRANSACTION_PUBLISHED);
    WriteBatch *batch = &transaction->batch;
    const Triples *notes = &batch->journal.scratch;
    for (size_t i = 0; i < notes->count; i++) {
        TRY(batch_remove_graph(batch, notes->items[i].object.value, error));
    }
    return !notes->count ||
           (batch_remove_notes(batch, SLICE(JOURNAL_DRAFT), error) && batch_flush(batch, error));
}

/* An update whose answer was lost may have happened all the same, and one that was answered may not
 * have. The dictionary decides: the edit's revision serves as its receipt. */
static bool send_edit(Transaction *transaction, Buffer *update, Error *error)
{
    assert(transaction->state == TRANSACTION_PUBLISHING); /* (3) */
    assert(batch_is_confirmed(&transaction->batch));      /* (6) */
    Writer *writer = transaction->writer;
    Error later = {0};
    bool is_answered = sparql_update(writer->store, writer->task, update, error);
    if (!writer_refresh(writer, &later)) {
        enter(transaction, TRANSACTION_IN_DOUBT);
        if (is_answered) {
            *error = later;
        }
        error_prefix(error, "the change to \"%s\" may have been made", writer->dataset_name.data);
        return false;
    }
    if (dictionary_edit_is_made(&transaction->edit, writer->dataset)) {
        enter(transaction, TRANSACTION_PUBLISHED);
        return true;
    }
    if (!is_answered) {
        enter(transaction, TRANSACTION_IN_DOUBT);
        return false;
    }
    return lease_confirm(writer->lease, writer->task, error) &&
           store_fail_unapplied(writer->store, error);
}

bool transaction_publish(Transaction *transaction, Error *error)
{
    assert(transaction->state == TRANSACTION_JOURNALLED);
    Buffer update = sparql_new();
    TRY(dictionary_edit_queue(&transaction->edit, &transaction->batch, error) &&
        batch_take_request(&transaction->batch, &update, error));
    enter(transaction, TRANSACTION_PUBLISHING);
    TRY(send_edit(transaction, &update, error));

    Error ignored = {0};
    if (!remove_scratch(transaction, &ignored)) {
        log_line(LOG_LEVEL_DEBUG, "scratch graphs are left to the next writer: %s",
                 ignored.message);
    }
    return true;
}

bool transaction_publish_in_place(Transaction *transaction, Error *error)
{
    assert(transaction->state == TRANSACTION_JOURNALLED);
    assert(!transaction->batch.journal.drafts.count); /* (1): nothing would list them. */
    assert(!transaction->edit.delta.added.count && !transaction->edit.delta.removed.count);
    TRY(batch_flush(&transaction->batch, error));
    enter(transaction, TRANSACTION_PUBLISHING);
    enter(transaction, TRANSACTION_PUBLISHED);
    return remove_scratch(transaction, error);
}

/* What to finish and what to remove is read from the journal in the store, so a failed transaction
 * and a dead writer's take the same way. */
static bool recover(Transaction *transaction, Error *error)
{
    assert(transaction->state == TRANSACTION_ABANDONED);
    Writer *writer = transaction->writer;
    batch_reset(&transaction->batch);
    bool ok = recovery_run(&transaction->batch, error);
    writer->is_in_doubt = !ok; /* (5): nothing may be built on a move that is half done. */
    return ok;
}

void transaction_end(Transaction *transaction)
{
    if (!transaction) {
        return;
    }
    if (transaction->state < TRANSACTION_PUBLISHED) {
        Error error = {0};
        enter(transaction, TRANSACTION_ABANDONED);
        if (journal_was_sent(&transaction->batch.journal) && !recover(transaction, &error)) {
            log_line(LOG_LEVEL_DEBUG, "the recovery is left to the next writer: %s", error.message);
        }
    }
    transaction->writer->has_transaction = false;
    batch_free(&transaction->batch);
    arena_free(&transaction->arena);
    free(transaction);
}

bool transaction_recover(Writer *writer, Error *error)
{
    Transaction *transaction = transaction_begin(writer, error);
    TRY(transaction);
    enter(transaction, TRANSACTION_ABANDONED);
    bool ok = recover(transaction, error);
    transaction_end(transaction);
    return ok;
}
