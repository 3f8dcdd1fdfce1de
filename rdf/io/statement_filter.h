/* What the readers of graphs and of patches do alike with the statements of a file: choose the
 * graph, report invalid IRIs, and note the prefixes. Start with {input}. */
#pragma once

#include "rdf/io/input.h"

typedef struct {
    Input *input;
    Arena arena;
    Slices graphs; /* The first few, as --graph names them. */
    bool has_more_graphs;
    bool has_chosen_graph;
    bool has_named_graph;
    Slice first_iri;     /* Of the first graph, while it is unchecked. */
    Slices invalid_iris; /* The first few, so that each is reported once. */
} StatementFilter;

/* Sets whether the statement belongs to the graph that is read. */
bool statement_filter_admit(StatementFilter *filter, const Triple *triple, const Term *graph,
                            bool *is_admitted, Error *error);

/* Whether an admitted statement counts only if the file ends without `has_named_graph`. The reader
 * must hold it back until then. */
bool statement_filter_defers(const StatementFilter *filter, const Term *graph);

/* What else a user can do about graphs that are refused, as the end of a sentence. */
Slice statement_filter_advice(StatementFilter *filter);

void statement_filter_note_prefix(StatementFilter *filter, Prefix prefix);

/* Fails if the options left open which graph was meant, or named one that is not there. */
bool statement_filter_check_graphs(StatementFilter *filter, Error *error);

void statement_filter_free(StatementFilter *filter);
