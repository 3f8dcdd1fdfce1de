/* A page of a fragment for people: a form, and matches whose terms lead to other fragments. */
#include "proxy/fragments/page.h"

#include <inttypes.h>

#define STYLE                                                                                      \
    ":root{color-scheme:light dark;--line:#8884;--faint:light-dark(#626a7f,#969eb3)}"              \
    "body{max-width:1200px;margin:24px auto;padding:0 16px;font:14px/1.5 system-ui,sans-serif}"    \
    "h1{font-size:24px}h1 small,caption,small{color:var(--faint);font-weight:400}"                 \
    "a{color:light-dark(#175cb8,#85baff);text-decoration:none}a:hover{text-decoration:underline}"  \
    "form{display:flex;flex-wrap:wrap;gap:12px;align-items:stretch}"                               \
    "fieldset{flex:1 1 320px;min-width:0;margin:0;border:1px solid var(--line);border-radius:8px}" \
    "fieldset p{display:flex;flex-wrap:wrap;gap:8px;align-items:center;margin:6px 0}"              \
    "p>label:first-child{min-width:80px}[type=text]{flex:1}form>p{flex-basis:100%;margin:0}"       \
    "input,select,button{padding:4px 8px;font:inherit}button{padding:4px 20px}"                    \
    "table{width:100%;margin:20px 0;border-collapse:collapse}"                                     \
    "caption{padding:8px 0;text-align:left}nav a{margin-right:16px}"                               \
    "td{padding:5px 12px 5px 0;border-top:1px solid var(--line);vertical-align:top;"               \
    "overflow-wrap:anywhere}td.term{min-width:30ch}.versions{min-width:14ch}"                      \
    "@media(width<700px){tr{display:block;padding:6px 0;border-top:1px solid var(--line)}"         \
    "td{display:block;padding:0;border:0}}"                                                        \
    "ins,del{font-weight:700;text-decoration:none}ins{color:#2aa874}del{color:#e5566a}"

static void write_text(Buffer *out, Slice text)
{
    for (size_t i = 0; i < text.length; i++) {
        if (strchr("<>&\"'", text.data[i])) {
            buffer_format(out, "&#%d;", text.data[i]);
        } else {
            buffer_append_char(out, text.data[i]);
        }
    }
}

/* Writes `markup` with each "@" replaced by the next of `texts`. */
static void write_filled(Buffer *out, const char *markup, const Slice *texts)
{
    for (; *markup; markup++) {
        if (*markup == '@') {
            write_text(out, *texts++);
        } else {
            buffer_append_char(out, *markup);
        }
    }
}

#define WRITE_HTML(out, markup, ...) write_filled(out, markup, (const Slice[]){__VA_ARGS__})

static void write_menu(Buffer *out, const TpfRequest *tpf, Slice name, const Version *chosen)
{
    WRITE_HTML(out, "<select name=\"@\" aria-label=\"@\">", name, name);
    for (size_t i = tpf->dataset->versions.count; i--;) {
        const Version *version = tpf->dataset->versions.items[i];
        WRITE_HTML(out, "<option value=\"@\"@>@</option>", version->label,
                   version == chosen ? SLICE(" selected") : SLICE(""), version->label);
    }
    buffer_append_text(out, "</select>");
}

static void write_choice(Buffer *out, const TpfRequest *tpf, TpfKind kind, Slice title)
{
    WRITE_HTML(out,
               "\n<p><label><input type=\"radio\" name=\"versionType\" value=\"@\"@> @</label>",
               slice_of(tpf_request_kind_names[kind]),
               kind == tpf->kind ? SLICE(" checked") : SLICE(""), title);
}

static void write_form(Arena *arena, Buffer *out, const TpfRequest *tpf)
{
    WRITE_HTML(out, "<form action=\"@\"><fieldset><legend>Pattern</legend>", tpf->base);
    for (size_t i = 0; i < tpf_request_places(tpf); i++) {
        Slice name = slice_of(pattern_term_names[i]);
        WRITE_HTML(out,
                   "\n<p><label for=\"@\">@</label>"
                   "<input type=\"text\" id=\"@\" name=\"@\" value=\"@\">",
                   name, name, name, name, tpf_term_format(arena, &tpf->pattern[i]));
    }
    buffer_append_text(out, "</fieldset><fieldset><legend>Versions</legend>");
    write_choice(out, tpf, TPF_VERSION, SLICE("within"));
    write_menu(out, tpf, SLICE("version"), tpf->version);
    write_choice(out, tpf, TPF_DELTA, SLICE("between"));
    write_menu(out, tpf, SLICE("versionStart"), tpf->start);
    buffer_append_text(out, "and");
    write_menu(out, tpf, SLICE("versionEnd"), tpf->version);
    write_choice(out, tpf, TPF_HISTORY, SLICE("all"));
    buffer_append_text(out, "</fieldset><p><button>Search</button></form>\n");
}

