/* GET /datasets/NAME/fragments: Triple or Quad Pattern Fragments at, between and for versions. */
#include "base/memory.h"
#include "proxy/cache/cached_reply.h"
#include "proxy/cache/fingerprint.h"
#include "proxy/fragments/page.h"
#include "proxy/http/link.h"
#include "proxy/http/negotiate.h"
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/memento/memento.h"

#define LARGEST_PAGE (256 * MIB)

/* The last two have no named graphs. */
enum {
    AS_TRIG,
    AS_NQUADS,
    AS_HTML,
    AS_TURTLE,
    AS_NTRIPLES
};

static const Offer offers[] = {
    [AS_TRIG] = {"trig", "application/trig"},
    [AS_NQUADS] = {"nquads", "application/n-quads"},
    [AS_HTML] = {"html", "text/html"},
    [AS_TURTLE] = {"turtle", "text/turtle"},
    [AS_NTRIPLES] = {"ntriples", "application/n-triples"},
};

/* A fragment that names no version is the original resource of that fragment in each version. */
static bool negotiate_time(HttpRequest *request, const TpfRequest *tpf, bool *is_answered,
                           Error *error)
{
    TpfRequest current = *tpf;
    current.is_pinned = false;
    Original original = {
        .dataset = tpf->dataset,
        .url = tpf_request_url(request->arena, &current),
        .states = dataset_main_line(request->arena, tpf->dataset),
    };
    const Version *version;
    TRY(memento_negotiate(request, &original, &version, error));
    *is_answered = !version;
    return true;
}

static void write_page(Arena *arena, Buffer *body, const Page *page, size_t format)
{
    static const GraphStyle styles[] = {
        [AS_TRIG] = GRAPHS_AS_TRIG,
        [AS_NQUADS] = GRAPHS_AS_NQUADS,
        [AS_TURTLE] = GRAPHS_MERGED,
        [AS_NTRIPLES] = GRAPHS_MERGED,
    };
    if (format == AS_HTML) {
        page_write_html(arena, body, page);
    } else {
        page_write_rdf(arena, body, page, styles[format]);
    }
}

static bool send_page(HttpRequest *request, const TpfRequest *tpf, size_t format, Error *error)
{
    Arena *arena = request->arena;
    const char *type = arena_format(arena, "%s; charset=utf-8", offers[format].media_type).data;
    response_header(request, "Content-Security-Policy",
                    SLICE("default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'"));
    CacheFill *fill = NULL;
    if (fingerprint_covers(tpf->dataset)) {
        CacheKey key = fingerprint_page(tpf->dataset, link_self(request), type);
        fill = cached_reply_find(request, &key, fingerprint_hex(arena, &key), type);
        if (!fill) {
            return true;
        }
    }
    Page page;
    TRY(page_find(request, tpf, &page, error));
    Buffer body = buffer_new(LARGEST_PAGE);
    write_page(arena, &body, &page, format);
    if (fill && !body.overflowed) {
        cache_fill_append(fill, buffer_slice(&body));
        cache_fill_commit(fill);
    }
    return response_buffer(request, type, &body, error);
}

static bool handle(HttpRequest *request, Error *error)
{
    TpfRequest tpf;
    TRY(tpf_request_read(request, &tpf, error));
    bool is_one_version = tpf.kind == TPF_VERSION;
    bool is_one_graph = !tpf.dataset->has_named_graphs || tpf.pattern[PLACE_GRAPH].kind;
    size_t format;
    if (!negotiate(request, offers, is_one_version && is_one_graph ? COUNT_OF(offers) : AS_TURTLE,
                   &format, error)) {
        if (is_one_version && !is_one_graph) {
            error_prefix(error, "without graph=, the matches are quads");
        }
        return false;
    }

    bool is_answered = false;
    TRY(!is_one_version || negotiate_time(request, &tpf, &is_answered, error));
    return is_answered || send_page(request, &tpf, format, error);
}

const Route route_fragments = {
    .path = "/datasets/{name}/fragments",
    .methods = METHOD_GET,
    .read_parameters =
        "subject predicate object graph page versionType version versionStart versionEnd format",
    .has_form = true,
    .handle = handle,
};
