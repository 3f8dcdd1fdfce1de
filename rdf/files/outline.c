#include "rdf/files/outline.h"

#include "base/memory.h"
#include "rdf/iri.h"
#include "rdf/syntax/rdfxml_writer.h"
#include "rdf/syntax/turtle_writer.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"

#include <stdlib.h>

#define NODE_MEMORY (128 * MIB)

enum {
    DEEPEST_NESTING = 24,
    NAMESPACES_COUNTED = 10000,
    MOST_PREFIXES = 48,
    USES_FOR_A_NEW_PREFIX = 3,
};

static const Prefix well_known[] = {
    {SLICE_INIT("rdf"), SLICE_INIT(RDF)},
    {SLICE_INIT("rdfs"), SLICE_INIT(RDFS)},
    {SLICE_INIT("owl"), SLICE_INIT(OWL)},
    {SLICE_INIT("xsd"), SLICE_INIT(XSD)},
    {SLICE_INIT("dcterms"), SLICE_INIT(DCTERMS)},
    {SLICE_INIT("prov"), SLICE_INIT(PROV)},
    {SLICE_INIT("skos"), SLICE_INIT(SKOS)},
    {SLICE_INIT("dq"), SLICE_INIT(DQ)},
    {SLICE_INIT("dc"), SLICE_INIT("http://purl.org/dc/elements/1.1/")},
    {SLICE_INIT("foaf"), SLICE_INIT("http://xmlns.com/foaf/0.1/")},
    {SLICE_INIT("qb"), SLICE_INIT("http://purl.org/linked-data/cube#")},
    {SLICE_INIT("schema"), SLICE_INIT("https://schema.org/")},
    {SLICE_INIT("sh"), SLICE_INIT("http://www.w3.org/ns/shacl#")},
};

static Slice namespace_of(const Outline *outline, Slice iri)
{
    if (outline->is_for_xml) {
        return slice_take(iri, rdfxml_split(iri));
    }
    while (iri.length && !strchr("/#:", iri.data[iri.length - 1])) {
        iri.length--;
    }
    return iri;
}

static void count_use(Outline *outline, Slice iri)
{
    Prefix prefix = {.iri = namespace_of(outline, iri)};
    if (!prefix.iri.length ||
        (!outline->is_for_xml && !turtle_find_prefix(&(Prefixes){&prefix, 1, 1}, iri))) {
        return;
    }
    OutlineNamespace *space = map_get(&outline->namespaces, prefix.iri);
    if (!space && outline->namespaces.count < NAMESPACES_COUNTED) {
        space = ARENA_NEW(&outline->arena, OutlineNamespace);
        space->iri = arena_copy(&outline->arena, prefix.iri);
        map_put(&outline->arena, &outline->namespaces, space->iri, space);
        LIST_PUSH(&outline->arena, &outline->namespace_list, space);
    }
    if (space) {
        space->uses++;
    }
}

static void count_uses(Outline *outline, const Triple *triple)
{
    bool is_type = slice_equal(triple->predicate.value, SLICE(RDF "type"));
    if (!is_type) {
        count_use(outline, triple->predicate.value);
    }
    if (triple->object.kind == TERM_IRI && (is_type || !outline->is_for_xml)) {
        count_use(outline, triple->object.value);
    }
    if (!outline->is_for_xml) {
        count_use(outline, triple->subject.kind == TERM_IRI ? triple->subject.value : SLICE(""));
        count_use(outline, triple->object.datatype);
    }
}

static OutlineNode *add_node(Outline *outline, const Term *term)
{
    OutlineNode *node = map_get(&outline->nodes_by_label, term->value);
    if (!node) {
        node = ARENA_NEW(&outline->node_arena, OutlineNode);
        node->term = term_copy(&outline->node_arena, term);
        map_put(&outline->node_arena, &outline->nodes_by_label, node->term.value, node);
        LIST_PUSH(&outline->node_arena, &outline->nodes, node);
        node->graph = outline->graph_number;
    }
    node->is_shared |= node->graph != outline->graph_number;
    return node;
}

static bool take_triple(void *context, const Triple *triple, Error *error)
{
    (void)error;
    Outline *outline = context;
    Arena *arena = &outline->node_arena;
    count_uses(outline, triple);
    if (!term_equal(&triple->graph, &outline->graph.term)) {
        held_term_set(&outline->graph, &triple->graph);
        outline->graph_number++;
        if (triple->graph.kind == TERM_IRI) {
            count_use(outline, triple->graph.value);
        } else if (!outline->is_flat && triple->graph.kind == TERM_BLANK) {
            add_node(outline, &triple->graph)->is_shared = true;
        }
    }
    if (!outline->is_flat && triple->subject.kind == TERM_BLANK) {
        OutlineNode *node = add_node(outline, &triple->subject);
        LIST_PUSH(arena, &node->triples,
                  (Triple){.subject = node->term,
                           .predicate = term_copy(arena, &triple->predicate),
                           .object = term_copy(arena, &triple->object)});
    }
    if (!outline->is_flat && triple->object.kind == TERM_BLANK) {
        add_node(outline, &triple->object)->references++;
    }
    /* Nesting only helps the reader, so a graph that is too large for it is written flat. */
    if (arena->size > NODE_MEMORY) {
        arena_free(arena);
        outline->nodes_by_label = (Map){0};
        outline->nodes.count = 0;
        outline->is_flat = true;
    }
    return true;
}

TripleSink outline_sink(Outline *outline)
{
    return (TripleSink){take_triple, outline};
}

