/* The triples of a version that is being written: all of them, or how they differ from its parent.
 */
#pragma once

#include "archive/write/writer.h"

/* It owns its lines. */
typedef struct {
    TripleSet *whole;
    TripleSet *removed; /* These two count where `whole` is NULL. */
    TripleSet *added;
    const Version *parent; /* Set by the commit. */
    Slice adopted;         /* A graph of the store that holds `whole` already. */
} Content;

/* All of a registered version, or nothing for NULL. The lines stay the writer's, until it is asked
 * for another. */
TripleSet *writer_borrow_triples(Writer *writer, const Version *version, Error *error);

/* Sets `whole`, reading the parent if need be. */
bool content_complete(Writer *writer, Content *content, Error *error);

/* Names all blank nodes afresh, if the delta touches one. */
bool content_rename_blank_nodes(Writer *writer, Content *content, Error *error);

/* The planned difference from a registered version to the content. */
Difference *content_compare(Writer *writer, Content *content, const Version *version, Error *error);

/* Leaves `whole`, if there is one, with the writer, as the version `iri`. */
void content_remember(Writer *writer, Content *content, Slice iri);

/* Sets the version's count and digest, from its parent's and the difference, or without one from
 * `whole`. */
bool content_measure(const Content *content, const Difference *difference, Arena *arena,
                     Version *version, Error *error);

void content_free(Content *content);
