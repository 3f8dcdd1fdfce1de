#include "rdf/syntax/xml_literal.h"

#include "rdf/syntax/escape.h"

#include <stdlib.h>

static void write_name(Buffer *out, Slice prefix, Slice local)
{
    buffer_append(out, prefix);
    if (prefix.length && local.length) {
        buffer_append_char(out, ':');
    }
    buffer_append(out, local);
}

static bool write_attribute(Buffer *out, Slice prefix, Slice local, Slice value, Error *error)
{
    buffer_append_char(out, ' ');
    write_name(out, prefix, local);
    buffer_append_text(out, "=\"");
    TRY(escape_xml_attribute(out, value, error));
    buffer_append_char(out, '"');
    return true;
}

/* A namespace is declared on the outermost element that uses it. */
static void declare(XmlLiteral *literal, const XmlName *name)
{
    Slice in_force = slice_equal(name->prefix, SLICE("xml")) ? name->space : SLICE("");
    for (size_t i = literal->declared.count; i-- > 0;) {
        if (slice_equal(literal->declared.items[i].prefix.name, name->prefix)) {
            in_force = literal->declared.items[i].prefix.iri;
            break;
        }
    }
    if (!slice_equal(in_force, name->space)) {
        LIST_PUSH(&literal->arena, &literal->declared,
                  (XmlDeclaration){{name->prefix, name->space}, literal->depth});
    }
}

static int compare_declarations(const void *a, const void *b)
{
    return slice_compare(((const XmlDeclaration *)a)->prefix.name,
                         ((const XmlDeclaration *)b)->prefix.name);
}

static int compare_attributes(const void *a, const void *b)
{
    const XmlName *first = &((const XmlAttribute *)a)->name;
    const XmlName *second = &((const XmlAttribute *)b)->name;
    int order = slice_compare(first->space, second->space);
    return order ? order : slice_compare(first->local, second->local);
}

static bool write_declarations(XmlLiteral *literal, Buffer *out, const XmlElement *element,
                               Error *error)
{
    size_t first = literal->declared.count;
    declare(literal, &element->name);
    for (size_t i = 0; i < element->attributes.count; i++) {
        if (element->attributes.items[i].name.prefix.length) {
            declare(literal, &element->attributes.items[i].name);
        }
    }
    if (literal->declared.count > first) {
        qsort(literal->declared.items + first, literal->declared.count - first,
              sizeof(XmlDeclaration), compare_declarations);
    }
    for (size_t i = first; i < literal->declared.count; i++) {
        const Prefix *prefix = &literal->declared.items[i].prefix;
        TRY(write_attribute(out, SLICE("xmlns"), prefix->name, prefix->iri, error));
    }
    return true;
}

bool xml_literal_open(XmlLiteral *literal, Buffer *out, XmlElement *element, Error *error)
{
    literal->depth++;
    buffer_append_char(out, '<');
    write_name(out, element->name.prefix, element->name.local);
    TRY(write_declarations(literal, out, element, error));
    if (element->attributes.count) {
        qsort(element->attributes.items, element->attributes.count, sizeof(XmlAttribute),
              compare_attributes);
    }
    for (size_t i = 0; i < element->attributes.count; i++) {
        const XmlAttribute *attribute = &element->attributes.items[i];
        TRY(write_attribute(out, attribute->name.prefix, attribute->name.local, attribute->value,
                            error));
    }
    buffer_append_char(out, '>');
    return true;
}

void xml_literal_close(XmlLiteral *literal, Buffer *out, const XmlName *name)
{
    while (literal->declared.count &&
           literal->declared.items[literal->declared.count - 1].depth == literal->depth) {
        literal->declared.count--;
    }
    literal->depth--;
    buffer_append_text(out, "</");
    write_name(out, name->prefix, name->local);
    buffer_append_char(out, '>');
}

void xml_literal_misc(Buffer *out, Slice target, Slice text)
{
    if (target.length) {
        buffer_format(out, "<?%.*s%s%.*s?>", SLICE_ARGS(target), text.length ? " " : "",
                      SLICE_ARGS(text));
    } else {
        buffer_format(out, "<!--%.*s-->", SLICE_ARGS(text));
    }
}

void xml_literal_free(XmlLiteral *literal)
{
    arena_free(&literal->arena);
}
