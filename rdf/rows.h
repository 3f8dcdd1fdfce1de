/* A stream of rows that the reader pulls: the one shape of every answer.
 *
 * Solutions have a column for each variable. A graph has three columns, for subject, predicate and
 * object; an RDF dataset has a fourth, for the graph. A boolean has no column, and has a row if it
 * is true. */
#pragma once

#include "base/step.h"
#include "rdf/term.h"

typedef enum {
    SHAPE_SOLUTIONS,
    SHAPE_BOOLEAN,
    SHAPE_GRAPH,
} Shape;

typedef struct Rows Rows;

/* A source of rows has this as its first member. */
struct Rows {
    Shape shape;
    Slices variables; /* The columns' names. */
    Step (*next)(Rows *rows, const Term **row, Error *error);
    void (*close)(Rows *rows);
};

/* Waits for the next row, whose terms are valid until the next call. Not to be called again after
 * STEP_END or STEP_ERROR. */
static inline Step rows_next(Rows *rows, const Term **row, Error *error)
{
    return rows->next(rows, row, error);
}

/* Abandons what is unread and releases the stream. Takes NULL. */
static inline void rows_close(Rows *rows)
{
    if (rows) {
        rows->close(rows);
    }
}

/* A row of a subject, a predicate and an object. */
static inline Triple triple_of_row(const Term *row)
{
    return (Triple){.subject = row[0], .predicate = row[1], .object = row[2]};
}

static inline bool rows_have_graphs(const Rows *rows)
{
    return rows->shape == SHAPE_GRAPH && rows->variables.count == 4;
}

/* A row of SHAPE_GRAPH, with its graph if the rows have that column. */
static inline Triple quad_of_row(const Rows *rows, const Term *row)
{
    return (Triple){row[0], row[1], row[2], rows_have_graphs(rows) ? row[3] : (Term){0}};
}
