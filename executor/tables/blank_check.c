#include "executor/tables/blank_check.h"

#include "executor/functions/blank.h"

#define SEVERAL_ORIGINS 0

/* A number for the replies that the row's fleeting blank nodes came in; 0 if it has none. */
static uint64_t origin_of(RowKey row)
{
    uint64_t origin = 0;
    for (size_t i = 0; i < row.width; i++) {
        uint32_t backend = 0;
        uint32_t reply = 0;
        if (row.terms[i].kind == TERM_BLANK && blank_is_fleeting(&row.terms[i], &backend, &reply)) {
            origin = origin * UINT64_C(0x9E3779B97F4A7C15) + reply;
        }
    }
    return origin;
}

/* The row with only its store left of each fleeting blank node. */
static Buffer shape_of(const Watch *watch, RowKey row)
{
    Arena scratch = {0};
    Buffer shape = buffer_new(SIZE_MAX);
    buffer_append(&shape, (Slice){(const char *)&row.section, sizeof row.section});
    for (size_t i = 0; i < row.width; i++) {
        uint32_t backend = 0;
        uint32_t reply = 0;
        Term term = row.terms[i];
        if (blank_is_fleeting(&term, &backend, &reply)) {
            term = term_variable((Slice){(const char *)&backend, sizeof backend});
        }
        identity_write(&shape, &scratch, watch->environment->identity, &term, 0);
    }
    arena_free(&scratch);
    return shape;
}

bool watch_note(Watch *watch, RowKey row, Error *error)
{
    uint64_t origin = origin_of(row);
    if (!origin) {
        return true;
    }
    Buffer shape = shape_of(watch, row);
    uint64_t *noted = map_get(&watch->origins, buffer_slice(&shape));
    if (!noted) {
        noted = ARENA_NEW(&watch->arena, uint64_t);
        *noted = origin;
        map_put(&watch->arena, &watch->origins, arena_copy(&watch->arena, buffer_slice(&shape)),
                noted);
    }
    *noted = *noted == origin ? origin : SEVERAL_ORIGINS;
    buffer_free(&shape);
    return budget_hold(&watch->environment->budget, &watch->held, watch->arena.size, error);
}

bool watch_check(Watch *watch, RowKey row, Error *error)
{
    uint64_t origin = watch->origins.count ? origin_of(row) : 0;
    if (!origin) {
        return true;
    }
    Buffer shape = shape_of(watch, row);
    const uint64_t *noted = map_get(&watch->origins, buffer_slice(&shape));
    buffer_free(&shape);
    return !noted || *noted == origin || blank_fail_comparison(error);
}

bool watch_add(Watch *watch, RowSet *set, RowKey row, bool *is_new, size_t *number, Error *error)
{
    return watch_check(watch, row, error) && watch_note(watch, row, error) &&
           row_set_add(set, row, is_new, number, error);
}

void watch_free(Watch *watch)
{
    if (watch->environment) {
        budget_release(&watch->environment->budget, &watch->held);
        arena_free(&watch->arena);
        watch->origins = (Map){0};
    }
}
