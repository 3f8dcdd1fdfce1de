#include "archive/commit/table_check.h"

#include "archive/read/look_up.h"
#include "archive/read/version_reader.h"
#include "base/log.h"
#include "base/set.h"
#include "rdf/held_term.h"
#include "rdf/tables/table.h"
#include "rdf/text.h"

enum {
    MOST_LOOK_UPS = 50000, /* Past this, the keys would take too much memory. */
    LONGEST_QUOTE = 200,
};

bool table_find_columns(const History *history, const Version *version, Triples *columns,
                        Error *error)
{
    QueryOptions options = history_query_options(history, version);
    Rows *rows = query_run(history->runtime,
                           SLICE("SELECT ?column { ?column <" TABLE_POSITION "> ?position }"),
                           &options, error);
    TRY(rows);
    const Term *row;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW &&
           history_check_memory(history, "the table's columns", error)) {
        LIST_PUSH(history->arena, columns, (Triple){.subject = term_copy(history->arena, row)});
    }
    rows_close(rows);
    return step == STEP_END;
}

/* What table_write() would refuse in a set of triples: the first fault of each kind. */
typedef struct {
    Arena *arena;
    Set columns;
    Set stems; /* What the IRIs of the columns start with. */
    HeldTerm subject;
    HeldTerm predicate;
    Slice damage;  /* A cell or a column is wrong. */
    Slice foreign; /* A triple is neither. */
} Faults;

static Slice stem_of(Slice iri)
{
    const char *slash = iri.length ? memrchr(iri.data, '/', iri.length) : NULL;
    return slice_take(iri, slash ? (size_t)(slash - iri.data) : 0);
}

static bool note_column(void *context, const Triple *triple, Error *error)
{
    Faults *faults = context;
    if (!triple->graph.kind && slice_equal(triple->predicate.value, SLICE(TABLE_POSITION))) {
        Slice iri = arena_copy(faults->arena, triple->subject.value);
        set_add(faults->arena, &faults->columns, iri);
        if (slice_ends_with(stem_of(iri), SLICE("/column"))) {
            set_add(faults->arena, &faults->stems, stem_of(iri));
        }
    }
    return arena_reserve(faults->arena, error);
}

static void note_fault(Faults *faults, Slice *first, const Triple *triple, const char *words)
{
    if (!first->length) {
        *first =
            arena_format(faults->arena, "<%.*s> on <%.*s> %s",
                         SLICE_ARGS(text_excerpt(triple->predicate.value, LONGEST_QUOTE)),
                         SLICE_ARGS(text_excerpt(triple->subject.value, LONGEST_QUOTE)), words);
    }
}

static bool note_triple(void *context, const Triple *triple, Error *error)
{
    (void)error;
    Faults *faults = context;
    if (triple->graph.kind) {
        return true; /* Only the default graph is watched as a table. */
    }
    Slice predicate = triple->predicate.value;
    bool is_cell = set_contains(&faults->columns, predicate);
    bool describes_column = set_contains(&faults->columns, triple->subject.value) &&
                            (slice_equal(predicate, SLICE(RDFS "label")) ||
                             slice_equal(predicate, SLICE(TABLE_POSITION)) ||
                             slice_equal(predicate, SLICE(TABLE_KEY_POSITION)));
    uint64_t position;
    if (!is_cell && !describes_column) {
        bool has_lost_column = set_contains(&faults->stems, stem_of(predicate));
        note_fault(faults, has_lost_column ? &faults->damage : &faults->foreign, triple,
                   has_lost_column ? "is a cell of a column that the table lacks" : "is no cell");
    } else if (term_equal(&triple->subject, &faults->subject.term) &&
               term_equal(&triple->predicate, &faults->predicate.term)) {
        note_fault(faults, &faults->damage, triple, "has two values");
    } else if (triple->object.kind == TERM_BLANK) {
        note_fault(faults, &faults->damage, triple, "is a blank node");
    } else if (slice_equal(predicate, SLICE(TABLE_POSITION)) &&
               !slice_to_unsigned(triple->object.value, &position)) {
        note_fault(faults, &faults->damage, triple, "is no whole number");
    }
    held_term_set(&faults->subject, &triple->subject);
    held_term_set(&faults->predicate, &triple->predicate);
    return true;
}

