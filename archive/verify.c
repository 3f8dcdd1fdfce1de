#include "archive/verify.h"

#include "archive/storage/likeness.h"
#include "archive/storage/route.h"
#include "archive/storage/side_record.h"
#include "archive/storage/sparql.h"
#include "rdf/sorter.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"

#include <inttypes.h>

enum {
    ATTEMPTS = 3,
    PAUSE_BETWEEN_ATTEMPTS = 200,
    LONGEST_QUOTE = 300,
};

typedef struct {
    Reader reader;
    const StoreProfile *profile;
    const Version *version;
    Arena *arena;
    Slices *faults;

    Lines *exact;
    Lines *fragile; /* As the store gave them. */
    Sorter *placed; /* Each stored triple, a line feed, and the number of its part. */
    Buffer line;
} Audit;

#define REPORT(audit, ...)                                                                         \
    LIST_PUSH((audit)->arena, (audit)->faults, arena_format((audit)->arena, __VA_ARGS__))

/* Takes the failure of a check on data at hand as a fault of the version. */
static bool report_failure(Audit *audit, bool has_passed, Error *error)
{
    if (!has_passed && error->kind == ERROR_STORE) {
        REPORT(audit, "%s", error->message);
        return true;
    }
    return has_passed;
}

static bool note_stored(void *context, const Triple *stored, size_t graph, Error *error)
{
    Audit *audit = context;
    buffer_clear(&audit->line);
    line_write(&audit->line, stored);
    audit->line.length = line_key(buffer_slice(&audit->line)).length;
    TRY(!triple_is_fragile(stored) || lines_add(audit->fragile, buffer_slice(&audit->line), error));
    buffer_format(&audit->line, "\n%zu", graph);
    return audit->version->parts.count < 2 ||
           sorter_add(audit->placed, buffer_slice(&audit->line), error);
}

static bool check_disjoint(Audit *audit, Error *error)
{
    Slice placed;
    Step step;
    buffer_clear(&audit->line);
    while ((step = sorter_next(audit->placed, &placed, error)) == STEP_ROW) {
        Slice line = slice_split(&placed, '\n');
        if (slice_equal(line, buffer_slice(&audit->line))) {
            REPORT(audit, "two of its parts hold %.*s",
                   SLICE_ARGS(text_excerpt(line, LONGEST_QUOTE)));
            return true;
        }
        buffer_clear(&audit->line);
        buffer_append(&audit->line, line);
    }
    return step == STEP_END;
}

typedef struct {
    const StoreProfile *profile;
    bool takes_all;
    Lines *lines;
    Arena arena;
} Expectation;

static bool expect(void *context, const Triple *exact, Error *error)
{
    Expectation *expectation = context;
    arena_reset(&expectation->arena);
    Triple stored = triple_to_stored(&expectation->arena, expectation->profile, exact);
    return (!expectation->takes_all && !triple_is_fragile(&stored)) ||
           lines_add_triple(expectation->lines, &stored, error);
}

/* The digest covers side records, but queries see the stored triples that they stand for. */
static bool check_stored(Audit *audit, Lines *held, bool is_whole, const char *holder, Error *error)
{
    Expectation expectation = {audit->profile, is_whole, lines_new(audit->reader.config), {0}};
    Slice missing = {0};
    Slice surplus = {0};
    bool ok = lines_each(audit->exact, (TripleSink){expect, &expectation}, error) &&
              likeness_compare(audit->arena, expectation.lines, held, &missing, &surplus, error);
    if (missing.length) {
        REPORT(audit, "%s lacks %.*s", holder, SLICE_ARGS(text_excerpt(missing, LONGEST_QUOTE)));
    }
    if (surplus.length) {
        REPORT(audit, "%s has a triple that was not archived: %.*s", holder,
               SLICE_ARGS(text_excerpt(surplus, LONGEST_QUOTE)));
    }
    lines_free(expectation.lines);
    arena_free(&expectation.arena);
    return ok;
}

