/* Checking a version's change set: its added and removed graphs, and its typed changes. */
#include "archive/maintenance/audit.h"

#include "archive/maintenance/quads.h"
#include "archive/model/literal_equivalence.h"
#include "archive/model/names.h"
#include "archive/model/simple_change.h"
#include "archive/read/change_path.h"
#include "archive/read/stored_graphs.h"
#include "rdf/vocabulary.h"
#include "store/profiles/encoding.h"

#include <inttypes.h>

/* An exact triple that was added is not in the added graph if the parent had it in another spelling
 * that is the same to the store; and likewise for one that was removed. */
static bool find_unexcused(Audit *audit, const Difference *difference, bool is_addition,
                           TripleSet *given, TripleSet *held, Slice *missing, Error *error)
{
    const Config *config = audit->reader.config;
    TripleSet *parent = triple_set_new(config);
    TripleSet *known = triple_set_new(config);
    Slice ignored = {0};
    *missing = (Slice){0};
    bool ok =
        (!is_addition ||
         triple_set_apply(audit->exact, difference->added, difference->removed, parent, error)) &&
        audit_encode(audit, is_addition ? parent : audit->exact, known, error) &&
        triple_set_add_all(known, held, error) &&
        equivalence_compare(audit->arena, audit->profile, given, known, missing, &ignored, error);
    triple_set_free(parent);
    triple_set_free(known);
    return ok;
}

static bool check_plain_graph(Audit *audit, const Difference *difference, bool is_addition,
                              Error *error)
{
    const ChangeSet *changes = audit->version->change_set;
    TripleSet *given = triple_set_new(audit->reader.config);
    TripleSet *held = triple_set_new(audit->reader.config);
    Slice missing = {0};
    Slice surplus = {0};
    bool ok =
        audit_encode(audit, is_addition ? difference->added : difference->removed, given, error) &&
        audit_read_graph(audit, is_addition ? changes->added : changes->removed,
                         triple_set_sink(held), error) &&
        equivalence_compare(audit->arena, audit->profile, given, held, &missing, &surplus, error) &&
        (!missing.length ||
         find_unexcused(audit, difference, is_addition, given, held, &missing, error));
    audit_report_gaps(audit, is_addition ? "its added graph" : "its removed graph", missing,
                      surplus);
    triple_set_free(given);
    triple_set_free(held);
    return ok;
}

typedef struct {
    Audit *audit;
    bool is_addition;
    TripleSet *expected; /* The triples of the simple changes, */
    TripleSet *simple;   /* and what the graph has in their place. */
    TripleSet *complex;  /* The types of complex changes, and what they consume. */
    TripleSet *consumed; /* Each as the start of its lines. */
    Arena arena;
} TypedChanges;

static bool expect_change(void *context, const Triple *exact, Error *error)
{
    TypedChanges *typed = context;
    Triple statements[TRIPLES_PER_CHANGE];
    arena_reset(&typed->arena);
    size_t count = simple_change_describe(&typed->arena, typed->audit->version->change_set->iri,
                                          exact, typed->is_addition, statements);
    for (size_t i = 0; i < count; i++) {
        Triple stored = triple_to_stored(&typed->arena, typed->audit->encoding, &statements[i]);
        TRY(triple_set_add(typed->expected, &stored, error));
    }
    return true;
}

static bool sort_statement(void *context, const Triple *triple, Error *error)
{
    TypedChanges *typed = context;
    Slice graph = typed->audit->version->change_set->iri;
    if (!iri_lies_under(triple->subject.value, graph, COMPLEX_SEGMENT)) {
        return triple_set_add(typed->simple, triple, error);
    }
    Slice name = slice_drop(triple->subject.value, graph.length + strlen(COMPLEX_SEGMENT));
    if (slice_find(name, SLICE("/")) != SLICE_NOT_FOUND) {
        return true; /* A node among a change's parameters. */
    }
    arena_reset(&typed->arena);
    bool is_consumption = slice_equal(triple->predicate.value, SLICE(CO "consumes"));
    if (is_consumption) {
        Buffer start = buffer_new(LONGEST_LINE);
        term_write(&start, &triple->object);
        buffer_append_char(&start, ' ');
        TRY(triple_set_add_line(typed->consumed, buffer_finish(&start, &typed->arena), error));
    }
    const char *role = is_consumption                                            ? "consumes"
                       : slice_equal(triple->predicate.value, SLICE(RDF "type")) ? "type"
                                                                                 : "other";
    return triple_set_add_line(
        typed->complex, arena_format(&typed->arena, "%.*s %s", SLICE_ARGS(name), role), error);
}

