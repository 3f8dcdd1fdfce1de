#include "rdf/format.h"

#include "base/memory.h"

#include <assert.h>

#define UTF8 "; charset=utf-8"

typedef enum {
    USE_NONE,
    USE_RESULTS,     /* Written for an answer of any shape. */
    USE_RDF,         /* Read, and written for a graph. */
    USE_RDF_DATASET, /* Read, and written for named graphs. */
} FormatUse;

/* Each list of aliases has spaces between its words, and may be left out. */
static const struct {
    FormatNames names;
    FormatUse use;
    const char *other_names;
    const char *other_media_types;
    const char *other_extensions;
} formats[FORMAT_COUNT] = {
    [FORMAT_NONE] = {.names = {"", "", "", "", ""}},
    [FORMAT_JSON] = {.names = {"json", "SPARQL JSON", "application/sparql-results+json",
                               "application/sparql-results+json", "srj"},
                     .use = USE_RESULTS,
                     .other_names = "srj",
                     .other_media_types = "application/json"},
    [FORMAT_XML] = {.names = {"xml", "SPARQL XML", "application/sparql-results+xml",
                              "application/sparql-results+xml", "srx"},
                    .use = USE_RESULTS,
                    .other_names = "srx",
                    .other_media_types = "application/xml text/xml"},
    [FORMAT_CSV] = {.names = {"csv", "CSV", "text/csv", "text/csv" UTF8, "csv"},
                    .use = USE_RESULTS},
    [FORMAT_TSV] = {.names = {"tsv", "TSV", "text/tab-separated-values",
                              "text/tab-separated-values" UTF8, "tsv"},
                    .use = USE_RESULTS,
                    .other_media_types = "text/tsv",
                    .other_extensions = "tab"},
    [FORMAT_TURTLE] = {.names = {"turtle", "Turtle", "text/turtle", "text/turtle" UTF8, "ttl"},
                       .use = USE_RDF,
                       .other_names = "ttl n3",
                       .other_media_types =
                           "application/x-turtle application/turtle text/n3 text/rdf+n3",
                       .other_extensions = "n3"},
    [FORMAT_NTRIPLES] = {.names = {"ntriples", "N-Triples", "application/n-triples",
                                   "application/n-triples", "nt"},
                         .use = USE_RDF,
                         .other_names = "nt n-triples",
                         .other_media_types = "text/plain text/ntriples"},
    [FORMAT_RDFXML] = {.names = {"rdfxml", "RDF/XML", "application/rdf+xml", "application/rdf+xml",
                                 "rdf"},
                       .use = USE_RDF,
                       .other_names = "rdf rdf/xml rdf+xml rdf-xml",
                       .other_extensions = "rdfs"},
    [FORMAT_NQUADS] = {.names = {"nquads", "N-Quads", "application/n-quads", "application/n-quads",
                                 "nq"},
                       .use = USE_RDF_DATASET,
                       .other_names = "nq n-quads",
                       .other_media_types = "text/x-nquads"},
    [FORMAT_TRIG] = {.names = {"trig", "TriG", "application/trig", "application/trig", "trig"},
                     .use = USE_RDF_DATASET,
                     .other_media_types = "application/x-trig"},
};

const FormatNames *format_names(Format format)
{
    assert(format < FORMAT_COUNT);
    return &formats[format].names;
}

static bool is_among(Slice word, const char *first, const char *others)
{
    bool is_found = slice_equal_ignoring_case(word, slice_of(first));
    for (Slice rest = slice_of(others); rest.length && !is_found;) {
        is_found = slice_equal_ignoring_case(word, slice_split(&rest, ' '));
    }
    return is_found;
}

Format format_from_name(Slice name)
{
    for (Format format = FORMAT_NONE + 1; format < FORMAT_COUNT; format++) {
        if (is_among(name, formats[format].names.name, formats[format].other_names)) {
            return format;
        }
    }
    return FORMAT_NONE;
}

Format format_from_media_type(Slice media_type)
{
    Slice bare = slice_trim(slice_split(&media_type, ';'));
    for (Format format = FORMAT_NONE + 1; format < FORMAT_COUNT; format++) {
        if (is_among(bare, formats[format].names.media_type, formats[format].other_media_types)) {
            return format;
        }
    }
    return FORMAT_NONE;
}

static Slice cut_extension(Slice *path)
{
    const char *dot = path->length ? memrchr(path->data, '.', path->length) : NULL;
    if (!dot) {
        return SLICE("");
    }
    Slice extension = slice_drop(*path, (size_t)(dot - path->data) + 1);
    path->length -= extension.length + 1;
    return extension;
}

Format format_from_path(Slice path)
{
    Slice extension = cut_extension(&path);
    if (is_among(extension, "gz", "bz2 xz")) {
        extension = cut_extension(&path);
    }
    for (Format format = FORMAT_NONE + 1; format < FORMAT_COUNT; format++) {
        if (is_among(extension, formats[format].names.extension,
                     formats[format].other_extensions)) {
            return format;
        }
    }
    return FORMAT_NONE;
}

bool format_is_rdf(Format format)
{
    return formats[format].use == USE_RDF || formats[format].use == USE_RDF_DATASET;
}

bool format_holds(Format format, Shape shape)
{
    FormatUse use = formats[format].use;
    return use == USE_RESULTS || (use == USE_RDF && shape == SHAPE_GRAPH);
}

bool format_holds_graphs(Format format)
{
    return formats[format].use == USE_RDF_DATASET;
}

bool format_check_graphs(Format format, Error *error)
{
    return format_holds_graphs(format) ||
           FAIL(error, ERROR_NOT_ACCEPTABLE,
                "%s cannot hold named graphs; ask for N-Quads or TriG, take one graph with --graph "
                "IRI or --graph default, or all as one with --merge-graphs",
                format_names(format)->title);
}
