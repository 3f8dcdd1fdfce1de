#include "archive/write/garbage.h"

#include "archive/model/names.h"
#include "archive/write/load.h"
#include "base/map.h"
#include "rdf/vocabulary.h"
#include "store/sparql.h"

/* A retired list is a graph: `LIST dq:graph G` for each graph, and a copy of each link. */
#define RETIRED DQ "retired"
#define LISTED DQ "graph"
#define DUE DQ "due"

bool garbage_add(Writer *writer, DictionaryEdit *entry, const Slices *graphs, const Triples *links,
                 Error *error)
{
    Slice list = graph_name_new(entry->arena, writer->dataset_iri, "retired");
    journal_add_draft(writer, list);
    dictionary_edit_add(entry, writer->journal.subject, RETIRED, term_iri(list));
    Map seen = {0};
    for (size_t i = 0; i < graphs->count; i++) {
        Triple triple = {term_iri(list), term_iri(SLICE(LISTED)), term_iri(graphs->items[i])};
        if (graphs->items[i].length && map_put(entry->arena, &seen, graphs->items[i], list.data)) {
            TRY(load_triple(writer, list, &triple, error));
        }
    }
    for (size_t i = 0; links && i < links->count; i++) {
        TRY(load_triple(writer, list, &links->items[i], error));
    }
    return true;
}

typedef struct {
    Slices first;
    Slices second;
    Arena arena;
} Columns;

static bool take_row(void *context, const Term *row, Error *error)
{
    (void)error;
    Columns *columns = context;
    LIST_PUSH(&columns->arena, &columns->first, arena_copy(&columns->arena, row[0].value));
    LIST_PUSH(&columns->arena, &columns->second, arena_copy(&columns->arena, row[1].value));
    return true;
}

static bool remove_list(Writer *writer, Slice list, Error *error)
{
    Columns listed = {0};
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?list ?graph { GRAPH $ { ?list <" LISTED "> ?graph } }", list);
    bool ok = sparql_select(writer->store, writer->task, &query, 2, take_row, &listed, error);
    sparql_append(queue_next(writer),
                  "DELETE { GRAPH $ { ?s ?p ?o } } WHERE { ~ GRAPH $ { ?s ?p ?o } }",
                  writer->dictionary, writer_guard(writer), list);
    for (size_t i = 0; ok && i < listed.second.count; i++) {
        writer_show_progress(writer, "removing graphs", i, listed.second.count);
        ok = queue_graph_removal(writer, listed.second.items[i], error);
    }
    arena_free(&listed.arena);
    TRY(ok && writer_flush(writer, error) && queue_graph_removal(writer, list, error));
    sparql_append(queue_next(writer),
                  "DELETE { GRAPH $ { $ <" RETIRED "> $ . $ <" DUE "> ?due } } "
                  "WHERE { ~ GRAPH $ { $ <" DUE "> ?due } }",
                  writer->dictionary, writer->journal.subject, list, list, writer_guard(writer),
                  writer->dictionary, list);
    return writer_flush(writer, error);
}

static bool sweep_lists(Writer *writer, Columns *lists, bool is_forced, Instant *next_due,
                        Error *error)
{
    for (size_t i = 0; i < lists->first.count; i++) {
        Slice list = lists->first.items[i];
        Instant due;
        if (!instant_parse(lists->second.items[i], &due, &due)) {
            due = clock_now() + writer->config->grace_time;
            sparql_append(queue_next(writer), "INSERT { GRAPH $ { $ <" DUE "> ^ } } WHERE { ~ }",
                          writer->dictionary, list, instant_format(&lists->arena, due),
                          writer_guard(writer));
            TRY(writer_flush(writer, error));
        }
        if (is_forced || due <= clock_now()) {
            TRY(remove_list(writer, list, error));
        } else if (due > *next_due) {
            *next_due = due;
        }
    }
    return true;
}

bool garbage_collect(Writer *writer, bool is_forced, Instant *next_due, Error *error)
{
    Columns lists = {0};
    Buffer query = sparql_new();
    sparql_append(&query,
                  "SELECT ?list ?due { GRAPH $ { $ <" RETIRED "> ?list "
                  "OPTIONAL { ?list <" DUE "> ?due } } }",
                  writer->dictionary, writer->journal.subject);
    *next_due = 0;
    bool ok = sparql_select(writer->store, writer->task, &query, 2, take_row, &lists, error) &&
              sweep_lists(writer, &lists, is_forced, next_due, error);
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

bool garbage_collect_all(Writer *writer, Error *error)
{
    Instant due;
    TRY(garbage_collect(writer, false, &due, error));
    return !due || (garbage_wait(writer->task, &writer->options, due, error) &&
                    garbage_collect(writer, true, &due, error));
}
