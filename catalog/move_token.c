#include "catalog/move_token.h"

#include "catalog/dictionary.h"
#include "store/sparql.h"

enum {
    SHORTEST_PAUSE = 5,
    LONGEST_PAUSE = 100,
};

typedef struct {
    Arena *arena;
    Terms *objects;
} ObjectList;

static bool take_object(void *context, const Term *row, Error *error)
{
    (void)error;
    ObjectList *list = context;
    LIST_PUSH(list->arena, list->objects, term_copy(list->arena, &row[0]));
    return true;
}

/* An empty `predicate` stands for any. */
static bool fetch_objects(const MoveToken *token, Slice subject, Slice predicate, Terms *objects,
                          Error *error)
{
    size_t backend = token->dataset->backend;
    Slice dictionary = runtime_config(token->runtime)->backends.items[backend].dictionary;
    Term verb = predicate.length ? term_iri(predicate) : term_variable(SLICE("p"));
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?o { GRAPH $ { $ % ?o .\n} }", dictionary, subject, &verb);
    return sparql_select_as(runtime_store(token->runtime, backend), token->task,
                            (StoreQuery){.replicas = token->replicas}, &query, 1, take_object,
                            &(ObjectList){token->arena, objects}, error);
}

/* A lease token whose renewal is caught halfway has no expiry, but still has its process. */
static bool check_alive(const MoveToken *token, Slice lease_token, bool *is_alive, Error *error)
{
    Terms facts = {0};
    TRY(fetch_objects(token, lease_token, SLICE(""), &facts, error));
    *is_alive = facts.count > 0;
    for (size_t i = 0; i < facts.count; i++) {
        Instant expiry;
        if (instant_parse(facts.items[i].value, &expiry, &expiry) && expiry < clock_now()) {
            *is_alive = false;
        }
    }
    return true;
}

static bool read_value(MoveToken *token, bool *is_moving, Error *error)
{
    Terms values = {0};
    TRY(fetch_objects(token, token->dataset->iri, SLICE(MOVE_TOKEN), &values, error));
    token->value = SLICE("");
    *is_moving = false;
    for (size_t i = 0; i < values.count && !*is_moving; i++) {
        const Term *term = &values.items[i];
        token->value = arena_format(token->arena, "%.*s%.*s", SLICE_ARGS(token->value),
                                    SLICE_ARGS(term->value));
        TRY(term->kind != TERM_IRI || check_alive(token, term->value, is_moving, error));
    }
    return true;
}

/* A lease token in the catalog may have lived on for a while, so it must equal no later value. */
MoveToken move_token_new(Runtime *runtime, Task *task, const Dataset *dataset, Arena *arena)
{
    const Term *known = properties_find(&dataset->properties, SLICE(MOVE_TOKEN));
    Slice value = !known ? SLICE("") : known->kind == TERM_IRI ? SLICE("?") : known->value;
    return (MoveToken){runtime, task, dataset, arena, .value = value};
}

bool move_token_renew(MoveToken *token, bool *has_moved, Error *error)
{
    Slice before = token->value;
    bool is_moving = false;
    TRY(read_value(token, &is_moving, error));
    for (int64_t pause = SHORTEST_PAUSE; is_moving; pause += pause < LONGEST_PAUSE ? pause : 0) {
        if (!task_sleep(token->task, pause, error) || !read_value(token, &is_moving, error)) {
            error_prefix(error, "waiting for a commit that moves triples of \"%.*s\"",
                         SLICE_ARGS(token->dataset->name));
            return false;
        }
    }
    *has_moved = !slice_equal(before, token->value);
    return true;
}
