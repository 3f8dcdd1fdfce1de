/* What a transaction has begun, noted in the dictionary so that the next writer can recover from
 * it.
 *
 * A graph is noted before anything is written to it, and stands for its side records too. */
#pragma once

#include "archive/write/writer.h"
#include "base/set.h"
#include "rdf/vocabulary.h"

#define JOURNAL_DRAFT DQ "draft"
#define JOURNAL_MOVE_OF DQ "moveOf"
#define JOURNAL_MOVE_FROM DQ "moveFrom"
#define JOURNAL_STATE_MOVE DQ "stateMove"

/* Start with `Journal journal = {writer};`. */
typedef struct {
    const Writer *writer;
    Triples drafts;  /* Notes that the transaction's edit removes. */
    Triples scratch; /* Notes of graphs that are removed after that. */
    Set graphs;      /* All that the notes stand for. */
    size_t sent_drafts;
    size_t sent_scratch;
    Arena arena;
} Journal;

/* A graph that the transaction will register. */
void journal_add_draft(Journal *journal, Slice graph);

/* Names a graph that is needed only until then. */
Slice journal_add_scratch(Journal *journal);

/* The triples of `withdrawn` are about to be moved out of the parts of `base` that later versions
 * will share. */
void journal_add_move(Journal *journal, const Version *base, Slice withdrawn);

bool journal_covers(const Journal *journal, Slice graph);
bool journal_was_sent(const Journal *journal);

/* Appends an operation with the notes that are new, for the caller to send. False if none is. */
bool journal_write_news(Journal *journal, Buffer *update);

/* Forgets the notes, and leaves it empty. */
void journal_free(Journal *journal);

typedef struct {
    Slice base_iri;
    Slice withdrawn;
} JournalMove;

/* The notes that the store has. Start with {0}; the caller frees the arena. */
typedef struct {
    Slices drafts;
    JournalMove move;        /* In a dataset with one graph, */
    LIST(JournalMove) moves; /* and in one with named graphs. */
    bool has_retired;
    Arena arena;
} JournalNotes;

bool journal_read(const Journal *journal, JournalNotes *notes, Error *error);
