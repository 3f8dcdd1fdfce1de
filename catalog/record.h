/* The IRIs of records and record attributes, which are part of the storage format.
 *
 *     record     DATASET/record/ENCODE_FOR_URI(subject)
 *     attribute  DATASET/attribute/ENCODE_FOR_URI(subject)/MD5(predicate " " object)
 *
 * The object is its IRI, or `"lexical"@language` in lower case, or `"lexical"^^datatype`, with
 * nothing escaped. A lexical form is as the store has it, a datatype is the real one and never a
 * surrogate, and a blank node is its stored IRI. Either IRI gives its subject back. */
#pragma once

#include "rdf/term.h"

#define RECORD_SEGMENT "/record/"
#define ATTRIBUTE_SEGMENT "/attribute/"

/* In a plan, a call of DQ "record" or DQ "attribute" takes the dataset's IRI, then the terms. */
#define RECORD_FUNCTION "urn:diachron:ns:record"
#define ATTRIBUTE_FUNCTION "urn:diachron:ns:attribute"

/* Takes a profile's name and two terms: whether such a store may hold the first as the second. */
#define HELD_AS_FUNCTION "urn:diachron:ns:heldAs"

Slice record_iri(Arena *arena, Slice dataset_iri, Slice subject_iri);
Slice attribute_iri(Arena *arena, Slice dataset_iri, const Triple *triple);

/* The subject's IRI in that of a record or an attribute of this dataset; else false. */
bool record_subject(Arena *arena, Slice dataset_iri, Slice iri, Slice *subject_iri);
