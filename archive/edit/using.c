#include "archive/edit/using.h"

#include "grammar/walk.h"

static Slices list_using(Arena *arena, const Operation *operation, FromKind kind)
{
    Slices graphs = {0};
    for (size_t i = 0; i < operation->using.count; i++) {
        if (operation->using.items[i].kind == kind) {
            slices_add(arena, &graphs, operation->using.items[i].graph);
        }
    }
    return graphs;
}

Terms using_default_graphs(Arena *arena, const Dataset *dataset, const Operation *operation)
{
    Terms graphs = {0};
    Slices chosen = list_using(arena, operation, FROM_DEFAULT);
    for (size_t i = 0; i < chosen.count; i++) {
        LIST_PUSH(arena, &graphs, term_iri(chosen.items[i]));
    }
    if (!operation->using.count) {
        Term own = dataset->is_union_default ? ANY_GRAPH : (Term){0};
        LIST_PUSH(arena, &graphs, operation->with.length ? term_iri(operation->with) : own);
    }
    return graphs;
}

/* What a pattern reads of the working copy, as opposed to archived versions and other stores. */
typedef struct {
    Arena *arena;
    Terms named;
    bool has_variable;
} GraphPatterns;

static bool note_graph_pattern(void *context, Pattern *pattern)
{
    GraphPatterns *found = context;
    if (pattern->kind == PATTERN_GRAPH && pattern->name.kind == TERM_VARIABLE) {
        found->has_variable = true;
    } else if (pattern->kind == PATTERN_GRAPH) {
        LIST_PUSH(found->arena, &found->named, pattern->name);
    }
    return pattern->kind != PATTERN_SERVICE && !pattern->selector;
}

static bool load_what_is_read(WorkingCopy *copy, const Operation *operation,
                              const GraphPatterns *found, Error *error)
{
    Terms read = using_default_graphs(found->arena, copy->history.dataset, operation);
    LIST_APPEND(found->arena, &read, &found->named);
    if (found->has_variable) {
        LIST_PUSH(found->arena, &read, ANY_GRAPH);
    }
    for (size_t i = 0; i < read.count; i++) {
        TRY(working_copy_load(copy, &read.items[i], error));
    }
    return true;
}

/* WITH replaces the default graph and keeps the named ones, which after a FROM must be listed. */
static bool apply_with(const WorkingCopy *copy, const Operation *operation,
                       const GraphPatterns *found, QueryOptions *options, Pattern **where,
                       Error *error)
{
    Arena *arena = found->arena;
    Term with = term_iri(operation->with);
    bool has_triple = false;
    TRY(!found->has_variable || working_copy_has_graph(copy, &with, &has_triple, error));
    if (has_triple) {
        /* For a graph that exists, GRAPH means the same and needs no list. */
        Pattern *graph = pattern_new(arena, PATTERN_GRAPH, operation->span);
        graph->name = with;
        graph->body = *where;
        *where = pattern_group(arena, graph);
        return true;
    }
    LIST_PUSH(arena, &options->default_graphs, operation->with);
    Terms names = found->has_variable ? working_copy_graph_names(arena, copy) : found->named;
    for (size_t i = 0; i < names.count; i++) {
        /* A graph that FROM NAMED lists exists, even if it is empty. */
        TRY(working_copy_has_graph(copy, &names.items[i], &has_triple, error));
        if (has_triple && names.items[i].kind == TERM_BLANK) {
            return FAIL_AT(error, ERROR_QUERY, operation->span,
                           "GRAPH with a variable cannot reach the graphs that blank nodes name "
                           "while WITH names an empty graph; write GRAPH <%.*s> in place of WITH",
                           SLICE_ARGS(operation->with));
        }
        if (has_triple) {
            LIST_PUSH(arena, &options->named_graphs, names.items[i].value);
        }
    }
    return true;
}

bool using_select(WorkingCopy *copy, const History *history, const Operation *operation,
                  InlineData *solutions, Error *error)
{
    Pattern *where = operation->where;
    GraphPatterns found = {.arena = history->arena};
    walk_pattern(&(Walker){.pattern = note_graph_pattern, .context = &found}, where);
    TRY(load_what_is_read(copy, operation, &found, error));
    QueryOptions options = working_copy_query_options(copy, history);
    options.base = operation->base;
    options.default_graphs = list_using(history->arena, operation, FROM_DEFAULT);
    options.named_graphs = list_using(history->arena, operation, FROM_NAMED);
    TRY(operation->using.count || !operation->with.length ||
        apply_with(copy, operation, &found, &options, &where, error));
    return history_select(history, where, &options, solutions, error);
}