/* Their parameters cannot be checked: the definitions that gave them may have been replaced. */
static bool check_complex_changes(TypedChanges *typed, Error *error)
{
    Audit *audit = typed->audit;
    Cursor cursor;
    TRY(cursor_start(&cursor, typed->complex, error));
    while (cursor.has_line) {
        Slice rest = cursor.key;
        arena_reset(&typed->arena);
        Slice name = arena_copy(&typed->arena, slice_split(&rest, ' '));
        Slice start = arena_format(&typed->arena, "%s ", name.data);
        size_t needed = 0;
        while (cursor.has_line && slice_starts_with(cursor.key, start)) {
            needed += !slice_ends_with(cursor.key, SLICE(" other"));
            TRY(cursor_advance(&cursor, error));
        }
        if (needed < 2) {
            audit_report_line(audit, "a type or a co:consumes is missing from the complex change",
                              name);
            return true;
        }
    }
    Cursor simple;
    TRY(cursor_start(&cursor, typed->consumed, error) &&
        cursor_start(&simple, typed->expected, error));
    while (cursor.has_line) {
        bool is_whole_line;
        TRY(cursor_seek(&simple, cursor.key, &is_whole_line, error));
        if (!simple.has_line || !slice_starts_with(simple.key, cursor.key)) {
            audit_report_line(audit, "a complex change consumes what is no simple change:",
                              slice_trim(cursor.key));
            return true;
        }
        TRY(cursor_advance(&cursor, error));
    }
    return true;
}

/* Looks for the quad whose simple change is the subject of `line`. */
typedef struct {
    Audit *audit;
    Slice line;
    bool is_addition;
    Arena arena;
} ChangeSearch;

static bool match_change(void *context, const Triple *quad, Error *error)
{
    (void)error;
    ChangeSearch *search = context;
    Audit *audit = search->audit;
    arena_reset(&search->arena);
    Slice iri = simple_change_iri(&search->arena, audit->version->change_set->iri, quad,
                                  search->is_addition);
    if (iri_lies_under(slice_drop(search->line, 1), iri, ">")) {
        Term *name = ARENA_NEW(audit->arena, Term);
        *name = term_copy(audit->arena, &quad->graph);
        audit->graph = name;
    }
    return true;
}

/* A simple change is named by a hash, so its graph is found by going through the changes again. */
static bool report_simple_change(const Audit *of_version, const Difference *difference, Slice line,
                                 bool is_missing, Error *error)
{
    Audit audit = *of_version;
    ChangeSearch search = {.audit = &audit, .line = line};
    TripleSink match = {match_change, &search};
    bool ok = true;
    if (line.length && audit.version->has_named_graphs) {
        ok = triple_set_each(difference->removed, match, error);
        search.is_addition = true;
        ok = ok && triple_set_each(difference->added, match, error);
    }
    arena_free(&search.arena);
    audit_report_gaps(&audit, "its graph of simple changes", is_missing ? line : SLICE(""),
                      is_missing ? SLICE("") : line);
    return ok;
}

static bool check_simple_changes(TypedChanges *typed, const Difference *difference, Error *error)
{
    Audit *audit = typed->audit;
    Slice missing = {0};
    Slice surplus = {0};
    return equivalence_compare(audit->arena, audit->profile, typed->expected, typed->simple,
                               &missing, &surplus, error) &&
           report_simple_change(audit, difference, missing, true, error) &&
           report_simple_change(audit, difference, surplus, false, error);
}

static bool check_typed_changes(Audit *audit, const Difference *difference, Error *error)
{
    if (!audit->reader.dataset->has_typed_changes) {
        return true;
    }
    const Config *config = audit->reader.config;
    TypedChanges typed = {audit, .expected = triple_set_new(config),
                          .simple = triple_set_new(config), .complex = triple_set_new(config),
                          .consumed = triple_set_new(config)};
    TripleSink expect = {expect_change, &typed};
    bool ok = triple_set_each(difference->removed, expect, error);
    typed.is_addition = true;
    ok = ok && triple_set_each(difference->added, expect, error) &&
         audit_read_graph(audit, audit->version->change_set->iri,
                          (TripleSink){sort_statement, &typed}, error) &&
         check_simple_changes(&typed, difference, error) && check_complex_changes(&typed, error);
    triple_set_free(typed.expected);
    triple_set_free(typed.simple);
    triple_set_free(typed.complex);
    triple_set_free(typed.consumed);
    arena_free(&typed.arena);
    return ok;
}

