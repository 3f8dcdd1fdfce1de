/* Reads a store's reply as it arrives: bytes are pushed in, in pieces of any size, and rows are
 * pulled out. A reader keeps only the rows that were not pulled yet.
 *
 * Solutions and booleans are read from JSON, XML and TSV, and graphs from N-Triples, Turtle and
 * RDF/XML. Virtuoso's "typed-literal" and its table for ASK are understood. Failures are
 * ERROR_STORE, or ERROR_LIMIT for one term of more than 256 MiB; after one, only free the reader.
 *
 * JSON and XML show a cut anywhere. The other formats can be cut between two rows unseen, so ask
 * for them only where the transport tells. */
#pragma once

#include "rdf/format.h"

typedef struct ResultReader ResultReader;

/* `shape` is what the query asks for. Fails if such an answer is not read from `format`. */
ResultReader *result_reader_new(Format format, Shape shape, Error *error);

bool result_reader_feed(ResultReader *reader, Slice bytes, Error *error);

/* Call when the reply has ended. Fails unless it was whole, with nothing after it. More rows may
 * be ready afterwards. */
bool result_reader_finish(ResultReader *reader, Error *error);

/* The columns' names, which live as long as the reader, or NULL until they have arrived. */
const Slices *result_reader_variables(const ResultReader *reader);

/* The next row as rdf/rows.h describes it, or NULL if none is ready. It stays valid until the next
 * call of this function, whatever is fed meanwhile. Blank nodes keep the labels of the reply. */
const Term *result_reader_next(ResultReader *reader);

/* Takes NULL. */
void result_reader_free(ResultReader *reader);
