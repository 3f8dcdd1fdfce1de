/* The syntaxes that are read and written, and what people and protocols call them.
 *
 * To add a format, give it a constant here and a row in `formats` (rdf/format.c). Flags, file names
 * and content negotiation then know it. Its code is named in:
 *   - rdf/results/writer.c, `syntaxes`, to write answers in it;
 *   - rdf/results/reader.c, to read a store's replies in it;
 *   - rdf/io/sniff.c and rdf/files/file.c, to read users' files in it;
 *   - rdf/files/document.c, to export versions in it. */
#pragma once

#include "rdf/rows.h"

/* Of formats that a client accepts equally, the earlier is chosen. */
typedef enum {
    FORMAT_NONE,
    FORMAT_JSON, /* These four hold SPARQL results; CSV and TSV also hold tables. */
    FORMAT_XML,
    FORMAT_CSV,
    FORMAT_TSV,
    FORMAT_TURTLE,
    FORMAT_NTRIPLES,
    FORMAT_RDFXML,
    FORMAT_NQUADS, /* These two hold named graphs. */
    FORMAT_TRIG,
    FORMAT_COUNT,
} Format;

typedef struct {
    const char *name;         /* In flags and parameters: "ntriples". */
    const char *title;        /* In messages: "N-Triples". */
    const char *media_type;   /* "text/turtle" */
    const char *content_type; /* The same, with a charset where one is needed. */
    const char *extension;    /* "ttl" */
} FormatNames;

const FormatNames *format_names(Format format);

/* These ignore case, know the common aliases, and give FORMAT_NONE for anything else. A media type
 * may have parameters, and a path may end in .gz, .bz2 or .xz. */
Format format_from_name(Slice name);
Format format_from_media_type(Slice media_type);
Format format_from_path(Slice path);

/* Whether it is a syntax of RDF, and not one for SPARQL results. */
bool format_is_rdf(Format format);

/* Whether an answer of this shape can be written in the format. The formats for results write a
 * graph as the columns subject, predicate and object. */
bool format_holds(Format format, Shape shape);

/* Whether it is N-Quads or TriG. They are written for triples too, but only when asked for by name:
 * format_holds() leaves them out, so that they are not negotiated for a single graph. */
bool format_holds_graphs(Format format);

/* The same as ERROR_NOT_ACCEPTABLE, which names the ways to get one graph. */
bool format_check_graphs(Format format, Error *error);
