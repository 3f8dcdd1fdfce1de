#include "proxy/http/accept.h"

#include "rdf/text.h"

/* How a range fits what is offered. A closer fit overrides a looser one. */
typedef enum {
    FIT_NONE,
    FIT_ANY_TYPE,
    FIT_ANY_SUBTYPE,
    FIT_ALIAS,
    FIT_EXACT,
} Fit;

typedef struct {
    Fit fit;
    int quality;
} Acceptance;

static int parse_quality(Slice parameters)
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
    return ACCEPT_BEST_QUALITY;
}

static Slice take_range(Slice *header, Slice *parameters)
{
    *parameters = slice_split(header, ',');
    return slice_trim(slice_split(parameters, ';'));
}

static bool is_alias(Slice range, Format format, Shape shape)
{
    Format named = format_from_media_type(range);
    return format == (named == FORMAT_XML && shape == SHAPE_GRAPH ? FORMAT_RDFXML : named);
}

static Fit range_fit(Slice range, Slice wanted, Format format, Shape shape)
{
    if (slice_equal_ignoring_case(range, wanted)) {
        return FIT_EXACT;
    }
    if (format && is_alias(range, format, shape)) {
        return FIT_ALIAS;
    }
    Slice type = slice_split(&range, '/');
    if (slice_equal(type, SLICE("*"))) {
        return FIT_ANY_TYPE;
    }
    bool has_type = slice_equal_ignoring_case(type, slice_split(&wanted, '/'));
    return has_type && slice_equal(range, SLICE("*")) ? FIT_ANY_SUBTYPE : FIT_NONE;
}

/* With FORMAT_NONE, `wanted` has no aliases. */
static Acceptance find_closest(Slice header, Slice wanted, Format format, Shape shape)
{
    Acceptance closest = {0};
    while (header.length) {
        Slice parameters;
        Fit fit = range_fit(take_range(&header, &parameters), wanted, format, shape);
        if (fit > closest.fit) {
            closest = (Acceptance){fit, parse_quality(parameters)};
        }
    }
    return closest;
}

int accept_quality(Slice header, Slice wanted)
{
    return find_closest(header, wanted, FORMAT_NONE, SHAPE_SOLUTIONS).quality;
}

bool accept_names_json(Slice header)
{
    while (header.length) {
        Slice parameters;
        if (slice_find(take_range(&header, &parameters), SLICE("json")) != SLICE_NOT_FOUND) {
            return true;
        }
    }
    return false;
}

/* Zero if the format is not acceptable. Of equal qualities, a format that is named wins. */
static int format_score(Slice header, Format format, Shape shape)
{
    Acceptance closest =
        find_closest(header, slice_of(format_names(format)->media_type), format, shape);
    return closest.quality ? closest.quality * (FIT_EXACT + 1) + (int)closest.fit : 0;
}

static Format best_between(Slice header, Shape shape, Format first, Format last)
{
    Format best = FORMAT_NONE;
    int best_score = 0;
    for (Format format = first; format <= last; format++) {
        int score = format_score(header, format, shape);
        if (score > best_score) {
            best = format;
            best_score = score;
        }
    }
    return best;
}

Format accept_format(Slice header, Shape shape)
{
    if (!slice_trim(header).length) {
        return shape == SHAPE_GRAPH ? FORMAT_TURTLE : FORMAT_JSON;
    }
    /* Clients that send one header for every query still expect a graph as a graph. */
    Format best = shape == SHAPE_GRAPH ? best_between(header, shape, FORMAT_TURTLE, FORMAT_RDFXML)
                                       : FORMAT_NONE;
    return best ? best : best_between(header, shape, FORMAT_JSON, FORMAT_TSV);
}
