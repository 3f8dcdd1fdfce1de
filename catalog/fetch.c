#include "catalog/fetch.h"

#include "base/memory.h"
#include "catalog/dictionary.h"
#include "store/sparql.h"

#include <assert.h>

/* With some forty triples to a version, well under Virtuoso's usual limit of 10,000 rows. */
enum {
    SLOTS_PER_RANGE = 150
};

#define PROLOGUE "PREFIX evo: <" EVO "> PREFIX co: <" CO "> PREFIX dq: <" DQ ">\n"

/* A SELECT of ?s ?p ?o about one dataset, as a UNION of patterns. */
typedef struct {
    Buffer text;
    Slice graph;
    Slice dataset;
    size_t branches;
    Facts *facts;
} FactQuery;

static FactQuery fact_query_new(const Dictionary *dictionary, Slice dataset)
{
    FactQuery query = {sparql_new(), dictionary->graph, dataset, 0, NULL};
    sparql_append(&query.text, PROLOGUE "SELECT ?s ?p ?o {\n");
    return query;
}

/* Returns the text, for the caller to append a group to. */
static Buffer *start_branch(FactQuery *query)
{
    sparql_append(&query->text, query->branches++ ? "UNION " : "");
    return &query->text;
}

/* `pattern` has one $, for the dataset. */
static void add_branch(FactQuery *query, const char *pattern)
{
    sparql_append(start_branch(query), "{ GRAPH $ ", query->graph);
    sparql_append(&query->text, pattern, query->dataset);
    sparql_append(&query->text, " }\n");
}

/* Each copy of a dictionary is read from its own endpoint, and never fails over. */
static StoreQuery options_for(const Dictionary *dictionary, int64_t patience)
{
    return (StoreQuery){
        .skips_store = dictionary->endpoint > 0,
        .replicas = dictionary->endpoint ? UINT64_C(1) << (dictionary->endpoint - 1) : 0,
        .patience = patience,
    };
}

typedef struct {
    Arena *arena;
    Stamps *stamps;
    Map seen; /* A write that is half done may show two values of one stamp. */
} StampList;

static bool take_stamp(void *context, const Term *row, Error *error)
{
    (void)error;
    StampList *list = context;
    Arena *arena = list->arena;
    Stamp stamp = {arena_copy(arena, row[0].value), arena_copy(arena, row[1].value),
                   arena_copy(arena, row[2].value), 0};
    if (!slice_to_unsigned(row[3].value, &stamp.version_count)) {
        stamp.version_count = UNKNOWN_COUNT;
    }
    if (row[0].kind == TERM_IRI && map_put(arena, &list->seen, stamp.iri, NULL)) {
        LIST_PUSH(arena, list->stamps, stamp);
    }
    return true;
}

bool fetch_stamps(const Dictionary *dictionary, Task *task, Arena *arena, Stamps *stamps,
                  Error *error)
{
    Buffer query = sparql_new();
    sparql_append(&query,
                  PROLOGUE "SELECT ?dataset ?revision ?epoch ?count {\n"
                           "GRAPH $ { ?dataset a evo:DiachronicDataset "
                           "OPTIONAL { ?dataset dq:revision ?revision } "
                           "OPTIONAL { ?dataset dq:epoch ?epoch } "
                           "OPTIONAL { ?dataset dq:versionCount ?count } }}",
                  dictionary->graph);
    StampList list = {.arena = arena, .stamps = stamps};
    return sparql_select_as(dictionary->store, task, options_for(dictionary, dictionary->patience),
                            &query, 4, take_stamp, &list, error);
}

/* A row without a subject is about the query's dataset. */
static bool take_fact(void *context, const Term *row, Error *error)
{
    (void)error;
    const FactQuery *query = context;
    facts_add(query->facts, row[0].kind ? row[0].value : query->dataset, row[1].value, &row[2]);
    return true;
}

static bool fetch_facts(const Dictionary *dictionary, Task *task, FactQuery *query, Facts *facts,
                        Error *error)
{
    query->facts = facts;
    sparql_append(&query->text, "}");
    return sparql_select_as(dictionary->store, task, options_for(dictionary, 0), &query->text, 3,
                            take_fact, query, error);
}

bool fetch_everything(const Dictionary *dictionary, Task *task, Facts *facts, Error *error)
{
    FactQuery query = fact_query_new(dictionary, SLICE(""));
    sparql_append(&query.text, "GRAPH $ { ?s ?p ?o }", query.graph);
    return fetch_facts(dictionary, task, &query, facts, error);
}

