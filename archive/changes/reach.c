#include "archive/changes/reach.h"

#include "grammar/variables.h"
#include "grammar/walk.h"
#include "rdf/vocabulary.h"

/* The changes that one solution of a pattern depends on. */
typedef struct {
    enum {
        REACH_NONE,
        REACH_SUBJECT, /* Those about one subject, which `variable` names unless it is empty. */
        REACH_ALL,
    } kind;
    Slice variable;
} Reach;

static Reach find_reach(Arena *arena, const Pattern *pattern);

static bool is_same_subject(Reach a, Reach b)
{
    return a.kind == REACH_SUBJECT && b.kind == REACH_SUBJECT && a.variable.length &&
           slice_equal(a.variable, b.variable);
}

/* For OPTIONAL, MINUS and EXISTS, which also depend on what `inner` does not find. */
static Reach reach_test(Reach outer, Reach inner)
{
    return inner.kind == REACH_NONE || is_same_subject(outer, inner) ? outer
                                                                     : (Reach){.kind = REACH_ALL};
}

static Reach reach_of_block(const Pattern *block)
{
    for (size_t i = 0; i < block->triples.count; i++) {
        const TriplePattern *triple = &block->triples.items[i];
        if (slice_equal(triple->predicate.value, SLICE(EVO "subject")) &&
            triple->object.kind == TERM_VARIABLE) {
            return (Reach){REACH_SUBJECT, triple->object.value};
        }
    }
    return (Reach){.kind = REACH_SUBJECT};
}

typedef struct {
    Arena *arena;
    Reach reach;
} ReachCheck;

static bool add_test(void *context, Pattern *pattern)
{
    ReachCheck *tests = context;
    tests->reach = reach_test(tests->reach, find_reach(tests->arena, pattern));
    return false;
}

static Reach reach_with_tests(Arena *arena, Reach reach, Expression *expression)
{
    ReachCheck tests = {arena, reach};
    walk_expression(&(Walker){.pattern = add_test, .context = &tests}, expression);
    return tests.reach;
}

static Reach reach_of_group(Arena *arena, const Pattern *group)
{
    Reach reach = {0};
    for (size_t i = 0; i < group->children.count; i++) {
        const Pattern *child = group->children.items[i];
        if (child->expression) {
            reach = reach_with_tests(arena, reach, child->expression);
        } else if (child->kind == PATTERN_OPTIONAL || child->kind == PATTERN_MINUS) {
            reach = reach_test(reach, find_reach(arena, child->body));
        } else {
            Reach next = find_reach(arena, child);
            reach = reach.kind == REACH_NONE ? next : reach_test(reach, next);
        }
    }
    return reach;
}

static Reach reach_of_union(Arena *arena, const Pattern *alternatives)
{
    Reach reach = find_reach(arena, alternatives->children.items[0]);
    for (size_t i = 1; i < alternatives->children.count; i++) {
        Reach next = find_reach(arena, alternatives->children.items[i]);
        if (!is_same_subject(reach, next)) {
            reach = (Reach){.kind = reach.kind == next.kind ? reach.kind : REACH_ALL};
        }
    }
    return reach;
}

static Reach reach_of_subquery(Arena *arena, const Query *query)
{
    Reach reach = find_reach(arena, query->where);
    Set projected = {0};
    query_add_projected(arena, query, &projected);
    /* A grouped query can project only what it groups by. */
    if (reach.kind == REACH_SUBJECT &&
        (!set_contains(&projected, reach.variable) || query->limit != NO_LIMIT || query->offset)) {
        reach.kind = REACH_ALL;
    }
    for (size_t i = 0; i < query->projection.count; i++) {
        reach = reach_with_tests(arena, reach, query->projection.items[i].expression);
    }
    for (size_t i = 0; i < query->having.count; i++) {
        reach = reach_with_tests(arena, reach, query->having.items[i]);
    }
    return reach;
}

static Reach find_reach(Arena *arena, const Pattern *pattern)
{
    switch (pattern->kind) {
    case PATTERN_CHANGE:
        return reach_of_block(pattern);
    case PATTERN_GROUP:
        return reach_of_group(arena, pattern);
    case PATTERN_UNION:
        return reach_of_union(arena, pattern);
    case PATTERN_SUBQUERY:
        return reach_of_subquery(arena, pattern->query);
    default:
        return pattern->body ? find_reach(arena, pattern->body) : (Reach){0};
    }
}

bool definition_is_by_subject(Arena *arena, const ChangeDefinition *definition)
{
    return find_reach(arena, definition->where).kind != REACH_ALL;
}
