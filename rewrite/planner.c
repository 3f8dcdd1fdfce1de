#include "rewrite/planner.h"

#include "catalog/move_token.h"

#include <stdarg.h>
#include <stdio.h>

void planner_fail(Planner *planner, ErrorKind kind, Span span, const char *format, ...)
{
    if (planner->has_failed) {
        return;
    }
    char message[sizeof planner->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    error_at(planner->error, kind, span, "%s", message);
    planner->has_failed = true;
}

void planner_fail_with(Planner *planner, const Error *error, Span span)
{
    bool is_about_query = error->kind == ERROR_NOT_FOUND || error->kind == ERROR_CONFLICT;
    planner_fail(planner, error->kind, is_about_query ? span : (Span){0}, "%s", error->message);
}

bool planner_ok(Planner *planner)
{
    if (planner->arena->size > MOST_TREE_BYTES) {
        planner_fail(planner, ERROR_LIMIT, (Span){0},
                     "the plan for this query takes more than %zu MiB; ask about fewer versions, "
                     "or with fewer patterns",
                     MOST_TREE_BYTES / MIB);
    }
    planner->has_failed = planner->has_failed || !arena_reserve(planner->arena, planner->error);
    return !planner->has_failed;
}

Slice planner_new_variable(Planner *planner, const char *role)
{
    return arena_format(planner->arena, "%.*s%s%zu", SLICE_ARGS(planner->hidden_stem), role,
                        ++planner->hidden_count);
}

bool planner_is_hidden(const Planner *planner, Slice variable)
{
    return slice_starts_with(variable, planner->hidden_stem);
}

static void add_once(Arena *arena, Datasets *datasets, const Dataset *dataset)
{
    for (size_t i = datasets->count; i > 0; i--) {
        if (datasets->items[i - 1] == dataset) {
            return;
        }
    }
    LIST_PUSH(arena, datasets, dataset);
}

void planner_use_dataset(Planner *planner, const Dataset *dataset)
{
    add_once(planner->arena, &planner->plan->datasets, dataset);
    /* Nothing stops the owner of an adopted graph from changing it. */
    planner->plan->is_repeatable &= !dataset->is_adopted && !dataset->is_original;
}

void planner_use_parts(Planner *planner, const Dataset *dataset)
{
    if (moves_can_show(dataset, planner_backend(planner, dataset->backend)->profile)) {
        add_once(planner->arena, &planner->plan->needs_validation, dataset);
    }
}

const CatalogBackend *planner_backend(const Planner *planner, size_t backend)
{
    return &planner->options->catalog->backends.items[backend];
}

const Dialect *planner_dialect(const Planner *planner, size_t backend)
{
    return planner_backend(planner, backend)->profile->dialect;
}
