#include "executor/operators/batches.h"

#include "executor/tables/row_set.h"
#include "store/profiles/encoding.h"

/* So that long strings do not make a request that no store takes. */
#define LONGEST_BINDING_ROW (2 * KIB)

typedef struct {
    Operator *owner;
    const StoreProfile *profile;
    Bindings bindings;
    Buffer tuple;
} Speller;

bool request_takes_bindings(const Request *request)
{
    return request->bindings_offset != NO_BINDINGS && !request->is_ordered &&
           request->shape == SHAPE_SOLUTIONS;
}

/* Spells the seed's terms in one row, or its variables for NO_ROW. False if they are too long. */
static bool spell_tuple(Speller *speller, size_t row)
{
    Buffer *out = &speller->tuple;
    Arena *scratch = &speller->owner->scratch;
    buffer_clear(out);
    arena_reset(scratch);
    for (ColumnMask rest = speller->bindings.columns; rest; rest &= rest - 1) {
        size_t column = column_lowest(rest);
        Term term = term_variable(speller->bindings.variables->items[column]);
        if (row != NO_ROW) {
            term = table_term(speller->bindings.table, row, column);
            term = term_to_stored(scratch, speller->profile, &term);
        }
        buffer_append_text(out, out->length ? " " : "(");
        term_write(out, &term);
    }
    buffer_append_text(out, ")\n");
    return !out->overflowed;
}

/* False if the seed turns out too large to be of use. */
static bool write_bindings(Speller *speller, Batches *batches)
{
    Arena *arena = &speller->owner->arena;
    const Table *table = speller->bindings.table;
    Map spelled = {0};
    for (size_t row = 0; row < table->count; row++) {
        if (table_repeats(table, row, speller->bindings.columns)) {
            continue;
        }
        TRY(spell_tuple(speller, row) && spelled.count <= MOST_BINDING_ROWS);
        if (!map_contains(&spelled, buffer_slice(&speller->tuple))) {
            Slice copy = arena_copy(arena, buffer_slice(&speller->tuple));
            map_put(arena, &spelled, copy, NULL);
            LIST_PUSH(arena, &batches->rows, copy);
        }
    }
    TRY(spell_tuple(speller, NO_ROW));
    batches->header = arena_copy(arena, buffer_slice(&speller->tuple));
    return true;
}

/* Only variables that every row binds are seeded, so no row can come in two batches. */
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
    Speller speller = {owner, profile, usable_bindings(owner, profile),
                       buffer_new(LONGEST_BINDING_ROW)};
    bool takes_bindings = speller.bindings.columns && write_bindings(&speller, &batches);
    buffer_free(&speller.tuple);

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
    buffer_append(out, slice_take(request->text, request->bindings_offset));
    buffer_format(out, "\nVALUES %s{\n", batches->header.data);
    size_t end = (batch + 1) * batches->size;
    for (size_t i = batch * batches->size; i < end && i < batches->rows.count; i++) {
        buffer_append(out, batches->rows.items[i]);
    }
    buffer_append_text(out, "}\n");
    buffer_append(out,
                  slice_drop(request->text, request->bindings_offset + request->bindings_length));
}
