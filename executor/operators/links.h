/* A node's rows as links from the term in one column to that in another, to be walked in memory.
 *
 * Where the walk has known starts and the rows are many, only those that it can reach are fetched,
 * with each round of new terms as the bindings. */
#pragma once

#include "executor/operators/side.h"

typedef struct {
    const PlanNode *node;
    size_t from;
    size_t to;
    const Table *starts;      /* One column; NULL for every term. */
    bool follows_only_blanks; /* As DESCRIBE does; and the rows are then taken to be many. */
} LinkSource;

/* A term, under one value of the owner's keys. */
typedef struct {
    uint32_t row;    /* It is found in this row of `side.table`, */
    uint32_t column; /* and in this column. */
    uint32_t first;  /* The row of its first link plus one, or 0. */
    uint32_t mark;   /* The last walk that reached it. */
} Vertex;

/* One for each row. */
typedef struct {
    uint32_t end;
    uint32_t next; /* The row of the next link from the same vertex plus one, or 0. */
} PathLink;

/* Start with {0}. */
typedef struct {
    LinkSource source;
    JoinSide side;
    ColumnMap key_columns;
    LIST(Vertex) vertices;
    PathLink *links;
    LIST(uint32_t) starts; /* The vertices of the source's starts from which a link leads. */
    uint32_t walk;
    uint32_t *reached;
    size_t reached_count;
} PathLinks;

bool links_load(PathLinks *links, Operator *owner, LinkSource source, Error *error);

Term links_term(const PathLinks *links, uint32_t vertex);

/* Begins a walk, in which nothing is reached yet. */
void links_restart(PathLinks *links);

/* Adds the vertex to `reached` unless it is there. */
void links_reach(PathLinks *links, uint32_t vertex);

/* Reaches the ends of all links from the vertex. */
void links_follow(PathLinks *links, uint32_t vertex);

void links_close(PathLinks *links);
