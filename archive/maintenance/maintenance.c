#include "archive/maintenance/maintenance.h"

#include "archive/model/graph_list.h"
#include "archive/model/names.h"
#include "archive/transaction/edits.h"
#include "archive/transaction/transaction.h"
#include "archive/write/garbage.h"
#include "catalog/graph_state.h"

GraphStates maintenance_list_states(Arena *arena, const Dataset *dataset, const Version *version,
                                    bool are_materialized)
{
    GraphStates all = version_graphs(arena, version);
    GraphStates states = {0};
    for (size_t i = 0; i < all.count; i++) {
        const GraphState *state = all.items[i];
        bool is_divided = dataset->layout == LAYOUT_REIFIED || state->parts.count > 1;
        if (state->materialized.length ? are_materialized : !are_materialized && is_divided) {
            LIST_PUSH(arena, &states, state);
        }
    }
    return states;
}

static bool materialize(Transaction *transaction, const GraphState *state, Error *error)
{
    Writer *writer = transaction->writer;
    TripleSet *triples = writer_borrow_triples(writer, state, error);
    TRY(triples);
    Slice graph = graph_name_new(&transaction->arena, writer->dataset_iri, "materialized");
    journal_add_draft(&transaction->batch.journal, graph);
    dictionary_edit_add(&transaction->edit, state->iri, DQ "materialized", term_iri(graph));
    return load_stored(&transaction->batch, graph, triples, NULL, error);
}

bool maintenance_materialize(Writer *writer, const GraphStates *states, Error *error)
{
    Transaction *transaction = transaction_begin(writer, error);
    TRY(transaction);
    transaction->edit.alters_versions = true;
    bool ok = transaction_journal(transaction, error);
    for (size_t i = 0; ok && i < states->count; i++) {
        ok = materialize(transaction, states->items[i], error);
    }
    ok = ok && transaction_publish(transaction, error);
    transaction_end(transaction);
    return ok;
}

/* Publishes an edit that unregisters `graphs`, and ends the transaction. */
static bool retire(Transaction *transaction, const Slices *graphs, Error *error)
{
    bool ok = transaction_journal(transaction, error) &&
              garbage_add(&transaction->batch, &transaction->edit, graphs, NULL, error) &&
              transaction_publish(transaction, error);
    transaction_end(transaction);
    return ok;
}

bool maintenance_dematerialize(Writer *writer, const GraphStates *states, Error *error)
{
    Transaction *transaction = transaction_begin(writer, error);
    TRY(transaction);
    Slices graphs = {0};
    transaction->edit.alters_versions = true;
    for (size_t i = 0; i < states->count; i++) {
        const GraphState *state = states->items[i];
        dictionary_edit_remove(&transaction->edit, state->iri, DQ "materialized",
                               term_iri(state->materialized));
        LIST_PUSH(&transaction->arena, &graphs, state->materialized);
    }
    return retire(transaction, &graphs, error);
}

bool maintenance_drop(Writer *writer, Error *error)
{
    Transaction *transaction = transaction_begin(writer, error);
    TRY(transaction);
    transaction->edit.ends_dataset = true;
    Slices graphs = dataset_list_graphs(&transaction->arena, writer->dataset);
    return retire(transaction, &graphs, error);
}

bool maintenance_sweep(Writer *writer, bool is_forced, Instant *due, Error *error)
{
    return writer_collect_garbage(writer, is_forced, due, error);
}

bool maintenance_found_retired(const Writer *writer)
{
    return writer->found_retired;
}

bool maintenance_wait(Task *task, const WriterOptions *options, Instant due, Error *error)
{
    return garbage_wait(task, options, due, error);
}
