#include "rewrite/remote/parts.h"

#include "grammar/traits.h"
#include "grammar/walk.h"
#include "rdf/vocabulary.h"
#include "rewrite/remote/look_up.h"
#include "rewrite/remote/request.h"

/* The graphs that a query reads. */
typedef struct {
    Arena *arena;
    PartsScans scans;
    Slices named;
} Sources;

static bool note_source(void *context, Pattern *pattern)
{
    Sources *sources = context;
    if (pattern->kind == PATTERN_DATASET) {
        LIST_PUSH(sources->arena, &sources->scans, (PartsScan *)pattern);
    } else if (pattern->kind == PATTERN_GRAPH && pattern->name.kind == TERM_IRI) {
        slices_add(sources->arena, &sources->named, pattern->name.value);
    }
    return true;
}

static bool reads(const PartsScan *scan, const Slices *parts)
{
    return parts && scan->parts->count == parts->count &&
           (scan->parts == parts || slices_contain_all(scan->parts, parts));
}

/* FROM leaves the user's patterns as they are, so it is used wherever it costs nothing. */
static const Slices *choose_default_graph(const Planner *planner, const Requirements *requirements,
                                          const Sources *sources)
{
    if (requirements->default_graph || requirements->is_open || sources->named.count ||
        sources->scans.count == 0 ||
        planner_dialect(planner, requirements->backend)->has_slow_from) {
        return requirements->default_graph;
    }
    const Slices *parts = sources->scans.items[0]->parts;
    for (size_t i = 1; i < sources->scans.count; i++) {
        if (!reads(sources->scans.items[i], parts)) {
            return NULL;
        }
    }
    return parts;
}

static void add_by_union(Arena *arena, Pattern *group, TriplePattern *triple, const Slices *parts)
{
    Pattern *alternatives = pattern_new(arena, PATTERN_UNION, (Span){0});
    for (size_t i = 0; i < parts->count; i++) {
        LIST_PUSH(arena, &alternatives->children,
                  pattern_group(arena, request_graph(arena, term_iri(parts->items[i]), triple, 1)));
    }
    LIST_PUSH(arena, &group->children, alternatives);
}

static void add_by_filter(Planner *planner, Pattern *group, TriplePattern *triple,
                          const Slices *parts)
{
    Arena *arena = planner->arena;
    Slice graph = planner_new_variable(planner, "g");
    Pattern *filter = pattern_new(arena, PATTERN_FILTER, (Span){0});
    filter->expression = request_among(arena, graph, parts);
    LIST_PUSH(arena, &group->children, request_graph(arena, term_variable(graph), triple, 1));
    LIST_PUSH(arena, &group->children, filter);
}

void parts_add_triple(Planner *planner, Pattern *group, TriplePattern *triple, const Slices *parts,
                      PartsForm form)
{
    if (form == PARTS_BY_UNION) {
        add_by_union(planner->arena, group, triple, parts);
    } else {
        add_by_filter(planner, group, triple, parts);
    }
}

static void spell_out(Planner *planner, PartsScan *scan, PartsForm form)
{
    scan->pattern = (Pattern){.kind = PATTERN_GROUP};
    for (size_t i = 0; i < scan->triples.count; i++) {
        parts_add_triple(planner, &scan->pattern, &scan->triples.items[i], scan->parts, form);
    }
}

/* Whether the query only counts instances by their classes. To do so, a store has to step over the
 * typed changes of the whole history. Nothing more is asked beside such a UNION, nor joined to it.
 */
static bool counts_instances(const Query *query)
{
    const Patterns *elements = &query->where->children;
    TRY(query_is_grouped(query) && elements->count == 1 &&
        elements->items[0]->kind == PATTERN_DATASET);
    const TriplePatterns *triples = &((const PartsScan *)elements->items[0])->triples;
    TRY(triples->count == 1);
    const TriplePattern *triple = &triples->items[0];
    Term type = term_iri(SLICE(RDF "type"));
    return term_equal(&triple->predicate, &type) && triple->subject.kind == TERM_VARIABLE &&
           triple->object.kind == TERM_VARIABLE;
}

PartsScans parts_spell_out(Planner *planner, const Requirements *requirements, Query *query)
{
    Arena *arena = planner->arena;
    Sources sources = {.arena = arena};
    walk_query(&(Walker){.pattern = note_source, .context = &sources}, query);
    if (look_ups_spell_out(planner, requirements, query, sources.scans.count)) {
        return (PartsScans){0};
    }
    const Dialect *dialect = planner_dialect(planner, requirements->backend);
    if (dialect->scans_lists_slowly && sources.scans.count == 1 && counts_instances(query)) {
        spell_out(planner, sources.scans.items[0], PARTS_BY_UNION);
        return sources.scans;
    }
    const Slices *default_graph = choose_default_graph(planner, requirements, &sources);
    for (size_t i = 0; i < sources.scans.count && planner_ok(planner); i++) {
        PartsScan *scan = sources.scans.items[i];
        if (reads(scan, default_graph)) {
            scan->pattern = (Pattern){.kind = PATTERN_TRIPLES, .triples = scan->triples};
            continue;
        }
        spell_out(planner, scan, dialect->parts_form);
        if (default_graph) {
            slices_add_all(arena, &sources.named, scan->parts);
        }
    }
    if (default_graph) {
        request_add_from(arena, query, FROM_DEFAULT, default_graph);
        request_add_from(arena, query, FROM_NAMED, &sources.named);
    }
    return sources.scans;
}

void parts_restore(const PartsScans *scans)
{
    for (size_t i = 0; i < scans->count; i++) {
        scans->items[i]->pattern = (Pattern){.kind = PATTERN_DATASET};
    }
}
