/* A page of a fragment for programs. */
#include "proxy/fragments/page.h"

#include "base/map.h"
#include "base/memory.h"
#include "rdf/vocabulary.h"

#define FOAF "http://xmlns.com/foaf/0.1/"
#define HYDRA "http://www.w3.org/ns/hydra/core#"
#define SD "http://www.w3.org/ns/sparql-service-description#"
#define VER "http://w3id.org/version/ontology#"
#define VOID "http://rdfs.org/ns/void#"
#define IRI(literal) term_iri(SLICE(literal))

typedef struct {
    Arena *arena;
    Buffer *out;
    GraphStyle style;
    const Page *page;
    Term graph;     /* Where statements go; TERM_NONE is the default graph. */
    bool *mentions; /* By position: the versions that the metadata must describe. */
} PageWriter;

typedef struct {
    const char *variable;
    const char *property;
} Mapping;

static const Mapping pattern_mappings[PATTERN_TERMS] = {{"subject", RDF "subject"},
                                                        {"predicate", RDF "predicate"},
                                                        {"object", RDF "object"},
                                                        {"graph", SD "graph"}};

static const Mapping version_mappings[TPF_KINDS][2] = {
    [TPF_VERSION] = {{"version", VER "relatedVersion"}},
    [TPF_DELTA] = {{"versionStart", VER "changeSetStart"}, {"versionEnd", VER "changeSetEnd"}},
};

static void enter_graph(PageWriter *writer, Term graph)
{
    if (writer->style == GRAPHS_AS_TRIG && !term_equal(&graph, &writer->graph)) {
        buffer_append_text(writer->out, writer->graph.kind ? "}\n" : "");
        if (graph.kind) {
            term_write(writer->out, &graph);
            buffer_append_text(writer->out, " {\n");
        }
    }
    writer->graph = graph;
}

static void write_statement(PageWriter *writer, const Term terms[TRIPLE_TERMS])
{
    for (size_t i = 0; i < TRIPLE_TERMS; i++) {
        term_write(writer->out, &terms[i]);
        buffer_append_char(writer->out, ' ');
    }
    if (writer->style == GRAPHS_AS_NQUADS && writer->graph.kind) {
        term_write(writer->out, &writer->graph);
        buffer_append_char(writer->out, ' ');
    }
    buffer_append_text(writer->out, ".\n");
}

static void write_triple(PageWriter *writer, Term subject, const char *predicate, Term object)
{
    write_statement(writer, (Term[]){subject, term_iri(slice_of(predicate)), object});
}

/* A version's IRI is the fragment of all its triples. */
static Term version_term(const PageWriter *writer, const Version *version)
{
    TpfRequest whole = tpf_request_at(&writer->page->tpf, version);
    memset(whole.pattern, 0, sizeof whole.pattern);
    return term_iri(tpf_request_url(writer->arena, &whole));
}

static Term mention(PageWriter *writer, const Version *version)
{
    writer->mentions[version->position] = true;
    return version_term(writer, version);
}

static void write_form(PageWriter *writer, Term dataset, Slice url, const Mapping *extra,
                       size_t number)
{
    Term form = term_blank(arena_format(writer->arena, "form%zu", number));
    write_triple(writer, dataset, HYDRA "search", form);
    /* Bounded by the page's URL. */
    Buffer template = buffer_unbounded();
    buffer_append(&template, url);
    buffer_append_text(&template, slice_find(url, SLICE("?")) == SLICE_NOT_FOUND ? "{?" : "{&");
    size_t places = tpf_request_places(&writer->page->tpf);
    for (size_t i = 0; i < places + COUNT_OF(*version_mappings); i++) {
        const Mapping *mapping = i < places ? &pattern_mappings[i] : &extra[i - places];
        if (mapping->variable) {
            Term node = term_blank(arena_format(writer->arena, "form%zuField%zu", number, i));
            buffer_format(&template, "%s%s", i ? "," : "", mapping->variable);
            write_triple(writer, form, HYDRA "mapping", node);
            write_triple(writer, node, HYDRA "variable", term_string(slice_of(mapping->variable)));
            write_triple(writer, node, HYDRA "property", term_iri(slice_of(mapping->property)));
        }
    }
    buffer_append_char(&template, '}');
    write_triple(writer, form, HYDRA "template",
                 term_string(buffer_finish(&template, writer->arena)));
    write_triple(writer, form, HYDRA "variableRepresentation", IRI(HYDRA "ExplicitRepresentation"));
}

/* A client that knows nothing of versions takes the first form with just the pattern's fields. That
 * form stays in the version that the URL names, so such a client can query the past. */