static void add_names(FactQuery *query)
{
    add_branch(query, "{ $ dq:branch ?s . ?s ?p ?o }");
    add_branch(query, "{ $ dq:tag ?s . ?s ?p ?o }");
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
    FactQuery query = fact_query_new(dictionary, iri);
    add_branch(&query, "{ $ evo:hasInstantiation ?s . ?s dq:slot ?slot ; ?p ?o }");
    add_branch(&query, "{ $ evo:hasInstantiation ?v . ?v dq:slot ?slot . "
                       "?s evo:newVersion ?v ; ?p ?o }");
    add_branch(&query, "{ $ evo:hasInstantiation ?v . ?v dq:slot ?slot ; dq:state ?s . ?s ?p ?o }");
    sparql_append(&query.text, "FILTER(?slot >= ");
    sparql_append_number(&query.text, first);
    sparql_append(&query.text, " && ?slot < ");
    sparql_append_number(&query.text, first + SLOTS_PER_RANGE);
    sparql_append(&query.text, ")");
    return fetch_facts(dictionary, task, &query, facts, error);
}

static bool fetch_by_ranges(const Dictionary *dictionary, Task *task, const Stamp *stamp,
                            Facts *facts, Error *error)
{
    FactQuery query = fact_query_new(dictionary, stamp->iri);
    add_branch(&query, "{ $ ?p ?o } FILTER(?p != evo:hasInstantiation)");
    add_names(&query);
    TRY(fetch_facts(dictionary, task, &query, facts, error));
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
        "{ $ ?p ?o }",
        "{ $ evo:hasInstantiation ?s . ?s ?p ?o }",
        "{ $ evo:hasInstantiation ?v . ?s evo:newVersion ?v . ?s ?p ?o }",
        "{ $ evo:hasInstantiation ?v . ?v dq:state ?s . ?s ?p ?o }",
        "{ $ evo:hasInstantiation ?v . ?s co:new_version ?v . ?s ?p ?o }",
    };
    FactQuery query = fact_query_new(dictionary, stamp->iri);
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        add_branch(&query, patterns[i]);
    }
    add_names(&query);
    return fetch_facts(dictionary, task, &query, facts, error);
}

/* Asking for every predicate would make the store walk over the links to all versions. */
static void add_dataset_properties(FactQuery *query, Arena *arena, const Dataset *dataset)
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
        Slice predicate = predicates.items[i];
        sparql_append(start_branch(query), "{ GRAPH $ { $ $ ?o } BIND($ AS ?p) }\n", query->graph,
                      query->dataset, predicate, predicate);
    }
}

/* The link to the dataset is a filter, so that no store starts its join there. */
static void add_slot(FactQuery *query, const Term *slot, bool has_states)
{
    sparql_append(start_branch(query),
                  "{ GRAPH $ { ?s dq:slot % . ?s ?p ?o } "
                  "FILTER EXISTS { GRAPH $ { $ evo:hasInstantiation ?s } } }\n",
                  query->graph, slot, query->graph, query->dataset);
    sparql_append(start_branch(query),
                  "{ GRAPH $ { ?v dq:slot % . ?s evo:newVersion ?v . ?s ?p ?o } }\n", query->graph,
                  slot);
    if (has_states) {
        sparql_append(start_branch(query),
                      "{ GRAPH $ { ?v dq:slot % . ?v dq:state ?s . ?s ?p ?o } "
                      "FILTER EXISTS { GRAPH $ { $ evo:hasInstantiation ?v } } }\n",
                      query->graph, slot, query->graph, query->dataset);
    }
}

bool fetch_news(const Dictionary *dictionary, Task *task, const Entry *base, const Stamp *stamp,
                Facts *facts, Error *error)
{
    assert(base->has_all_versions); /* Else the slots before the new ones would have gaps. */
    Arena arena = {0};
    FactQuery query = fact_query_new(dictionary, stamp->iri);
    add_dataset_properties(&query, &arena, &base->dataset);
    add_names(&query);
    for (uint64_t slot = base->dataset.versions.count; slot < stamp->version_count; slot++) {
        Term number = term_integer(&arena, (int64_t)slot);
        add_slot(&query, &number, base->dataset.has_named_graphs);
    }
    bool ok = fetch_facts(dictionary, task, &query, facts, error);
    link_versions(facts, stamp->iri);
    arena_free(&arena);
    return ok;
}
