#include "present/labels.h"

#include "base/memory.h"
#include "grammar/prefixes.h"
#include "rdf/iri.h"
#include "rdf/syntax/ntriples.h"
#include "rdf/vocabulary.h"

#include <ctype.h>

#define OBO "http://purl.obolibrary.org/obo/"
#define OBO_IN_OWL "http://www.geneontology.org/formats/oboInOwl#"
#define SCHEMA "http://schema.org/"
#define CUBE "http://purl.org/linked-data/cube#"

static const Prefix WELL_KNOWN[] = {
    {SLICE_INIT("obo"), SLICE_INIT(OBO)},
    {SLICE_INIT("oboInOwl"), SLICE_INIT(OBO_IN_OWL)},
    {SLICE_INIT("schema"), SLICE_INIT(SCHEMA)},
    {SLICE_INIT("schema"), SLICE_INIT("https://schema.org/")},
    {SLICE_INIT("qb"), SLICE_INIT(CUBE)},
    {SLICE_INIT("dc"), SLICE_INIT("http://purl.org/dc/elements/1.1/")},
    {SLICE_INIT("foaf"), SLICE_INIT("http://xmlns.com/foaf/0.1/")},
    {SLICE_INIT("swrl"), SLICE_INIT("http://www.w3.org/2003/11/swrl#")},
    {SLICE_INIT("qudt"), SLICE_INIT("http://qudt.org/schema/qudt/")},
    {SLICE_INIT("unit"), SLICE_INIT("http://qudt.org/vocab/unit/")},
};

static const Prefixes WELL_KNOWN_PREFIXES = {(Prefix *)WELL_KNOWN, COUNT_OF(WELL_KNOWN), 0};

/* In order of preference. */
static const Slice LABEL_PREDICATES[] = {SLICE_INIT(SKOS "prefLabel"), SLICE_INIT(RDFS "label"),
                                         SLICE_INIT(DCTERMS "title"), SLICE_INIT(SCHEMA "name")};

/* Vocabularies whose local names read well once they are split into words, */
static const Slice READABLE_NAMESPACES[] = {
    SLICE_INIT(RDF),  SLICE_INIT(RDFS),       SLICE_INIT(OWL),    SLICE_INIT(SKOS),
    SLICE_INIT(CUBE), SLICE_INIT(OBO_IN_OWL), SLICE_INIT(DCTERMS)};

/* and the terms that do not. */
static const struct {
    Slice iri;
    const char *noun;
} NOUNS[] = {
    {SLICE_INIT(RDFS "subClassOf"), "superclass"},
    {SLICE_INIT(RDFS "subPropertyOf"), "superproperty"},
    {SLICE_INIT(OWL "inverseOf"), "inverse"},
    {SLICE_INIT(OWL "propertyChainAxiom"), "property chain"},
    {SLICE_INIT(OWL "versionIRI"), "version IRI"},
    {SLICE_INIT(OWL "imports"), "import"},
    {SLICE_INIT(SKOS "altLabel"), "synonym"},
    {SLICE_INIT(SKOS "prefLabel"), "preferred label"},
    {SLICE_INIT(OBO_IN_OWL "hasDbXref"), "cross-reference"},
    {SLICE_INIT(OBO_IN_OWL "inSubset"), "subset"},
    {SLICE_INIT(OBO "IAO_0000111"), "editor preferred term"},
    {SLICE_INIT(OBO "IAO_0000112"), "example of usage"},
    {SLICE_INIT(OBO "IAO_0000114"), "curation status"},
    {SLICE_INIT(OBO "IAO_0000115"), "definition"},
    {SLICE_INIT(OBO "IAO_0000116"), "editor note"},
    {SLICE_INIT(OBO "IAO_0000117"), "term editor"},
    {SLICE_INIT(OBO "IAO_0000118"), "alternative term"},
    {SLICE_INIT(OBO "IAO_0000119"), "definition source"},
    {SLICE_INIT(OBO "IAO_0000232"), "curator note"},
    {SLICE_INIT(OBO "IAO_0100001"), "replacement"},
};

Labels labels_new(const History *history)
{
    return (Labels){.arena = history->arena,
                    .prefixes = &runtime_config(history->runtime)->prefixes};
}

void labels_want(Labels *labels, const Triples *triples)
{
    for (size_t i = 0; i < triples->count; i++) {
        const Triple *triple = &triples->items[i];
        const Term *terms[] = {&triple->subject, &triple->predicate, &triple->object,
                               &triple->graph};
        for (size_t j = 0; j < COUNT_OF(terms); j++) {
            if (terms[j]->kind == TERM_IRI) {
                set_add(labels->arena, &labels->iris, terms[j]->value);
            }
        }
    }
}

