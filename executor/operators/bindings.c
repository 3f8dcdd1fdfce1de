#include "executor/operators/bindings.h"

#include "executor/functions/blank.h"
#include "rdf/iri.h"
#include "store/profiles/encoding.h"

Bindings bindings_of(const Table *table, const Slices *variables)
{
    return (Bindings){table, variables, (column_bit(table->width) - 1) & ~table->unbound};
}

Bindings bindings_keep(Bindings bindings, const Slices *variables)
{
    for (ColumnMask rest = bindings.columns; rest; rest &= rest - 1) {
        if (!slices_contain(variables, bindings.variables->items[column_lowest(rest)])) {
            bindings.columns &= ~column_bit(column_lowest(rest));
        }
    }
    return bindings;
}

size_t bindings_column(Bindings bindings, Slice variable)
{
    size_t column = bindings.columns ? slices_find(bindings.variables, variable) : SLICE_NOT_FOUND;
    return bindings.columns & column_bit(column) ? column : SLICE_NOT_FOUND;
}

Bindings bindings_drop(Bindings bindings, Slice variable)
{
    bindings.columns &= ~column_bit(bindings_column(bindings, variable));
    return bindings;
}

bool bindings_can_send(const Term *term, const StoreProfile *profile)
{
    switch (term->kind) {
    case TERM_IRI:
        /* How dot segments are stored depends on the dataset, and a request may read several. */
        return iri_is_absolute(term->value) && iri_is_valid(term->value) &&
               !term_has_dot_segments(term);
    case TERM_BLANK:
        return blank_is_archived(term);
    case TERM_LITERAL:
        /* A store may have normalised any other literal, and would then not match ours. */
        return is_plain_string(term) && !(profile && profile->keeps_string_type);
    case TERM_NONE:
    case TERM_VARIABLE:
        break;
    }
    return false;
}

static bool can_send_column(const Table *table, size_t column, const StoreProfile *profile)
{
    for (size_t row = 0; row < table->count; row++) {
        Term term = table_term(table, row, column);
        TRY(table_repeats(table, row, column_bit(column)) || bindings_can_send(&term, profile));
    }
    return true;
}

Bindings bindings_keep_sendable(Bindings bindings, const StoreProfile *profile)
{
    for (ColumnMask rest = bindings.columns; rest; rest &= rest - 1) {
        if (!can_send_column(bindings.table, column_lowest(rest), profile)) {
            bindings.columns &= ~column_bit(column_lowest(rest));
        }
    }
    return bindings;
}

bool bindings_helps(Bindings bindings, const NodeState *state)
{
    for (ColumnMask rest = bindings.columns; rest; rest &= rest - 1) {
        Slice variable = bindings.variables->items[column_lowest(rest)];
        if ((state->bindable & variable_bit(variable)) &&
            slices_contain(&state->node->variables, variable) &&
            can_send_column(bindings.table, column_lowest(rest), NULL)) {
            return true;
        }
    }
    return false;
}
