#include "archive/write/journal.h"

#include "archive/layout/packed_tree.h"
#include "archive/model/names.h"
#include "archive/model/side_record.h"
#include "archive/write/batch.h"
#include "archive/write/garbage.h"
#include "base/log.h"
#include "base/map.h"
#include "base/memory.h"
#include "catalog/dictionary.h"
#include "store/sparql.h"

#define DRAFT DQ "draft"
#define MOVE_OF DQ "moveOf"
#define MOVE_FROM DQ "moveFrom"

enum {
    /* A store may still be running a dead writer's last request, having checked its guard. */
    TIME_TO_SETTLE = 500,
    /* Removing this many graphs counts as much as the largest update that the store takes. */
    REMOVALS_PER_UPDATE = 128,
};

static void add_note(Journal *journal, Triples *notes, Slice predicate, Slice iri)
{
    LIST_PUSH(&journal->arena, notes,
              (Triple){term_iri(journal->subject), term_iri(predicate),
                       term_iri(arena_copy(&journal->arena, iri))});
}

void journal_add_draft(Writer *writer, Slice graph)
{
    add_note(&writer->journal, &writer->journal.drafts, SLICE(DRAFT), graph);
}

Slice journal_add_scratch(Writer *writer)
{
    Journal *journal = &writer->journal;
    Slice graph = graph_name_new(&journal->arena, writer->dataset_iri, "scratch");
    add_note(journal, &journal->scratch, SLICE(DRAFT), graph);
    return graph;
}

void journal_add_move(Writer *writer, const Version *base, Slice withdrawn)
{
    add_note(&writer->journal, &writer->journal.drafts, SLICE(MOVE_OF), withdrawn);
    add_note(&writer->journal, &writer->journal.drafts, SLICE(MOVE_FROM), base->iri);
}

static void write_notes(Buffer *update, const Triples *notes, size_t first)
{
    for (size_t i = first; i < notes->count; i++) {
        triple_write(update, &notes->items[i]);
    }
}

bool journal_write_news(Writer *writer, Buffer *update)
{
    Journal *journal = &writer->journal;
    if (journal->sent_drafts == journal->drafts.count &&
        journal->sent_scratch == journal->scratch.count) {
        return false;
    }
    sparql_append(update, "INSERT { GRAPH $ {\n", writer->dictionary);
    write_notes(update, &journal->drafts, journal->sent_drafts);
    write_notes(update, &journal->scratch, journal->sent_scratch);
    sparql_append(update, "} } WHERE { ~ }", writer_guard(writer));
    journal->sent_drafts = journal->drafts.count;
    journal->sent_scratch = journal->scratch.count;
    return true;
}

bool journal_flush(Writer *writer, Error *error)
{
    Buffer update = sparql_new();
    return !journal_write_news(writer, &update) ||
           lease_send_update(writer->lease, writer->task, &update, error);
}

static void forget_notes(Journal *journal)
{
    arena_free(&journal->arena);
    *journal = (Journal){.subject = journal->subject};
}

bool queue_graph_removal(Writer *writer, Slice graph, Error *error)
{
    if (iri_lies_under(graph, writer->dataset_iri, CHANGES_SEGMENT)) {
        /* This name may be used again, so only the holder of the lease may empty it. */
        sparql_append(queue_next(writer),
                      "DELETE { GRAPH $ { ?s ?p ?o } } WHERE { ~ GRAPH $ { ?s ?p ?o } }", graph,
                      writer_guard(writer), graph);
    } else if (iri_lies_under(graph, writer->dataset_iri, "/")) {
        Arena arena = {0};
        sparql_append(queue_next(writer), "DROP SILENT GRAPH $ ; DROP SILENT GRAPH $", graph,
                      side_graph(&arena, writer->dataset_iri, graph));
        arena_free(&arena);
    }
    return queue_end(writer, writer->profile->update_triples / REMOVALS_PER_UPDATE, error);
}

static bool queue_note_removal(Writer *writer, Slice predicate, Error *error)
{
    sparql_append(queue_next(writer),
                  "DELETE { GRAPH $ { $ $ ?o } } WHERE { ~ GRAPH $ { $ $ ?o } }",
                  writer->dictionary, writer->journal.subject, predicate, writer_guard(writer),
                  writer->dictionary, writer->journal.subject, predicate);
    return queue_end(writer, 0, error);
}

bool journal_finish(Writer *writer, Error *error)
{
    const Triples *scratch = &writer->journal.scratch;
    bool ok = true;
    for (size_t i = 0; ok && i < scratch->count; i++) {
        ok = queue_graph_removal(writer, scratch->items[i].object.value, error);
    }
    ok = ok && (!scratch->count ||
                (queue_note_removal(writer, SLICE(DRAFT), error) && writer_flush(writer, error)));
    forget_notes(&writer->journal);
    return ok;
}

