/* Terms in the words that a curator would use: labels beside short IRIs. */
#pragma once

#include "archive/read/graph_fetch.h"
#include "base/set.h"

/* Start with `Labels labels = labels_new(history);`. */
typedef struct {
    Arena *arena;
    const Prefixes *prefixes;
    Set iris;                /* Those whose labels are wanted. */
    Map labels;              /* IRI to Term. */
    Slice default_namespace; /* If not empty, the namespace of names that start with ":". */
} Labels;

Labels labels_new(const History *history);

/* Asks for the labels of the triples' IRIs. */
void labels_want(Labels *labels, const Triples *triples);

/* Looks in all graphs of one version, which may be NULL, for the wanted labels that are not known
 * yet. */
bool labels_load(Labels *labels, const History *history, const Version *version, Error *error);

/* Sets `default_namespace` to the commonest namespace among the wanted IRIs that no prefix
 * shortens, if it holds over a quarter of all and the settings give ":" no meaning. */
void labels_choose_default_namespace(Labels *labels);

/* The IRI that a user means by a name as labels_name() writes them, or by an IRI without its angle
 * brackets. Empty if the text is neither. */
Slice labels_read_name(const Labels *labels, Slice name);

/* All of these give one line of text without control characters. */

/* As RO:0002202 or rdfs:label, else whole in angle brackets. */
Slice labels_name(const Labels *labels, Slice iri);

/* A predicate, or a class of a well-known vocabulary, as plain words where there are some. */
Slice labels_noun(const Labels *labels, Slice iri);

/* An IRI as `label (name)`, a literal as in Turtle, and a blank node by its label. */
Slice labels_term(const Labels *labels, const Term *term);

/* A graph's name likewise, or "default". */
Slice labels_graph(const Labels *labels, const Term *graph);
