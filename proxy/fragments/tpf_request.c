#include "proxy/fragments/tpf_request.h"

#include "base/memory.h"
#include "proxy/http/link.h"
#include "proxy/service/lookup.h"
#include "rdf/blank/namer.h"
#include "rdf/iri.h"
#include "rdf/text.h"

#include <inttypes.h>

#define LAST_PAGE 1000000000
#define LONGEST_QUOTE 200

const char *const tpf_request_kind_names[TPF_KINDS] = {
    [TPF_VERSION] = "VersionMaterialized",
    [TPF_DELTA] = "DeltaMaterialized",
    [TPF_HISTORY] = "Version",
};

const char *const pattern_term_names[PATTERN_TERMS] = {"subject", "predicate", "object", "graph"};

static bool read_kind(Slice name, TpfKind *kind, Error *error)
{
    for (*kind = 0; *kind < TPF_KINDS; ++*kind) {
        if (!name.length || slice_equal(name, slice_of(tpf_request_kind_names[*kind]))) {
            return true;
        }
    }
    return FAIL(error, ERROR_INPUT,
                "versionType must be VersionMaterialized, DeltaMaterialized or Version");
}

static bool read_page(Slice number, uint64_t *page, Error *error)
{
    *page = 1;
    return !number.length || (slice_to_unsigned(number, page) && *page && *page <= LAST_PAGE) ||
           FAIL(error, ERROR_INPUT, "page must be a whole number from 1 to %d", LAST_PAGE);
}

static bool read_iri(Slice text, Slice *iri)
{
    bool has_brackets = slice_starts_with(text, SLICE("<")) && slice_ends_with(text, SLICE(">"));
    *iri = has_brackets ? (Slice){text.data + 1, text.length - 2} : text;
    return iri_is_absolute(*iri);
}

/* Nothing is escaped in this spelling: the lexical form runs up to the last quote. */
static bool read_literal(Slice text, Term *term)
{
    const char *quote = memrchr(text.data + 1, '"', text.length - 1);
    TRY(quote);
    Slice lexical = {text.data + 1, (size_t)(quote - text.data) - 1};
    Slice suffix = slice_drop(text, lexical.length + 2);
    Slice datatype;
    if (slice_starts_with(suffix, SLICE("^^")) && read_iri(slice_drop(suffix, 2), &datatype)) {
        *term = term_typed(lexical, datatype);
        return true;
    }
    *term = term_tagged(lexical, slice_drop(suffix, 1));
    return !suffix.length || (suffix.data[0] == '@' && text_is_language_tag(term->language));
}

static Slice skolem_iri(const HttpRequest *request, Slice label)
{
    Slice root = link_root(request);
    return arena_format(request->arena, "%.*s" SKOLEM_PATH "%.*s", SLICE_ARGS(root),
                        SLICE_ARGS(label));
}

static bool read_term(const HttpRequest *request, const char *name, Term *term, Error *error)
{
    Slice text = slice_trim(request_parameter(request, name));
    /* To a client a blank node is a variable, but none labels its own as we label ours. */
    bool is_blank = slice_starts_with(text, SLICE("_:"));
    if (is_blank && blank_name_in(text).length) {
        text = skolem_iri(request, blank_name_in(text));
    } else if (!text.length || text.data[0] == '?' || is_blank) {
        return true;
    }
    term->kind = TERM_IRI;
    return (text.data[0] == '"' ? read_literal(text, term) : read_iri(text, &term->value)) ||
           FAIL(
               error, ERROR_INPUT,
               "%s must be an absolute IRI, \"text\", \"text\"@language or \"text\"^^IRI, not %.*s",
               name, SLICE_ARGS(slice_take(text, LONGEST_QUOTE)));
}