void version_list_graphs(Arena *arena, const Dataset *dataset, const Version *version,
                         Slices *graphs)
{
    if (version_is_foreign(dataset, version)) {
        return;
    }
    for (size_t i = 0; i < version->parts.count; i++) {
        LIST_PUSH(arena, graphs, version->parts.items[i]);
    }
    if (version->record_set.length) {
        LIST_PUSH(arena, graphs, version->record_set);
    }
}

Slices dataset_list_graphs(Arena *arena, const Dataset *dataset)
{
    Slices graphs = {0};
    for (size_t i = 0; i < dataset->versions.count; i++) {
        version_list_graphs(arena, dataset, dataset->versions.items[i], &graphs);
        LIST_PUSH(arena, &graphs, dataset->versions.items[i]->materialized);
    }
    for (size_t i = 0; i < dataset->change_sets.count; i++) {
        LIST_PUSH(arena, &graphs, dataset->change_sets.items[i]->iri);
        LIST_PUSH(arena, &graphs, dataset->change_sets.items[i]->added);
        LIST_PUSH(arena, &graphs, dataset->change_sets.items[i]->removed);
    }
    for (size_t i = 0; i < dataset->properties.count; i++) {
        if (slice_equal(dataset->properties.items[i].predicate, SLICE(DQ "owns"))) {
            LIST_PUSH(arena, &graphs, dataset->properties.items[i].object.value);
        }
    }
    return graphs;
}

typedef struct {
    Slices drafts;
    Slice move_of;
    Slice move_from;
    bool has_retired;
    Arena arena;
} Notes;

static bool take_note(void *context, const Term *row, Error *error)
{
    (void)error;
    Notes *notes = context;
    Slice value = arena_copy(&notes->arena, row[1].value);
    if (slice_equal(row[0].value, SLICE(DRAFT))) {
        LIST_PUSH(&notes->arena, &notes->drafts, value);
    } else if (slice_equal(row[0].value, SLICE(MOVE_OF))) {
        notes->move_of = value;
    } else if (slice_equal(row[0].value, SLICE(MOVE_FROM))) {
        notes->move_from = value;
    } else {
        notes->has_retired = true;
    }
    return true;
}

static bool finish_move(Writer *writer, const Notes *notes, Error *error)
{
    const Version *base = writer->dataset && notes->move_of.length
                              ? dataset_lookup_version(writer->dataset, notes->move_from)
                              : NULL;
    TRY(!base ||
        packed_finish_move(writer, &writer->dataset->versions, base, notes->move_of, error));
    return queue_note_removal(writer, SLICE(MOVE_OF), error) &&
           queue_note_removal(writer, SLICE(MOVE_FROM), error) && writer_flush(writer, error);
}

static bool remove_drafts(Writer *writer, Notes *notes, Error *error)
{
    Map registered = {0};
    Slices graphs =
        writer->dataset ? dataset_list_graphs(&notes->arena, writer->dataset) : (Slices){0};
    for (size_t i = 0; i < graphs.count; i++) {
        map_put(&notes->arena, &registered, graphs.items[i], writer);
    }
    for (size_t i = 0; i < notes->drafts.count; i++) {
        Slice graph = notes->drafts.items[i];
        TRY(map_contains(&registered, graph) || queue_graph_removal(writer, graph, error));
    }
    return queue_note_removal(writer, SLICE(DRAFT), error) && writer_flush(writer, error);
}

static bool act_on_notes(Writer *writer, Notes *notes, Error *error)
{
    if (notes->drafts.count || notes->move_of.length) {
        /* The drafts hold the list of what to move, so they go only once the move is certain. */
        TRY(task_sleep(writer->task, TIME_TO_SETTLE, error) && writer_refresh(writer, error) &&
            finish_move(writer, notes, error) && remove_drafts(writer, notes, error));
    }
    Instant next_due;
    writer->found_retired = notes->has_retired;
    return !notes->has_retired || garbage_collect(writer, false, &next_due, error);
}

bool journal_recover(Writer *writer, Error *error)
{
    writer_abandon(writer);
    forget_notes(&writer->journal);
    Notes notes = {0};
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?p ?o { GRAPH $ { $ ?p ?o } }", writer->dictionary,
                  writer->journal.subject);
    bool ok = sparql_select(writer->store, writer->task, &query, 2, take_note, &notes, error) &&
              act_on_notes(writer, &notes, error);
    arena_free(&notes.arena);
    /* Nothing may be built on a move that is half done. */
    writer->journal.is_in_doubt = !ok;
    return ok;
}

void journal_roll_back(Writer *writer)
{
    Journal *journal = &writer->journal;
    Error error = {0};
    writer_abandon(writer);
    if (journal->is_in_doubt) {
        return;
    }
    if (!journal->sent_drafts && !journal->sent_scratch) {
        forget_notes(journal);
    } else if (!journal_recover(writer, &error)) {
        log_line(LOG_LEVEL_DEBUG, "clearing up is left to the next writer: %s", error.message);
    }
}
