#include "executor/operators/bindings.h"

#include "executor/functions/blank.h"
#include "rdf/iri.h"
#include "store/profiles/encoding.h"

Seed seed_of(const Table *table, const Slices *variables)
{
    return (Seed){table, variables, (column_bit(table->width) - 1) & ~table->unbound};
}

Seed seed_keep(Seed seed, const Slices *variables)
{
    for (ColumnMask rest = seed.columns; rest; rest &= rest - 1) {
        if (!slices_contain(variables, seed.variables->items[column_lowest(rest)])) {
            seed.columns &= ~column_bit(column_lowest(rest));
        }
    }
    return seed;
}

size_t seed_column(Seed seed, Slice variable)
{
    size_t column = seed.columns ? slices_find(seed.variables, variable) : SLICE_NOT_FOUND;
    return seed.columns & column_bit(column) ? column : SLICE_NOT_FOUND;
}

Seed seed_drop(Seed seed, Slice variable)
{
    seed.columns &= ~column_bit(seed_column(seed, variable));
    return seed;
}

bool seed_can_send(const Term *term, const StoreProfile *profile)
{
    switch (term->kind) {
    case TERM_IRI:
        /* How dot segments are stored depends on the dataset, and a request may read several. */
        return iri_is_absolute(term->value) && iri_is_valid(term->value) &&
               !term_has_dot_segments(term);
    case TERM_BLANK:
        return blank_is_archived(term);
    default:
        return is_plain_string(term) && !(profile && profile->keeps_string_type);
    }
}

static bool can_send_column(const Table *table, size_t column, const StoreProfile *profile)
{
    for (size_t row = 0; row < table->count; row++) {
        Term term = table_term(table, row, column);
        TRY(table_repeats(table, row, column_bit(column)) || seed_can_send(&term, profile));
    }
    return true;
}

Seed seed_keep_sendable(Seed seed, const StoreProfile *profile)
{
    for (ColumnMask rest = seed.columns; rest; rest &= rest - 1) {
        if (!can_send_column(seed.table, column_lowest(rest), profile)) {
            seed.columns &= ~column_bit(column_lowest(rest));
        }
    }
    return seed;
}

bool seed_helps(Seed seed, const NodeState *state)
{
    for (ColumnMask rest = seed.columns; rest; rest &= rest - 1) {
        Slice variable = seed.variables->items[column_lowest(rest)];
        if ((state->seedable & variable_bit(variable)) &&
            slices_contain(&state->node->variables, variable) &&
            can_send_column(seed.table, column_lowest(rest), NULL)) {
            return true;
        }
    }
    return false;
}
