/* The paths p?, p* and p+: a breadth-first walk from each start. */
#include "executor/operators/links.h"
#include "executor/tables/blank_check.h"

typedef struct {
    Operator base; /* Its `input` gives the terms that match the empty path, if they are needed. */
    Term near;     /* The end that walks start from, */
    Term far;      /* and the other. */
    Table starts;
    PathLinks links;
    size_t walks;
    size_t position; /* In what the present walk has reached. */
    bool is_loaded;
    bool has_matched_itself;
    RowSet seen;
    BlankCheck blank_check;
} ClosureOperator;

/* How well an end narrows the walk: a constant best, then a variable that has bindings. */
static int weigh_end(const Operator *self, const Term *end)
{
    return end->kind != TERM_VARIABLE
               ? 2
               : bindings_column(self->demand.bindings, end->value) != SLICE_NOT_FOUND;
}

static bool collect_starts(ClosureOperator *finder, Error *error)
{
    Bindings bindings = finder->base.demand.bindings;
    if (finder->near.kind != TERM_VARIABLE) {
        return table_add(&finder->starts, &finder->near, error);
    }
    size_t column = bindings_column(bindings, finder->near.value);
    for (size_t row = 0; column != SLICE_NOT_FOUND && row < bindings.table->count; row++) {
        Term start = table_term(bindings.table, row, column);
        TRY(table_add(&finder->starts, &start, error));
    }
    return true;
}

static bool load(ClosureOperator *finder, Error *error)
{
    Operator *self = &finder->base;
    const Closure *closure = self->node->closure;
    Environment *environment = &self->execution->environment;
    bool is_backward = weigh_end(self, &closure->object) > weigh_end(self, &closure->subject);
    finder->is_loaded = true;
    finder->near = is_backward ? closure->object : closure->subject;
    finder->far = is_backward ? closure->subject : closure->object;
    finder->starts = table_new(environment, 1);
    finder->seen = row_set_new(environment);
    finder->blank_check.environment = environment;
    TRY(collect_starts(finder, error));
    LinkSource source = {self->node->inputs.items[0], is_backward, !is_backward,
                         weigh_end(self, &finder->near) ? &finder->starts : NULL, false};
    self->columns = columns_find(&self->arena, &self->node->variables, &source.node->variables);
    return links_load(&finder->links, self, source, error);
}

static bool is_same(Operator *self, const Term *a, const Term *b)
{
    arena_reset(&self->scratch);
    return identity_equal(&self->scratch, self->execution->environment.identity, a, b);
}

/* The row for a path between these two, or NULL if the far end does not allow it. The keys are
 * taken from `source`, by the operator's `columns`. */
static const Term *make_row(ClosureOperator *finder, const Term *start, const Term *end,
                            const Term *source)
{
    Operator *self = &finder->base;
    const Term *far = &finder->far;
    bool is_fixed = far->kind != TERM_VARIABLE;
    if ((is_fixed || term_equal(far, &finder->near)) &&
        !is_same(self, is_fixed ? far : start, end)) {
        return NULL;
    }
    if (source) {
        operator_pick(self, source);
    }
    for (size_t i = 0; i < self->node->variables.count; i++) {
        Term variable = term_variable(self->node->variables.items[i]);
        self->row[i] = term_equal(&variable, far)             ? *end
                       : term_equal(&variable, &finder->near) ? *start
                                                              : self->row[i];
    }
    return self->row;
}

/* Leaves out the paths that end where they began, if the empty path gives those. */
static bool next_path(ClosureOperator *finder, const Term **row, Error *error)
{
    const Closure *closure = finder->base.node->closure;
    PathLinks *links = &finder->links;
    while (!*row &&
           (finder->walks < links->starts.count || finder->position < links->reached_count)) {
        TRY(execution_step(finder->base.execution, error));
        if (finder->position == links->reached_count) {
            uint32_t start = links->starts.items[finder->walks++];
            links_restart(links);
            links_follow(links, start);
            table_read(&links->side.table, links->vertices.items[start].row, links->side.row);
            finder->position = 0;
            continue;
        }
        uint32_t start = links->starts.items[finder->walks - 1];
        uint32_t end = links->reached[finder->position++];
        if (closure->is_repeated) {
            links_follow(links, end);
        }
        if (start != end || !closure->is_optional) {
            Term ends[] = {links_term(links, start), links_term(links, end)};
            *row = make_row(finder, &ends[0], &ends[1], links->side.row);
        }
    }
    return true;
}

static bool open_empty_paths(ClosureOperator *finder, Error *error)
{
    Operator *self = &finder->base;
    const PlanNode *terms = self->node->inputs.items[1];
    Bindings bindings = finder->near.kind == TERM_VARIABLE && finder->links.source.starts
                            ? bindings_of(&finder->starts, &terms->variables)
                            : bindings_keep(self->demand.bindings, &self->node->keys);
    self->columns = columns_find(&self->arena, &self->node->variables, &terms->variables);
    return (self->input =
                operator_open(self->execution, terms, operator_demand(self, bindings), error));
}

static bool next_empty_path(ClosureOperator *finder, const Term **row, Error *error)
{
    Operator *self = &finder->base;
    const Term *constant = finder->near.kind == TERM_VARIABLE ? NULL : &finder->near;
    if (constant && !self->node->keys.count) {
        *row = finder->has_matched_itself ? NULL : make_row(finder, constant, constant, NULL);
        finder->has_matched_itself = true;
        return true;
    }
    TRY(self->input || open_empty_paths(finder, error));
    while (!*row) {
        const Term *next = NULL;
        TRY(operator_next(self->input, &next, error));
        if (!next) {
            break;
        }
        bool is_new = constant;
        RowKey key = {next, self->input->node->variables.count, 0};
        TRY(is_new ||
            blank_check_add(&finder->blank_check, &finder->seen, key, &is_new, NULL, error));
        const Term *term = constant ? constant : next;
        *row = is_new ? make_row(finder, term, term, next) : NULL;
    }
    return true;
}

static bool finder_next(Operator *self, const Term **row, Error *error)
{
    ClosureOperator *finder = (ClosureOperator *)self;
    TRY(finder->is_loaded || load(finder, error));
    TRY(next_path(finder, row, error));
    return *row || !self->node->closure->is_optional || next_empty_path(finder, row, error);
}

static void finder_close(Operator *self)
{
    ClosureOperator *finder = (ClosureOperator *)self;
    links_close(&finder->links);
    table_free(&finder->starts);
    row_set_free(&finder->seen);
    blank_check_free(&finder->blank_check);
}

const OperatorKind CLOSURE_OPERATOR = {sizeof(ClosureOperator), NULL, finder_next, finder_close,
                                       false};
