#include "archive/maintenance/maintenance.h"

#include "archive/model/graph_list.h"
#include "archive/model/names.h"
#include "archive/transaction/edits.h"
#include "archive/transaction/transaction.h"
#include "archive/write/garbage.h"

bool maintenance_materialize(Writer *writer, const Version *version, Error *error)
{
    TripleSet *triples = writer_borrow_triples(writer, version, error);
    Transaction *transaction = triples ? transaction_begin(writer, error) : NULL;
    TRY(transaction);
    Slice graph = graph_name_new(&transaction->arena, writer->dataset_iri, "materialized");
    journal_add_draft(&transaction->batch.journal, graph);
    transaction->edit.alters_versions = true;
    dictionary_edit_add(&transaction->edit, version->iri, DQ "materialized", term_iri(graph));
    bool ok = transaction_journal(transaction, error) &&
              load_stored(&transaction->batch, graph, triples, NULL, error) &&
              transaction_publish(transaction, error);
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

bool maintenance_dematerialize(Writer *writer, const Version *version, Error *error)
{
    Transaction *transaction = transaction_begin(writer, error);
    TRY(transaction);
    Slice graph = version->materialized;
    transaction->edit.alters_versions = true;
    dictionary_edit_remove(&transaction->edit, version->iri, DQ "materialized", term_iri(graph));
    return retire(transaction, &(Slices){&graph, 1, 1}, error);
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
