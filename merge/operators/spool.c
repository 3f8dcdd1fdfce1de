#include "merge/operators/spool.h"

#include "base/memory.h"
#include "merge/operators/operator.h"

#include <stdlib.h>

struct Spool {
    Operator *source; /* NULL once it is whole, or given up. */
    Table table;
    size_t readers;
    size_t started_readers;
    bool is_given_up; /* It grew too large: each reader fetches the rows for itself. */
};

typedef struct {
    Operator base;
    Spool *spool;
    size_t position;
    bool has_started;
} Reader;

void spool_free(Spool *spool)
{
    if (spool) {
        operator_close(spool->source);
        table_free(&spool->table);
        free(spool);
    }
}

static bool reader_open(Operator *self, Error *error)
{
    Reader *reader = (Reader *)self;
    bool is_first = !self->state->spool;
    if (is_first) {
        self->state->spool = memory_allocate(1, sizeof(Spool));
    }
    Spool *spool = reader->spool = self->state->spool;
    spool->readers++;
    if (is_first) {
        spool->table = table_new(&self->execution->environment, self->node->variables.count);
        spool->source = operator_open_afresh(self->execution, self->node, (Demand){0}, error);
        spool->is_given_up = !spool->source;
        return spool->source;
    }
    return true;
}

/* Keeping rows is only a saving, and must not be what breaks the memory limit. */
static bool is_too_large(const Spool *spool)
{
    const Budget *budget = &spool->table.environment->budget;
    return spool->table.held > budget->limit / 8 || budget->used > budget->limit / 2;
}

static bool fetch(Spool *spool, Error *error)
{
    const Term *row = NULL;
    TRY(operator_next(spool->source, &row, error));
    if (!row) {
        operator_close(spool->source);
        spool->source = NULL;
    }
    return !row || table_add(&spool->table, row, error);
}

static bool reader_next(Operator *self, const Term **row, Error *error)
{
    Reader *reader = (Reader *)self;
    Spool *spool = reader->spool;
    spool->started_readers += !reader->has_started;
    reader->has_started = true;
    bool needs_more = reader->position == spool->table.count && spool->source;
    if (needs_more && spool->started_readers == 1 && is_too_large(spool)) {
        self->input = spool->source;
        spool->source = NULL;
        spool->is_given_up = true;
        table_free(&spool->table);
    }
    if (spool->is_given_up) {
        TRY(self->input ||
            (self->input = operator_open_afresh(self->execution, self->node, self->demand, error)));
        return operator_next(self->input, row, error);
    }
    TRY(!needs_more || fetch(spool, error));
    if (reader->position < spool->table.count) {
        table_read(&spool->table, reader->position++, self->row);
        *row = self->row;
    }
    return true;
}

static void reader_close(Operator *self)
{
    Reader *reader = (Reader *)self;
    Spool *spool = reader->spool;
    if (!spool) {
        return;
    }
    spool->started_readers -= reader->has_started;
    bool is_worth_keeping = !spool->source && !spool->is_given_up && !is_too_large(spool) &&
                            self->state->openings < self->state->parents;
    if (!--spool->readers && !is_worth_keeping) {
        self->state->spool = NULL;
        spool_free(spool);
    }
}

const OperatorKind SPOOL_OPERATOR = {sizeof(Reader), reader_open, reader_next, reader_close, true};
