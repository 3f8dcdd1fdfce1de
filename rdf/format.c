#include "rdf/format.h"

#include "base/memory.h"
#include "rdf/text.h"

#define UTF8 "; charset=utf-8"

/* Each list of aliases has spaces between its words. */
static const struct {
    FormatNames names;
    const char *other_names;
    const char *other_media_types;
    const char *other_extensions;
} formats[FORMAT_COUNT] = {
    [FORMAT_NONE] = {{"", "", "", "", ""}, "", "", ""},
    [FORMAT_JSON] = {{"json", "SPARQL JSON", "application/sparql-results+json",
                      "application/sparql-results+json", "srj"},
                     "srj",
                     "application/json",
                     ""},
    [FORMAT_XML] = {{"xml", "SPARQL XML", "application/sparql-results+xml",
                     "application/sparql-results+xml", "srx"},
                    "srx",
                    "application/xml text/xml",
                    ""},
    [FORMAT_CSV] = {{"csv", "CSV", "text/csv", "text/csv" UTF8, "csv"}, "", "", ""},
    [FORMAT_TSV] = {{"tsv", "TSV", "text/tab-separated-values", "text/tab-separated-values" UTF8,
                     "tsv"},
                    "",
                    "text/tsv",
                    "tab"},
    [FORMAT_TURTLE] = {{"turtle", "Turtle", "text/turtle", "text/turtle" UTF8, "ttl"},
                       "ttl n3",
                       "application/x-turtle application/turtle text/n3 text/rdf+n3",
                       "n3"},
    [FORMAT_NTRIPLES] = {{"ntriples", "N-Triples", "application/n-triples", "application/n-triples",
                          "nt"},
                         "nt n-triples",
                         "text/plain text/ntriples",
                         ""},
    [FORMAT_RDFXML] = {{"rdfxml", "RDF/XML", "application/rdf+xml", "application/rdf+xml", "rdf"},
                       "rdf rdf/xml rdf+xml rdf-xml",
                       "",
                       "rdfs"},
    [FORMAT_NQUADS] = {{"nquads", "N-Quads", "application/n-quads", "application/n-quads", "nq"},
                       "nq n-quads",
                       "text/x-nquads",
                       ""},
    [FORMAT_TRIG] = {{"trig", "TriG", "application/trig", "application/trig", "trig"},
                     "",
                     "application/x-trig",
                     ""},
};

const FormatNames *format_names(Format format)
{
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
    for (Format format = FORMAT_JSON; format < FORMAT_COUNT; format++) {
        if (is_among(name, formats[format].names.name, formats[format].other_names)) {
            return format;
        }
    }
    return FORMAT_NONE;
}

Format format_from_media_type(Slice media_type)
{
    Slice bare = slice_trim(slice_split(&media_type, ';'));
    for (Format format = FORMAT_JSON; format < FORMAT_COUNT; format++) {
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
    for (Format format = FORMAT_JSON; format < FORMAT_COUNT; format++) {
        if (is_among(extension, formats[format].names.extension,
                     formats[format].other_extensions)) {
            return format;
        }
    }
    return FORMAT_NONE;
}

static bool is_for_results(Format format)
{
    return format >= FORMAT_JSON && format <= FORMAT_TSV;
}

bool format_holds(Format format, Shape shape)
{
    return is_for_results(format) ||
           (shape == SHAPE_GRAPH && format >= FORMAT_TURTLE && format <= FORMAT_RDFXML);
}

/* How a range of an Accept header fits a format. A closer fit overrides a looser one. */
typedef enum {
    FIT_NONE,
    FIT_ANY_TYPE,
    FIT_ANY_SUBTYPE,
    FIT_ALIAS,
    FIT_EXACT,
} Fit;

static Fit range_fit(Slice range, Format format, Shape shape)
{
    Slice media_type = slice_of(formats[format].names.media_type);
    if (slice_equal_ignoring_case(range, media_type)) {
        return FIT_EXACT;
    }
    Format named = format_from_media_type(range);
    if (format == (named == FORMAT_XML && shape == SHAPE_GRAPH ? FORMAT_RDFXML : named)) {
        return FIT_ALIAS;
    }
    Slice type = slice_split(&range, '/');
    if (slice_equal(type, SLICE("*"))) {
        return FIT_ANY_TYPE;
    }
    bool has_type = slice_equal_ignoring_case(type, slice_split(&media_type, '/'));
    return has_type && slice_equal(range, SLICE("*")) ? FIT_ANY_SUBTYPE : FIT_NONE;
}

int format_quality(Slice parameters)
{
    while (parameters.length) {
        Slice value = slice_split(&parameters, ';');
        if (!slice_equal_ignoring_case(slice_trim(slice_split(&value, '=')), SLICE("q"))) {
            continue;
        }
        Slice whole = slice_trim(slice_split(&value, '.'));
        if (whole.length && !slice_equal(whole, SLICE("0"))) {
            break;
        }
        int quality = 0;
        for (size_t i = 0; i < 3; i++) {
            bool is_given = i < value.length && byte_is_digit(value.data[i]);
            quality = quality * 10 + (is_given ? value.data[i] - '0' : 0);
        }
        return quality;
    }
    return BEST_QUALITY;
}

/* Zero if the format is not acceptable. Of equal qualities, a format that is named wins. */
static int format_score(Slice accept, Format format, Shape shape)
{
    Fit best = FIT_NONE;
    int quality = 0;
    while (accept.length) {
        Slice parameters = slice_split(&accept, ',');
        Fit fit = range_fit(slice_trim(slice_split(&parameters, ';')), format, shape);
        if (fit > best) {
            best = fit;
            quality = format_quality(parameters);
        }
    }
    return quality ? quality * (FIT_EXACT + 1) + (int)best : 0;
}

static Format best_between(Slice accept, Shape shape, Format first, Format last)
{
    Format best = FORMAT_NONE;
    int best_score = 0;
    for (Format format = first; format <= last; format++) {
        int score = format_score(accept, format, shape);
        if (score > best_score) {
            best = format;
            best_score = score;
        }
    }
    return best;
}

Format format_negotiate(Slice accept, Shape shape)
{
    if (!slice_trim(accept).length) {
        return shape == SHAPE_GRAPH ? FORMAT_TURTLE : FORMAT_JSON;
    }
    /* Clients that send one header for every query still expect a graph as a graph. */
    Format best = shape == SHAPE_GRAPH ? best_between(accept, shape, FORMAT_TURTLE, FORMAT_RDFXML)
                                       : FORMAT_NONE;
    return best ? best : best_between(accept, shape, FORMAT_JSON, FORMAT_TSV);
}
