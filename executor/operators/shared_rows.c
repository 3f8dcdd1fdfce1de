#include "executor/operators/shared_rows.h"

#include "base/memory.h"
#include "executor/operators/operator.h"

#include <stdlib.h>

struct SharedRows {
    Operator *source; /* NULL once it is whole, or given up. */
    Table table;
    size_t readers;
    size_t started_readers;
    bool is_given_up; /* It grew too large: each reader fetches the rows for itself. */
};

typedef struct {
    Operator base;
    SharedRows *shared;
    size_t position;
    bool has_started;
} SharedReader;

void shared_rows_free(SharedRows *shared)
{
    if (shared) {
        operator_close(shared->source);
        table_free(&shared->table);
        free(shared);
    }
}

static bool reader_open(Operator *self, Error *error)
{
    SharedReader *reader = (SharedReader *)self;
    bool is_first = !self->state->shared;
    if (is_first) {
        self->state->shared = memory_allocate(1, sizeof(SharedRows));
    }
    SharedRows *shared = reader->shared = self->state->shared;
    shared->readers++;
    if (is_first) {
        shared->table = table_new(&self->execution->environment, self->node->variables.count);
        shared->source = operator_open_afresh(self->execution, self->node, (RowDemand){0}, error);
        shared->is_given_up = !shared->source;
        return shared->source;
    }
    return true;
}

/* Keeping rows is only a saving, and must not be what breaks the memory limit. */
static bool is_too_large(const SharedRows *shared)
{
    const Budget *budget = &shared->table.environment->budget;
    return shared->table.held > budget->limit / 8 || budget->used > budget->limit / 2;
}

static bool fetch(SharedRows *shared, Error *error)
{
    const Term *row = NULL;
    TRY(operator_next(shared->source, &row, error));
    if (!row) {
        operator_close(shared->source);
        shared->source = NULL;
    }
    return !row || table_add(&shared->table, row, error);
}

static bool reader_next(Operator *self, const Term **row, Error *error)
{
    SharedReader *reader = (SharedReader *)self;
    SharedRows *shared = reader->shared;
    shared->started_readers += !reader->has_started;
    reader->has_started = true;
    bool needs_more = reader->position == shared->table.count && shared->source;
    if (needs_more && shared->started_readers == 1 && is_too_large(shared)) {
        self->input = shared->source;
        shared->source = NULL;
        shared->is_given_up = true;
        table_free(&shared->table);
    }
    if (shared->is_given_up) {
        TRY(self->input ||
            (self->input = operator_open_afresh(self->execution, self->node, self->demand, error)));
        return operator_next(self->input, row, error);
    }
    TRY(!needs_more || fetch(shared, error));
    if (reader->position < shared->table.count) {
        table_read(&shared->table, reader->position++, self->row);
        *row = self->row;
    }
    return true;
}

static void reader_close(Operator *self)
{
    SharedReader *reader = (SharedReader *)self;
    SharedRows *shared = reader->shared;
    if (!shared) {
        return;
    }
    shared->started_readers -= reader->has_started;
    bool is_worth_keeping = !shared->source && !shared->is_given_up && !is_too_large(shared) &&
                            self->state->openings < self->state->parents;
    if (!--shared->readers && !is_worth_keeping) {
        self->state->shared = NULL;
        shared_rows_free(shared);
    }
}

const OperatorKind SHARED_OPERATOR = {sizeof(SharedReader), reader_open, reader_next, reader_close,
                                      true};
