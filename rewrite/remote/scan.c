#include "rewrite/remote/scan.h"

#include "rewrite/remote/clause.h"
#include <assert.h>

static Slice address_of(Pattern *const *pattern)
{
    return (Slice){(const char *)pattern, sizeof(Pattern *)};
}

PartsScan *scan_new(Planner *planner, TriplePatterns triples, const Slices *parts)
{
    PartsScan *scan = ARENA_NEW(planner->arena, PartsScan);
    scan->placeholder = pattern_new(planner->arena, PATTERN_DATASET, (Span){0});
    scan->triples = triples;
    scan->parts = parts;
    map_put(planner->arena, &planner->scans, address_of(&scan->placeholder), scan);
    return scan;
}

PartsScan *scan_find(const Planner *planner, Pattern *pattern)
{
    if (pattern->kind != PATTERN_DATASET) {
        return NULL;
    }
    PartsScan *scan = map_get(&planner->scans, address_of(&pattern));
    assert(scan); /* The user's own DATASET blocks never reach a remote query. */
    return scan;
}

static void add_by_union(Arena *arena, Pattern *group, TriplePattern *triple, const Slices *parts)
{
    Pattern *alternatives = pattern_new(arena, PATTERN_UNION, (Span){0});
    for (size_t i = 0; i < parts->count; i++) {
        LIST_PUSH(arena, &alternatives->children,
                  pattern_group(arena, clause_graph(arena, term_iri(parts->items[i]), triple, 1)));
    }
    LIST_PUSH(arena, &group->children, alternatives);
}

static void add_by_filter(Planner *planner, Pattern *group, TriplePattern *triple,
                          const Slices *parts)
{
    Arena *arena = planner->arena;
    Slice graph = planner_new_variable(planner, "g");
    Pattern *filter = clause_filter(arena, clause_among(arena, graph, parts));
    LIST_PUSH(arena, &group->children, clause_graph(arena, term_variable(graph), triple, 1));
    LIST_PUSH(arena, &group->children, filter);
}

void scan_add_triple(Planner *planner, Pattern *group, TriplePattern *triple, const Slices *parts,
                     PartsForm form)
{
    if (form == PARTS_BY_UNION) {
        add_by_union(planner->arena, group, triple, parts);
    } else {
        add_by_filter(planner, group, triple, parts);
    }
}
