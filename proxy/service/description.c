#include "proxy/service/description.h"

#include "base/memory.h"
#include "catalog/graph_state.h"
#include "proxy/http/link.h"
#include "proxy/http/response.h"
#include "proxy/service/lookup.h"
#include "rdf/vocabulary.h"

#define SD "http://www.w3.org/ns/sparql-service-description#"
#define VOID "http://rdfs.org/ns/void#"
#define FORMATS "http://www.w3.org/ns/formats/"
#define IRI(literal) term_iri(SLICE(literal))

/* Clients fetch the description to learn what the service can do, so it must stay small. */
enum {
    MOST_GRAPHS_LISTED = 100
};

static const char *const result_formats[] = {
    FORMATS "SPARQL_Results_JSON",
    FORMATS "SPARQL_Results_XML",
    FORMATS "SPARQL_Results_CSV",
    FORMATS "SPARQL_Results_TSV",
    FORMATS "Turtle",
    FORMATS "N-Triples",
    FORMATS "RDF_XML",
};

static Prefix prefix_table[] = {
    {SLICE_INIT("sd"), SLICE_INIT(SD)},           {SLICE_INIT("void"), SLICE_INIT(VOID)},
    {SLICE_INIT("formats"), SLICE_INIT(FORMATS)}, {SLICE_INIT("dcterms"), SLICE_INIT(DCTERMS)},
    {SLICE_INIT("xsd"), SLICE_INIT(XSD)},
};

static const Prefixes prefixes = {.items = prefix_table, .count = COUNT_OF(prefix_table)};

typedef struct {
    Arena *arena;
    Triples triples;
} Description;

static void add(Description *description, Term subject, const char *predicate, Term object)
{
    LIST_PUSH(
        description->arena, &description->triples,
        (Triple){.subject = subject, .predicate = term_iri(slice_of(predicate)), .object = object});
}

static Term add_service(Description *description, Slice endpoint, bool takes_updates, Term graphs)
{
    Term service = term_blank(SLICE("service"));
    add(description, service, RDF "type", IRI(SD "Service"));
    add(description, service, SD "endpoint", term_iri(endpoint));
    add(description, service, SD "supportedLanguage", IRI(SD "SPARQL11Query"));
    add(description, service, SD "supportedLanguage", IRI(DQ "DiachronQL"));
    if (takes_updates) {
        add(description, service, SD "supportedLanguage", IRI(SD "SPARQL11Update"));
    }
    for (size_t i = 0; i < COUNT_OF(result_formats); i++) {
        add(description, service, SD "resultFormat", term_iri(slice_of(result_formats[i])));
    }
    add(description, service, SD "defaultDataset", graphs);
    add(description, graphs, RDF "type", IRI(SD "Dataset"));
    return service;
}

static void add_graph(Description *description, Term graph, const GraphState *state)
{
    add(description, graph, RDF "type", IRI(SD "Graph"));
    add(description, graph, VOID "triples",
        term_integer(description->arena, state ? (int64_t)state->triples : 0));
}

/* The graphs of a version that has named ones. sd:name takes only an IRI. */
static void add_graphs(Description *description, Term graphs, const Dataset *dataset,
                       const Version *version)
{
    Arena *arena = description->arena;
    Term default_graph = term_blank(SLICE("default"));
    add(description, graphs, DCTERMS "isVersionOf", term_iri(dataset->iri));
    add(description, graphs, DCTERMS "hasVersion", term_string(version->label));
    add(description, graphs, DQ "graphCount", term_integer(arena, (int64_t)version->graph_count));
    add(description, graphs, SD "defaultGraph", default_graph);
    if (dataset->is_union_default) {
        /* The size of the merge is not known without reading it. */
        add(description, default_graph, RDF "type", IRI(SD "Graph"));
    } else {
        add_graph(description, default_graph, version_default_graph(version));
    }
    GraphStates states = version_graphs(arena, version);
    for (size_t i = 0, listed = 0; i < states.count && listed < MOST_GRAPHS_LISTED; i++) {
        if (states.items[i]->graph.kind == TERM_IRI) {
            Term named = term_blank(arena_format(arena, "named%zu", listed));
            Term graph = term_blank(arena_format(arena, "graph%zu", listed++));
            add(description, graphs, SD "namedGraph", named);
            add(description, named, RDF "type", IRI(SD "NamedGraph"));
            add(description, named, SD "name", states.items[i]->graph);
            add(description, named, SD "graph", graph);
            add_graph(description, graph, states.items[i]);
        }
    }
}

static void add_versions(Description *description, Term graphs, const Dataset *dataset)
{
    Arena *arena = description->arena;
    for (size_t i = 0; i < dataset->versions.count; i++) {
        const Version *version = dataset->versions.items[i];
        Term graph = term_iri(version->iri);
        Term named = term_blank(arena_format(arena, "graph%zu", description->triples.count));
        add(description, graphs, SD "namedGraph", named);
        add(description, named, RDF "type", IRI(SD "NamedGraph"));
        add(description, named, SD "name", graph);
        add(description, named, SD "graph", graph);
        add(description, graph, RDF "type", IRI(SD "Graph"));
        add(description, graph, DCTERMS "isVersionOf", term_iri(dataset->iri));
        add(description, graph, DCTERMS "hasVersion", term_string(version->label));
        if (version->has_date) {
            add(description, graph, DCTERMS "created",
                term_typed(instant_format(arena, version->date), SLICE(XSD "dateTime")));
        }
        if (version->digest.length) {
            add(description, graph, VOID "triples", term_integer(arena, (int64_t)version->triples));
        }
    }
}

bool description_respond(HttpRequest *request, const Dataset *dataset, const Version *version,
                         Error *error)
{
    const Config *config = request->config;
    Description *description = &(Description){.arena = request->arena};
    Term graphs = term_blank(SLICE("dataset"));
    if (dataset) {
        Term service = add_service(description, link_dataset(request, dataset, "/sparql"),
                                   config->write_token.length > 0, graphs);
        if (dataset->is_union_default) {
            add(description, service, SD "feature", IRI(SD "UnionDefaultGraph"));
        }
        if (dataset->has_named_graphs) {
            Slice listing =
                link_add_parameter(request->arena, link_dataset(request, dataset, "/graphs"),
                                   "version", version->label);
            add(description, graphs, RDFS "seeAlso", term_iri(listing));
            add_graphs(description, graphs, dataset, version);
        } else {
            add(description, graphs, SD "defaultGraph", term_iri(version->iri));
            add_versions(description, graphs, dataset);
        }
        return response_triples(request, description->triples, &prefixes, error);
    }
    const Catalog *catalog = lookup_catalog(request, error);
    TRY(catalog);
    add_service(description, arena_format(request->arena, "%s/sparql", link_root(request).data),
                config->write_token.length && config->pass_updates, graphs);
    Term default_graph = term_blank(SLICE("default"));
    add(description, graphs, SD "defaultGraph", default_graph);
    add(description, default_graph, RDF "type", IRI(SD "Graph"));
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        /* A version with named graphs is no graph. */
        if (!catalog->datasets.items[i]->has_named_graphs) {
            add_versions(description, graphs, catalog->datasets.items[i]);
        }
    }
    return response_triples(request, description->triples, &prefixes, error);
}