static void write_controls(PageWriter *writer, Term metadata)
{
    const TpfRequest *tpf = &writer->page->tpf;
    bool is_one_version = tpf->kind == TPF_VERSION && tpf->is_pinned;
    Slice home = is_one_version ? version_term(writer, tpf->version).value : tpf->base;
    Term dataset = term_iri(arena_format(writer->arena, "%.*s#dataset", SLICE_ARGS(home)));
    write_triple(writer, metadata, FOAF "primaryTopic", dataset);
    write_triple(writer, dataset, RDF "type", IRI(VOID "Dataset"));
    write_triple(writer, dataset, RDF "type", IRI(HYDRA "Collection"));
    write_triple(writer, dataset, DCTERMS "title", term_string(tpf->dataset->name));
    write_triple(writer, dataset, VOID "subset", term_iri(writer->page->url));
    if (tpf->dataset->has_named_graphs) {
        /* Comunica sees this only if it comes after void:subset. */
        write_triple(writer, dataset, SD "defaultGraph", tpf->default_graph);
    }
    write_form(writer, dataset, home, version_mappings[TPF_HISTORY], 0);
    for (size_t kind = 0; kind < TPF_KINDS; kind++) {
        Slice url = arena_format(writer->arena, "%.*s?versionType=%s", SLICE_ARGS(tpf->base),
                                 tpf_request_kind_names[kind]);
        write_form(writer, dataset, url, version_mappings[kind], kind + 1);
    }
}

static void write_paging(PageWriter *writer)
{
    const Page *page = writer->page;
    Term self = term_iri(page->url);
    Term total = term_integer(writer->arena, (int64_t)page->total);
    write_triple(writer, self, RDF "type", IRI(HYDRA "PartialCollectionView"));
    write_triple(writer, self, VOID "triples", total);
    write_triple(writer, self, HYDRA "totalItems", total);
    write_triple(writer, self, HYDRA "itemsPerPage", term_integer(writer->arena, MATCHES_A_PAGE));
    write_triple(writer, self, HYDRA "first", term_iri(page->first));
    if (page->previous.length) {
        write_triple(writer, self, HYDRA "previous", term_iri(page->previous));
    }
    if (page->next.length) {
        write_triple(writer, self, HYDRA "next", term_iri(page->next));
    }
    size_t versions = page->tpf.dataset->versions.count;
    write_triple(writer, self, VER "versionCount", term_integer(writer->arena, (int64_t)versions));
}

static void write_ends(PageWriter *writer, Term subject)
{
    const Dataset *dataset = writer->page->tpf.dataset;
    write_triple(writer, subject, VER "firstVersion",
                 version_term(writer, dataset->versions.items[0]));
    write_triple(writer, subject, VER "latestVersion",
                 version_term(writer, dataset_latest(dataset)));
}

static void write_mentioned_versions(PageWriter *writer)
{
    const Versions *versions = &writer->page->tpf.dataset->versions;
    for (size_t i = 0; i < versions->count; i++) {
        const Version *version = versions->items[i];
        const Version *parent = version->parent;
        if (parent && writer->mentions[parent->position]) {
            write_triple(writer, mention(writer, parent), VER "beforeVersion",
                         version_term(writer, version));
        }
        if (!writer->mentions[i]) {
            continue;
        }
        Term subject = version_term(writer, version);
        write_triple(writer, subject, RDF "type", IRI(VER "Version"));
        write_triple(writer, subject, DCTERMS "hasVersion", term_string(version->label));
        if (version->has_date) {
            Slice date = instant_format(writer->arena, version->date);
            write_triple(writer, subject, DCTERMS "created",
                         term_typed(date, SLICE(XSD "dateTime")));
        }
        if (parent) {
            write_triple(writer, subject, VER "afterVersion", version_term(writer, parent));
        }
        write_ends(writer, subject);
    }
}

static void write_version(PageWriter *writer, Term metadata)
{
    const Page *page = writer->page;
    Term version = mention(writer, page->tpf.version);
    write_triple(writer, term_iri(page->url), VER "relatedVersion", version);
    for (size_t i = 0; i < page->matches.count; i++) {
        Term graph = page->matches.items[i].terms[PLACE_GRAPH];
        enter_graph(writer, term_equal(&graph, &page->tpf.default_graph) ? (Term){0} : graph);
        write_statement(writer, page->matches.items[i].terms);
    }
    enter_graph(writer, metadata);
}

/* In a delta and in a history, the graph of a statement says which versions have it. So the graph
 * that the dataset has it in is a property of that graph, and each needs sets of its own. */
