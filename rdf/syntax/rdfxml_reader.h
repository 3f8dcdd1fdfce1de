/* Reads RDF/XML. */
#pragma once

#include "rdf/syntax/decoder.h"

/* With `is_utf8`, the encoding that the document declares is ignored. */
Decoder *rdfxml_reader_new(Slice base, QuadListener listener, bool is_utf8);
