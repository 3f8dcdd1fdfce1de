/* Reads N-Triples, N-Quads, Turtle and TriG without being told which: each feature that the text
 * uses rules some of them out, and it is an error when none is left. */
#pragma once

#include "rdf/syntax/decoder.h"

Decoder *turtle_reader_new(Slice base, QuadListener listener);

/* Whether the text so far is right in this syntax. */
bool turtle_reader_fits(const Decoder *decoder, Format format);
