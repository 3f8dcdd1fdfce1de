#include "executor/access_check.h"

#include "grammar/prescan.h"
#include "grammar/walk.h"

static Plan *rewrite_strictly(Arena *arena, Slice text, const RewriteOptions *options, Error *error)
{
    Query *query = parse_query(arena, text, &options->parse, error);
    return query ? rewrite_query(arena, query, options, error) : NULL;
}

static bool is_update(Arena *arena, Slice text, const RewriteOptions *options)
{
    Error *ignored = ARENA_NEW(arena, Error);
    return parse_update(arena, text, &options->parse, ignored);
}

Plan *access_check_rewrite(Arena *arena, Slice text, const RewriteOptions *options, Error *error)
{
    Plan *plan = rewrite_text(arena, text, options, error);
    if (plan ? !plan->is_pass_through : error->kind != ERROR_QUERY) {
        return plan;
    }
    Prescan prescan = plan ? plan->prescan : prescan_text(text);
    if (prescan.has_update && is_update(arena, text, options)) {
        error_set(error, ERROR_QUERY,
                  "this is an update, and was sent as a query; to commit it, run "
                  "`diachron update`, or send it as an update to /datasets/NAME/sparql");
        return NULL;
    }
    return plan && (prescan.has_update || prescan.has_service || prescan.has_load)
               ? rewrite_strictly(arena, text, options, error)
               : plan;
}

static bool is_allowed(Runtime *runtime, Slice address, Error *error)
{
    Store *store = runtime_open_service(runtime, address, error);
    bool is_open = store;
    store_close(store);
    return is_open;
}

typedef struct {
    Runtime *runtime;
    bool is_refused;
    Error *error;
} Inspection;

static bool inspect_pattern(void *context, Pattern *pattern)
{
    Inspection *inspection = context;
    if (pattern->kind == PATTERN_SERVICE && !inspection->is_refused) {
        inspection->is_refused =
            !(pattern->name.kind == TERM_IRI
                  ? is_allowed(inspection->runtime, pattern->name.value, inspection->error)
                  : FAIL(inspection->error, ERROR_FORBIDDEN,
                         "a SERVICE within a SERVICE must name its address, so that it can be "
                         "checked against the setting allowed_services"));
    }
    return !inspection->is_refused;
}

/* The endpoint, which may be one of our own stores, would make these calls for us. */
static bool inspect_nested(Runtime *runtime, Slice text, Error *error)
{
    Arena arena = {0};
    ParseOptions options = {.nesting = 2 * runtime_config(runtime)->limits.nesting};
    Query *query = parse_query(&arena, text, &options, error);
    Inspection inspection = {runtime, !query, error};
    if (query) {
        walk_query(&(Walker){.pattern = inspect_pattern, .context = &inspection}, query);
    }
    arena_free(&arena);
    return !inspection.is_refused;
}

bool access_check_service(Runtime *runtime, const Request *request, Error *error)
{
    TRY(request->endpoint.kind != TERM_IRI || request->is_silent ||
        is_allowed(runtime, request->endpoint.value, error));
    return !prescan_text(request->text).has_service ||
           inspect_nested(runtime, request->text, error);
}