static void check_counts(Audit *audit, const Difference *difference)
{
    const ChangeSet *changes = audit->version->change_set;
    uint64_t additions = difference_additions(difference);
    uint64_t deletions = difference_deletions(difference);
    if (additions != changes->additions || deletions != changes->deletions) {
        REPORT(audit,
               "the dictionary counts +%" PRIu64 " -%" PRIu64
               " for its change set, which has +%" PRIu64 " -%" PRIu64,
               changes->additions, changes->deletions, additions, deletions);
    }
}

static bool check_plain_graphs(Audit *audit, const Difference *difference, Error *error)
{
    return check_plain_graph(audit, difference, true, error) &&
           check_plain_graph(audit, difference, false, error);
}

static bool check_against(Audit *audit, const Difference *difference, bool is_exact, Error *error)
{
    check_counts(audit, difference);
    /* Beside an adopted graph, the plain graphs hold the store's own terms and blank nodes. */
    return (!is_exact || check_plain_graphs(audit, difference, error)) &&
           check_typed_changes(audit, difference, error);
}

static bool check_graphs_are_listed(Audit *audit)
{
    const ChangeSet *changes = audit->version->change_set;
    bool are_listed = changes->added.length && changes->removed.length;
    if (!are_listed) {
        REPORT(audit, "the dictionary lacks its added or removed graph");
    }
    return are_listed;
}

static Difference *compare_with_parent(const Audit *audit, Error *error)
{
    const VersionReader *reader = &audit->reader;
    TripleSet *parent = reader_read_unchecked(reader, audit->version->parent, NULL, error);
    Difference *difference =
        parent ? difference_between(reader->config, parent, audit->exact, error) : NULL;
    triple_set_free(parent);
    return difference;
}

bool audit_change_set(Audit *audit, Error *error)
{
    const Version *version = audit->version;
    if (!check_graphs_are_listed(audit)) {
        return true;
    }
    bool is_exact = change_set_is_exact(audit->reader.dataset, version);
    Difference *difference =
        is_exact ? change_path_follow(&audit->reader, version->parent, version, error)
                 : compare_with_parent(audit, error);
    TRY(difference);
    /* Where there is no side record to follow, a mismatch is the fault of one of the two versions,
     * and is reported for that one. */
    bool ok =
        change_path_check(difference, version->parent, version, error)
            ? check_against(audit, difference, is_exact, error)
            : (is_exact ? audit_take_failure(audit, false, error) : error->kind == ERROR_STORE);
    difference_close(difference);
    return ok;
}

/* No path of change sets would do, as the state of a new graph has no parent to start from. */
static Difference *read_state_changes(const Audit *audit, Error *error)
{
    static const Term no_graph = {0};
    const VersionReader *reader = &audit->reader;
    const ChangeSet *changes = audit->version->change_set;
    TripleSet *removed = triple_set_new(reader->config);
    TripleSet *added = triple_set_new(reader->config);
    Arena arena = {0};
    StoredGraphs graphs = {0};
    stored_graphs_add(&arena, &graphs, reader->dataset->iri,
                      (StoredGraph){changes->removed, &no_graph, triple_set_sink(removed)}, true);
    stored_graphs_add(&arena, &graphs, reader->dataset->iri,
                      (StoredGraph){changes->added, &no_graph, triple_set_sink(added)}, true);
    Difference *difference = stored_graphs_read(reader->store, reader->task, &graphs, error)
                                 ? difference_between(reader->config, removed, added, error)
                                 : NULL;
    arena_free(&arena);
    triple_set_free(removed);
    triple_set_free(added);
    return difference;
}

bool audit_state_changes(Audit *audit, const Version *parent, Difference *quads, Error *error)
{
    const GraphState *state = audit->version;
    if (!check_graphs_are_listed(audit)) {
        return true;
    }
    Difference *difference = read_state_changes(audit, error);
    TRY(difference);
    GraphState absent = {.label = parent->label,
                         .digest = digest_format(audit->arena, &(Digest){.triples = 0})};
    bool ok = change_path_check(difference, state->parent ? state->parent : &absent, state, error);
    if (ok) {
        check_counts(audit, difference);
        ok = check_plain_graphs(audit, difference, error) &&
             quads_add_graph(quads->removed, difference->removed, &state->graph, error) &&
             quads_add_graph(quads->added, difference->added, &state->graph, error);
    } else {
        ok = audit_take_failure(audit, false, error);
    }
    difference_close(difference);
    return ok;
}

bool audit_quad_changes(Audit *audit, const Difference *quads, Error *error)
{
    if (!change_path_check(quads, audit->version->parent, audit->version, error)) {
        return audit_take_failure(audit, false, error);
    }
    check_counts(audit, quads);
    return check_typed_changes(audit, quads, error);
}