static void write_term(Arena *arena, Buffer *out, TpfRequest tpf, size_t place, const Term *term)
{
    if (term->kind == TERM_BLANK) {
        WRITE_HTML(out, "<td class=\"term\">_:@", term->value);
        return;
    }
    /* An object that is an IRI leads on to what is said about it. */
    memset(tpf.pattern, 0, sizeof tpf.pattern);
    tpf.pattern[place == PLACE_OBJECT && term->kind == TERM_IRI ? PLACE_SUBJECT : place] = *term;
    tpf.page = 1;
    WRITE_HTML(out, "<td class=\"term\"><a href=\"@\">@</a>", tpf_request_url(arena, &tpf),
               term_equal(term, &tpf.default_graph) ? SLICE("default graph")
                                                    : tpf_term_format(arena, term));
}

/* Each run of versions that follow one another is shown by its two ends. */
static void write_versions(Arena *arena, Buffer *out, const TpfRequest *tpf, Versions versions)
{
    for (size_t i = 0; i < versions.count; i++) {
        const Version *version = versions.items[i];
        bool follows = i > 0 && version->parent == versions.items[i - 1];
        bool is_followed = i + 1 < versions.count && versions.items[i + 1]->parent == version;
        if (!follows || !is_followed) {
            TpfRequest there = tpf_request_at(tpf, version);
            WRITE_HTML(out, "@<a href=\"@\">@</a>",
                       slice_of(follows ? " to "
                                : i     ? ", "
                                        : ""),
                       tpf_request_url(arena, &there), version->label);
        }
    }
}

static void write_match(Arena *arena, Buffer *out, const TpfRequest *tpf, const Match *match)
{
    buffer_append_text(out, "<tr>");
    if (tpf->kind == TPF_DELTA) {
        buffer_append_text(out, match->is_added ? "<td><ins>+</ins>" : "<td><del>&minus;</del>");
    }
    for (size_t i = 0; i < tpf_request_places(tpf); i++) {
        write_term(arena, out, *tpf, i, &match->terms[i]);
    }
    if (tpf->kind == TPF_HISTORY) {
        buffer_append_text(out, "<td class=\"versions\">");
        write_versions(arena, out, tpf, match->versions);
    }
    buffer_append_char(out, '\n');
}

static void write_matches(Arena *arena, Buffer *out, const Page *page)
{
    uint64_t before = (page->tpf.page - 1) * MATCHES_A_PAGE;
    if (!page->matches.count) {
        buffer_format(out, "<p>No matches%s.\n", page->total ? " on this page" : "");
        return;
    }
    buffer_format(out,
                  "<table><caption>Matches %" PRIu64 " to %" PRIu64 " of %" PRIu64 "</caption>\n",
                  before + 1, before + page->matches.count, page->total);
    for (size_t i = 0; i < page->matches.count; i++) {
        write_match(arena, out, &page->tpf, &page->matches.items[i]);
    }
    buffer_append_text(out, "</table>\n");
}

void page_write_html(Arena *arena, Buffer *out, const Page *page)
{
    Slice name = page->tpf.dataset->name;
    bool has_graphs = page->tpf.dataset->has_named_graphs;
    Slice kind = has_graphs ? SLICE("Quad") : SLICE("Triple");
    WRITE_HTML(out,
               "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\">"
               "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
               "<title>@: @ Pattern Fragments</title>\n",
               name, kind);
    buffer_append_text(out, "<style>" STYLE "</style>\n");
    buffer_append_text(out, has_graphs ? "<style>td.term{min-width:16ch}</style>\n" : "");
    WRITE_HTML(out, "<h1>@ <small>@ Pattern Fragments</small></h1>\n", name, kind);
    write_form(arena, out, &page->tpf);
    write_matches(arena, out, page);
    buffer_append_text(out, "<nav>");
    if (page->previous.length) {
        WRITE_HTML(out,
                   "<a rel=\"first\" href=\"@\">First</a><a rel=\"prev\" href=\"@\">Previous</a>",
                   page->first, page->previous);
    }
    if (page->next.length) {
        WRITE_HTML(out, "<a rel=\"next\" href=\"@\">Next</a>", page->next);
    }
    buffer_append_text(out, "</nav>\n");
}