static bool add_prefix(Outline *outline, Prefix prefix)
{
    bool is_usable = outline->prefixes.count < MOST_PREFIXES &&
                     turtle_is_prefix_name(prefix.name) &&
                     map_contains(&outline->namespaces, prefix.iri) && iri_is_valid(prefix.iri);
    if (outline->is_for_xml) {
        is_usable = is_usable && prefix.name.length &&
                    !slice_equal_ignoring_case(slice_take(prefix.name, 3), SLICE("xml")) &&
                    slice_equal(prefix.name, SLICE("rdf")) == slice_equal(prefix.iri, SLICE(RDF)) &&
                    !slice_equal(prefix.iri, SLICE("http://www.w3.org/2000/xmlns/"));
    }
    for (size_t i = 0; is_usable && i < outline->prefixes.count; i++) {
        const Prefix *other = &outline->prefixes.items[i];
        is_usable = !slice_equal(other->name, prefix.name) && !slice_equal(other->iri, prefix.iri);
    }
    if (is_usable) {
        LIST_PUSH(&outline->arena, &outline->prefixes, prefix);
    }
    return is_usable;
}

/* The last word of the namespace: "zoo" for http://example.org/zoo#, "example" for
 * http://example.org/. */
static Slice suggest_name(Slice iri)
{
    Slice name = SLICE("ns");
    for (bool follows_dot = false; iri.length;) {
        Slice word = slice_take(iri, text_find(iri, BYTES_NOT_ALPHANUMERIC));
        if (word.length && word.length <= 16 && byte_is_letter(word.data[0]) &&
            (!follows_dot || slice_equal(name, SLICE("www")))) {
            name = word;
        }
        follows_dot = word.length < iri.length && iri.data[word.length] == '.';
        iri = slice_drop(iri, word.length + 1);
    }
    return name;
}

static int compare_uses(const void *a, const void *b)
{
    const OutlineNamespace *first = *(OutlineNamespace *const *)a;
    const OutlineNamespace *second = *(OutlineNamespace *const *)b;
    int order = (first->uses < second->uses) - (first->uses > second->uses);
    return order ? order : slice_compare(first->iri, second->iri);
}

static int compare_names(const void *a, const void *b)
{
    return slice_compare(((const Prefix *)a)->name, ((const Prefix *)b)->name);
}

void outline_choose_prefixes(Outline *outline, const Prefixes *preferred)
{
    if (!outline->namespace_list.count) {
        return;
    }
    for (size_t i = 0; preferred && i < preferred->count; i++) {
        add_prefix(outline, preferred->items[i]);
    }
    for (size_t i = 0; i < COUNT_OF(well_known); i++) {
        add_prefix(outline, well_known[i]);
    }
    qsort(outline->namespace_list.items, outline->namespace_list.count, sizeof(OutlineNamespace *),
          compare_uses);
    for (size_t i = 0; i < outline->namespace_list.count; i++) {
        const OutlineNamespace *space = outline->namespace_list.items[i];
        Slice name = suggest_name(space->iri);
        if ((outline->is_for_xml || space->uses >= USES_FOR_A_NEW_PREFIX) &&
            !add_prefix(outline, (Prefix){name, space->iri})) {
            add_prefix(outline,
                       (Prefix){arena_format(&outline->arena, "ns%zu", i + 1), space->iri});
        }
    }
    if (outline->prefixes.count) {
        qsort(outline->prefixes.items, outline->prefixes.count, sizeof(Prefix), compare_names);
    }
}

static OutlineNode *find_node(const Outline *outline, const Term *term)
{
    return term->kind == TERM_BLANK ? map_get(&outline->nodes_by_label, term->value) : NULL;
}

bool outline_holds(const Outline *outline, const Term *subject)
{
    const OutlineNode *node = find_node(outline, subject);
    return node && !node->is_shared;
}

static bool can_nest(const OutlineNode *node)
{
    return node && node->references == 1 && !node->is_written && !node->is_shared;
}

OutlineNode *outline_nest(Outline *outline, const Term *object, size_t depth)
{
    OutlineNode *node = find_node(outline, object);
    if (!can_nest(node) || depth > DEEPEST_NESTING) {
        return NULL;
    }
    node->is_written = true;
    return node;
}

const Term *outline_item(const OutlineNode *cell)
{
    return &cell->triples.items[0].object;
}

OutlineNode *outline_next_cell(const Outline *outline, const OutlineNode *cell)
{
    return find_node(outline, &cell->triples.items[1].object);
}

static bool is_cell(const Outline *outline, const OutlineNode *node)
{
    const Triple *triples = node->triples.items;
    return !node->starts_no_list && node->triples.count == 2 &&
           slice_equal(triples[0].predicate.value, SLICE(RDF "first")) &&
           slice_equal(triples[1].predicate.value, SLICE(RDF "rest")) &&
           (!outline->is_for_xml || triples[0].object.kind != TERM_LITERAL);
}

bool outline_take_list(Outline *outline, OutlineNode *node)
{
    Term nil = term_iri(SLICE(RDF "nil"));
    size_t length = 0;
    bool is_list = false;
    for (OutlineNode *cell = node; (!length || can_nest(cell)) && is_cell(outline, cell);
         cell = outline_next_cell(outline, cell)) {
        is_list = term_equal(&cell->triples.items[1].object, &nil);
        length++;
    }
    /* Remembering a failure keeps a long, broken list from being walked once for each cell. */
    for (OutlineNode *cell = node; length--; cell = outline_next_cell(outline, cell)) {
        cell->is_written |= is_list;
        cell->starts_no_list = !is_list;
    }
    return is_list;
}

void outline_free(Outline *outline)
{
    held_term_free(&outline->graph);
    arena_free(&outline->node_arena);
    arena_free(&outline->arena);
}
