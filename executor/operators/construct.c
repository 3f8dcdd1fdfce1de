/* CONSTRUCT: the template filled in for each row. */
#include "executor/functions/blank.h"
#include "executor/operators/operator.h"
#include "executor/tables/blank_check.h"

typedef struct {
    Operator base;
    Terms template;    /* Three to a triple. */
    ColumnMap sources; /* Of each of those that is a variable. */
    const Term *solution;
    uint64_t solution_number;
    size_t position;
    Term triple[3];
    RowSet made;
    BlankCheck blank_check;
} Constructor;

static bool constructor_open(Operator *self, Error *error)
{
    Constructor *constructor = (Constructor *)self;
    Slices names = {0};
    for (size_t i = 0; i < self->node->template.count; i++) {
        const Triple *triple = &self->node->template.items[i];
        const Term terms[] = {triple->subject, triple->predicate, triple->object};
        for (size_t k = 0; k < 3; k++) {
            LIST_PUSH(&self->arena, &constructor->template, terms[k]);
            LIST_PUSH(&self->arena, &names, terms[k].value);
        }
    }
    constructor->position = names.count;
    constructor->made = row_set_new(&self->execution->environment);
    constructor->blank_check.environment = &self->execution->environment;
    TRY(operator_open_input(self, (RowDemand){0}, error));
    constructor->sources = columns_find(&self->arena, &names, &self->input->node->variables);
    return true;
}

static Term fill_in(Constructor *constructor, size_t position)
{
    Operator *self = &constructor->base;
    const Term *term = &constructor->template.items[position];
    size_t source = constructor->sources.sources[position];
    switch (term->kind) {
    case TERM_VARIABLE:
        return source == SLICE_NOT_FOUND ? NO_VALUE : constructor->solution[source];
    case TERM_BLANK:
        return blank_of_solution(&self->scratch, self->execution->environment.blank_scope,
                                 constructor->solution_number, term->value);
    case TERM_NONE:
    case TERM_IRI:
    case TERM_LITERAL:
        break;
    }
    return *term;
}

static bool constructor_next(Operator *self, const Term **row, Error *error)
{
    Constructor *constructor = (Constructor *)self;
    Term *triple = constructor->triple;
    for (bool is_new = false; !is_new;) {
        if (constructor->position == constructor->template.count) {
            TRY(operator_next(self->input, &constructor->solution, error));
            if (!constructor->solution || !constructor->template.count) {
                return true;
            }
            constructor->position = 0;
            constructor->solution_number = ++self->execution->environment.blanks;
        }
        arena_reset(&self->scratch);
        for (size_t i = 0; i < 3; i++) {
            triple[i] = fill_in(constructor, constructor->position++);
        }
        bool is_well_formed = (triple[0].kind == TERM_IRI || triple[0].kind == TERM_BLANK) &&
                              triple[1].kind == TERM_IRI && triple[2].kind;
        TRY(!is_well_formed || blank_check_add(&constructor->blank_check, &constructor->made,
                                               (RowKey){triple, 3, 0}, &is_new, NULL, error));
    }
    *row = triple;
    return true;
}

static void constructor_close(Operator *self)
{
    row_set_free(&((Constructor *)self)->made);
    blank_check_free(&((Constructor *)self)->blank_check);
}

const OperatorKind CONSTRUCT_OPERATOR = {sizeof(Constructor), constructor_open, constructor_next,
                                         constructor_close, false};
