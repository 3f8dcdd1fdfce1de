/* Checking the triples of a version of one graph, or of a graph's state. The digest vouches for the
 * exact triples. Everything that a query reads is then compared with what those should have been
 * stored as. */
#include "archive/maintenance/audit.h"

#include "archive/layout/reified.h"
#include "archive/model/side_record.h"
#include "archive/write/load.h"
#include "base/memory.h"
#include "base/sorter.h"
#include "catalog/move_token.h"
#include "rdf/vocabulary.h"
#include "store/profiles/encoding.h"
#include "store/sparql.h"

enum {
    ATTEMPTS = 3,
    PAUSE_BETWEEN_ATTEMPTS = 200,
};

/* What one reading of a version's graphs found. */
typedef struct {
    Audit *audit;
    bool is_foreign;
    TripleSet *held;    /* The triples that queries see. */
    TripleSet *records; /* What a record set with just those would hold. */
    Sorter *placed;     /* Each of them, a line feed, and its part. */
    VersionFlags flags;
    Slice stray; /* The first line that is out of place among side records. */
    Buffer line;
    Arena scratch;
} Contents;

static Slice spell(Contents *contents, const Triple *triple)
{
    buffer_clear(&contents->line);
    line_write(&contents->line, triple);
    contents->line.length = line_key(buffer_slice(&contents->line)).length;
    return buffer_slice(&contents->line);
}

/* A commit finds a side record by its subject and predicate, which its text may not repeat. */
static bool note_side_record(Contents *contents, const Triple *record, Error *error)
{
    Audit *audit = contents->audit;
    Triple exact = {0};
    TRY(triple_from_stored(&contents->scratch, record, &exact, error));
    Triple stored = triple_to_stored(&contents->scratch, audit->encoding, &exact);
    bool is_whole_triple = !slice_starts_with(record->object.value, SLICE("\""));
    bool is_in_place = triple_is_side_record(record) &&
                       (!is_whole_triple || (term_equal(&stored.subject, &record->subject) &&
                                             term_equal(&stored.predicate, &record->predicate)));
    if (!is_in_place && !contents->stray.length) {
        contents->stray = arena_copy(audit->arena, spell(contents, record));
    }
    return true;
}

static bool note_records(Contents *contents, const Triple *stored, Error *error)
{
    Triple statements[TRIPLES_PER_RECORD + TRIPLES_PER_ATTRIBUTE];
    reified_describe(&contents->scratch, contents->audit->reader.dataset->iri, stored,
                     &stored->object, statements);
    for (size_t i = 0; i < COUNT_OF(statements); i++) {
        TRY(triple_set_add(contents->records, &statements[i], error));
    }
    return true;
}

static bool note_stored(void *context, const StoredTriple *found, Error *error)
{
    Contents *contents = context;
    const Version *version = contents->audit->version;
    arena_reset(&contents->scratch);
    if (found->is_in_side_graph) {
        return note_side_record(contents, &found->triple, error);
    }
    Triple whole = triple_with_digits(found->triple, found->digits);
    Slice line = spell(contents, &whole);
    if (!contents->is_foreign) {
        version_flags_note(&contents->flags, &whole);
        TRY(triple_set_add_line(contents->held, line, error) &&
            (!version->record_set.length || note_records(contents, &found->triple, error)));
    }
    buffer_format(&contents->line, "\n%zu", found->graph);
    return version->parts.count < 2 ||
           sorter_add(contents->placed, buffer_slice(&contents->line), error);
}

static bool check_disjoint(Contents *contents, Error *error)
{
    Slice placed;
    Step step;
    buffer_clear(&contents->line);
    while ((step = sorter_next(contents->placed, &placed, error)) == STEP_ROW) {
        Slice line = slice_split(&placed, '\n');
        if (slice_equal(line, buffer_slice(&contents->line))) {
            audit_report_line(contents->audit, "two of its parts hold", line);
            return true;
        }
        buffer_clear(&contents->line);
        buffer_append(&contents->line, line);
    }
    return step == STEP_END;
}