static bool find_faults(Faults *faults, TripleSet *lines, Error *error)
{
    bool ok = triple_set_each(lines, (TripleSink){note_column, faults}, error) &&
              triple_set_each(lines, (TripleSink){note_triple, faults}, error);
    held_term_free(&faults->subject);
    held_term_free(&faults->predicate);
    return ok;
}

static void warn_of_faults(const Faults *faults)
{
    Slice fault = faults->damage.length ? faults->damage : faults->foreign;
    if (fault.length) {
        log_line(LOG_LEVEL_WARNING, "this version cannot be exported as a table, as %s",
                 fault.data);
    }
}

bool table_check_whole(TripleSet *whole, Error *error)
{
    Arena arena = {0};
    Faults faults = {.arena = &arena};
    bool ok = find_faults(&faults, whole, error);
    if (faults.columns.members.count) {
        warn_of_faults(&faults);
    }
    arena_free(&arena);
    return ok;
}

static bool compare(Writer *writer, Arena *arena, TripleSet *before, const Content *delta,
                    bool is_merge, Error *error)
{
    Faults old = {.arena = arena};
    Faults new = {.arena = arena};
    TripleSet *after = triple_set_new_whole(writer->config);
    bool ok = triple_set_apply(before, delta->removed, delta->added, after, error) &&
              find_faults(&new, after, error);
    triple_set_free(after);
    TRY(ok && (!new.damage.length || find_faults(&old, before, error)));
    /* A table that is damaged already must stay open to the edits that mend it. */
    if (is_merge && new.damage.length && !old.damage.length) {
        return FAIL(error, ERROR_CONFLICT,
                    "the result would be no table, as %s, so nothing was written; give a cell one "
                    "value, and add or remove a column together with its cells, or commit the "
                    "whole table as a file",
                    new.damage.data);
    }
    warn_of_faults(&new);
    return true;
}

static bool note_position(void *is_found, const Triple *triple, Error *error)
{
    (void)error;
    *(bool *)is_found |= slice_equal(triple->predicate.value, SLICE(TABLE_POSITION));
    return true;
}

typedef struct {
    Arena *arena;
    Triples triples;
} Keys;

static bool add_key(void *context, const Triple *triple, Error *error)
{
    Keys *keys = context;
    Triple key = {.subject = triple->subject, .predicate = triple->predicate};
    LIST_PUSH(keys->arena, &keys->triples, triple_copy(keys->arena, &key));
    return arena_reserve(keys->arena, error);
}

static bool check_delta(Writer *writer, Arena *arena, const Version *head, const Content *delta,
                        bool is_merge, Error *error)
{
    bool removes_position = false;
    TRY(triple_set_each(delta->removed, (TripleSink){note_position, &removes_position}, error));
    if (!removes_position && !triple_set_count(delta->added)) {
        return true;
    }
    History history = history_of_writer(arena, writer);
    Keys keys = {.arena = arena};
    TRY(table_find_columns(&history, head, &keys.triples, error));
    if (!keys.triples.count) {
        return true;
    }
    if (removes_position || triple_set_count(delta->added) > MOST_LOOK_UPS) {
        TripleSet *whole = writer_borrow_triples(writer, head, error);
        return whole && compare(writer, arena, whole, delta, is_merge, error);
    }
    TRY(triple_set_each(delta->added, (TripleSink){add_key, &keys}, error));
    VersionReader reader = writer_reader(writer);
    TripleSet *found = reader_look_up(&reader, head, &keys.triples, error);
    bool ok = found && compare(writer, arena, found, delta, is_merge, error);
    triple_set_free(found);
    return ok;
}

bool table_check_delta(Writer *writer, const Version *head, const Content *delta, bool is_merge,
                       Error *error)
{
    Arena arena = {0};
    bool ok = !head || check_delta(writer, &arena, head, delta, is_merge, error);
    arena_free(&arena);
    return ok;
}
