#include "archive/write/journal.h"

#include "archive/model/names.h"
#include "archive/model/side_record.h"
#include "store/sparql.h"

static Slice add_note(Journal *journal, Triples *notes, Slice predicate, Slice iri)
{
    Slice kept = arena_copy(&journal->arena, iri);
    LIST_PUSH(&journal->arena, notes,
              (Triple){.subject = term_iri(journal->writer->journal_iri),
                       .predicate = term_iri(predicate),
                       .object = term_iri(kept)});
    return kept;
}

static void add_graph(Journal *journal, Triples *notes, Slice graph)
{
    Arena *arena = &journal->arena;
    set_add(arena, &journal->graphs, add_note(journal, notes, SLICE(JOURNAL_DRAFT), graph));
    set_add(arena, &journal->graphs, side_graph(arena, journal->writer->dataset_iri, graph));
}

void journal_add_draft(Journal *journal, Slice graph)
{
    add_graph(journal, &journal->drafts, graph);
}

Slice journal_add_scratch(Journal *journal)
{
    Slice graph = graph_name_new(&journal->arena, journal->writer->dataset_iri, "scratch");
    add_graph(journal, &journal->scratch, graph);
    return graph;
}

void journal_add_move(Journal *journal, const Version *base, Slice withdrawn)
{
    if (writer_has_named_graphs(journal->writer)) {
        /* There may be a move for each graph, so one note holds both IRIs. */
        Term move = term_string(arena_format(&journal->arena, "%.*s %.*s", SLICE_ARGS(base->iri),
                                             SLICE_ARGS(withdrawn)));
        LIST_PUSH(&journal->arena, &journal->drafts,
                  (Triple){.subject = term_iri(journal->writer->journal_iri),
                           .predicate = term_iri(SLICE(JOURNAL_STATE_MOVE)),
                           .object = move});
        return;
    }
    add_note(journal, &journal->drafts, SLICE(JOURNAL_MOVE_OF), withdrawn);
    add_note(journal, &journal->drafts, SLICE(JOURNAL_MOVE_FROM), base->iri);
}

bool journal_covers(const Journal *journal, Slice graph)
{
    return set_contains(&journal->graphs, graph);
}

bool journal_was_sent(const Journal *journal)
{
    return journal->sent_drafts || journal->sent_scratch;
}

static void write_notes(Buffer *update, const Triples *notes, size_t *sent)
{
    for (; *sent < notes->count; ++*sent) {
        triple_write(update, &notes->items[*sent]);
    }
}

bool journal_write_news(Journal *journal, Buffer *update)
{
    if (journal->sent_drafts == journal->drafts.count &&
        journal->sent_scratch == journal->scratch.count) {
        return false;
    }
    sparql_append(update, "INSERT { GRAPH $ {\n", journal->writer->dictionary);
    write_notes(update, &journal->drafts, &journal->sent_drafts);
    write_notes(update, &journal->scratch, &journal->sent_scratch);
    sparql_append(update, "} } WHERE { ~ }", writer_guard(journal->writer));
    return true;
}

void journal_free(Journal *journal)
{
    arena_free(&journal->arena);
    *journal = (Journal){.writer = journal->writer};
}

static bool take_note(void *context, const Term *row, Error *error)
{
    (void)error;
    JournalNotes *notes = context;
    Slice value = arena_copy(&notes->arena, row[1].value);
    if (slice_equal(row[0].value, SLICE(JOURNAL_DRAFT))) {
        LIST_PUSH(&notes->arena, &notes->drafts, value);
    } else if (slice_equal(row[0].value, SLICE(JOURNAL_MOVE_OF))) {
        notes->move.withdrawn = value;
    } else if (slice_equal(row[0].value, SLICE(JOURNAL_MOVE_FROM))) {
        notes->move.base_iri = value;
    } else if (slice_equal(row[0].value, SLICE(JOURNAL_STATE_MOVE))) {
        Slice base_iri = slice_split(&value, ' ');
        LIST_PUSH(&notes->arena, &notes->moves, (JournalMove){base_iri, value});
    } else {
        notes->has_retired = true;
    }
    return true;
}

bool journal_read(const Journal *journal, JournalNotes *notes, Error *error)
{
    const Writer *writer = journal->writer;
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?p ?o { GRAPH $ { $ ?p ?o } }", writer->dictionary,
                  writer->journal_iri);
    return sparql_select(writer->store, writer->task, &query, 2, take_note, notes, error);
}
