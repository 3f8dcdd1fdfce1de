#include "catalog/fetch.h"

#include "base/memory.h"
#include "catalog/dictionary.h"

#include <inttypes.h>

/* With some forty triples to a version, well under Virtuoso's usual limit of 10,000 rows. */
enum {
    SLOTS_PER_RANGE = 150
};

#define PROLOGUE "PREFIX evo: <" EVO "> PREFIX co: <" CO "> PREFIX dq: <" DQ ">\n"

/* A query's text. In a pattern, $G stands for the dictionary, $D for a dataset, $X for a term. */
typedef struct {
    Buffer text;
    Slice graph;
    Slice dataset;
    size_t branches;
} Draft;

static void append_pattern(Draft *draft, const char *pattern, const Term *term)
{
    for (const char *c = pattern; *c; c++) {
        if (*c != '$') {
            buffer_append_char(&draft->text, *c);
        } else if (*++c == 'X' && term) {
            term_write(&draft->text, term);
        } else {
            iri_write(&draft->text, *c == 'G' ? draft->graph : draft->dataset);
        }
    }
}

static Draft draft_new(const Dictionary *dictionary, Slice dataset, const char *columns)
{
    Draft draft = {buffer_new(GIB), dictionary->graph, dataset, 0};
    buffer_format(&draft.text, PROLOGUE "SELECT %s {\n", columns);
    return draft;
}

static void add_branch(Draft *draft, const char *pattern, const Term *term)
{
    buffer_append_text(&draft->text, draft->branches++ ? "UNION { " : "{ ");
    append_pattern(draft, pattern, term);
    buffer_append_text(&draft->text, " }\n");
}

static Rows *send_draft(const Dictionary *dictionary, Task *task, Draft *draft, size_t width,
                        int64_t patience, Error *error)
{
    buffer_append_char(&draft->text, '}');
    StoreQuery query = {
        .text = buffer_slice(&draft->text),
        .shape = SHAPE_SOLUTIONS,
        .skips_store = dictionary->endpoint > 0,
        .replicas = dictionary->endpoint ? UINT64_C(1) << (dictionary->endpoint - 1) : 0,
        .patience = patience,
    };
    Rows *rows = store_query(dictionary->store, task, &query, error);
    buffer_free(&draft->text);
    if (rows && rows->variables.count != width) {
        error_set(error, ERROR_STORE, "the store \"%.*s\" gave other columns than it was asked for",
                  SLICE_ARGS(store_name(dictionary->store)));
        rows_close(rows);
        return NULL;
    }
    return rows;
}

bool fetch_stamps(const Dictionary *dictionary, Task *task, Arena *arena, Stamps *stamps,
                  Error *error)
{
    Draft draft = draft_new(dictionary, SLICE(""), "?dataset ?revision ?epoch ?count");
    append_pattern(&draft,
                   "GRAPH $G { ?dataset a evo:DiachronicDataset "
                   "OPTIONAL { ?dataset dq:revision ?revision } "
                   "OPTIONAL { ?dataset dq:epoch ?epoch } "
                   "OPTIONAL { ?dataset dq:versionCount ?count } }",
                   NULL);
    Rows *rows = send_draft(dictionary, task, &draft, 4, dictionary->patience, error);
    TRY(rows);
    Map seen = {0};
    const Term *row = NULL;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW) {
        Stamp stamp = {arena_copy(arena, row[0].value), arena_copy(arena, row[1].value),
                       arena_copy(arena, row[2].value), 0};
        if (!slice_to_unsigned(row[3].value, &stamp.version_count)) {
            stamp.version_count = UNKNOWN_COUNT;
        }
        if (row[0].kind == TERM_IRI && map_put(arena, &seen, stamp.iri, NULL)) {
            LIST_PUSH(arena, stamps, stamp);
        }
    }
    rows_close(rows);
    return step == STEP_END;
}

/* A row without a subject is about the draft's dataset. */
static bool fetch_facts(const Dictionary *dictionary, Task *task, Draft *draft, Facts *facts,
                        Error *error)
{
    Rows *rows = send_draft(dictionary, task, draft, 3, 0, error);
    TRY(rows);
    const Term *row = NULL;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW) {
        facts_add(facts, row[0].kind ? row[0].value : draft->dataset, row[1].value, &row[2]);
    }
    rows_close(rows);
    return step == STEP_END;
}

bool fetch_everything(const Dictionary *dictionary, Task *task, Facts *facts, Error *error)
{
    Draft draft = draft_new(dictionary, SLICE(""), "?s ?p ?o");
    append_pattern(&draft, "GRAPH $G { ?s ?p ?o }", NULL);
    return fetch_facts(dictionary, task, &draft, facts, error);
}

static void add_names(Draft *draft)
{
    add_branch(draft, "GRAPH $G { $D dq:branch ?s . ?s ?p ?o }", NULL);
    add_branch(draft, "GRAPH $G { $D dq:tag ?s . ?s ?p ?o }", NULL);
}

