#include "executor/operators/pass_through.h"

#include "base/memory.h"
#include "executor/operators/request.h"
#include "rdf/vocabulary.h"
#include "store/profiles/encoding.h"

#include <stdlib.h>

typedef struct {
    Rows rows;
    Rows *stored;
    size_t width;
    Term *row;
    Arena scratch;
} DecodedRows;

static Step decoder_next(Rows *rows, const Term **row, Error *error)
{
    DecodedRows *decoder = (DecodedRows *)rows;
    const Term *stored = NULL;
    Step step = rows_next(decoder->stored, &stored, error);
    arena_reset(&decoder->scratch);
    for (size_t i = 0; step == STEP_ROW && i < decoder->width; i++) {
        decoder->row[i] = request_decode(&decoder->scratch, SLICE("s_"), &stored[i]);
    }
    *row = decoder->row;
    return step;
}

static void decoder_close(Rows *rows)
{
    DecodedRows *decoder = (DecodedRows *)rows;
    rows_close(decoder->stored);
    arena_free(&decoder->scratch);
    free(decoder->row);
    free(decoder);
}

static Reply *send_text(const Execution *execution, bool wants_json)
{
    const Plan *plan = execution->plan;
    size_t backend = plan->root->request->backend;
    StoreQuery query = {
        .text = plan->root->request->text,
        .shape = plan->shape,
        .default_graphs = plan->default_graphs,
        .named_graphs = plan->named_graphs,
        .is_users_text = true,
        .wants_json = wants_json,
        .replicas = catalog_replicas(execution->catalog, backend, &plan->datasets),
    };
    return store_start(runtime_store(execution->runtime, backend), execution->task, &query);
}

Slice pass_through_peek_json(Execution *execution)
{
    execution->peeked = send_text(execution, true);
    Slice json = reply_peek_json(execution->peeked);
    bool needs_decoding = slice_find(json, SLICE(BLANK_IRI_PREFIX)) != SLICE_NOT_FOUND ||
                          slice_find(json, SLICE(SURROGATE_PREFIX)) != SLICE_NOT_FOUND;
    return needs_decoding ? (Slice){0} : json;
}

Rows *pass_through_open(Execution *execution, Error *error)
{
    const Plan *plan = execution->plan;
    Rows *stored =
        reply_rows(execution->peeked ? execution->peeked : send_text(execution, false), error);
    execution->peeked = NULL;
    if (!stored) {
        if (error->kind == ERROR_QUERY && plan->syntax_error) {
            *error = *plan->syntax_error;
        }
        return NULL;
    }
    DecodedRows *decoder = memory_allocate(1, sizeof *decoder);
    decoder->rows = (Rows){stored->shape, stored->variables, decoder_next, decoder_close};
    decoder->stored = stored;
    decoder->width = stored->shape == SHAPE_GRAPH ? 3 : stored->variables.count;
    decoder->row = memory_allocate(decoder->width + 1, sizeof(Term));
    return &decoder->rows;
}
