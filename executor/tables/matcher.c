#include "executor/tables/matcher.h"

#include "base/memory.h"
#include "executor/tables/blank_check.h"
#include "executor/tables/columns.h"

#include <stdlib.h>

/* Chains of a part's rows with the same hash. Places count from 1, and 0 ends a chain. */
struct MatchIndex {
    ColumnMask columns;
    size_t mask;
    uint32_t *first;
    uint32_t *next;
    MatchIndex *other;
};

/* The rows that bind just these of the shared variables. */
typedef struct {
    ColumnMask bound;
    LIST(uint32_t) rows;
    MatchIndex *indexes;
} Part;

typedef struct {
    size_t in_table;
    size_t in_row;
    Slice name;
    bool is_overlooked;
} SharedColumn;

/* Masks and keys here are by place in `shared`. */
struct Matcher {
    Table *table;
    LIST(SharedColumn) shared;
    LIST(Part *) parts;
    TermId *keys;
    BlankCheck blank_check;
    Arena arena;
    size_t held;
};

static bool account(Matcher *matcher, Error *error)
{
    return budget_hold(&matcher->table->environment->budget, &matcher->held, matcher->arena.size,
                       error);
}

/* Fills the matcher's `keys`, and returns which are bound. */
static ColumnMask read_keys(Matcher *matcher, size_t row)
{
    const TermId *cells = table_cells(matcher->table, row);
    ColumnMask bound = 0;
    for (size_t i = 0; i < matcher->shared.count; i++) {
        matcher->keys[i] =
            pool_key(&matcher->table->pool, cells[matcher->shared.items[i].in_table]);
        bound |= matcher->keys[i] ? column_bit(i) : 0;
    }
    return bound;
}

static bool divide(Matcher *matcher, Error *error)
{
    Map parts = {0};
    Part *part = NULL;
    for (size_t row = 0; row < matcher->table->count; row++) {
        ColumnMask bound = read_keys(matcher, row);
        if (!part || part->bound != bound) {
            part = map_get(&parts, (Slice){(const char *)&bound, sizeof bound});
        }
        if (!part) {
            part = ARENA_NEW(&matcher->arena, Part);
            part->bound = bound;
            map_put(&matcher->arena, &parts, (Slice){(const char *)&part->bound, sizeof bound},
                    part);
            LIST_PUSH(&matcher->arena, &matcher->parts, part);
        }
        LIST_PUSH(&matcher->arena, &part->rows, (uint32_t)row);
        for (size_t i = 0; i < matcher->shared.count; i++) {
            Term term = pool_term(&matcher->table->pool, matcher->keys[i]);
            TRY(term.kind != TERM_BLANK ||
                blank_check_note(&matcher->blank_check, (RowKey){&term, 1, i}, error));
        }
        TRY(account(matcher, error) && table_hold(matcher->table, error));
    }
    return true;
}

Matcher *matcher_new(Table *table, const Slices *table_variables, const Slices *row_variables,
                     Error *error)
{
    Matcher *matcher = memory_allocate(1, sizeof *matcher);
    *matcher = (Matcher){.table = table, .blank_check = {.environment = table->environment}};
    ColumnMap in_row = columns_find(&matcher->arena, table_variables, row_variables);
    for (size_t i = 0; i < in_row.count; i++) {
        if (in_row.sources[i] != SLICE_NOT_FOUND) {
            LIST_PUSH(&matcher->arena, &matcher->shared,
                      (SharedColumn){i, in_row.sources[i], table_variables->items[i], false});
        }
    }
    matcher->keys = search_new(&matcher->arena, matcher).keys;
    if (!divide(matcher, error)) {
        matcher_free(matcher);
        return NULL;
    }
    return matcher;
}

void matcher_overlook(Matcher *matcher, const Slices *variables)
{
    for (size_t i = 0; i < matcher->shared.count; i++) {
        matcher->shared.items[i].is_overlooked =
            slices_contain(variables, matcher->shared.items[i].name);
    }
}

void matcher_free(Matcher *matcher)
{
    if (matcher) {
        budget_release(&matcher->table->environment->budget, &matcher->held);
        blank_check_free(&matcher->blank_check);
        arena_free(&matcher->arena);
        free(matcher);
    }
}

static size_t hash_keys(const TermId *keys, ColumnMask columns)
{
    uint64_t hash = 0;
    for (; columns; columns &= columns - 1) {
        hash = (hash + keys[column_lowest(columns)]) * UINT64_C(0x9E3779B97F4A7C15);
    }
    return hash >> 32;
}

static const MatchIndex *find_index(Matcher *matcher, Part *part, ColumnMask columns)
{
    for (const MatchIndex *index = part->indexes; index; index = index->other) {
        if (index->columns == columns) {
            return index;
        }
    }
    size_t size = 1;
    while (columns && size < part->rows.count) {
        size *= 2;
    }
    MatchIndex *index = ARENA_NEW(&matcher->arena, MatchIndex);
    *index =
        (MatchIndex){columns, size - 1, ARENA_ARRAY(&matcher->arena, uint32_t, size),
                     ARENA_ARRAY(&matcher->arena, uint32_t, part->rows.count + 1), part->indexes};
    for (uint32_t place = (uint32_t)part->rows.count; place; place--) {
        read_keys(matcher, part->rows.items[place - 1]);
        uint32_t *first = &index->first[hash_keys(matcher->keys, columns) & index->mask];
        index->next[place] = *first;
        *first = place;
    }
    return part->indexes = index;
}

MatchCursor search_new(Arena *arena, const Matcher *matcher)
{
    return (MatchCursor){.keys = ARENA_ARRAY(arena, TermId, matcher->shared.count + 1)};
}

bool search_start(MatchCursor *search, Matcher *matcher, const Term *row, Error *error)
{
    *search = (MatchCursor){.keys = search->keys};
    for (size_t i = 0; i < matcher->shared.count; i++) {
        const Term *term = &row[matcher->shared.items[i].in_row];
        TRY(term->kind != TERM_BLANK ||
            blank_check_compare(&matcher->blank_check, (RowKey){term, 1, i}, error));
        search->keys[i] = pool_find_key(&matcher->table->pool, term);
        search->bound |= search->keys[i] ? column_bit(i) : 0;
    }
    return true;
}

static bool is_compatible(MatchCursor *search, Matcher *matcher, size_t row)
{
    read_keys(matcher, row);
    search->overlaps = false;
    for (size_t i = 0; i < matcher->shared.count; i++) {
        if (search->keys[i] && matcher->keys[i]) {
            TRY(search->keys[i] == matcher->keys[i]);
            search->overlaps |= !matcher->shared.items[i].is_overlooked;
        }
    }
    return true;
}

bool search_next(MatchCursor *search, Matcher *matcher, size_t *found, Error *error)
{
    while (search->place || search->part < matcher->parts.count) {
        if (!search->place) {
            Part *part = matcher->parts.items[search->part++];
            const MatchIndex *index = find_index(matcher, part, part->bound & search->bound);
            TRY(account(matcher, error));
            search->index = index;
            search->place = index->first[hash_keys(search->keys, index->columns) & index->mask];
            continue;
        }
        *found = matcher->parts.items[search->part - 1]->rows.items[search->place - 1];
        search->place = search->index->next[search->place];
        if (is_compatible(search, matcher, *found)) {
            return true;
        }
    }
    *found = NO_ROW;
    return true;
}

void search_skip_part(MatchCursor *search, const Matcher *matcher)
{
    if (matcher->shared.count <= MASKED_COLUMNS) {
        search->place = 0;
    }
}
