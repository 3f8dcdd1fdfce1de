#include "executor/operators/batches.h"

#include "executor/tables/row_set.h"
#include "store/profiles/encoding.h"
#include "store/sparql.h"

#include <assert.h>

/* So that long strings do not make a request that no store takes. */
#define LONGEST_BINDING_ROW (2 * KIB)

typedef struct {
    Operator *owner;
    const StoreProfile *profile;
    Bindings bindings;
    Buffer tuple;
} BindingsWriter;

bool request_takes_bindings(const Request *request)
{
    return request->bindings_offset != NO_BINDINGS && !request->is_ordered &&
           request->shape == SHAPE_SOLUTIONS;
}

/* Writes one row of the bindings, or their variables for NO_ROW. False if they are too long. */
static bool write_tuple(BindingsWriter *writer, size_t row)
{
    Buffer *out = &writer->tuple;
    Arena *scratch = &writer->owner->scratch;
    buffer_clear(out);
    arena_reset(scratch);
    for (ColumnMask rest = writer->bindings.columns; rest; rest &= rest - 1) {
        size_t column = column_lowest(rest);
        Term term = term_variable(writer->bindings.variables->items[column]);
        if (row != NO_ROW) {
            term = table_term(writer->bindings.table, row, column);
            term = term_to_stored(scratch, writer->profile, &term);
        }
        sparql_append(out, out->length ? " %" : "(%", &term);
    }
    buffer_append_text(out, ")\n");
    return !out->overflowed;
}

/* False if the bindings turn out too many to be of use. */
static bool write_bindings(BindingsWriter *writer, Batches *batches)
{
    Arena *arena = &writer->owner->arena;
    const Table *table = writer->bindings.table;
    Map written = {0};
    for (size_t row = 0; row < table->count; row++) {
        if (table_repeats(table, row, writer->bindings.columns)) {
            continue;
        }
        TRY(write_tuple(writer, row) && written.count <= MOST_BINDING_ROWS);
        if (!map_contains(&written, buffer_slice(&writer->tuple))) {
            Slice copy = arena_copy(arena, buffer_slice(&writer->tuple));
            map_put(arena, &written, copy, NULL);
            LIST_PUSH(arena, &batches->rows, copy);
        }
    }
    TRY(write_tuple(writer, NO_ROW));
    batches->header = arena_copy(arena, buffer_slice(&writer->tuple));
    return true;
}

/* Only variables that every row binds are sent, so no row can come in two batches. */
static Bindings usable_bindings(const Operator *owner, const StoreProfile *profile)
{
    const Request *request = owner->node->request;
    Bindings bindings = request_takes_bindings(request) ? owner->demand.bindings : (Bindings){0};
    bindings =
        bindings_keep(bindings_keep(bindings, &request->bindable), &owner->node->always_bound);
    if (request->endpoint.kind == TERM_VARIABLE) {
        bindings = bindings_drop(bindings, request->endpoint.value);
    }
    return bindings_keep_sendable(bindings, profile);
}

Batches batches_divide(Operator *owner, const StoreProfile *profile)
{
    Batches batches = {.size = profile->values_rows};
    BindingsWriter writer = {owner, profile, usable_bindings(owner, profile),
                             buffer_new(LONGEST_BINDING_ROW)};
    bool takes_bindings = writer.bindings.columns && write_bindings(&writer, &batches);
    buffer_free(&writer.tuple);

    /* Where labels last for one reply, a second batch would show one blank node as two. */
    bool is_service = owner->node->kind == PLAN_SERVICE;
    bool may_split = !is_service &&
                     (profile->has_stable_blanks || execution_reads_only_commits(owner->execution));
    batches.size = may_split || is_service ? batches.size : MOST_BINDING_ROWS;
    batches.count = (batches.rows.count + batches.size - 1) / batches.size;
    return takes_bindings && (may_split || batches.count <= 1) ? batches : (Batches){.count = 1};
}

void batches_write(Buffer *out, const Batches *batches, const Request *request, size_t batch)
{
    assert(request_takes_bindings(request) && batch < batches->count);
    sparql_append(out, "~\nVALUES ~{\n", slice_take(request->text, request->bindings_offset),
                  batches->header);
    size_t end = (batch + 1) * batches->size;
    for (size_t i = batch * batches->size; i < end && i < batches->rows.count; i++) {
        buffer_append(out, batches->rows.items[i]);
    }
    sparql_append(out, "}\n~",
                  slice_drop(request->text, request->bindings_offset + request->bindings_length));
}
