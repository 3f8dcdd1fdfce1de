#include "archive/transaction/edits.h"

#include "archive/model/names.h"
#include "archive/transaction/transaction.h"
#include "archive/write/garbage.h"
#include "archive/write/graph_edit.h"
#include "catalog/dictionary.h"
#include "store/profiles/encoding.h"

static bool is_about_name(const Writer *writer, const Triple *triple)
{
    return iri_lies_under(triple->subject.value, writer->dataset_iri, BRANCH_SEGMENT) ||
           iri_lies_under(triple->subject.value, writer->dataset_iri, TAG_SEGMENT) ||
           slice_equal(triple->predicate.value, SLICE(DQ "branch")) ||
           slice_equal(triple->predicate.value, SLICE(DQ "tag"));
}

static void take_statements(const Writer *writer, DictionaryEdit *edit, const Triples *from,
                            Triples *to)
{
    for (size_t i = 0; i < from->count; i++) {
        LIST_PUSH(edit->arena, to, triple_to_stored(edit->arena, writer->profile, &from->items[i]));
        edit->alters_versions |= !is_about_name(writer, &from->items[i]);
    }
}

bool writer_edit_dictionary(Writer *writer, const Delta *delta, Error *error)
{
    if (!writer->dataset) {
        return FAIL(error, ERROR_NOT_FOUND, "\"%s\" has no version yet", writer->dataset_name.data);
    }
    Transaction *transaction = transaction_begin(writer, error);
    TRY(transaction);
    DictionaryEdit *edit = &transaction->edit;
    edit->alters_versions = !delta->removed.count && !delta->added.count;
    take_statements(writer, edit, &delta->removed, &edit->delta.removed);
    take_statements(writer, edit, &delta->added, &edit->delta.added);
    bool ok = transaction_journal(transaction, error) && transaction_publish(transaction, error);
    transaction_end(transaction);
    return ok;
}

static bool queue_triples(WriteBatch *batch, Slice graph, const Triples *triples, bool is_removal,
                          Error *error)
{
    if (!triples->count) {
        return true;
    }
    GraphEditor editor = graph_editor_start(batch, graph, is_removal, triples->count);
    bool ok = true;
    for (size_t i = 0; ok && i < triples->count; i++) {
        ok = graph_editor_add(&editor, &triples->items[i], error);
    }
    return graph_editor_finish(&editor, ok, error);
}

bool writer_edit_graphs(Writer *writer, const GraphDelta *deltas, size_t count, Error *error)
{
    Transaction *transaction = transaction_begin(writer, error);
    TRY(transaction);
    WriteBatch *batch = &transaction->batch;
    batch->keeps_together = true;
    bool ok = transaction_journal(transaction, error);
    for (size_t i = 0; ok && i < count; i++) {
        ok = queue_triples(batch, deltas[i].graph, &deltas[i].delta.removed, true, error) &&
             queue_triples(batch, deltas[i].graph, &deltas[i].delta.added, false, error);
    }
    ok = ok && transaction_publish_in_place(transaction, error);
    transaction_end(transaction);
    return ok;
}

bool writer_collect_garbage(Writer *writer, bool is_forced, Instant *due, Error *error)
{
    Transaction *transaction = transaction_begin(writer, error);
    bool ok = transaction && transaction_journal(transaction, error) &&
              garbage_collect(&transaction->batch, is_forced, due, error) &&
              transaction_publish_in_place(transaction, error);
    transaction_end(transaction);
    return ok;
}

bool writer_collect_all_garbage(Writer *writer, Error *error)
{
    Instant due;
    TRY(writer_collect_garbage(writer, false, &due, error));
    return !due || (garbage_wait(writer->task, &writer->options, due, error) &&
                    writer_collect_garbage(writer, true, &due, error));
}