static void write_source_graph(PageWriter *writer, Term set, const Term *graph)
{
    if (graph->kind != TERM_NONE) {
        write_triple(writer, set, SD "graph", *graph);
    }
}

static Term describe_change_set(PageWriter *writer, bool is_added, Slice suffix, const Term *graph)
{
    const TpfRequest *tpf = &writer->page->tpf;
    Term set = term_blank(arena_format(writer->arena, "changeSet%s%.*s",
                                       is_added ? "Additions" : "Deletions", SLICE_ARGS(suffix)));
    write_triple(writer, set, RDF "type",
                 is_added ? IRI(VER "ChangeSetAdditions") : IRI(VER "ChangeSetDeletions"));
    write_triple(writer, set, VER "changeSetStart", mention(writer, tpf->start));
    write_triple(writer, set, VER "changeSetEnd", mention(writer, tpf->version));
    write_source_graph(writer, set, graph);
    return set;
}

static void write_change_set(PageWriter *writer, Term metadata, bool is_added)
{
    const Page *page = writer->page;
    bool has_graphs = page->tpf.dataset->has_named_graphs;
    Term only =
        has_graphs ? (Term){0} : describe_change_set(writer, is_added, SLICE(""), &(Term){0});
    Map sets = {0};
    for (size_t i = 0; i < page->matches.count; i++) {
        const Match *match = &page->matches.items[i];
        if (match->is_added != is_added) {
            continue;
        }
        const Term *graph = &match->terms[PLACE_GRAPH];
        Term *set = has_graphs ? map_get(&sets, graph->value) : &only;
        if (!set) {
            enter_graph(writer, metadata);
            set = ARENA_NEW(writer->arena, Term);
            *set = describe_change_set(writer, is_added,
                                       arena_format(writer->arena, "%zu", sets.count), graph);
            map_put(writer->arena, &sets, graph->value, set);
        }
        enter_graph(writer, *set);
        write_statement(writer, match->terms);
    }
    enter_graph(writer, metadata);
}

static void write_delta(PageWriter *writer, Term metadata)
{
    write_change_set(writer, metadata, true);
    write_change_set(writer, metadata, false);
}

static Slice version_set_key(Arena *arena, const Match *match)
{
    const Versions *versions = &match->versions;
    /* Bounded by the dataset's versions and one name. */
    Buffer key = buffer_unbounded();
    buffer_format(&key, "%zu ", versions->count);
    buffer_append(
        &key, (Slice){(const char *)versions->items, versions->count * sizeof *versions->items});
    buffer_append(&key, match->terms[PLACE_GRAPH].value);
    return buffer_finish(&key, arena);
}

/* Matches that are in the same versions of the same graph share a set. */
static void write_history(PageWriter *writer, Term metadata)
{
    Map sets = {0};
    for (size_t i = 0; i < writer->page->matches.count; i++) {
        const Match *match = &writer->page->matches.items[i];
        const Versions *versions = &match->versions;
        Slice key = version_set_key(writer->arena, match);
        Term *set = map_get(&sets, key);
        if (!set) {
            set = ARENA_NEW(writer->arena, Term);
            *set = term_blank(arena_format(writer->arena, "versionSet%zu", sets.count));
            map_put(writer->arena, &sets, key, set);
            enter_graph(writer, metadata);
            write_triple(writer, *set, RDF "type", IRI(VER "VersionSet"));
            write_source_graph(writer, *set, &match->terms[PLACE_GRAPH]);
            for (size_t j = 0; j < versions->count; j++) {
                write_triple(writer, *set, VER "versionSetContains",
                             mention(writer, versions->items[j]));
            }
        }
        enter_graph(writer, *set);
        write_statement(writer, match->terms);
    }
    enter_graph(writer, metadata);
}

void page_write_rdf(Arena *arena, Buffer *out, const Page *page, GraphStyle style)
{
    static void (*const write_matches[TPF_KINDS])(PageWriter *, Term) = {
        [TPF_VERSION] = write_version,
        [TPF_DELTA] = write_delta,
        [TPF_HISTORY] = write_history,
    };
    PageWriter writer = {.arena = arena, .out = out, .style = style, .page = page};
    writer.mentions = ARENA_ARRAY(arena, bool, page->tpf.dataset->versions.count);
    Term metadata = term_iri(arena_format(arena, "%.*s#metadata", SLICE_ARGS(page->url)));
    enter_graph(&writer, metadata);
    write_controls(&writer, metadata);
    write_paging(&writer);
    write_ends(&writer, term_iri(page->url));
    write_matches[page->tpf.kind](&writer, metadata);
    write_mentioned_versions(&writer);
    enter_graph(&writer, (Term){0});
}