/* For facts that hold the versions of this dataset alone, but not its links to them. */
static void link_versions(Facts *facts, Slice dataset)
{
    Terms versions = {0};
    size_t position = 0;
    for (const MapEntry *subject; (subject = map_next(&facts->subjects, &position));) {
        if (properties_find(subject->value, SLICE(DQ "slot"))) {
            LIST_PUSH(&facts->arena, &versions, term_iri(subject->key));
        }
    }
    for (size_t i = 0; i < versions.count; i++) {
        facts_add(facts, dataset, SLICE(EVO "hasInstantiation"), &versions.items[i]);
    }
}

bool fetch_needs_ranges(const Dictionary *dictionary, uint64_t version_count)
{
    return !store_presumed_profile(dictionary->store)->is_isolated &&
           version_count != UNKNOWN_COUNT && version_count > SLOTS_PER_RANGE;
}

static bool fetch_range(const Dictionary *dictionary, Task *task, Slice iri, uint64_t first,
                        Facts *facts, Error *error)
{
    Draft draft = draft_new(dictionary, iri, "?s ?p ?o");
    add_branch(&draft, "GRAPH $G { $D evo:hasInstantiation ?s . ?s dq:slot ?slot ; ?p ?o }", NULL);
    add_branch(&draft,
               "GRAPH $G { $D evo:hasInstantiation ?v . ?v dq:slot ?slot . "
               "?s evo:newVersion ?v ; ?p ?o }",
               NULL);
    buffer_format(&draft.text, "FILTER(?slot >= %" PRIu64 " && ?slot < %" PRIu64 ")", first,
                  first + SLOTS_PER_RANGE);
    return fetch_facts(dictionary, task, &draft, facts, error);
}

static bool fetch_by_ranges(const Dictionary *dictionary, Task *task, const Stamp *stamp,
                            Facts *facts, Error *error)
{
    Draft draft = draft_new(dictionary, stamp->iri, "?s ?p ?o");
    add_branch(&draft, "GRAPH $G { $D ?p ?o } FILTER(?p != evo:hasInstantiation)", NULL);
    add_names(&draft);
    TRY(fetch_facts(dictionary, task, &draft, facts, error));
    size_t subjects = 0;
    for (uint64_t first = 0; first < stamp->version_count && facts->subjects.count > subjects;
         first += SLOTS_PER_RANGE) {
        subjects = facts->subjects.count;
        TRY(fetch_range(dictionary, task, stamp->iri, first, facts, error));
    }
    link_versions(facts, stamp->iri);
    return true;
}

bool fetch_dataset(const Dictionary *dictionary, Task *task, const Stamp *stamp, Facts *facts,
                   Error *error)
{
    if (fetch_needs_ranges(dictionary, stamp->version_count)) {
        return fetch_by_ranges(dictionary, task, stamp, facts, error);
    }
    static const char *const patterns[] = {
        "GRAPH $G { $D ?p ?o }",
        "GRAPH $G { $D evo:hasInstantiation ?s . ?s ?p ?o }",
        "GRAPH $G { $D evo:hasInstantiation ?v . ?s evo:newVersion ?v . ?s ?p ?o }",
        "GRAPH $G { $D evo:hasInstantiation ?v . ?s co:new_version ?v . ?s ?p ?o }",
    };
    Draft draft = draft_new(dictionary, stamp->iri, "?s ?p ?o");
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        add_branch(&draft, patterns[i], NULL);
    }
    add_names(&draft);
    return fetch_facts(dictionary, task, &draft, facts, error);
}

/* Asking for every predicate would make the store walk over the links to all versions. */
static void add_dataset_properties(Draft *draft, Arena *arena, const Dataset *dataset)
{
    static const char *const usual[] = {DCTERMS "title", DQ "branch", DQ "tag",
                                        DQ "adopted",    DQ "owns",   MOVE_TOKEN};
    Slices predicates = {0};
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        slices_add(arena, &predicates, slice_of(usual[i]));
    }
    for (size_t i = 0; i < dataset->properties.count; i++) {
        slices_add(arena, &predicates, dataset->properties.items[i].predicate);
    }
    for (size_t i = 0; i < predicates.count; i++) {
        Term predicate = term_iri(predicates.items[i]);
        add_branch(draft, "GRAPH $G { $D $X ?o } BIND($X AS ?p)", &predicate);
    }
}

/* The link to the dataset is a filter, so that no store starts its join there. */
static void add_slot(Draft *draft, const Term *slot)
{
    add_branch(draft,
               "GRAPH $G { ?s dq:slot $X . ?s ?p ?o } "
               "FILTER EXISTS { GRAPH $G { $D evo:hasInstantiation ?s } }",
               slot);
    add_branch(draft, "GRAPH $G { ?v dq:slot $X . ?s evo:newVersion ?v . ?s ?p ?o }", slot);
}

bool fetch_news(const Dictionary *dictionary, Task *task, const Entry *base, const Stamp *stamp,
                Facts *facts, Error *error)
{
    Arena arena = {0};
    Draft draft = draft_new(dictionary, stamp->iri, "?s ?p ?o");
    add_dataset_properties(&draft, &arena, &base->dataset);
    add_names(&draft);
    for (uint64_t slot = base->dataset.versions.count; slot < stamp->version_count; slot++) {
        Term number = term_integer(&arena, (int64_t)slot);
        add_slot(&draft, &number);
    }
    bool ok = fetch_facts(dictionary, task, &draft, facts, error);
    link_versions(facts, stamp->iri);
    arena_free(&arena);
    return ok;
}
