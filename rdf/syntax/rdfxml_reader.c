#include "rdf/syntax/rdfxml_reader.h"

#include "base/memory.h"
#include "rdf/held_term.h"
#include "rdf/iri.h"
#include "rdf/syntax/escape.h"
#include "rdf/syntax/iri_scope.h"
#include "rdf/syntax/rdfxml_names.h"
#include "rdf/syntax/xml_literal.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"

#include <inttypes.h>
#include <stdlib.h>

#define RDF_TERM(name) term_iri(SLICE(RDF name))

/* What an element may hold. */
typedef enum {
    CONTENT_NODES,
    CONTENT_PROPERTIES,
    CONTENT_VALUE, /* Text, or one node. */
    CONTENT_ITEMS,
    CONTENT_MARKUP,
    CONTENT_NOTHING,
} ContentModel;

typedef struct Frame Frame;
struct Frame {
    Frame *outer;
    Frame *inner; /* Kept for reuse. */
    Arena arena;
    ContentModel content;
    Slice base;
    Slice language;
    HeldTerm node;  /* The subject of the properties inside, or a collection's latest cell. */
    uint64_t items; /* The number of the last rdf:li. */
    Term predicate;
    Slice datatype;
    Term statement; /* What rdf:ID calls the triple. */
};

typedef struct {
    Slice predicate;
    Slice value;
} PropertyAttribute;

/* The attributes of the syntax; the data of one that is absent is NULL. */
typedef struct {
    Slice id, about, node_id, resource, datatype, parse_type;
    LIST(PropertyAttribute) properties;
} Attributes;

typedef struct {
    QuadListener listener;
    Frame document;
    Frame *frame;
    Buffer text;
    XmlLiteral markup;
    Arena arena;
    Map ids;
    HeldTerm cell;
    uint64_t fresh_nodes;
} Reader;

static bool emit(Reader *reader, Term subject, Term predicate, Term object, Error *error)
{
    Triple triple = {.subject = subject, .predicate = predicate, .object = object};
    return reader->listener.quad(reader->listener.context, &triple, &(Term){0}, error);
}

/* States the triple of the property element `frame`. */
static bool state(Reader *reader, const Frame *frame, Term object, Error *error)
{
    Term subject = frame->outer->node.term;
    Term statement = frame->statement;
    TRY(emit(reader, subject, frame->predicate, object, error));
    return !statement.kind ||
           (emit(reader, statement, RDF_TERM("type"), RDF_TERM("Statement"), error) &&
            emit(reader, statement, RDF_TERM("subject"), subject, error) &&
            emit(reader, statement, RDF_TERM("predicate"), frame->predicate, error) &&
            emit(reader, statement, RDF_TERM("object"), object, error));
}

static bool resolve(Frame *frame, Slice reference, Term *term, Error *error)
{
    *term = term_iri(reference);
    return iri_make_absolute(&frame->arena, frame->base, &term->value, error);
}

static bool name_to_iri(Frame *frame, const XmlName *name, RdfxmlRole role, Slice *iri,
                        Error *error)
{
    if (!name->space.length) {
        return FAIL(error, ERROR_INPUT, "\"%.*s\" has no namespace, which RDF/XML requires",
                    SLICE_ARGS(text_excerpt(name->local, 60)));
    }
    char *joined = ARENA_ARRAY(&frame->arena, char, name->space.length + name->local.length);
    memcpy(mempcpy(joined, name->space.data, name->space.length), name->local.data,
           name->local.length);
    *iri = (Slice){joined, name->space.length + name->local.length};
    TRY(rdfxml_name_may_stand(*iri, role) ||
        FAIL(error, ERROR_INPUT, "rdf:%.*s cannot stand here", SLICE_ARGS(name->local)));
    return iri_make_absolute(&frame->arena, frame->base, iri, error);
}

static bool check_xml_name(Slice name, const char *attribute, Error *error)
{
    return !name.data || text_is_xml_name(name) ||
           FAIL(error, ERROR_INPUT, "%s=\"%.*s\" is not an XML name", attribute,
                SLICE_ARGS(text_excerpt(name, 60)));
}

