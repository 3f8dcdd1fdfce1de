#include "present/blank_node_text.h"

#include "base/memory.h"
#include "rdf/vocabulary.h"

#define SWRL "http://www.w3.org/2003/11/swrl#"

enum {
    DEEPEST = 64,
    MOST_PARTS = 4,
    LONGEST_QUOTE = 60,
};

/* In `text`, "%1" is the value of the first predicate, and so on. "%1|" is followed by what goes
 * between the members of that list and another "|". "#1" is a noun, and "~1" may be cut short. */
typedef struct {
    const char *type; /* The one rdf:type that the text implies. */
    const char *predicates[MOST_PARTS];
    const char *text;
    const char *kind;
} Form;

#define RESTRICTION(predicate, word)                                                               \
    {                                                                                              \
        OWL "Restriction", {OWL "onProperty", OWL predicate}, "%1 " word " %2", NULL               \
    }
#define QUALIFIED(predicate, range, word)                                                          \
    {                                                                                              \
        OWL "Restriction", {OWL "onProperty", OWL predicate, OWL range}, "%1 " word " %2 %3", NULL \
    }

static const Form FORMS[] = {
    RESTRICTION("someValuesFrom", "some"),
    RESTRICTION("allValuesFrom", "only"),
    RESTRICTION("hasValue", "value"),
    RESTRICTION("hasSelf", "self"),
    RESTRICTION("cardinality", "exactly"),
    RESTRICTION("minCardinality", "min"),
    RESTRICTION("maxCardinality", "max"),
    QUALIFIED("qualifiedCardinality", "onClass", "exactly"),
    QUALIFIED("minQualifiedCardinality", "onClass", "min"),
    QUALIFIED("maxQualifiedCardinality", "onClass", "max"),
    QUALIFIED("qualifiedCardinality", "onDataRange", "exactly"),
    QUALIFIED("minQualifiedCardinality", "onDataRange", "min"),
    QUALIFIED("maxQualifiedCardinality", "onDataRange", "max"),
    {OWL "Class", {OWL "unionOf"}, "%1| or |", NULL},
    {OWL "Class", {OWL "intersectionOf"}, "%1| and |", NULL},
    {OWL "Class", {OWL "complementOf"}, "not %1", NULL},
    {OWL "Class", {OWL "oneOf"}, "{%1|, |}", NULL},
    {OWL "ObjectProperty", {OWL "inverseOf"}, "inverse %1", NULL},
    {OWL "AllDisjointClasses", {OWL "members"}, "%1|, |", "disjoint classes"},
    {OWL "AllDisjointProperties", {OWL "members"}, "%1|, |", "disjoint properties"},
    {OWL "AllDifferent", {OWL "distinctMembers"}, "%1|, |", "different individuals"},
    {OWL "Axiom",
     {OWL "annotatedSource", OWL "annotatedProperty", OWL "annotatedTarget"},
     "on #2 ~3",
     "annotation"},
    {SWRL "Imp", {SWRL "body", SWRL "head"}, "if %1| and | then %2| and |", "rule"},
    {SWRL "ClassAtom", {SWRL "argument1", SWRL "classPredicate"}, "%1 is a %2", NULL},
    {SWRL "IndividualPropertyAtom",
     {SWRL "argument1", SWRL "propertyPredicate", SWRL "argument2"},
     "%1 %2 %3",
     NULL},
};

typedef struct {
    const Labels *labels;
    const Graph *graph;
    Triples *covered;
    Set entered; /* A node is written once, so cycles end and shared nodes do not multiply. */
    size_t depth;
    Buffer out;
} Renderer;

static void put_value(Renderer *renderer, const Term *value, bool is_nested);

static bool is_iri(const Term *term, const char *iri)
{
    return term->kind == TERM_IRI && slice_equal(term->value, slice_of(iri));
}

static const Triple *find_triple(const Triples *about, const char *predicate, const char *object)
{
    for (size_t i = 0; i < about->count; i++) {
        const Triple *triple = &about->items[i];
        if (is_iri(&triple->predicate, predicate) && (!object || is_iri(&triple->object, object))) {
            return triple;
        }
    }
    return NULL;
}

static const Form *find_form(const Triples *about, const Triple *parts[MOST_PARTS + 1])
{
    for (const Form *form = FORMS; form < FORMS + COUNT_OF(FORMS); form++) {
        parts[0] = find_triple(about, RDF "type", form->type);
        bool fits = parts[0] || !form->kind;
        for (size_t i = 0; fits && i < MOST_PARTS; i++) {
            const char *predicate = form->predicates[i];
            parts[i + 1] = predicate ? find_triple(about, predicate, NULL) : NULL;
            fits = parts[i + 1] || !predicate;
        }
        if (fits) {
            return form;
        }
    }
    memset(parts, 0, (MOST_PARTS + 1) * sizeof *parts);
    return NULL;
}

static void cover(Renderer *renderer, const Triples *triples)
{
    for (size_t i = 0; i < triples->count; i++) {
        LIST_PUSH(renderer->graph->arena, renderer->covered, triples->items[i]);
    }
}

static bool is_list_cell(const Triples *about)
{
    bool is_typed = find_triple(about, RDF "type", RDF "List") ||
                    find_triple(about, RDF "type", SWRL "AtomList");
    return about->count == 2U + is_typed && find_triple(about, RDF "first", NULL) &&
           find_triple(about, RDF "rest", NULL);
}

