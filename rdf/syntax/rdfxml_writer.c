#include "rdf/syntax/rdfxml_writer.h"

#include "rdf/syntax/escape.h"
#include "rdf/syntax/rdfxml_names.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"

#include <assert.h>

size_t rdfxml_split(Slice iri)
{
    size_t start = iri.length;
    for (size_t i = 0, length = 0; i < iri.length; i += length ? length : 1) {
        int32_t character = 0;
        length = text_decode(slice_drop(iri, i), &character);
        if (character != '.' && !character_continues_name(character)) {
            start = iri.length;
        } else if (start == iri.length && character_starts_name(character)) {
            start = i;
        }
    }
    return start;
}

static bool write_attribute(Buffer *out, const char *name, Slice value, Error *error)
{
    buffer_append_char(out, ' ');
    buffer_append_text(out, name);
    buffer_append(out, SLICE("=\""));
    TRY(escape_xml_attribute(out, value, error));
    buffer_append_char(out, '"');
    return true;
}

bool rdfxml_write_start(Buffer *out, const Prefixes *prefixes, Error *error)
{
    buffer_append_text(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                            "<rdf:RDF xmlns:rdf=\"" RDF "\"");
    for (size_t i = 0; prefixes && i < prefixes->count; i++) {
        const Prefix *prefix = &prefixes->items[i];
        if (!slice_equal(prefix->name, SLICE("rdf"))) {
            buffer_format(out, "\n         xmlns:%.*s=\"", SLICE_ARGS(prefix->name));
            TRY(escape_xml_attribute(out, prefix->iri, error));
            buffer_append_char(out, '"');
        }
    }
    buffer_append_text(out, ">\n");
    return true;
}

bool rdfxml_write_name(Buffer *out, const Prefixes *prefixes, Slice iri, bool declares,
                       Error *error)
{
    Slice space = slice_take(iri, rdfxml_split(iri));
    Slice name = slice_equal(space, SLICE(RDF)) ? SLICE("rdf") : SLICE("");
    for (size_t i = 0; !name.length && prefixes && i < prefixes->count; i++) {
        name = slice_equal(prefixes->items[i].iri, space) ? prefixes->items[i].name : name;
    }
    /* No prefix that is declared at the root starts with "_". */
    buffer_append(out, name.length ? name : SLICE("_p"));
    buffer_append_char(out, ':');
    buffer_append(out, slice_drop(iri, space.length));
    return name.length || !declares || write_attribute(out, "xmlns:_p", space, error);
}

bool rdfxml_can_name(Slice iri)
{
    Slice space = slice_take(iri, rdfxml_split(iri));
    return space.length && space.length < iri.length &&
           !slice_equal(space, SLICE("http://www.w3.org/2000/xmlns/")) &&
           rdfxml_name_may_stand(iri, RDFXML_AS_ATTRIBUTE);
}

bool rdfxml_open_property(Buffer *out, const Prefixes *prefixes, Slice predicate, Error *error)
{
    if (!rdfxml_can_name(predicate)) {
        return FAIL(error, ERROR_NOT_ACCEPTABLE,
                    "RDF/XML cannot hold the predicate <%.*s>; ask for Turtle",
                    SLICE_ARGS(text_excerpt(predicate, 200)));
    }
    buffer_append_char(out, '<');
    return rdfxml_write_name(out, prefixes, predicate, true, error);
}

bool rdfxml_write_reference(Buffer *out, const char *attribute, const Term *node, Error *error)
{
    if (node->kind == TERM_IRI) {
        return write_attribute(out, attribute, node->value, error);
    }
    buffer_append(out, SLICE(" rdf:nodeID=\""));
    if (node->value.length && byte_is_digit(node->value.data[0])) {
        buffer_append(out, SLICE("_-"));
    }
    escape_label(out, node->value);
    buffer_append_char(out, '"');
    return true;
}

bool rdfxml_write_property(Buffer *out, const Prefixes *prefixes, Slice predicate,
                           const Term *object, Error *error)
{
    TRY(rdfxml_open_property(out, prefixes, predicate, error));
    switch (object->kind) {
    case TERM_IRI:
    case TERM_BLANK:
        TRY(rdfxml_write_reference(out, "rdf:resource", object, error));
        buffer_append(out, SLICE("/>"));
        return true;
    case TERM_LITERAL:
        break;
    case TERM_VARIABLE:
    case TERM_NONE:
        assert(!"the triple has passed turtle_check_triple()");
    }
    TRY(!object->language.length || write_attribute(out, "xml:lang", object->language, error));
    TRY(!object->datatype.length || write_attribute(out, "rdf:datatype", object->datatype, error));
    buffer_append_char(out, '>');
    TRY(escape_xml_text(out, object->value, error));
    buffer_append(out, SLICE("</"));
    TRY(rdfxml_write_name(out, prefixes, predicate, false, error));
    buffer_append_char(out, '>');
    return true;
}