/* Without one of these, a query is planned as if the version had no such terms. */
static void check_flags(Audit *audit, const VersionFlags *found)
{
    VersionFlags listed = {0};
    version_flags_inherit(&listed, audit->version);
    const struct {
        bool is_lacking;
        const char *name;
    } flags[] = {
        {found->has_blank_nodes && !listed.has_blank_nodes, "hasBlankNodes"},
        {found->has_surrogates && !listed.has_surrogates, "hasStandIns"},
        {found->has_doubles && !listed.has_doubles, "hasDoubles"},
    };
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (flags[i].is_lacking) {
            REPORT(audit, "the dictionary lacks its dq:%s", flags[i].name);
        }
    }
}

/* Queries also read the records' types, and bind their IRIs. */
static bool check_records(Audit *audit, TripleSet *expected, Error *error)
{
    const VersionReader *reader = &audit->reader;
    Slice graph = audit->version->record_set;
    Triple heading = {.subject = term_iri(graph),
                      .predicate = term_iri(SLICE(RDF "type")),
                      .object = term_iri(SLICE(EVO "RecordSet"))};
    TripleSet *held = triple_set_new_whole(reader->config);
    bool ok = triple_set_add(expected, &heading, error) &&
              sparql_read_graph(reader->store, reader->task, graph, triple_set_sink(held), error) &&
              audit_compare(audit, expected, held, "its record set", error);
    triple_set_free(held);
    return ok;
}

static bool check_materialized(Audit *audit, TripleSet *expected, Error *error)
{
    TripleSet *held = triple_set_new(audit->reader.config);
    bool ok = audit_read_graph(audit, audit->version->materialized, triple_set_sink(held), error) &&
              audit_compare(audit, expected, held, "its materialized graph", error);
    triple_set_free(held);
    return ok;
}

static bool check_stored(Audit *audit, Contents *contents, Error *error)
{
    const Version *version = audit->version;
    if (contents->stray.length) {
        audit_report_line(audit,
                          "its side records have one that is out of place:", contents->stray);
    }
    check_flags(audit, &contents->flags);
    TripleSet *expected = triple_set_new(audit->reader.config);
    bool ok = audit_encode(audit, audit->exact, expected, error) &&
              (contents->is_foreign ||
               (audit_compare(audit, expected, contents->held, "the store", error) &&
                (!version->record_set.length || check_records(audit, contents->records, error)))) &&
              (!version->materialized.length || check_materialized(audit, expected, error));
    triple_set_free(expected);
    return ok;
}

static bool check_triples(Audit *audit, Error *error)
{
    const VersionReader *reader = &audit->reader;
    Contents contents = {
        .audit = audit,
        .is_foreign = version_is_foreign(reader->dataset, audit->version),
        .held = triple_set_new(reader->config),
        .records = triple_set_new(reader->config),
        .placed = sorter_new(reader->config->limits.sort_memory / 4),
        .line = buffer_new(LONGEST_LINE),
    };
    StoredSink sink = {note_stored, &contents, audit->profile->dialect->cuts_doubles};
    triple_set_free(audit->exact);
    audit->exact = reader_read_unchecked(reader, audit->version, &sink, error);
    bool ok = audit->exact &&
              audit_take_failure(audit, reader_check(reader, audit->version, audit->exact, error),
                                 error) &&
              check_disjoint(&contents, error) && check_stored(audit, &contents, error);
    triple_set_free(contents.held);
    triple_set_free(contents.records);
    sorter_free(contents.placed);
    buffer_free(&contents.line);
    arena_free(&contents.scratch);
    return ok;
}

bool audit_triples(Audit *audit, Error *error)
{
    Slices *faults = audit->faults;
    size_t earlier_faults = faults->count;
    TRY(check_triples(audit, error));
    /* Without isolation, a commit that is moving triples can make sound parts look wrong. */
    for (int attempt = 1; attempt < ATTEMPTS && faults->count > earlier_faults &&
                          moves_can_show(audit->reader.dataset, audit->profile);
         attempt++) {
        faults->count = earlier_faults;
        TRY(task_sleep(audit->reader.task, PAUSE_BETWEEN_ATTEMPTS, error) &&
            check_triples(audit, error));
    }
    return true;
}
