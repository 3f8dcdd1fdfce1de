/* Reading a SELECT in pages, from a store that cuts long results. Private to store/.
 *
 * SPARQL does not promise the same order twice, and the store may change between two pages. So each
 * page starts with the last rows of the one before; if they differ, that is an error. */
#pragma once

#include "grammar/tree.h"
#include "store/store.h"

enum {
    PAGE_OVERLAP = 16
};

/* Start with {0}. Positions count the rows of the answer from 0. */
typedef struct {
    Query *query;        /* What is asked for each page; NULL until paging begins. */
    uint64_t offset;     /* The query's own. */
    uint64_t limit;      /* The same. */
    uint64_t page_rows;  /* The most that the store gives; zero if it is not known to cut. */
    uint64_t page_start; /* The position of the current page, */
    uint64_t page_size;  /* the rows that it has if it is full, */
    uint64_t position;   /* and the position of its next row. */
    uint64_t delivered;
    uint64_t recent[PAGE_OVERLAP]; /* Hashes of the rows around the page's end, by position. */
} Pager;

typedef enum {
    ROW_NEW,
    ROW_REPEATED,
    ROW_MISPLACED,
} RowVerdict;

/* Notes that the store gives at most `rows`. */
void pager_expect(Pager *pager, uint64_t rows);

/* Call it for each row that the store gives. */
RowVerdict pager_take(Pager *pager, const Term *row, size_t width);

/* After a page has ended: whether more rows may follow. */
bool pager_has_more(const Pager *pager);

/* Writes the query for the next page, or the first, and points `query` at it. False if the query is
 * not one that can be paged. */
bool pager_turn(Pager *pager, Arena *arena, StoreQuery *query, Buffer *text);
