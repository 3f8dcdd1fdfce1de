#include "executor/tables/blank_check.h"

#include "executor/functions/blank.h"

#define SEVERAL_ORIGINS 0

/* A number for the replies that the row's reply-scoped blank nodes came in; 0 if it has none. */
static uint64_t origin_of(RowKey row)
{
    uint64_t origin = 0;
    for (size_t i = 0; i < row.width; i++) {
        uint32_t backend = 0;
        uint32_t reply = 0;
        if (row.terms[i].kind == TERM_BLANK &&
            blank_is_reply_scoped(&row.terms[i], &backend, &reply)) {
            origin = origin * UINT64_C(0x9E3779B97F4A7C15) + reply;
        }
    }
    return origin;
}

/* The row with only its store left of each reply-scoped blank node. */
static Buffer shape_of(const BlankCheck *blank_check, RowKey row)
{
    Arena scratch = {0};
    Buffer shape = buffer_unbounded(); /* identity_write() gives few bytes for each column. */
    buffer_append(&shape, (Slice){(const char *)&row.section, sizeof row.section});
    for (size_t i = 0; i < row.width; i++) {
        uint32_t backend = 0;
        uint32_t reply = 0;
        Term term = row.terms[i];
        if (blank_is_reply_scoped(&term, &backend, &reply)) {
            term = term_variable((Slice){(const char *)&backend, sizeof backend});
        }
        identity_write(&shape, &scratch, blank_check->environment->identity, &term, 0);
    }
    arena_free(&scratch);
    return shape;
}

bool blank_check_note(BlankCheck *blank_check, RowKey row, Error *error)
{
    uint64_t origin = origin_of(row);
    if (!origin) {
        return true;
    }
    Buffer shape = shape_of(blank_check, row);
    uint64_t *noted = map_get(&blank_check->origins, buffer_slice(&shape));
    if (!noted) {
        noted = ARENA_NEW(&blank_check->arena, uint64_t);
        *noted = origin;
        map_put(&blank_check->arena, &blank_check->origins,
                arena_copy(&blank_check->arena, buffer_slice(&shape)), noted);
    }
    *noted = *noted == origin ? origin : SEVERAL_ORIGINS;
    buffer_free(&shape);
    return budget_hold(&blank_check->environment->budget, &blank_check->held,
                       blank_check->arena.size, error);
}

bool blank_check_compare(BlankCheck *blank_check, RowKey row, Error *error)
{
    uint64_t origin = blank_check->origins.count ? origin_of(row) : 0;
    if (!origin) {
        return true;
    }
    Buffer shape = shape_of(blank_check, row);
    const uint64_t *noted = map_get(&blank_check->origins, buffer_slice(&shape));
    buffer_free(&shape);
    return !noted || *noted == origin || blank_fail_comparison(error);
}

bool blank_check_add(BlankCheck *blank_check, RowSet *set, RowKey row, bool *is_new, size_t *number,
                     Error *error)
{
    return blank_check_compare(blank_check, row, error) &&
           blank_check_note(blank_check, row, error) &&
           row_set_add(set, row, is_new, number, error);
}

void blank_check_free(BlankCheck *blank_check)
{
    if (blank_check->environment) {
        budget_release(&blank_check->environment->budget, &blank_check->held);
        arena_free(&blank_check->arena);
        blank_check->origins = (Map){0};
    }
}