static bool resolve_id(Reader *reader, Slice id, Term *term, Error *error)
{
    Frame *frame = reader->frame;
    TRY(resolve(frame, arena_format(&frame->arena, "#%.*s", SLICE_ARGS(id)), term, error));
    /* Finding a repeat is a courtesy, and not worth unbounded memory. */
    return reader->arena.size > 32 * MIB ||
           map_put(&reader->arena, &reader->ids, arena_copy(&reader->arena, term->value), NULL) ||
           FAIL(error, ERROR_INPUT, "rdf:ID=\"%.*s\" is used twice",
                SLICE_ARGS(text_excerpt(id, 60)));
}

static Slice *syntax_attribute(Attributes *attributes, const XmlName *name)
{
    const struct {
        Slice name;
        Slice *value;
    } known[] = {
        {SLICE("about"), &attributes->about},
        {SLICE("resource"), &attributes->resource},
        {SLICE("datatype"), &attributes->datatype},
        {SLICE("nodeID"), &attributes->node_id},
        {SLICE("ID"), &attributes->id},
        {SLICE("parseType"), &attributes->parse_type},
    };
    /* The first documents wrote these without a prefix. */
    bool is_rdf = !name->space.length || slice_equal(name->space, SLICE(RDF));
    for (size_t i = 0; is_rdf && i < COUNT_OF(known); i++) {
        if (slice_equal(name->local, known[i].name)) {
            return known[i].value;
        }
    }
    return NULL;
}

static bool read_xml_attributes(Frame *frame, const XmlElement *element, Error *error)
{
    Slice base = xml_attribute(element, SLICE(XML_NAMESPACE), SLICE("base"));
    Slice language = xml_attribute(element, SLICE(XML_NAMESPACE), SLICE("lang"));
    frame->base =
        base.data ? arena_copy(&frame->arena, iri_resolve(&frame->arena, frame->outer->base, base))
                  : frame->outer->base;
    frame->language = language.data ? arena_copy(&frame->arena, language) : frame->outer->language;
    return !language.length || text_is_language_tag(language) ||
           FAIL(error, ERROR_INPUT, "xml:lang=\"%.*s\" is not a language tag such as en-GB",
                SLICE_ARGS(text_excerpt(language, 60)));
}

static bool read_attributes(Frame *frame, const XmlElement *element, Attributes *attributes,
                            Error *error)
{
    TRY(read_xml_attributes(frame, element, error));
    for (size_t i = 0; i < element->attributes.count; i++) {
        XmlName name = element->attributes.items[i].name;
        PropertyAttribute property = {.value = element->attributes.items[i].value};
        Slice *known = syntax_attribute(attributes, &name);
        Slice start = slice_take(name.prefix.length ? name.prefix : name.local, 3);
        if (known) {
            TRY(!known->data || FAIL(error, ERROR_INPUT, "rdf:%s is given twice", name.local.data));
            *known = property.value;
        } else if (!slice_equal_ignoring_case(start, SLICE("xml"))) {
            name.space = xml_name_is(&name, SLICE(""), SLICE("type")) ? SLICE(RDF) : name.space;
            TRY(name_to_iri(frame, &name, RDFXML_AS_ATTRIBUTE, &property.predicate, error));
            LIST_PUSH(&frame->arena, &attributes->properties, property);
        }
    }
    return check_xml_name(attributes->id, "rdf:ID", error) &&
           check_xml_name(attributes->node_id, "rdf:nodeID", error);
}

/* Sets the frame's node from `reference`, rdf:nodeID or nothing, and states its properties. */
static bool describe_node(Reader *reader, Slice reference, const Attributes *attributes,
                          Error *error)
{
    Frame *frame = reader->frame;
    Term node = term_blank(attributes->node_id);
    if (reference.data || node.value.data) {
        TRY(!reference.data || resolve(frame, reference, &node, error));
        held_term_set(&frame->node, &node);
    } else {
        held_term_set_fresh(&frame->node, &reader->fresh_nodes);
    }
    for (size_t i = 0; i < attributes->properties.count; i++) {
        const PropertyAttribute *property = &attributes->properties.items[i];
        Term object = term_tagged(property->value, frame->language);
        TRY(!slice_equal(property->predicate, SLICE(RDF "type")) ||
            resolve(frame, property->value, &object, error));
        TRY(emit(reader, frame->node.term, term_iri(property->predicate), object, error));
    }
    return true;
}

