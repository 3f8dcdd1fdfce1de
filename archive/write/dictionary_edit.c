#include "archive/write/dictionary_edit.h"

#include "archive/model/names.h"
#include "catalog/dictionary.h"
#include "catalog/encoding.h"
#include "store/sparql.h"

enum {
    MOST_SPELLED_OUT = 150
};

static Triple statement(Slice subject, const char *predicate, Term object)
{
    return (Triple){
        .subject = term_iri(subject), .predicate = term_iri(slice_of(predicate)), .object = object};
}

void dictionary_edit_add(DictionaryEdit *edit, Slice subject, const char *predicate, Term object)
{
    LIST_PUSH(edit->arena, &edit->delta.added, statement(subject, predicate, object));
}

void dictionary_edit_remove(DictionaryEdit *edit, Slice subject, const char *predicate, Term object)
{
    LIST_PUSH(edit->arena, &edit->delta.removed, statement(subject, predicate, object));
}

static void replace_stamp(const Writer *writer, DictionaryEdit *edit, const char *predicate,
                          Slice old, Slice new)
{
    if (old.length) {
        dictionary_edit_remove(edit, writer->dataset_iri, predicate, term_string(old));
    }
    dictionary_edit_add(edit, writer->dataset_iri, predicate, term_string(new));
}

/* The three clauses of the operation. Each branch of its WHERE clause binds variables of its own,
 * and a template's triple counts only for the solutions that bind it. */
typedef struct {
    Buffer deletion;
    Buffer insertion;
    Buffer branches;
} Clauses;

static Buffer *start_branch(Clauses *operation)
{
    buffer_append_text(&operation->branches, operation->branches.length ? "UNION " : "");
    return &operation->branches;
}

static void write_wildcard(const Writer *writer, Clauses *operation, Triple triple, Slice name)
{
    triple.object = term_variable(name);
    triple_write(&operation->deletion, &triple);
    sparql_append(start_branch(operation), "{ ~ GRAPH $ { ", writer_guard(writer),
                  writer->dictionary);
    triple_write(&operation->branches, &triple);
    buffer_append_text(&operation->branches, "} }\n");
}

/* Spells the triples out, or loads them and has the operation read them. */
static bool write_triples(WriteBatch *batch, DictionaryEdit *edit, Clauses *operation,
                          bool is_addition, Error *error)
{
    const Triples *triples = is_addition ? &edit->delta.added : &edit->delta.removed;
    Buffer *block = is_addition ? &operation->insertion : &operation->deletion;
    Slice stage = {0};
    if (edit->delta.added.count + edit->delta.removed.count > MOST_SPELLED_OUT) {
        Slice pattern = is_addition ? SLICE("?a ?b ?c .\n") : SLICE("?s ?p ?o .\n");
        stage = journal_add_scratch(&batch->journal);
        buffer_append(block, pattern);
        sparql_append(start_branch(operation), "{ ~ GRAPH $ { ~} }\n", writer_guard(batch->writer),
                      stage, pattern);
    }
    for (size_t i = 0; i < triples->count; i++) {
        const Triple *triple = &triples->items[i];
        if (triple->object.kind == TERM_NONE) {
            write_wildcard(batch->writer, operation, *triple,
                           arena_format(edit->arena, "old%zu", i));
        } else if (stage.length) {
            TRY(batch_load(batch, stage, triple, error));
        } else {
            triple_write(block, triple);
        }
    }
    return true;
}

static void write_ending(const Writer *writer, DictionaryEdit *edit, Clauses *operation)
{
    Slice under = arena_format(edit->arena, "%s/", writer->dataset_iri.data);
    Slice bookkeeping = arena_format(edit->arena, "%swriter/", under.data);
    Slice retired = arena_format(edit->arena, "%sretired/", under.data);
    buffer_append_text(&operation->deletion, "?x ?y ?z .\n");
    sparql_append(start_branch(operation),
                  "{ ~ GRAPH $ { ?x ?y ?z } FILTER((STR(?x) = ^ || STRSTARTS(STR(?x), ^)) && "
                  "!STRSTARTS(STR(?x), ^) && !STRSTARTS(STR(?x), ^)) }\n",
                  writer_guard(writer), writer->dictionary, writer->dataset_iri, under, bookkeeping,
                  retired);
}

static bool queue_operation(WriteBatch *batch, DictionaryEdit *edit, Clauses *operation,
                            Error *error)
{
    Writer *writer = batch->writer;
    TRY(write_triples(batch, edit, operation, false, error) &&
        write_triples(batch, edit, operation, true, error));
    /* The request must be short, unless the store keeps other writers out while it runs. */
    TRY(writer->profile->has_slow_transactions || batch_flush(batch, error));
    if (edit->ends_dataset) {
        write_ending(writer, edit, operation);
    }
    sparql_append(start_branch(operation), "{ ~ }", writer_guard(writer));
    Buffer *update = batch_next(batch);
    if (operation->deletion.length) {
        sparql_append(update, "DELETE { GRAPH $ {\n~} }\n", writer->dictionary,
                      buffer_slice(&operation->deletion));
    }
    sparql_append(update, "INSERT { GRAPH $ {\n~}\n", writer->dictionary,
                  buffer_slice(&operation->insertion));
    sparql_append(update, "} WHERE { ~ }", buffer_slice(&operation->branches));
    return true;
}

/* Adds dq:encoding, if the writer knows better than the dictionary does. */
static void record_encoding(const Writer *writer, DictionaryEdit *edit)
{
    const StoreProfile *recorded = writer->dataset ? encoding_recorded(writer->dataset) : NULL;
    const StoreProfile *encoding = writer->dataset ? writer->encoding : writer->profile;
    if (!encoding || encoding == recorded || edit->ends_dataset) {
        return;
    }
    if (recorded) {
        dictionary_edit_remove(edit, writer->dataset_iri, ENCODING,
                               term_string(slice_of(recorded->name)));
    }
    dictionary_edit_add(edit, writer->dataset_iri, ENCODING, term_string(slice_of(encoding->name)));
    edit->alters_versions = true; /* Readers look for a new property only in a new epoch. */
}

bool dictionary_edit_queue(DictionaryEdit *edit, WriteBatch *batch, Error *error)
{
    const Writer *writer = batch->writer;
    const Dataset *dataset = writer->dataset;
    edit->revision = token_new(edit->arena);
    record_encoding(writer, edit);
    if (!edit->ends_dataset) {
        replace_stamp(writer, edit, DQ "revision", dataset ? dataset->revision : SLICE(""),
                      edit->revision);
    }
    if (!dataset || edit->alters_versions) {
        replace_stamp(writer, edit, DQ "epoch", dataset ? dataset->epoch : SLICE(""),
                      edit->revision);
    }
    LIST_APPEND(edit->arena, &edit->delta.removed, &batch->journal.drafts);
    Clauses operation = {sparql_new(), sparql_new(), sparql_new()};
    bool ok = queue_operation(batch, edit, &operation, error);
    buffer_free(&operation.deletion);
    buffer_free(&operation.insertion);
    buffer_free(&operation.branches);
    return ok;
}

bool dictionary_edit_is_made(const DictionaryEdit *edit, const Dataset *dataset)
{
    return edit->ends_dataset ? !dataset
                              : dataset && slice_equal(dataset->revision, edit->revision);
}
