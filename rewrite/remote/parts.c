#include "rewrite/remote/parts.h"

#include "grammar/traits.h"
#include "grammar/walk.h"
#include "rdf/vocabulary.h"
#include "rewrite/remote/clause.h"
#include "rewrite/remote/look_up.h"

/* The graphs that a query reads. */
typedef struct {
    const Planner *planner;
    PartsScans scans;
    Slices named;
} GraphsRead;

static bool note_source(void *context, Pattern *pattern)
{
    GraphsRead *sources = context;
    Arena *arena = sources->planner->arena;
    PartsScan *scan = scan_find(sources->planner, pattern);
    if (scan) {
        LIST_PUSH(arena, &sources->scans, scan);
    } else if (pattern->kind == PATTERN_GRAPH && pattern->name.kind == TERM_IRI) {
        slices_add(arena, &sources->named, pattern->name.value);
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
                                          const GraphsRead *sources)
{
    /* A path has chosen already; or FROM would hide graphs that the query reads, or be slow. */
    if (requirements->default_graph || requirements->is_open || sources->named.count ||
        sources->scans.count == 0 ||
        planner_dialect(planner, requirements->backend)->has_slow_from) {
        return requirements->default_graph;
    }
    const Slices *parts = sources->scans.items[0]->parts;
    for (size_t i = 1; i < sources->scans.count; i++) {
        /* There is one default graph, so all scans must read the same version. */
        if (!reads(sources->scans.items[i], parts)) {
            return NULL;
        }
    }
    return parts;
}

static void spell_out(Planner *planner, PartsScan *scan, PartsForm form)
{
    *scan->placeholder = (Pattern){.kind = PATTERN_GROUP};
    for (size_t i = 0; i < scan->triples.count; i++) {
        scan_add_triple(planner, scan->placeholder, &scan->triples.items[i], scan->parts, form);
    }
}

/* Whether the query only counts instances by their classes. To do so, a store has to step over the
 * typed changes of the whole history. Nothing more is asked beside such a UNION, nor joined to it.
 */
static bool counts_instances(const Query *query, const PartsScan *scan)
{
    const Patterns *elements = &query->where->children;
    TRY(query_is_grouped(query) && elements->count == 1 &&
        elements->items[0] == scan->placeholder && scan->triples.count == 1);
    const TriplePattern *triple = &scan->triples.items[0];
    Term type = term_iri(SLICE(RDF "type"));
    return term_equal(&triple->predicate, &type) && triple->subject.kind == TERM_VARIABLE &&
           triple->object.kind == TERM_VARIABLE;
}

PartsScans parts_spell_out(Planner *planner, const Requirements *requirements, Query *query)
{
    Arena *arena = planner->arena;
    GraphsRead sources = {.planner = planner};
    walk_query(&(Walker){.pattern = note_source, .context = &sources}, query);
    if (look_ups_spell_out(planner, requirements, query, sources.scans.count)) {
        return (PartsScans){0};
    }
    const Dialect *dialect = planner_dialect(planner, requirements->backend);
    if (dialect->scans_lists_slowly && sources.scans.count == 1 &&
        counts_instances(query, sources.scans.items[0])) {
        spell_out(planner, sources.scans.items[0], PARTS_BY_UNION);
        return sources.scans;
    }
    const Slices *default_graph = choose_default_graph(planner, requirements, &sources);
    for (size_t i = 0; i < sources.scans.count && planner_ok(planner); i++) {
        PartsScan *scan = sources.scans.items[i];
        if (reads(scan, default_graph)) {
            *scan->placeholder = (Pattern){.kind = PATTERN_TRIPLES, .triples = scan->triples};
            continue;
        }
        spell_out(planner, scan, dialect->parts_form);
        if (default_graph) {
            slices_add_all(arena, &sources.named, scan->parts);
        }
    }
    if (default_graph) {
        clause_add_from(arena, query, FROM_DEFAULT, default_graph);
        clause_add_from(arena, query, FROM_NAMED, &sources.named);
    }
    return sources.scans;
}

void parts_restore(const PartsScans *scans)
{
    for (size_t i = 0; i < scans->count; i++) {
        *scans->items[i]->placeholder = (Pattern){.kind = PATTERN_DATASET};
    }
}
