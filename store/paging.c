#include "store/paging.h"

#include "grammar/parse.h"
#include "grammar/print.h"

static uint64_t overlap_of(const Pager *pager)
{
    return pager->page_rows / 2 < PAGE_OVERLAP ? pager->page_rows / 2 : PAGE_OVERLAP;
}

/* Labels are left out, as a store may number its blank nodes anew in each reply. */
static uint64_t hash_row(const Term *row, size_t width)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < width; i++) {
        hash = hash * 31 + row[i].kind;
        if (row[i].kind == TERM_IRI || row[i].kind == TERM_LITERAL) {
            hash = hash * 31 + slice_hash(row[i].value);
            hash = hash * 31 + slice_hash(row[i].datatype) + slice_hash(row[i].language);
        }
    }
    return hash;
}

void pager_expect(Pager *pager, uint64_t rows)
{
    pager->page_rows = rows;
    pager->page_size = rows;
}

RowVerdict pager_take(Pager *pager, const Term *row, size_t width)
{
    uint64_t position = pager->position++;
    uint64_t *recent = &pager->recent[position % PAGE_OVERLAP];
    if (position < pager->delivered) {
        return *recent == hash_row(row, width) ? ROW_REPEATED : ROW_MISPLACED;
    }
    if (pager->page_rows && position + PAGE_OVERLAP >= pager->page_start + pager->page_size) {
        *recent = hash_row(row, width);
    }
    pager->delivered++;
    return ROW_NEW;
}

bool pager_has_more(const Pager *pager)
{
    return pager->page_rows && pager->position == pager->page_start + pager->page_size &&
           !(pager->query && pager->delivered >= pager->limit);
}

/* Virtuoso sorts only as many rows as it would give, unless the slice is outside the sorting. */
static Query *wrap_ordered(Arena *arena, Query *inner)
{
    Query *outer = query_new(arena, QUERY_SELECT);
    outer->is_star = inner->is_star;
    for (size_t i = 0; i < inner->projection.count; i++) {
        LIST_PUSH(arena, &outer->projection,
                  (Assignment){.variable = inner->projection.items[i].variable});
    }
    outer->from = inner->from;
    outer->base = inner->base;
    outer->prefixes = inner->prefixes;
    inner->from = (FromClauses){0};
    inner->base = (Slice){0};
    inner->prefixes = (Prefixes){0};
    inner->offset = 0;
    inner->limit = NO_LIMIT;

    Pattern *subquery = pattern_new(arena, PATTERN_SUBQUERY, inner->span);
    subquery->query = inner;
    LIST_PUSH(arena, &outer->where->children, subquery);
    return outer;
}

/* Virtuoso does not give groups in the same order each time. */
static void order_groups(Arena *arena, Query *query)
{
    for (size_t i = 0; i < query->group_by.count; i++) {
        Slice key = query->group_by.items[i].variable;
        if (key.length) {
            LIST_PUSH(arena, &query->order_by,
                      (OrderCondition){.expression = expression_variable(arena, key)});
        }
    }
}

static bool begin_paging(Pager *pager, Arena *arena, Slice text)
{
    enum {
        DEEPEST_GENERATED_NESTING = 2 * DEFAULT_NESTING
    };
    Error ignored = {0};
    ParseOptions options = {.nesting = DEEPEST_GENERATED_NESTING};
    Query *query = parse_query(arena, text, &options, &ignored);
    TRY(query && query->form == QUERY_SELECT);
    pager->offset = query->offset;
    pager->limit = query->limit;
    if (!query->order_by.count) {
        order_groups(arena, query);
    }
    pager->query = query->order_by.count ? wrap_ordered(arena, query) : query;
    return true;
}

bool pager_turn(Pager *pager, Arena *arena, StoreQuery *query, Buffer *text)
{
    TRY(pager->query || begin_paging(pager, arena, query->text));
    pager->page_start = pager->delivered ? pager->delivered - overlap_of(pager) : 0;
    uint64_t left = pager->limit - pager->page_start;
    pager->page_size = left < pager->page_rows ? left : pager->page_rows;
    pager->position = pager->page_start;
    pager->query->offset = pager->offset + pager->page_start;
    pager->query->limit = pager->page_size;
    buffer_clear(text);
    print_query(text, pager->query);
    query->text = buffer_slice(text);
    return !text->overflowed;
}
