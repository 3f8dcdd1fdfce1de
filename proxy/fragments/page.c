#include "proxy/fragments/page.h"

#include "proxy/http/link.h"
#include "proxy/service/lookup.h"
#include "rdf/blank/namer.h"
#include "rdf/vocabulary.h"
#include "store/profiles/dialect.h"
#include "store/sparql.h"

#include <inttypes.h>
#include <stdlib.h>

#define SHOWN_DECIMAL_DIGITS 15

/* Only archived blank nodes keep their labels from one query to the next. */
static bool names_blank_nodes(const TpfRequest *tpf)
{
    return !tpf->dataset->is_adopted && !tpf->dataset->is_original;
}

static bool is_free(const TpfRequest *tpf, size_t place)
{
    return tpf->pattern[place].kind == TERM_NONE;
}

static void write_variables(Buffer *query, const TpfRequest *tpf)
{
    for (size_t i = 0; i < tpf_request_places(tpf); i++) {
        if (is_free(tpf, i)) {
            sparql_append(query, " ?~", slice_of(pattern_term_names[i]));
        }
    }
}

static bool has_variables(const TpfRequest *tpf)
{
    bool is_found = false;
    for (size_t i = 0; i < tpf_request_places(tpf); i++) {
        is_found |= is_free(tpf, i);
    }
    return is_found;
}

static void write_triple_pattern(Buffer *query, const TpfRequest *tpf)
{
    buffer_append_text(query, " { ");
    for (size_t i = 0; i < TRIPLE_TERMS; i++) {
        Term term =
            is_free(tpf, i) ? term_variable(slice_of(pattern_term_names[i])) : tpf->pattern[i];
        if (i == PLACE_OBJECT && tpf->compares_shown_object) {
            term = term_variable(SLICE("shown"));
        }
        sparql_append(query, "% ", &term);
    }
    if (tpf->compares_shown_object) {
        sparql_append(query, "FILTER(sameTerm(?shown, %)) ", &tpf->pattern[PLACE_OBJECT]);
    }
    buffer_append_text(query, "} ");
}

/* A match in the default graph leaves ?graph unbound. */
static void write_pattern(Buffer *query, const TpfRequest *tpf)
{
    const Term *graph = &tpf->pattern[PLACE_GRAPH];
    if (!tpf->dataset->has_named_graphs || term_equal(graph, &tpf->default_graph)) {
        write_triple_pattern(query, tpf);
        return;
    }
    buffer_append_text(query, " { ");
    if (is_free(tpf, PLACE_GRAPH)) {
        write_triple_pattern(query, tpf);
        buffer_append_text(query, "UNION { GRAPH ?graph");
    } else {
        sparql_append(query, "{ GRAPH %", graph);
    }
    write_triple_pattern(query, tpf);
    buffer_append_text(query, "} } ");
}

static void write_delta(Buffer *query, const TpfRequest *tpf, Slice keyword)
{
    sparql_append(query, "{ ~ $ BETWEEN VERSIONS $$", keyword, tpf->dataset->iri, tpf->start->iri,
                  tpf->version->iri);
    write_pattern(query, tpf);
    sparql_append(query, "BIND(^ AS ?side) }", keyword);
}

/* A group with one solution for each match; in a history, for each match and version. */
static void write_group(Buffer *query, const TpfRequest *tpf)
{
    buffer_append_text(query, " { ");
    if (tpf->kind == TPF_DELTA) {
        write_delta(query, tpf, SLICE("ADDED"));
        buffer_append_text(query, " UNION ");
        write_delta(query, tpf, SLICE("REMOVED"));
    } else {
        Term version = tpf->kind == TPF_HISTORY ? term_variable(SLICE("version"))
                                                : term_iri(tpf->version->iri);
        sparql_append(query, "DATASET $ AT VERSION %", tpf->dataset->iri, &version);
        write_pattern(query, tpf);
    }
    buffer_append_text(query, " } ");
}

/* SPARQL orders literals by value, which has ties and gaps; pages need an order with neither. */
static void write_order(Buffer *query, const TpfRequest *tpf)
{
    static const char *const keys[PATTERN_TERMS] = {
        " ?subject", " ?predicate",
        " isLiteral(?object) STR(?object) LANG(?object) DATATYPE(?object) ?object", " ?graph"};
    buffer_append_text(query, " ORDER BY");
    for (size_t i = 0; i < tpf_request_places(tpf); i++) {
        buffer_append_text(query, is_free(tpf, i) ? keys[i] : "");
    }
}

