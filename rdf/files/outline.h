/* What the pretty writers need to know of a whole graph before they start: which prefixes are worth
 * declaring, and which blank nodes can be written inside the one triple that refers to them. Start
 * with {0}. */
#pragma once

#include "base/map.h"
#include "rdf/held_term.h"
#include "rdf/sink.h"

typedef struct {
    Term term;
    Triples triples; /* rdf:type first. */
    size_t references;
    uint32_t graph; /* The number of the first graph that has it. */
    bool is_shared; /* Another graph has it too, or it names one: it needs its label everywhere. */
    bool is_written;
    bool starts_no_list;
} OutlineNode;

typedef struct {
    Slice iri;
    uint64_t uses;
} OutlineNamespace;

typedef struct {
    bool is_for_xml;
    Arena arena;
    Map namespaces;
    LIST(OutlineNamespace *) namespace_list;
    Prefixes prefixes;

    HeldTerm graph;        /* Of the last triple. */
    uint32_t graph_number; /* How often that has changed, starting from the default graph. */

    Arena node_arena;
    Map nodes_by_label;
    LIST(OutlineNode *) nodes;
    bool is_flat; /* The blank nodes take too much memory, so none is kept or nested. */
} Outline;

/* Takes the triples in the order in which they are to be written, each graph's together. */
TripleSink outline_sink(Outline *outline);

/* Sets `prefixes`, from `preferred` (which may be NULL), the well-known ones and made-up ones. */
void outline_choose_prefixes(Outline *outline, const Prefixes *preferred);

/* Whether the triples of this subject are to be written from its node. */
bool outline_holds(const Outline *outline, const Term *subject);

/* The node, now counted as written, if `object` can be nested at this depth; else NULL. */
OutlineNode *outline_nest(Outline *outline, const Term *object, size_t depth);

/* Whether a node that outline_nest() gave is the first cell of a proper list; all its cells then
 * count as written. In XML a list can hold no literals. */
bool outline_take_list(Outline *outline, OutlineNode *node);

/* A cell's item, and the next cell or NULL. */
const Term *outline_item(const OutlineNode *cell);
OutlineNode *outline_next_cell(const Outline *outline, const OutlineNode *cell);

void outline_free(Outline *outline);
