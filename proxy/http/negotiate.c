#include "proxy/http/negotiate.h"
#include "proxy/http/accept.h"

static bool fail_offering(const HttpRequest *request, const Offer *offers, size_t count,
                          Error *error)
{
    Buffer list = buffer_new(sizeof error->message);
    for (size_t i = 0; i < count; i++) {
        buffer_format(&list, "%s%s (%s)", i ? ", " : "", offers[i].name, offers[i].media_type);
    }
    Slice named = slice_take(request_parameter(request, "format"), 100);
    if (named.length) {
        error_set(error, ERROR_NOT_ACCEPTABLE, "the answer does not come as \"%.*s\", only as %s",
                  SLICE_ARGS(named), buffer_string(&list));
    } else {
        error_set(error, ERROR_NOT_ACCEPTABLE, "Accept allows none of the answer's formats: %s",
                  buffer_string(&list));
    }
    buffer_free(&list);
    return false;
}

bool negotiate(const HttpRequest *request, const Offer *offers, size_t count, size_t *chosen,
               Error *error)
{
    Slice named = request_parameter(request, "format");
    Slice accept = request_header(request, "Accept");
    int best = 0;
    for (size_t i = 0; i < count; i++) {
        Slice media_type = slice_of(offers[i].media_type);
        int quality = accept.length ? accept_quality(accept, media_type) : ACCEPT_BEST_QUALITY;
        if (named.length) {
            quality = slice_equal_ignoring_case(named, slice_of(offers[i].name)) ||
                      slice_equal_ignoring_case(named, media_type);
        }
        if (quality > best) {
            best = quality;
            *chosen = i;
        }
    }
    return best > 0 || fail_offering(request, offers, count, error);
}

Format negotiate_format_named(Slice name, Shape shape)
{
    Format format = format_from_name(name);
    /* SPARQLWrapper says "xml" for a graph too, and then expects RDF/XML. */
    if (format == FORMAT_XML && shape == SHAPE_GRAPH) {
        return FORMAT_RDFXML;
    }
    return format ? format : format_from_media_type(name);
}

bool negotiate_format(const HttpRequest *request, Shape shape, Format *format, Error *error)
{
    /* Some clients give several spellings, so that every server finds one that it knows. */
    Slices names = request_parameters(request, "format");
    bool is_named = false;
    for (size_t i = 0; i < names.count; i++) {
        is_named |= names.items[i].length > 0;
        if ((*format = negotiate_format_named(names.items[i], shape)) &&
            format_holds(*format, shape)) {
            return true;
        }
    }
    if (!is_named && (*format = accept_format(request_header(request, "Accept"), shape))) {
        return true;
    }
    Offer offers[FORMAT_COUNT];
    size_t count = 0;
    for (Format each = FORMAT_NONE + 1; each < FORMAT_COUNT; each++) {
        if (format_holds(each, shape)) {
            offers[count++] = (Offer){format_names(each)->name, format_names(each)->media_type};
        }
    }
    return fail_offering(request, offers, count, error);
}

bool negotiate_accepts_gzip(const HttpRequest *request)
{
    return accept_quality(request_header(request, "Accept-Encoding"), SLICE("gzip")) > 0;
}
