#include "proxy/service/download.h"

#include "archive/read/graph_choice.h"
#include "base/memory.h"
#include "proxy/cache/fingerprint.h"
#include "proxy/http/negotiate.h"
#include "proxy/http/response.h"
#include "proxy/service/version_headers.h"
#include "rdf/files/document.h"

/* In the order of preference. */
static const Format formats[] = {FORMAT_TURTLE, FORMAT_NTRIPLES, FORMAT_RDFXML, FORMAT_CSV,
                                 FORMAT_TSV,    FORMAT_TRIG,     FORMAT_NQUADS};

/* The kinds of format that are on offer. */
enum {
    OFFER_TRIPLES = 1 << 0,
    OFFER_QUADS = 1 << 1,
};

static bool choose_format(const HttpRequest *request, unsigned kinds, Format *format, Error *error)
{
    Offer offers[COUNT_OF(formats)];
    Format offered[COUNT_OF(formats)];
    size_t count = 0;
    *format = negotiate_format_named(request_parameter(request, "format"), SHAPE_GRAPH);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (!(kinds & (format_holds_graphs(formats[i]) ? OFFER_QUADS : OFFER_TRIPLES))) {
            continue;
        }
        if (formats[i] == *format) {
            return true;
        }
        const FormatNames *names = format_names(formats[i]);
        offered[count] = formats[i];
        offers[count++] = (Offer){names->name, names->media_type};
    }
    size_t chosen;
    if (negotiate(request, offers, count, &chosen, error)) {
        *format = offered[chosen];
        return true;
    }
    return kinds == OFFER_QUADS &&
           FAIL(error, ERROR_NOT_ACCEPTABLE,
                "%s. No other holds named graphs: take one graph with graph=IRI or default, or "
                "all as one with merge-graphs",
                error->message);
}

static bool read_choice(const HttpRequest *request, const Term *graph, GraphChoice *choice,
                        Error *error)
{
    bool merges;
    TRY(request_switch(request, "merge-graphs", &merges, error));
    *choice = graph ? (GraphChoice){GRAPHS_ONE, *graph}
                    : (GraphChoice){.kind = merges ? GRAPHS_MERGED : GRAPHS_ALL};
    return !(graph && merges) ||
           FAIL(error, ERROR_INPUT, "give either one graph or merge-graphs, which takes all");
}

static Step produce_document(void *document, Buffer *out, Error *error)
{
    return document_fill(document, out, PIECE_SIZE, error);
}

static void free_document(void *document)
{
    document_free(document);
}

/* Closes `rows`. NULL rows fail, leaving the error that came with them. */
static bool send_rows(HttpRequest *request, Rows *rows, Format format, Error *error)
{
    TRY(rows);
    Document *document = document_open(rows, format, &request->config->prefixes, error);
    rows_close(rows);
    request_defer(request, free_document, document);
    return document && response_stream(request, format_names(format)->content_type,
                                       produce_document, document, error);
}

static Slice make_tag(Arena *arena, const Version *version, const GraphChoice *choice,
                      Format format)
{
    Slice content = choice->kind == GRAPHS_ONE ? fingerprint_graph(arena, version, &choice->graph)
                                               : fingerprint_version(arena, version);
    return arena_format(arena, "%s%s.%s", content.data,
                        choice->kind == GRAPHS_MERGED ? ".merged" : "",
                        format_names(format)->extension);
}

bool download_version(HttpRequest *request, const Dataset *dataset, const Version *version,
                      const Term *graph, Error *error)
{
    GraphChoice choice = {.kind = GRAPHS_ALL};
    unsigned kinds = OFFER_TRIPLES;
    if (dataset->has_named_graphs) {
        TRY(read_choice(request, graph, &choice, error));
        bool needs_quads = choice.kind == GRAPHS_ALL && version->graph_count;
        kinds = needs_quads ? OFFER_QUADS : OFFER_TRIPLES | OFFER_QUADS;
    }
    Format format;
    TRY(choose_format(request, kinds, &format, error));
    version_headers_name(request, version);
    /* Graphs that we did not write may change while the version's entry stays the same. */
    if (!version_is_foreign(dataset, version) &&
        response_etag(request, make_tag(request->arena, version, &choice, format))) {
        return true;
    }
    Rows *rows = graph_choice_read(request->runtime, request_task(request), dataset, version,
                                   &choice, error);
    return send_rows(request, rows, format, error);
}

bool download_quads(HttpRequest *request, const Term *graph, const Triples *quads, Error *error)
{
    GraphChoice choice;
    TRY(read_choice(request, graph, &choice, error));
    bool needs_quads = false;
    for (size_t i = 0; i < quads->count; i++) {
        needs_quads |= choice.kind == GRAPHS_ALL && quads->items[i].graph.kind != TERM_NONE;
    }
    Format format;
    TRY(choose_format(request, needs_quads ? OFFER_QUADS : OFFER_TRIPLES | OFFER_QUADS, &format,
                      error));
    TripleSet *lines = triple_set_new(request->config);
    for (size_t i = 0; i < quads->count; i++) {
        Triple quad = quads->items[i];
        quad.graph = needs_quads ? quad.graph : (Term){0};
        if (!triple_set_add(lines, &quad, error)) {
            triple_set_free(lines);
            return false;
        }
    }
    return send_rows(request, triple_set_rows(lines, true, needs_quads), format, error);
}