/* Lower is better: English, then no language, then any; within those, by predicate. */
static size_t rank_label(const Triple *triple)
{
    Slice language = triple->object.language;
    size_t rank = language.length ? 2 : 1;
    if (slice_equal_ignoring_case(slice_split(&language, '-'), SLICE("en"))) {
        rank = 0;
    }
    const Slices predicates = {(Slice *)LABEL_PREDICATES, COUNT_OF(LABEL_PREDICATES), 0};
    return rank * predicates.count + slices_find(&predicates, triple->predicate.value);
}

static const Term *choose_label(const Triples *candidates)
{
    const Triple *best = NULL;
    for (size_t i = 0; i < candidates->count; i++) {
        const Triple *next = &candidates->items[i];
        if (next->object.kind == TERM_LITERAL && (!best || rank_label(next) < rank_label(best))) {
            best = next;
        }
    }
    return best ? &best->object : NULL;
}

bool labels_load(Labels *labels, const History *history, const Version *version, Error *error)
{
    const Slices *iris = &labels->iris.members;
    Triples keys = {0};
    for (size_t i = 0; i < iris->count; i++) {
        if (!map_contains(&labels->labels, iris->items[i])) {
            for (size_t j = 0; j < COUNT_OF(LABEL_PREDICATES); j++) {
                LIST_PUSH(labels->arena, &keys,
                          (Triple){.subject = term_iri(iris->items[i]),
                                   .predicate = term_iri(LABEL_PREDICATES[j]),
                                   .graph = ANY_GRAPH});
            }
        }
    }
    Graph found = {.arena = labels->arena};
    TRY(graph_fetch(&found, history, version, &keys, error));
    for (size_t i = 0; i < iris->count; i++) {
        Term subject = term_iri(iris->items[i]);
        const Term *label = choose_label(graph_about(&found, &subject));
        if (label) {
            map_put(labels->arena, &labels->labels, subject.value, label);
        }
    }
    return true;
}

static Slice format_term(Arena *arena, Term term)
{
    /* Bounded by one term. */
    Buffer text = buffer_unbounded();
    ntriples_write_term(&text, &term);
    return buffer_finish(&text, arena);
}

static bool consists_of(Slice text, const char *others, int (*is_member)(int))
{
    for (size_t i = 0; i < text.length; i++) {
        TRY(is_member((unsigned char)text.data[i]) ||
            (text.data[i] && strchr(others, text.data[i])));
    }
    return text.length > 0;
}

static Slice shorten(Arena *arena, const Prefixes *prefixes, Slice iri)
{
    for (size_t i = 0; i < prefixes->count; i++) {
        const Prefix *prefix = &prefixes->items[i];
        Slice local = slice_drop(iri, prefix->iri.length);
        if (slice_starts_with(iri, prefix->iri) && consists_of(local, "_-.", isalnum)) {
            return arena_format(arena, "%.*s:%.*s", SLICE_ARGS(prefix->name), SLICE_ARGS(local));
        }
    }
    return (Slice){0};
}

static bool is_obo_name(Slice ontology, Slice number)
{
    return consists_of(ontology, "", isalpha) && consists_of(number, "", isdigit);
}

Slice labels_name(const Labels *labels, Slice iri)
{
    Slice number = slice_drop(iri, strlen(OBO));
    Slice ontology = slice_split(&number, '_');
    if (slice_starts_with(iri, SLICE(OBO)) && is_obo_name(ontology, number)) {
        return arena_format(labels->arena, "%.*s:%.*s", SLICE_ARGS(ontology), SLICE_ARGS(number));
    }
    const Prefixes default_namespace = {&(Prefix){.iri = labels->default_namespace},
                                        labels->default_namespace.length > 0, 0};
    const Prefixes *sources[] = {labels->prefixes, &PREDECLARED_PREFIXES, &WELL_KNOWN_PREFIXES,
                                 &default_namespace};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        Slice name = shorten(labels->arena, sources[i], iri);
        if (name.length) {
            return name;
        }
    }
    return format_term(labels->arena, term_iri(iri));
}

static Slice expand(Arena *arena, const Prefixes *prefixes, Slice name, Slice local)
{
    for (size_t i = 0; i < prefixes->count; i++) {
        if (slice_equal(prefixes->items[i].name, name)) {
            return arena_format(arena, "%.*s%.*s", SLICE_ARGS(prefixes->items[i].iri),
                                SLICE_ARGS(local));
        }
    }
    return (Slice){0};
}

void labels_choose_default_namespace(Labels *labels)
{
    if (expand(labels->arena, labels->prefixes, SLICE(""), SLICE("")).length) {
        return;
    }
    Map uses = {0};
    size_t most = labels->iris.members.count / 4;
    Slice commonest = {0};
    for (size_t i = 0; i < labels->iris.members.count; i++) {
        Slice iri = labels->iris.members.items[i];
        Slice name = labels_name(labels, iri);
        if (!slice_starts_with(name, SLICE("<http")) || name.length != iri.length + 2) {
            continue;
        }
        while (iri.length && !strchr("#/", iri.data[iri.length - 1])) {
            iri.length--;
        }
        size_t *count = map_get(&uses, iri);
        if (!count) {
            count = ARENA_NEW(labels->arena, size_t);
            map_put(labels->arena, &uses, iri, count);
        }
        if (++*count > most && !slice_ends_with(iri, SLICE("//"))) {
            most = *count;
            commonest = iri;
        }
    }
    labels->default_namespace = commonest;
}