static bool check_materialized(Audit *audit, Error *error)
{
    const Reader *reader = &audit->reader;
    Lines *held = lines_new(reader->config);
    bool ok = sparql_read_graph(reader->store, reader->task, audit->version->materialized,
                                lines_sink(held), error) &&
              check_stored(audit, held, true, "its materialized graph", error);
    lines_free(held);
    return ok;
}

static bool check_triples(Audit *audit, Error *error)
{
    const Reader *reader = &audit->reader;
    const Version *version = audit->version;
    audit->fragile = lines_new(reader->config);
    audit->placed = sorter_new(reader->config->limits.sort_memory / 2);
    audit->line = buffer_new(LONGEST_LINE);
    audit->exact = reader_read_unchecked(reader, version, &(StoredSink){note_stored, audit}, error);
    bool ok = audit->exact &&
              report_failure(audit, reader_check(reader, version, audit->exact, error), error) &&
              check_disjoint(audit, error) &&
              (version_is_foreign(reader->dataset, version) ||
               check_stored(audit, audit->fragile, false, "the store", error)) &&
              (!version->materialized.length || check_materialized(audit, error));
    lines_free(audit->exact);
    lines_free(audit->fragile);
    sorter_free(audit->placed);
    buffer_free(&audit->line);
    return ok;
}

static bool check_count(Audit *audit, Buffer *query, uint64_t expected, const char *what,
                        Error *error)
{
    uint64_t count;
    TRY(sparql_count(audit->reader.store, audit->reader.task, query, &count, error));
    if (count != expected) {
        REPORT(audit, "%s %" PRIu64 ", not %" PRIu64, what, count, expected);
    }
    return true;
}

static bool check_typed_changes(Audit *audit, Error *error)
{
    const ChangeSet *changes = audit->version->change_set;
    Buffer query = sparql_new();
    sparql_append(&query,
                  "SELECT (COUNT(DISTINCT ?change) AS ?n) { GRAPH $ { ?change a ?type ; <" EVO
                  "subject> ?s ; <" EVO "predicate> ?p ; <" EVO "object> ?o } }",
                  changes->iri);
    return check_count(audit, &query, changes->additions + changes->deletions,
                       "the simple changes in its change set are", error);
}

static bool check_plain_changes(Audit *audit, Error *error)
{
    const Version *version = audit->version;
    Difference *difference = route_follow(&audit->reader, version->parent, version, error);
    bool ok =
        difference &&
        report_failure(audit, route_check(difference, version->parent, version, error), error);
    difference_close(difference);
    return ok;
}

bool verify_version(Runtime *runtime, Task *task, const Dataset *dataset, const Version *version,
                    Arena *arena, Slices *faults, Error *error)
{
    Audit audit = {reader_new(runtime, task, dataset), .version = version, .arena = arena,
                   .faults = faults};
    TRY(audit.profile = store_profile(audit.reader.store, task, error));
    if (version->is_incomplete) {
        REPORT(&audit, "it is not fully materialized: the archive has no triples for it");
        return true;
    }
    size_t earlier_faults = faults->count;
    TRY(check_triples(&audit, error));
    /* Without isolation, a commit that is moving triples can make sound parts look wrong. */
    for (int attempt = 1;
         attempt < ATTEMPTS && faults->count > earlier_faults && !audit.profile->is_isolated;
         attempt++) {
        faults->count = earlier_faults;
        TRY(task_sleep(task, PAUSE_BETWEEN_ATTEMPTS, error) && check_triples(&audit, error));
    }
    if (dataset->is_original || !dataset->is_in_store) {
        return true;
    }
    return (!version->change_set || !dataset->has_typed_changes ||
            check_typed_changes(&audit, error)) &&
           (!change_set_is_exact(dataset, version) || check_plain_changes(&audit, error));
}
