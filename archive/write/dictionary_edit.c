#include "archive/write/dictionary_edit.h"

#include "archive/model/names.h"
#include "archive/write/encoding.h"
#include "archive/write/load.h"
#include "base/log.h"
#include "store/receipt.h"
#include "store/sparql.h"

enum {
    MOST_SPELLED_OUT = 150
};

static Triple statement(Slice subject, const char *predicate, Term object)
{
    return (Triple){term_iri(subject), term_iri(slice_of(predicate)), object};
}

void dictionary_edit_add(DictionaryEdit *entry, Slice subject, const char *predicate, Term object)
{
    LIST_PUSH(entry->arena, &entry->added, statement(subject, predicate, object));
}

void dictionary_edit_remove(DictionaryEdit *entry, Slice subject, const char *predicate,
                            Term object)
{
    LIST_PUSH(entry->arena, &entry->removed, statement(subject, predicate, object));
}

static void replace_stamp(const Writer *writer, DictionaryEdit *entry, const char *predicate,
                          Slice old, Slice new)
{
    if (old.length) {
        dictionary_edit_remove(entry, writer->dataset_iri, predicate, term_string(old));
    }
    dictionary_edit_add(entry, writer->dataset_iri, predicate, term_string(new));
}

/* The three parts of the operation. Each branch of its WHERE clause binds variables of its own, and
 * a template's triple counts only for the solutions that bind it. */
typedef struct {
    Buffer deletion;
    Buffer insertion;
    Buffer branches;
} Operation;

static Buffer *start_branch(Operation *operation)
{
    buffer_append_text(&operation->branches, operation->branches.length ? "UNION " : "");
    return &operation->branches;
}

static void write_wildcard(const Writer *writer, Operation *operation, Triple triple, Slice name)
{
    triple.object = term_variable(name);
    triple_write(&operation->deletion, &triple);
    sparql_append(start_branch(operation), "{ ~ GRAPH $ { ", writer_guard(writer),
                  writer->dictionary);
    triple_write(&operation->branches, &triple);
    buffer_append_text(&operation->branches, "} }\n");
}

/* Spells the triples out, or loads them and has the operation read them. */
static bool write_triples(Writer *writer, DictionaryEdit *entry, Operation *operation,
                          bool is_addition, Error *error)
{
    const Triples *triples = is_addition ? &entry->added : &entry->removed;
    Buffer *template = is_addition ? &operation->insertion : &operation->deletion;
    Slice stage = {0};
    if (entry->added.count + entry->removed.count > MOST_SPELLED_OUT) {
        Slice pattern = is_addition ? SLICE("?a ?b ?c .\n") : SLICE("?s ?p ?o .\n");
        stage = journal_add_scratch(writer);
        buffer_append(template, pattern);
        sparql_append(start_branch(operation), "{ ~ GRAPH $ { ~} }\n", writer_guard(writer), stage,
                      pattern);
    }
    for (size_t i = 0; i < triples->count; i++) {
        const Triple *triple = &triples->items[i];
        if (triple->object.kind == TERM_NONE) {
            write_wildcard(writer, operation, *triple, arena_format(entry->arena, "old%zu", i));
        } else if (stage.length) {
            TRY(load_triple(writer, stage, triple, error));
        } else {
            triple_write(template, triple);
        }
    }
    return true;
}

static void write_ending(const Writer *writer, DictionaryEdit *entry, Operation *operation)
{
    Slice under = arena_format(entry->arena, "%s/", writer->dataset_iri.data);
    Slice bookkeeping = arena_format(entry->arena, "%swriter/", under.data);
    Slice retired = arena_format(entry->arena, "%sretired/", under.data);
    buffer_append_text(&operation->deletion, "?x ?y ?z .\n");
    sparql_append(start_branch(operation),
                  "{ ~ GRAPH $ { ?x ?y ?z } FILTER((STR(?x) = ^ || STRSTARTS(STR(?x), ^)) && "
                  "!STRSTARTS(STR(?x), ^) && !STRSTARTS(STR(?x), ^)) }\n",
                  writer_guard(writer), writer->dictionary, writer->dataset_iri, under, bookkeeping,
                  retired);
}

static bool queue_operation(Writer *writer, DictionaryEdit *entry, Operation *operation,
                            Error *error)
{
    TRY(write_triples(writer, entry, operation, false, error) &&
        write_triples(writer, entry, operation, true, error));
    /* The request must be short, unless the store keeps other writers out while it runs. */
    TRY(writer->profile->has_slow_transactions || writer_flush(writer, error));
    if (entry->ends_dataset) {
        write_ending(writer, entry, operation);
    }
    sparql_append(start_branch(operation), "{ ~ }", writer_guard(writer));
    Buffer *update = queue_next(writer);
    if (operation->deletion.length) {
        sparql_append(update, "DELETE { GRAPH $ {\n~} }\n", writer->dictionary,
                      buffer_slice(&operation->deletion));
    }
    sparql_append(update, "INSERT { GRAPH $ {\n~}\n", writer->dictionary,
                  buffer_slice(&operation->insertion));
    sparql_append(update, "} WHERE { ~ }", buffer_slice(&operation->branches));
    return true;
}

static bool has_landed(const Writer *writer, const DictionaryEdit *entry, Slice revision)
{
    return entry->ends_dataset
               ? !writer->dataset
               : writer->dataset && slice_equal(writer->dataset->revision, revision);
}

/* A write whose answer was lost may have happened all the same, and one that was answered may not
 * have. The new revision serves as its receipt. */
static bool send_operation(Writer *writer, const DictionaryEdit *entry, Slice revision,
                           Error *error)
{
    Error later = {0};
    Buffer update = sparql_new();
    TRY(writer_take_queue(writer, &update, error));
    writer->journal.is_in_doubt = true;
    bool is_answered = sparql_update(writer->store, writer->task, &update, error);
    if (!writer_refresh(writer, &later)) {
        if (is_answered) {
            *error = later;
        }
        error_prefix(error, "the change to \"%s\" may have been made", writer->dataset_name.data);
        return false;
    }
    if (has_landed(writer, entry, revision)) {
        return true;
    }
    writer->journal.is_in_doubt = !is_answered;
    return is_answered && writer_confirm(writer, error) &&
           store_fail_unapplied(writer->store, error);
}

bool entry_write(Writer *writer, DictionaryEdit *entry, Error *error)
{
    const Dataset *dataset = writer->dataset;
    Slice revision = token_new(entry->arena);
    writer_record_encoding(writer, entry);
    if (!entry->ends_dataset) {
        replace_stamp(writer, entry, DQ "revision", dataset ? dataset->revision : SLICE(""),
                      revision);
    }
    if (!dataset || entry->alters_versions) {
        replace_stamp(writer, entry, DQ "epoch", dataset ? dataset->epoch : SLICE(""), revision);
    }
    for (size_t i = 0; i < writer->journal.drafts.count; i++) {
        LIST_PUSH(entry->arena, &entry->removed, writer->journal.drafts.items[i]);
    }
    Operation operation = {sparql_new(), sparql_new(), sparql_new()};
    bool ok = queue_operation(writer, entry, &operation, error) &&
              send_operation(writer, entry, revision, error);
    buffer_free(&operation.deletion);
    buffer_free(&operation.insertion);
    buffer_free(&operation.branches);

    Error ignored = {0};
    if (ok && !journal_finish(writer, &ignored)) {
        writer_abandon(writer);
        log_line(LOG_LEVEL_DEBUG, "scratch graphs are left to the next writer: %s",
                 ignored.message);
    }
    return ok;
}
