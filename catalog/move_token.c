#include "catalog/move_token.h"

#include "catalog/dictionary.h"

enum {
    SHORTEST_PAUSE = 5,
    LONGEST_PAUSE = 100,
};

/* An empty `predicate` stands for any. */
static bool fetch_objects(const MoveToken *mark, Slice subject, Slice predicate, Terms *objects,
                          Error *error)
{
    size_t backend = mark->dataset->backend;
    Store *store = runtime_store(mark->runtime, backend);
    Buffer text = buffer_new(SIZE_MAX);
    buffer_append_text(&text, "SELECT ?o { GRAPH ");
    iri_write(&text, runtime_config(mark->runtime)->backends.items[backend].dictionary);
    buffer_append_text(&text, " { ");
    Triple pattern = {term_iri(subject),
                      predicate.length ? term_iri(predicate) : term_variable(SLICE("p")),
                      term_variable(SLICE("o"))};
    triple_write(&text, &pattern);
    buffer_append_text(&text, "} }");
    StoreQuery query = {buffer_slice(&text), SHAPE_SOLUTIONS, .replicas = mark->replicas};
    Rows *rows = store_query(store, mark->task, &query, error);
    buffer_free(&text);
    TRY(rows);
    const Term *row = NULL;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW && rows->variables.count == 1) {
        LIST_PUSH(mark->arena, objects, term_copy(mark->arena, &row[0]));
    }
    rows_close(rows);
    return step == STEP_END ||
           (step == STEP_ROW &&
            FAIL(error, ERROR_STORE, "the store \"%.*s\" gave other columns than it was asked for",
                 SLICE_ARGS(store_name(store))));
}

/* A claim whose renewal is caught halfway has no expiry, but still has its process. */
static bool check_alive(const MoveToken *mark, Slice claim, bool *is_alive, Error *error)
{
    Terms facts = {0};
    TRY(fetch_objects(mark, claim, SLICE(""), &facts, error));
    *is_alive = facts.count > 0;
    for (size_t i = 0; i < facts.count; i++) {
        Instant expiry;
        if (instant_parse(facts.items[i].value, &expiry, &expiry) && expiry < clock_now()) {
            *is_alive = false;
        }
    }
    return true;
}

static bool read_value(MoveToken *mark, bool *is_moving, Error *error)
{
    Terms values = {0};
    TRY(fetch_objects(mark, mark->dataset->iri, SLICE(MOVE_TOKEN), &values, error));
    mark->value = SLICE("");
    *is_moving = false;
    for (size_t i = 0; i < values.count && !*is_moving; i++) {
        const Term *term = &values.items[i];
        mark->value =
            arena_format(mark->arena, "%.*s%.*s", SLICE_ARGS(mark->value), SLICE_ARGS(term->value));
        TRY(term->kind != TERM_IRI || check_alive(mark, term->value, is_moving, error));
    }
    return true;
}

/* A claim in the catalog may have lived on for a while, so it must equal no later value. */
MoveToken move_token_new(Runtime *runtime, Task *task, const Dataset *dataset, Arena *arena)
{
    const Term *known = properties_find(&dataset->properties, SLICE(MOVE_TOKEN));
    Slice value = !known ? SLICE("") : known->kind == TERM_IRI ? SLICE("?") : known->value;
    return (MoveToken){runtime, task, dataset, arena, .value = value};
}

bool move_token_renew(MoveToken *mark, bool *has_moved, Error *error)
{
    Slice before = mark->value;
    bool is_moving = false;
    TRY(read_value(mark, &is_moving, error));
    for (int64_t pause = SHORTEST_PAUSE; is_moving; pause += pause < LONGEST_PAUSE ? pause : 0) {
        if (!task_sleep(mark->task, pause, error) || !read_value(mark, &is_moving, error)) {
            error_prefix(error, "waiting for a commit that moves triples of \"%.*s\"",
                         SLICE_ARGS(mark->dataset->name));
            return false;
        }
    }
    *has_moved = !slice_equal(before, mark->value);
    return true;
}
