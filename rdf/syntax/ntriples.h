/* Single terms and triples as N-Triples text, exactly: what is written here reads back the same.
 *
 * Unlike term_write(), which makes text that is safe in a query, these keep an invalid IRI: a
 * character that cannot stand between "<" and ">" becomes \u00XX. In a literal, `"` and `\` get a
 * backslash, tab, line feed and carriage return are \t, \n and \r, and the other characters below
 * U+0020 are \u00XX. Nothing else is escaped. This form is part of the storage format. */
#pragma once

#include "rdf/term.h"

void ntriples_write_term(Buffer *out, const Term *term);

/* One line, with its " .\n". It holds no other byte below 0x20. A quad is as in N-Quads. */
void ntriples_write(Buffer *out, const Triple *triple);

/* The same with the language tag in lower case, so that equal triples have equal text. */
void ntriples_write_canonical(Buffer *out, const Triple *triple);

/* The reverse; a line's end is optional. The terms point into the text, or into `arena` where
 * there were escapes. Failures are ERROR_INPUT. */
bool ntriples_parse_term(Arena *arena, Slice text, Term *term, Error *error);
bool ntriples_parse(Arena *arena, Slice line, Triple *triple, Error *error);