/* It asks for one match more than a page holds, to learn whether there is a next page. */
static void write_page_query(Buffer *query, const TpfRequest *tpf)
{
    bool is_history = tpf->kind == TPF_HISTORY;
    buffer_append_text(query, is_history ? "SELECT (GROUP_CONCAT(STR(?version)) AS ?versions)"
                                         : "SELECT *");
    if (is_history) {
        write_variables(query, tpf);
    }
    write_group(query, tpf);
    if (has_variables(tpf)) {
        if (is_history) {
            buffer_append_text(query, "GROUP BY");
            write_variables(query, tpf);
        }
        write_order(query, tpf);
    }
    buffer_format(query, " OFFSET %" PRIu64 " LIMIT %d", (tpf->page - 1) * MATCHES_A_PAGE,
                  MATCHES_A_PAGE + 1);
}

static void write_count_query(Buffer *query, const TpfRequest *tpf)
{
    bool is_history = tpf->kind == TPF_HISTORY;
    buffer_append_text(query, "SELECT (COUNT(*) AS ?total)");
    if (is_history) {
        buffer_append_text(query, " { SELECT DISTINCT (1 AS ?match)");
        write_variables(query, tpf);
    }
    write_group(query, tpf);
    buffer_append_text(query, is_history ? "}" : "");
}

static Rows *run_query(HttpRequest *request, const TpfRequest *tpf,
                       void (*write)(Buffer *, const TpfRequest *), Error *error)
{
    Buffer text = buffer_new(request->config->limits.query_size);
    write(&text, tpf);
    Query *query = buffer_check(&text, "the pattern", error)
                       ? parse_query(request->arena,
                                     arena_copy(request->arena, buffer_slice(&text)), NULL, error)
                       : NULL;
    buffer_free(&text);
    if (!query) {
        return NULL;
    }
    query->blank_base = tpf->seeks_blank_node ? tpf->blank_base : SLICE("");
    QueryOptions options = lookup_query_options(request, NULL, NULL);
    options.catalog = request->catalog;
    options.push_down = tpf->compares_shown_object ? PUSH_DOWN_NONE : PUSH_DOWN_ALL;
    return query_run_tree(request->runtime, query, &options, error);
}

static Term column(const Rows *rows, const Term *row, const char *name)
{
    size_t index = slices_find(&rows->variables, slice_of(name));
    return index == SLICE_NOT_FOUND ? (Term){0} : row[index];
}

static int compare_positions(const void *a, const void *b)
{
    size_t left = (*(const Version *const *)a)->position;
    size_t right = (*(const Version *const *)b)->position;
    return (left > right) - (left < right);
}

static bool read_version_list(Arena *arena, const Dataset *dataset, Slice list, Versions *versions,
                              Error *error)
{
    while (list.length) {
        const Version *version = dataset_find_version(dataset, slice_split(&list, ' '), error);
        TRY(version);
        LIST_PUSH(arena, versions, version);
    }
    if (versions->count) {
        qsort(versions->items, versions->count, sizeof *versions->items, compare_positions);
    }
    return true;
}

static bool add_match(Arena *arena, Page *page, const Rows *rows, const Term *row, Error *error)
{
    const TpfRequest *tpf = &page->tpf;
    Match match = {.is_added = slice_equal(column(rows, row, "side").value, SLICE("ADDED"))};
    for (size_t i = 0; i < tpf_request_places(tpf); i++) {
        Term term = column(rows, row, pattern_term_names[i]);
        if (term.kind == TERM_BLANK && names_blank_nodes(tpf)) {
            term = term_iri(arena_format(arena, "%.*s%.*s", SLICE_ARGS(tpf->blank_base),
                                         SLICE_ARGS(term.value)));
        }
        if (i == PLACE_GRAPH && term.kind == TERM_NONE) {
            term = tpf->default_graph;
        }
        match.terms[i] = is_free(tpf, i) ? term_copy(arena, &term) : tpf->pattern[i];
    }
    Slice list = column(rows, row, "versions").value;
    TRY(read_version_list(arena, tpf->dataset, list, &match.versions, error));

    /* A history of one whole triple has no GROUP BY, and so has a row even if nothing matches. */
    if (tpf->kind != TPF_HISTORY || match.versions.count) {
        LIST_PUSH(arena, &page->matches, match);
    }
    return true;
}