static bool link_cell(Reader *reader, Frame *list, Term cell, Error *error)
{
    return list->node.term.kind ? emit(reader, list->node.term, RDF_TERM("rest"), cell, error)
                                : state(reader, list, cell, error);
}

/* Makes a node the value or the next item of the property element around it. */
static bool attach_node(Reader *reader, Frame *outer, Term node, Error *error)
{
    if (outer->content == CONTENT_ITEMS) {
        held_term_set_fresh(&reader->cell, &reader->fresh_nodes);
        TRY(link_cell(reader, outer, reader->cell.term, error));
        held_term_set(&outer->node, &reader->cell.term);
        return emit(reader, outer->node.term, RDF_TERM("first"), node, error);
    }
    if (outer->content == CONTENT_VALUE) {
        if (outer->datatype.length || slice_trim(buffer_slice(&reader->text)).length) {
            return FAIL(error, ERROR_INPUT,
                        "a literal holds an element; markup needs rdf:parseType=\"Literal\"");
        }
        outer->content = CONTENT_NOTHING;
        return state(reader, outer, node, error);
    }
    return true;
}

static bool open_node(Reader *reader, const XmlName *name, const Attributes *given, Error *error)
{
    Frame *frame = reader->frame;
    if (given->resource.data || given->datatype.data || given->parse_type.data) {
        return FAIL(error, ERROR_INPUT,
                    "a node element cannot have rdf:resource, rdf:datatype or rdf:parseType");
    }
    if (!!given->id.data + !!given->about.data + !!given->node_id.data > 1) {
        return FAIL(error, ERROR_INPUT, "a node has only one of rdf:about, rdf:ID and rdf:nodeID");
    }
    Slice type;
    Term named = term_iri(given->about);
    frame->content = CONTENT_PROPERTIES;
    TRY(name_to_iri(frame, name, RDFXML_AS_TYPE, &type, error));
    TRY(!given->id.data || resolve_id(reader, given->id, &named, error));
    TRY(describe_node(reader, named.value, given, error));
    TRY(attach_node(reader, frame->outer, frame->node.term, error));
    return slice_equal(type, SLICE(RDF "Description")) ||
           emit(reader, frame->node.term, RDF_TERM("type"), term_iri(type), error);
}

static bool open_parsed_property(Reader *reader, Slice parse_type, Error *error)
{
    Frame *frame = reader->frame;
    if (slice_equal(parse_type, SLICE("Resource"))) {
        frame->content = CONTENT_PROPERTIES;
        held_term_set_fresh(&frame->node, &reader->fresh_nodes);
        return state(reader, frame, frame->node.term, error);
    }
    if (slice_equal(parse_type, SLICE("Collection"))) {
        frame->content = CONTENT_ITEMS;
    } else {
        frame->content = CONTENT_MARKUP;
        frame->datatype = SLICE(RDF "XMLLiteral");
    }
    return true;
}

static bool open_property(Reader *reader, const XmlName *name, const Attributes *given,
                          Error *error)
{
    Frame *frame = reader->frame;
    bool has_node = given->resource.data || given->node_id.data || given->properties.count;
    if (given->about.data || (given->resource.data && given->node_id.data) ||
        has_node + !!given->parse_type.data + !!given->datatype.data > 1) {
        return FAIL(error, ERROR_INPUT,
                    "the property \"%.*s\" has attributes that do not go together",
                    SLICE_ARGS(text_excerpt(name->local, 60)));
    }
    Slice predicate;
    TRY(name_to_iri(frame, name, RDFXML_AS_PROPERTY, &predicate, error));
    if (slice_equal(predicate, SLICE(RDF "li"))) {
        predicate = arena_format(&frame->arena, RDF "_%" PRIu64, ++frame->outer->items);
    }
    frame->predicate = term_iri(predicate);
    TRY(!given->id.data || resolve_id(reader, given->id, &frame->statement, error));
    buffer_clear(&reader->text);
    if (given->parse_type.data) {
        return open_parsed_property(reader, given->parse_type, error);
    }
    if (has_node) {
        frame->content = CONTENT_NOTHING;
        return describe_node(reader, given->resource, given, error) &&
               state(reader, frame, frame->node.term, error);
    }
    Term datatype = {0};
    TRY(!given->datatype.data || resolve(frame, given->datatype, &datatype, error));
    frame->datatype = arena_copy(&frame->arena, datatype.value);
    frame->content = CONTENT_VALUE;
    return true;
}

