#include "archive/write/garbage.h"

#include "archive/model/names.h"
#include "base/map.h"
#include "rdf/vocabulary.h"
#include "store/sparql.h"

/* A retired list is a graph: `LIST dq:graph G` for each graph, and a copy of each link. */
#define RETIRED DQ "retired"
#define LISTED DQ "graph"
#define DUE DQ "due"

bool garbage_add(WriteBatch *batch, DictionaryEdit *edit, const Slices *graphs,
                 const Triples *links, Error *error)
{
    Slice list = graph_name_new(edit->arena, batch->writer->dataset_iri, "retired");
    journal_add_draft(&batch->journal, list);
    dictionary_edit_add(edit, batch->writer->journal_iri, RETIRED, term_iri(list));
    Map seen = {0};
    for (size_t i = 0; i < graphs->count; i++) {
        Triple triple = {.subject = term_iri(list),
                         .predicate = term_iri(SLICE(LISTED)),
                         .object = term_iri(graphs->items[i])};
        if (graphs->items[i].length && map_put(edit->arena, &seen, graphs->items[i], list.data)) {
            TRY(batch_load(batch, list, &triple, error));
        }
    }
    for (size_t i = 0; links && i < links->count; i++) {
        TRY(batch_load(batch, list, &links->items[i], error));
    }
    return true;
}

typedef struct {
    Slices first;
    Slices second;
    Arena arena;
} TwoColumns;

static bool take_row(void *context, const Term *row, Error *error)
{
    (void)error;
    TwoColumns *columns = context;
    LIST_PUSH(&columns->arena, &columns->first, arena_copy(&columns->arena, row[0].value));
    LIST_PUSH(&columns->arena, &columns->second, arena_copy(&columns->arena, row[1].value));
    return true;
}

static bool remove_list(WriteBatch *batch, Slice list, Error *error)
{
    Writer *writer = batch->writer;
    TwoColumns listed = {0};
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?list ?graph { GRAPH $ { ?list <" LISTED "> ?graph } }", list);
    bool ok = sparql_select(writer->store, writer->task, &query, 2, take_row, &listed, error);
    sparql_append(batch_next(batch),
                  "DELETE { GRAPH $ { ?s ?p ?o } } WHERE { ~ GRAPH $ { ?s ?p ?o } }",
                  writer->dictionary, writer_guard(writer), list);
    for (size_t i = 0; ok && i < listed.second.count; i++) {
        writer_show_progress(writer, "removing graphs", i, listed.second.count);
        ok = batch_remove_graph(batch, listed.second.items[i], error);
    }
    arena_free(&listed.arena);
    TRY(ok && batch_flush(batch, error) && batch_remove_graph(batch, list, error));
    sparql_append(batch_next(batch),
                  "DELETE { GRAPH $ { $ <" RETIRED "> $ . $ <" DUE "> ?due } } "
                  "WHERE { ~ GRAPH $ { $ <" DUE "> ?due } }",
                  writer->dictionary, writer->journal_iri, list, list, writer_guard(writer),
                  writer->dictionary, list);
    return batch_flush(batch, error);
}

static bool sweep_lists(WriteBatch *batch, TwoColumns *lists, bool is_forced, Instant *next_due,
                        Error *error)
{
    Writer *writer = batch->writer;
    for (size_t i = 0; i < lists->first.count; i++) {
        Slice list = lists->first.items[i];
        Instant due;
        if (!instant_parse(lists->second.items[i], &due, &due)) {
            due = clock_now() + writer->config->grace_time;
            sparql_append(batch_next(batch), "INSERT { GRAPH $ { $ <" DUE "> ^ } } WHERE { ~ }",
                          writer->dictionary, list, instant_format(&lists->arena, due),
                          writer_guard(writer));
            TRY(batch_flush(batch, error));
        }
        if (is_forced || due <= clock_now()) {
            TRY(remove_list(batch, list, error));
        } else if (due > *next_due) {
            *next_due = due;
        }
    }
    return true;
}

bool garbage_collect(WriteBatch *batch, bool is_forced, Instant *next_due, Error *error)
{
    Writer *writer = batch->writer;
    TwoColumns lists = {0};
    Buffer query = sparql_new();
    sparql_append(&query,
                  "SELECT ?list ?due { GRAPH $ { $ <" RETIRED "> ?list "
                  "OPTIONAL { ?list <" DUE "> ?due } } }",
                  writer->dictionary, writer->journal_iri);
    *next_due = 0;
    bool ok = sparql_select(writer->store, writer->task, &query, 2, take_row, &lists, error) &&
              sweep_lists(batch, &lists, is_forced, next_due, error);
    arena_free(&lists.arena);
    return ok;
}

bool garbage_wait(Task *task, const WriterOptions *options, Instant due, Error *error)
{
    Instant start = clock_now();
    for (Instant now = start; now < due; now = clock_now()) {
        if (options->show_progress) {
            options->show_progress("waiting for readers", (uint64_t)(now - start) / 1000,
                                   (uint64_t)(due - start) / 1000 + 1);
        }
        TRY(task_sleep(task, due - now < 1000 ? due - now : 1000, error));
    }
    return true;
}