/* A form sends all its fields, so those of the other kinds are not looked at. */
static bool read_versions(HttpRequest *request, TpfRequest *tpf, Error *error)
{
    bool is_delta = tpf->kind == TPF_DELTA;
    Slice names[2] = {0};
    if (tpf->kind != TPF_HISTORY) {
        names[0] = request_parameter(request, is_delta ? "versionEnd" : "version");
        names[1] = is_delta ? request_parameter(request, "versionStart") : SLICE("");
    }
    Slices wanted = {.items = names, .count = COUNT_OF(names)};
    TRY(tpf->dataset = lookup_dataset_with(request, &wanted, error));
    TRY(tpf->version = lookup_named_version(tpf->dataset, names[0], error));
    tpf->is_pinned = names[0].length > 0;
    if (names[1].length) {
        TRY(tpf->start = lookup_named_version(tpf->dataset, names[1], error));
    } else {
        tpf->start = tpf->version->parent ? tpf->version->parent : tpf->version;
    }
    return true;
}

static bool read_graph(const HttpRequest *request, TpfRequest *tpf, Error *error)
{
    tpf->default_graph =
        term_iri(arena_format(request->arena, "%.*s#defaultGraph", SLICE_ARGS(tpf->base)));
    if (slice_equal(slice_trim(request_parameter(request, "graph")), SLICE("default"))) {
        tpf->pattern[PLACE_GRAPH] = tpf->default_graph;
        return true;
    }
    return read_term(request, "graph", &tpf->pattern[PLACE_GRAPH], error);
}

bool tpf_request_read(HttpRequest *request, TpfRequest *tpf, Error *error)
{
    *tpf = (TpfRequest){0};
    TRY(read_kind(request_parameter(request, "versionType"), &tpf->kind, error));
    TRY(read_page(request_parameter(request, "page"), &tpf->page, error));
    for (size_t i = 0; i < TRIPLE_TERMS; i++) {
        TRY(read_term(request, pattern_term_names[i], &tpf->pattern[i], error));
    }
    TRY(read_versions(request, tpf, error));
    tpf->base = link_dataset(request, tpf->dataset, "/fragments");
    tpf->blank_base = skolem_iri(request, SLICE(""));
    return !tpf->dataset->has_named_graphs || read_graph(request, tpf, error);
}

Slice tpf_term_format(Arena *arena, const Term *term)
{
    if (term->kind != TERM_LITERAL) {
        return term->value;
    }
    /* Bounded by one term. */
    Buffer text = buffer_unbounded();
    buffer_append_char(&text, '"');
    buffer_append(&text, term->value);
    buffer_append_text(&text, term->language.length   ? "\"@"
                              : term->datatype.length ? "\"^^"
                                                      : "\"");
    buffer_append(&text, term->language.length ? term->language : term->datatype);
    return buffer_finish(&text, arena);
}

Slice tpf_request_url(Arena *arena, const TpfRequest *tpf)
{
    Slice url = tpf->base;
    if (tpf->kind != TPF_VERSION || tpf->is_pinned) {
        Slice kind = slice_of(tpf_request_kind_names[tpf->kind]);
        url = link_add_parameter(arena, url, "versionType", kind);
    }
    if (tpf->kind == TPF_DELTA) {
        url = link_add_parameter(arena, url, "versionStart", tpf->start->label);
        url = link_add_parameter(arena, url, "versionEnd", tpf->version->label);
    } else if (tpf->kind == TPF_VERSION && tpf->is_pinned) {
        url = link_add_parameter(arena, url, "version", tpf->version->label);
    }
    for (size_t i = 0; i < PATTERN_TERMS; i++) {
        if (tpf->pattern[i].kind != TERM_NONE) {
            Slice term = tpf_term_format(arena, &tpf->pattern[i]);
            url = link_add_parameter(arena, url, pattern_term_names[i], term);
        }
    }
    Slice page = arena_format(arena, "%" PRIu64, tpf->page);
    return tpf->page > 1 ? link_add_parameter(arena, url, "page", page) : url;
}

TpfRequest tpf_request_at(const TpfRequest *tpf, const Version *version)
{
    TpfRequest other = *tpf;
    other.kind = TPF_VERSION;
    other.version = version;
    other.is_pinned = true;
    other.page = 1;
    return other;
}