static bool enter(Renderer *renderer, const Term *node)
{
    return renderer->depth < DEEPEST &&
           set_add(renderer->graph->arena, &renderer->entered, node->value);
}

static void put_members(Renderer *renderer, const Term *list, Slice separator)
{
    renderer->depth++;
    for (bool is_first = true; !is_iri(list, RDF "nil"); is_first = false) {
        buffer_append(&renderer->out, is_first ? SLICE("") : separator);
        const Triples *cell = graph_about(renderer->graph, list);
        if (list->kind != TERM_BLANK || !is_list_cell(cell) || !enter(renderer, list)) {
            buffer_append_text(&renderer->out, "… ");
            put_value(renderer, list, true);
            break;
        }
        cover(renderer, cell);
        put_value(renderer, &find_triple(cell, RDF "first", NULL)->object, true);
        list = &find_triple(cell, RDF "rest", NULL)->object;
    }
    renderer->depth--;
}

/* An annotated statement is shown in full where it changes, so its start is enough to know it by.
 */
static void put_quote(Renderer *renderer, const Term *value)
{
    if (value->kind != TERM_LITERAL || value->value.length <= LONGEST_QUOTE) {
        put_value(renderer, value, true);
        return;
    }
    size_t end = LONGEST_QUOTE - 10;
    while ((value->value.data[end] & 0xC0) == 0x80 && end > 0) {
        end--;
    }
    Slice start = slice_take(value->value, end);
    Term cut = term_string(arena_format(renderer->graph->arena, "%.*s…", SLICE_ARGS(start)));
    put_value(renderer, &cut, true);
}

static void put_form(Renderer *renderer, const Form *form, const Triple **parts)
{
    for (const char *next = form->text; *next; next++) {
        if (!strchr("%#~", *next)) {
            buffer_append_char(&renderer->out, *next);
            continue;
        }
        char manner = *next++;
        const Term *value = &parts[*next - '0']->object;
        if (manner == '#' && value->kind == TERM_IRI) {
            buffer_append(&renderer->out, labels_noun(renderer->labels, value->value));
        } else if (manner == '~') {
            put_quote(renderer, value);
        } else if (next[1] == '|') {
            const char *end = strchr(next + 2, '|');
            put_members(renderer, value, (Slice){next + 2, (size_t)(end - next - 2)});
            next = end;
        } else {
            put_value(renderer, value, true);
        }
    }
}

static void put_rest(Renderer *renderer, const Triples *about, const Triple **parts, bool has_form)
{
    const char *lead = has_form ? " [" : "[";
    for (size_t i = 0; i < about->count; i++) {
        const Triple *triple = &about->items[i];
        bool is_part = false;
        for (size_t j = 0; j <= MOST_PARTS; j++) {
            is_part |= parts[j] == triple;
        }
        if (!is_part) {
            Slice noun = labels_noun(renderer->labels, triple->predicate.value);
            buffer_format(&renderer->out, "%s%.*s: ", lead, SLICE_ARGS(noun));
            put_value(renderer, &triple->object, false);
            lead = "; ";
        }
    }
    buffer_append_text(&renderer->out, *lead == ';' ? "]" : has_form ? "" : "[]");
}

static void put_node(Renderer *renderer, const Triples *about, bool is_nested)
{
    const Triple *parts[MOST_PARTS + 1];
    const Form *form = find_form(about, parts);
    cover(renderer, about);
    renderer->depth++;
    buffer_append_text(&renderer->out, form && is_nested ? "(" : "");
    if (form) {
        put_form(renderer, form, parts);
    }
    put_rest(renderer, about, parts, form != NULL);
    buffer_append_text(&renderer->out, form && is_nested ? ")" : "");
    renderer->depth--;
}

static bool is_rule_variable(const Term *value)
{
    return value->kind == TERM_IRI && slice_starts_with(value->value, SLICE("urn:swrl")) &&
           slice_find(value->value, SLICE("#")) != SLICE_NOT_FOUND;
}

static void put_value(Renderer *renderer, const Term *value, bool is_nested)
{
    const Triples *about = graph_about(renderer->graph, value);
    bool is_blank = value->kind == TERM_BLANK;
    if (is_blank && is_list_cell(about) && renderer->depth < DEEPEST &&
        !set_contains(&renderer->entered, value->value)) {
        buffer_append_char(&renderer->out, '(');
        put_members(renderer, value, SLICE(", "));
        buffer_append_char(&renderer->out, ')');
    } else if (is_blank && enter(renderer, value)) {
        put_node(renderer, about, is_nested);
    } else if (is_nested && is_rule_variable(value)) {
        Slice name = labels_name(renderer->labels, value->value);
        slice_split(&name, '#');
        buffer_format(&renderer->out, "?%.*s", SLICE_ARGS(slice_take(name, name.length - 1)));
    } else {
        buffer_append(&renderer->out, labels_term(renderer->labels, value));
    }
}

Slice blank_node_value(const Labels *labels, const Graph *graph, const Term *value,
                       Triples *covered)
{
    /* Bounded by the graph, each node of which is written once. */
    Renderer renderer = {labels, graph, covered, .out = buffer_unbounded()};
    put_value(&renderer, value, false);
    return buffer_finish(&renderer.out, graph->arena);
}

const char *blank_node_kind(const Graph *graph, const Term *node)
{
    const Triple *parts[MOST_PARTS + 1];
    const Form *form = find_form(graph_about(graph, node), parts);
    return form && form->kind ? form->kind : "statement";
}
