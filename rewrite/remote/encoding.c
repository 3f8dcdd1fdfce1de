#include "rewrite/remote/encoding.h"

#include "store/profiles/encoding.h"

Term encode_for_dataset(Planner *planner, const Dataset *dataset, const Term *term)
{
    const RewriteOptions *options = planner->options;
    if (!options->encode) {
        const StoreProfile *profile = planner_backend(planner, dataset->backend)->profile;
        return term_to_stored(planner->arena, profile, term);
    }
    Term stored = *term;
    Error error = {0};
    if (!planner->has_failed &&
        !options->encode(options->encode_context, planner->arena, dataset, term, &stored, &error)) {
        planner_fail_with(planner, &error, (Span){0});
    }
    return stored;
}

bool encode_for_backend(Planner *planner, size_t backend, const Term *term, Term *stored)
{
    const Datasets *datasets = &planner->plan->datasets;
    bool is_first = true;
    *stored = term_to_stored(planner->arena, planner_backend(planner, backend)->profile, term);
    for (size_t i = 0; i < datasets->count; i++) {
        if (datasets->items[i]->backend == backend) {
            Term encoded = encode_for_dataset(planner, datasets->items[i], term);
            TRY(is_first || term_equal(&encoded, stored));
            *stored = encoded;
            is_first = false;
        }
    }
    return true;
}
