#include "archive/commit/shared_store.h"

#include "archive/read/own_graphs.h"
#include "base/log.h"
#include "store/sparql.h"

/* A store stops at the first triple that is not ours. This bounds its search if it still holds the
 * graphs of a dropped dataset, and is well above what a product has of its own. */
#define MOST_TRIPLES_READ "20000"

static bool is_first_commit(const Writer *writer)
{
    for (size_t i = 0; i < writer->catalog->datasets.count; i++) {
        const Dataset *dataset = writer->catalog->datasets.items[i];
        TRY(!(dataset->backend == writer->backend && dataset->is_in_store));
    }
    return true;
}

static bool has_other_graph(const Writer *writer, bool *answer, Error *error)
{
    Arena arena = {0};
    OwnGraphs own = own_graphs_find(&arena, writer->catalog, writer->backend);
    for (const char *const *graph = writer->profile->dialect->system_graphs; graph && *graph;
         graph++) {
        set_add(&arena, &own.other_graphs, slice_of(*graph));
    }
    Buffer query = sparql_new();
    buffer_append_text(&query,
                       "ASK { { SELECT ?g { GRAPH ?g { ?s ?p ?o } } LIMIT " MOST_TRIPLES_READ
                       " } FILTER(!");
    own_graphs_write_test(&query, &own, SLICE("g"));
    buffer_append_text(&query, ") }");
    arena_free(&arena);
    return sparql_ask(writer->store, writer->task, &query, answer, error);
}

/* A default graph that is the union of the named ones has our lease, which must not count. */
static bool has_default_graph(const Writer *writer, bool *answer, Error *error)
{
    Buffer query = sparql_new();
    buffer_append_text(&query, "ASK { { SELECT * { ?s ?p ?o } LIMIT " MOST_TRIPLES_READ
                               " } FILTER NOT EXISTS { GRAPH ?g { ?s ?p ?o } } }");
    return sparql_ask(writer->store, writer->task, &query, answer, error);
}

void shared_store_warn(const Writer *writer)
{
    const CatalogBackend *backend = &writer->catalog->backends.items[writer->backend];
    if (!is_first_commit(writer)) {
        return;
    }
    bool is_shared = false;
    Error error = {0};
    /* A store that writes to the request's dataset has no default graph of its own. */
    bool is_known = has_other_graph(writer, &is_shared, &error) &&
                    (is_shared || writer->profile->dialect->writes_to_dataset ||
                     has_default_graph(writer, &is_shared, &error));
    if (!is_known) {
        log_line(LOG_LEVEL_DEBUG, "looking for other data in the store: %s", error.message);
    } else if (is_shared) {
        log_line(
            LOG_LEVEL_WARNING,
            "the store \"%.*s\" holds other data; queries there with GRAPH ?g, or on a default "
            "graph that is the union of all graphs, will now see the archive too, and updates "
            "sent straight to it can damage the archive; a store of its own avoids that",
            SLICE_ARGS(backend->name));
    }
}
