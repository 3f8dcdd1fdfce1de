/* Writes text so that each syntax reads it back the same. */
#pragma once

#include "rdf/term.h"

/* In quotes, for JSON, N-Triples and Turtle alike. */
void escape_string(Buffer *out, Slice text);

/* In angle brackets. */
void escape_iri(Buffer *out, Slice iri);

/* A blank node's label, as letters, digits and "_". Different labels stay different. */
void escape_label(Buffer *out, Slice label);

/* One cell, in quotes if it needs them. */
void escape_csv(Buffer *out, Slice text, char separator);

/* Without quotes. These fail with ERROR_NOT_ACCEPTABLE on a character that XML does not have. */
bool escape_xml_text(Buffer *out, Slice text, Error *error);
bool escape_xml_attribute(Buffer *out, Slice text, Error *error);
