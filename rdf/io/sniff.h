/* Tells from the start of a file what it is. What is not read fails with ERROR_MEDIA_TYPE, and the
 * message names it. */
#pragma once

#include "rdf/format.h"

/* Fails for the binary formats that are mistaken for data files. */
bool sniff_check_binary(Slice head, Error *error);

/* The encoding that a byte-order mark, the pattern of zero bytes or an XML declaration gives, or
 * the empty slice. A mark is left to the caller, as U+FEFF. */
Slice sniff_encoding(Slice head);

typedef enum {
    SYNTAX_TURTLE, /* Or its relatives; also whatever is not recognised. */
    SYNTAX_RDFXML,
    SYNTAX_PATCH,
    SYNTAX_TABLE,
} FileSyntax;

/* `head` is UTF-8. `hint` is what the file's name or media type says. */
bool sniff_syntax(Slice head, Format hint, bool has_key, FileSyntax *syntax, Error *error);
