#include "rewrite/remote/request.h"

#include "grammar/print.h"
#include "grammar/variables.h"
#include "grammar/walk.h"
#include "rewrite/remote/clause.h"
#include "rewrite/remote/parts.h"
#include "rewrite/remote/workaround.h"

#include <assert.h>

#define LONGEST_REQUEST (64 * MIB)

static Request *print_request(Planner *planner, Query *query)
{
    Request *request = ARENA_NEW(planner->arena, Request);
    query->prefixes = planner->prefixes;
    query->base = planner->calls_iri ? planner->query->base : (Slice){0};
    Buffer text = buffer_new(LONGEST_REQUEST);
    request->bindings_offset = print_query_marking_where(&text, query);
    Error error = {0};
    if (!buffer_check(&text, "the rewritten query", &error)) {
        planner_fail_with(planner, &error, (Span){0});
    }
    request->text = buffer_finish(&text, planner->arena);
    return request;
}

static bool count_triples(void *context, Pattern *pattern)
{
    *(size_t *)context += pattern->triples.count;
    return true;
}

static Request *request_new(Planner *planner, const Requirements *requirements, Query *query)
{
    if (!planner_ok(planner)) {
        return ARENA_NEW(planner->arena, Request);
    }
    PartsScans scans = parts_spell_out(planner, requirements, query);
    Request *request = print_request(planner, query);
    request->backend = requirements->backend;
    size_t triples = 0;
    walk_query(&(Walker){.pattern = count_triples, .context = &triples}, query);
    request->is_one_triple = triples == 1;
    parts_restore(&scans);
    return request;
}

static void insert_start(Planner *planner, Request *request, const InlineData *start)
{
    Buffer text = buffer_unbounded(); /* LONGEST_REQUEST, and the IRIs of one dataset's graphs. */
    buffer_append(&text, slice_take(request->text, request->bindings_offset));
    buffer_append(&text, SLICE("\n  "));
    print_values(&text, start);
    request->bindings_length = text.length - request->bindings_offset;
    buffer_append(&text, slice_drop(request->text, request->bindings_offset));
    request->text = buffer_finish(&text, planner->arena);
}

Request *request_select(Planner *planner, const Subplan *subplan)
{
    Arena *arena = planner->arena;
    const RemoteQuery *remote = subplan->remote;
    Query query = {.form = QUERY_SELECT, .limit = NO_LIMIT};
    if (remote->query) {
        query = *remote->query;
    } else {
        query.where = remote_group(planner, remote);
        for (size_t i = 0; i < subplan->variables.count; i++) {
            LIST_PUSH(arena, &query.projection,
                      (Assignment){.variable = subplan->variables.items[i]});
        }
        if (subplan->variables.count == 0) {
            LIST_PUSH(arena, &query.projection, clause_placeholder(planner));
        }
    }
    DigitColumns digits = {0};
    /* Rows that we go on to compare or compute with need all their digits. */
    if (remote->requirements.has_doubles && subplan != planner->whole_query &&
        planner_dialect(planner, remote->requirements.backend)->cuts_doubles) {
        workaround_ask_for_digits(planner, &query, &subplan->variables, &digits);
    }
    Request *request = request_new(planner, &remote->requirements, &query);
    request->digits = digits;
    if (remote->start) {
        insert_start(planner, request, remote->start);
    }
    request->is_ordered = query.order_by.count > 0;
    request->bindable = slices_intersection(arena, &remote->bindable, &subplan->variables);
    if (request->bindable.count == 0) {
        request->bindings_offset = NO_BINDINGS;
    }
    return request;
}

Request *request_ask(Planner *planner, const Subplan *subplan)
{
    Query query = {.form = QUERY_ASK, .limit = NO_LIMIT};
    assert(subplan->remote && subplan->remote->query);
    query.where = subplan->remote->query->where;
    Request *request = request_new(planner, &subplan->remote->requirements, &query);
    request->shape = SHAPE_BOOLEAN;
    request->bindings_offset = NO_BINDINGS;
    return request;
}

/* The variables of the triples that a group starts with. */
static Slices find_leading_variables(Arena *arena, const Pattern *group)
{
    Set variables = {0};
    if (group->children.count && group->children.items[0]->kind == PATTERN_TRIPLES) {
        pattern_add_bindable(arena, group->children.items[0], &variables);
    }
    return variables.members;
}

Request *request_service(Planner *planner, const Pattern *service)
{
    Query query = {.is_star = true, .where = service->body, .limit = NO_LIMIT};
    Request *request = print_request(planner, &query);
    request->endpoint = service->name;
    request->is_silent = service->is_silent;
    /* A SILENT service must fail as a whole, which several requests of a bind join would not. */
    if (!service->is_silent) {
        request->bindable = find_leading_variables(planner->arena, service->body);
    }
    if (request->bindable.count == 0) {
        request->bindings_offset = NO_BINDINGS;
    }
    return request;
}
