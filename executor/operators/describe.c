/* DESCRIBE: the triples about some resources, and about the blank nodes that those lead to. */
#include "executor/operators/links.h"
#include "executor/tables/row_set.h"

typedef struct {
    Operator base;
    Table resources;
    PathLinks links;
    RowSet seen;
    size_t position; /* In what the walk has reached. */
    uint32_t place;  /* The next row about the present subject, plus one. */
    Term triple[3];
} Describer;

static bool describer_open(Operator *self, Error *error)
{
    Describer *describer = (Describer *)self;
    describer->resources = table_new(&self->execution->environment, 1);
    describer->seen = row_set_new(&self->execution->environment);
    return operator_open_input(self, (RowDemand){0}, error);
}

static bool collect_resources(Describer *describer, Error *error)
{
    Operator *input = describer->base.input;
    for (;;) {
        const Term *row = NULL;
        TRY(operator_next(input, &row, error));
        if (!row) {
            return true;
        }
        for (const Term *term = row; term < row + input->node->variables.count; term++) {
            bool is_new = false;
            TRY((term->kind != TERM_IRI && term->kind != TERM_BLANK) ||
                row_set_add(&describer->seen, (RowKey){term, 1, 0}, &is_new, NULL, error));
            TRY(!is_new || table_add(&describer->resources, term, error));
        }
    }
}

static bool load(Describer *describer, Error *error)
{
    Operator *self = &describer->base;
    PathLinks *links = &describer->links;
    LinkSource source = {self->node->inputs.items[1], 0, 2, &describer->resources, true};
    TRY(collect_resources(describer, error) && links_load(links, self, source, error));
    links_restart(links);
    for (size_t i = 0; i < links->starts.count; i++) {
        links_reach(links, links->starts.items[i]);
    }
    return true;
}

static bool describer_next(Operator *self, const Term **row, Error *error)
{
    Describer *describer = (Describer *)self;
    PathLinks *links = &describer->links;
    TRY(self->input->has_ended || load(describer, error));
    for (bool is_new = false; !is_new;) {
        while (!describer->place) {
            if (describer->position == links->reached_count) {
                return true;
            }
            uint32_t subject = links->reached[describer->position++];
            links_follow(links, subject);
            describer->place = links->vertices.items[subject].first;
        }
        for (size_t i = 0; i < 3; i++) {
            describer->triple[i] = table_term(&links->side.table, describer->place - 1, i);
        }
        describer->place = links->links[describer->place - 1].next;
        TRY(row_set_add(&describer->seen, (RowKey){describer->triple, 3, 0}, &is_new, NULL, error));
    }
    *row = describer->triple;
    return true;
}

static void describer_close(Operator *self)
{
    Describer *describer = (Describer *)self;
    links_close(&describer->links);
    table_free(&describer->resources);
    row_set_free(&describer->seen);
}

const OperatorKind DESCRIBE_OPERATOR = {sizeof(Describer), describer_open, describer_next,
                                        describer_close, false};