Slice labels_read_name(const Labels *labels, Slice name)
{
    if (slice_starts_with(name, SLICE("<")) && slice_ends_with(name, SLICE(">"))) {
        return (Slice){name.data + 1, name.length - 2};
    }
    Slice local = name;
    Slice prefix = slice_split(&local, ':');
    const Prefixes *sources[] = {labels->prefixes, &PREDECLARED_PREFIXES, &WELL_KNOWN_PREFIXES};
    for (size_t i = 0; i < COUNT_OF(sources) && prefix.length < name.length; i++) {
        Slice iri = expand(labels->arena, sources[i], prefix, local);
        if (iri.length) {
            return iri;
        }
    }
    if (is_obo_name(prefix, local) && isupper((unsigned char)prefix.data[0])) {
        return arena_format(labels->arena, OBO "%.*s_%.*s", SLICE_ARGS(prefix), SLICE_ARGS(local));
    }
    return iri_is_absolute(name) ? name : (Slice){0};
}

/* Empty if there is none, or if it only repeats the end of the IRI. */
static Slice find_label(const Labels *labels, Slice iri)
{
    const Term *label = map_get(&labels->labels, iri);
    if (!label) {
        return (Slice){0};
    }
    Slice quoted = format_term(labels->arena, term_string(label->value));
    Slice text = {quoted.data + 1, quoted.length - 2};
    Slice name = labels_name(labels, iri);
    slice_split(&name, ':');
    return slice_equal(name, text) ? (Slice){0} : text;
}

/* hasExactSynonym is "exact synonym". */
static Slice split_words(Arena *arena, Slice local)
{
    /* Bounded by one term. */
    Buffer words = buffer_unbounded();
    for (size_t i = 0; i < local.length; i++) {
        unsigned char c = (unsigned char)local.data[i];
        if (c == '_' || (i && isupper(c) && islower((unsigned char)local.data[i - 1]))) {
            buffer_append_char(&words, ' ');
        }
        if (c != '_') {
            buffer_append_char(&words, (char)tolower(c));
        }
    }
    Slice text = buffer_finish(&words, arena);
    return slice_starts_with(text, SLICE("has ")) ? slice_drop(text, 4) : text;
}

Slice labels_noun(const Labels *labels, Slice iri)
{
    for (size_t i = 0; i < COUNT_OF(NOUNS); i++) {
        if (slice_equal(NOUNS[i].iri, iri)) {
            return slice_of(NOUNS[i].noun);
        }
    }
    for (size_t i = 0; i < COUNT_OF(READABLE_NAMESPACES); i++) {
        Slice local = slice_drop(iri, READABLE_NAMESPACES[i].length);
        if (slice_starts_with(iri, READABLE_NAMESPACES[i]) && consists_of(local, "_-", isalpha)) {
            return split_words(labels->arena, local);
        }
    }
    Slice label = find_label(labels, iri);
    return label.length ? label : labels_name(labels, iri);
}

/* Whether Turtle would read the lexical form alone as this literal. */
static bool is_bare(const Term *literal)
{
    Slice text = literal->value;
    if (slice_equal(literal->datatype, SLICE(XSD "boolean"))) {
        return slice_equal(text, SLICE("true")) || slice_equal(text, SLICE("false"));
    }
    bool has_point = slice_find(text, SLICE(".")) != SLICE_NOT_FOUND;
    return consists_of(text, "+-.", isdigit) &&
           slice_equal(literal->datatype, has_point ? SLICE(XSD "decimal") : SLICE(XSD "integer"));
}

Slice labels_term(const Labels *labels, const Term *term)
{
    Arena *arena = labels->arena;
    if (term->kind == TERM_IRI) {
        Slice label = find_label(labels, term->value);
        Slice name = labels_name(labels, term->value);
        return label.length
                   ? arena_format(arena, "%.*s (%.*s)", SLICE_ARGS(label), SLICE_ARGS(name))
                   : name;
    }
    if (!term->datatype.length) {
        return format_term(arena, *term);
    }
    if (is_bare(term)) {
        return term->value;
    }
    Slice text = format_term(arena, term_string(term->value));
    Slice datatype = labels_name(labels, term->datatype);
    return arena_format(arena, "%.*s^^%.*s", SLICE_ARGS(text), SLICE_ARGS(datatype));
}

Slice labels_graph(const Labels *labels, const Term *graph)
{
    return graph->kind == TERM_NONE ? SLICE("default") : labels_term(labels, graph);
}
