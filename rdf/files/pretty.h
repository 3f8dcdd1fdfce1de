/* The syntaxes that write a graph subject by subject, with nested blank nodes. */
#pragma once

#include "rdf/files/outline.h"
#include "rdf/held_term.h"

typedef struct {
    Outline outline;
    Buffer out;
    HeldTerm graph; /* Whose block is open in TriG; TERM_NONE outside one. */
    HeldTerm subject;
    HeldTerm predicate; /* Of the last triple; TERM_NONE before a subject's first. */
    HeldTerm type;      /* What RDF/XML named the subject's element after. */
} Pretty;

/* Each appends to `out`. */
typedef struct {
    bool is_xml;
    bool (*begin)(Pretty *pretty, Error *error);
    /* `needs_label` is false for a blank subject to which nothing refers. */
    bool (*triple)(Pretty *pretty, const Triple *triple, bool needs_label, Error *error);
    bool (*end_subject)(Pretty *pretty, Error *error);
    const char *end;
} PrettySyntax;

extern const PrettySyntax pretty_turtle; /* Also TriG. */
extern const PrettySyntax pretty_rdfxml;

static inline void pretty_start_line(Pretty *pretty, size_t indent)
{
    size_t margin = pretty->graph.term.kind ? 4 : 0;
    buffer_format(&pretty->out, "\n%*s", (int)(margin + indent), "");
}