static Frame *push(Reader *reader)
{
    Frame *outer = reader->frame;
    if (!outer->inner) {
        outer->inner = memory_allocate(1, sizeof(Frame));
    }
    Frame *frame = reader->frame = outer->inner;
    arena_reset(&frame->arena);
    *frame = (Frame){.outer = outer,
                     .inner = frame->inner,
                     .arena = frame->arena,
                     .node.bytes = frame->node.bytes};
    return frame;
}

static bool on_open(void *context, XmlElement *element, Error *error)
{
    Reader *reader = context;
    Frame *outer = reader->frame;
    if (outer->content == CONTENT_MARKUP) {
        return xml_literal_open(&reader->markup, &reader->text, element, error);
    }
    if (outer->content == CONTENT_NOTHING) {
        return FAIL(error, ERROR_INPUT, "the property around \"%.*s\" has its value already",
                    SLICE_ARGS(text_excerpt(element->name.local, 60)));
    }
    for (size_t i = 0; reader->listener.prefix && i < element->declarations.count; i++) {
        reader->listener.prefix(reader->listener.context, element->declarations.items[i]);
    }
    Frame *frame = push(reader);
    if (!outer->outer && xml_name_is(&element->name, SLICE(RDF), SLICE("RDF"))) {
        frame->content = CONTENT_NODES;
        return read_xml_attributes(frame, element, error);
    }
    Attributes attributes = {0};
    TRY(read_attributes(frame, element, &attributes, error));
    return outer->content == CONTENT_PROPERTIES
               ? open_property(reader, &element->name, &attributes, error)
               : open_node(reader, &element->name, &attributes, error);
}

static bool on_close(void *context, const XmlName *name, Error *error)
{
    Reader *reader = context;
    Frame *frame = reader->frame;
    if (reader->markup.depth) {
        xml_literal_close(&reader->markup, &reader->text, name);
        return true;
    }
    reader->frame = frame->outer;
    if (frame->content == CONTENT_ITEMS) {
        return link_cell(reader, frame, RDF_TERM("nil"), error);
    }
    if (frame->content != CONTENT_VALUE && frame->content != CONTENT_MARKUP) {
        return true;
    }
    Slice text = buffer_slice(&reader->text);
    TRY(buffer_check(&reader->text, "a literal", error));
    return state(reader, frame,
                 frame->datatype.length ? term_typed(text, frame->datatype)
                                        : term_tagged(text, frame->language),
                 error);
}

static bool on_text(void *context, Slice text, Error *error)
{
    Reader *reader = context;
    if (reader->frame->content == CONTENT_MARKUP) {
        return escape_xml_text(&reader->text, text, error);
    }
    if (reader->frame->content == CONTENT_VALUE) {
        buffer_append(&reader->text, text);
        return true;
    }
    text = slice_trim(text);
    return !text.length ||
           FAIL(error, ERROR_INPUT, "the text \"%.*s\" is not the value of a property",
                SLICE_ARGS(text_excerpt(text, 40)));
}

static void on_misc(void *context, Slice target, Slice text)
{
    Reader *reader = context;
    if (reader->frame->content == CONTENT_MARKUP) {
        xml_literal_misc(&reader->text, target, text);
    }
}

static void free_reader(void *context)
{
    Reader *reader = context;
    for (Frame *frame = reader->document.inner, *inner = NULL; frame; frame = inner) {
        inner = frame->inner;
        arena_free(&frame->arena);
        held_term_free(&frame->node);
        free(frame);
    }
    buffer_free(&reader->text);
    xml_literal_free(&reader->markup);
    held_term_free(&reader->cell);
    arena_free(&reader->arena);
    free(reader);
}

Decoder *rdfxml_reader_new(Slice base, QuadListener listener, bool is_utf8)
{
    static const XmlHandler handler = {on_open, on_close, on_text, on_misc, free_reader};
    Reader *reader = memory_allocate(1, sizeof *reader);
    reader->listener = listener;
    reader->document.base = arena_copy(&reader->arena, base);
    reader->frame = &reader->document;
    reader->text = buffer_new(TERM_LIMIT);
    return xml_reader_new(&handler, reader, is_utf8);
}