static bool find_matches(HttpRequest *request, Page *page, Error *error)
{
    Rows *rows = run_query(request, &page->tpf, write_page_query, error);
    TRY(rows);
    const Term *row;
    Step step;
    do {
        step = rows_next(rows, &row, error);
    } while (step == STEP_ROW && add_match(request->arena, page, rows, row, error));
    rows_close(rows);
    return step == STEP_END;
}

static bool find_total(HttpRequest *request, Page *page, Error *error)
{
    size_t found = page->matches.count;
    bool is_last = found <= MATCHES_A_PAGE && (found || page->tpf.page == 1);
    if (is_last) {
        page->total = (page->tpf.page - 1) * MATCHES_A_PAGE + found;
        return true;
    }
    Rows *rows = run_query(request, &page->tpf, write_count_query, error);
    TRY(rows);
    const Term *row;
    Step step = rows_next(rows, &row, error);
    bool is_counted = step == STEP_ROW && slice_to_unsigned(row[0].value, &page->total);
    rows_close(rows);
    return is_counted ||
           (step != STEP_ERROR && FAIL(error, ERROR_STORE, "the store did not count the matches"));
}

static bool asks_for_blank_node(const TpfRequest *tpf)
{
    bool is_asked = false;
    for (size_t i = 0; i < tpf_request_places(tpf); i++) {
        const Term *term = &tpf->pattern[i];
        is_asked |= term->kind == TERM_IRI && slice_starts_with(term->value, tpf->blank_base) &&
                    blank_name_in(term->value).length;
    }
    return is_asked;
}

static bool find_all(HttpRequest *request, Page *page, Error *error)
{
    return find_matches(request, page, error) && find_total(request, page, error);
}

/* Whether the pattern may hold a decimal as the store showed it, which it would not match. */
static bool may_be_rounded(const HttpRequest *request, const TpfRequest *tpf)
{
    const CatalogBackend *backend = &request->catalog->backends.items[tpf->dataset->backend];
    return backend->profile->dialect->rounds_decimals &&
           slice_equal(tpf->pattern[PLACE_OBJECT].datatype, SLICE(XSD "decimal"));
}

/* A term that is shown may stand for either of two stored ones. The likelier is tried first. */
static bool fill_page(HttpRequest *request, Page *page, Error *error)
{
    TpfRequest *tpf = &page->tpf;
    bool is_roundable = may_be_rounded(request, tpf);
    tpf->seeks_blank_node = asks_for_blank_node(tpf);
    tpf->compares_shown_object =
        is_roundable && tpf->pattern[PLACE_OBJECT].value.length > SHOWN_DECIMAL_DIGITS;
    TRY(find_all(request, page, error));
    if (!page->total && is_roundable && !tpf->compares_shown_object) {
        /* Rounding may have ended in zeros, which are not shown. */
        tpf->compares_shown_object = true;
        TRY(find_all(request, page, error));
    }
    if (!page->total && tpf->seeks_blank_node) {
        /* Data that was crawled from a fragment holds such an IRI as an IRI. */
        tpf->seeks_blank_node = false;
        TRY(find_all(request, page, error));
    }
    return true;
}

static Slice page_url(Arena *arena, TpfRequest tpf, uint64_t number)
{
    tpf.is_pinned = true;
    tpf.page = number;
    return tpf_request_url(arena, &tpf);
}

bool page_find(HttpRequest *request, const TpfRequest *tpf, Page *page, Error *error)
{
    Arena *arena = request->arena;
    *page = (Page){.tpf = *tpf, .url = link_self(request)};

    /* A client that joins will try any term in any place, though a literal is only an object. */
    if (tpf->pattern[PLACE_SUBJECT].kind != TERM_LITERAL &&
        tpf->pattern[PLACE_PREDICATE].kind != TERM_LITERAL &&
        tpf->pattern[PLACE_GRAPH].kind != TERM_LITERAL) {
        TRY(fill_page(request, page, error));
    }
    page->first = page_url(arena, *tpf, 1);
    if (tpf->page > 1) {
        page->previous = page_url(arena, *tpf, tpf->page - 1);
    }
    if (page->matches.count > MATCHES_A_PAGE) {
        page->matches.count = MATCHES_A_PAGE;
        page->next = page_url(arena, *tpf, tpf->page + 1);
    }
    return true;
}
