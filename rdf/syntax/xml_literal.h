/* The value of an rdf:parseType="Literal" element: its content as exclusive canonical XML, with
 * comments. Each function appends one event to `out`. Start with {0}. */
#pragma once

#include "rdf/syntax/xml_reader.h"

typedef struct {
    Prefix prefix;
    size_t depth;
} XmlDeclaration;

typedef struct {
    Arena arena;
    LIST(XmlDeclaration) declared; /* By the elements that are open. */
    size_t depth;
} XmlLiteral;

/* Sorts the element's attributes. */
bool xml_literal_open(XmlLiteral *literal, Buffer *out, XmlElement *element, Error *error);
void xml_literal_close(XmlLiteral *literal, Buffer *out, const XmlName *name);
void xml_literal_misc(Buffer *out, Slice target, Slice text);

void xml_literal_free(XmlLiteral *literal);
