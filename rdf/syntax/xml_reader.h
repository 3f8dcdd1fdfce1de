/* XML as events, through libxml2, for the syntaxes that are built on it.
 *
 * Entities that a document defines itself are expanded, within a limit. One that names a file or
 * an address is an error, and an external DTD is ignored: nothing is ever opened. */
#pragma once

#include "rdf/syntax/decoder.h"

#define XML_NAMESPACE "http://www.w3.org/XML/1998/namespace"

typedef struct {
    Slice space; /* The namespace, or empty. */
    Slice prefix;
    Slice local;
} XmlName;

typedef struct {
    XmlName name;
    Slice value;
} XmlAttribute;

typedef struct {
    XmlName name;
    LIST(XmlAttribute) attributes;
    Prefixes declarations;
} XmlElement;

/* Names live as long as the reader; the rest is valid during the call. Text comes in pieces. */
typedef struct {
    bool (*open)(void *context, XmlElement *element, Error *error);
    bool (*close)(void *context, const XmlName *name, Error *error);
    bool (*text)(void *context, Slice text, Error *error);
    /* XML's "Misc": a processing instruction, or with no target a comment. May be NULL. */
    void (*misc)(void *context, Slice target, Slice text);
    void (*free)(void *context);
} XmlHandler;

/* The reader owns `context`. With `is_utf8`, the encoding that the document declares is ignored. */
Decoder *xml_reader_new(const XmlHandler *handler, void *context, bool is_utf8);

static inline bool xml_name_is(const XmlName *name, Slice space, Slice local)
{
    return slice_equal(name->local, local) && slice_equal(name->space, space);
}

/* The attribute's value; its data is NULL if the element lacks it. */
Slice xml_attribute(const XmlElement *element, Slice space, Slice local);
