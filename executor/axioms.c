#include "executor/axioms.h"

#include "base/memory.h"
#include "executor/budget.h"
#include "rdf/vocabulary.h"

#include <pthread.h>
#include <stdlib.h>

#define CACHE_SIZE (128 * MIB)
#define PREFIXES "PREFIX rdf: <" RDF "> PREFIX rdfs: <" RDFS "> PREFIX owl: <" OWL "> "

struct AxiomSet {
    Slice key;
    Triples triples;
    size_t holders; /* The cache is one. */
    AxiomSet *older;
    Arena arena;
};

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static AxiomSet *newest;

/* The next three need the mutex, once the set is in the cache. */

static void release(AxiomSet *set)
{
    if (!--set->holders) {
        arena_free(&set->arena);
        free(set);
    }
}

static AxiomSet *take_out(Slice key)
{
    for (AxiomSet **link = &newest; *link; link = &(*link)->older) {
        AxiomSet *set = *link;
        if (slice_equal(set->key, key)) {
            *link = set->older;
            return set;
        }
    }
    return NULL;
}

static void drop_oldest(void)
{
    size_t size = newest->arena.size;
    for (AxiomSet **link = &newest->older; *link;) {
        AxiomSet *set = *link;
        size += set->arena.size;
        if (size > CACHE_SIZE) {
            *link = set->older;
            release(set);
        } else {
            link = &set->older;
        }
    }
}

static AxiomSet *cache_find(Slice key)
{
    pthread_mutex_lock(&mutex);
    AxiomSet *set = take_out(key);
    if (set) {
        set->holders++;
        set->older = newest;
        newest = set;
    }
    pthread_mutex_unlock(&mutex);
    return set;
}

static void cache_add(AxiomSet *set)
{
    pthread_mutex_lock(&mutex);
    AxiomSet *rival = take_out(set->key);
    if (rival) {
        release(rival);
    }
    set->holders++;
    set->older = newest;
    newest = set;
    drop_oldest();
    pthread_mutex_unlock(&mutex);
}

static bool read_triples(AxiomSet *set, Rows *rows, Budget *budget, Error *error)
{
    Arena *arena = &set->arena;
    const Term *row = NULL;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW) {
        LIST_PUSH(arena, &set->triples,
                  (Triple){.subject = term_copy(arena, &row[0]),
                           .predicate = term_copy(arena, &row[1]),
                           .object = term_copy(arena, &row[2])});
        TRY(budget_check(budget, arena->size, error));
    }
    return step == STEP_END;
}

static AxiomSet *fetch(AxiomLoan *loan, const QueryOptions *options, Slice key, Error *error)
{
    Slice text = options->version->has_named_graphs
                     ? SLICE(PREFIXES "SELECT DISTINCT ?s ?p ?o {" AXIOM_PATTERN
                                      " UNION { GRAPH ?g {" AXIOM_PATTERN "} } }")
                     : SLICE(PREFIXES "SELECT ?s ?p ?o {" AXIOM_PATTERN "}");
    AxiomSet *set = memory_allocate(1, sizeof *set);
    set->key = arena_copy(&set->arena, key);
    set->holders = 1;
    Budget budget = {.limit = runtime_config(loan->runtime)->limits.merge_memory,
                     .used = loan->fetched};
    Rows *rows = query_run(loan->runtime, text, options, error);
    bool is_whole = rows && read_triples(set, rows, &budget, error);
    rows_close(rows);
    budget_close(&budget);
    if (!is_whole) {
        release(set);
        return NULL;
    }
    loan->fetched += set->arena.size;
    cache_add(set);
    return set;
}

const Triples *axioms_borrow(void *loan, const Dataset *dataset, const Version *version,
                             Error *error)
{
    AxiomLoan *own = loan;
    Slice key = arena_format(
        own->arena, "%.*s %zu %.*s %.*s %.*s",
        SLICE_ARGS(store_address(runtime_store(own->runtime, dataset->backend))), dataset->backend,
        SLICE_ARGS(dataset->generation), SLICE_ARGS(version->iri), SLICE_ARGS(version->digest));
    QueryOptions options = {
        .task = own->task, .catalog = own->catalog, .dataset = dataset, .version = version};
    AxiomSet *set = cache_find(key);
    if (!set && !(set = fetch(own, &options, key, error))) {
        return NULL;
    }
    LIST_PUSH(own->arena, &own->held, set);
    return &set->triples;
}

void axioms_return(AxiomLoan *loan)
{
    if (!loan->held.count) {
        return;
    }
    pthread_mutex_lock(&mutex);
    for (size_t i = 0; i < loan->held.count; i++) {
        release(loan->held.items[i]);
    }
    pthread_mutex_unlock(&mutex);
    loan->held.count = 0;
}
