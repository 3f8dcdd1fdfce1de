#include "rewrite/remote/look_up.h"

#include "rewrite/remote/scan.h"

enum {
    /* Once a history has changed this many times its own size, stepping over the copies of a triple
     * in other versions takes as long as seeking in each part. */
    MOST_TURNOVER = 5,
    FEWEST_PARTS = 3,
    MOST_LINKS = 32,
};

typedef struct {
    Planner *planner;
    Slices bound;
    size_t scan_count;
    size_t look_up_count;
} Chain;

typedef struct {
    TriplePattern *triple;
    const Slices *parts;
} ChainLink;

typedef LIST(ChainLink) ChainLinks;

/* Whether a triple is sure to be in few graphs beside those of its own dataset. */
static bool has_few_copies(const Planner *planner, size_t backend)
{
    const Datasets *datasets = &planner->options->catalog->datasets;
    TRY(planner_backend(planner, backend)->is_dedicated);
    for (size_t i = 0; i < datasets->count; i++) {
        TRY(datasets->items[i]->backend != backend ||
            datasets->items[i]->layout != LAYOUT_SNAPSHOT);
    }
    return true;
}

static bool look_ups_pay(const PartsScan *scan)
{

    return scan->parts->count >= FEWEST_PARTS &&
           (double)scan->dataset->changed_triples <= MOST_TURNOVER * scan->size;
}

static bool is_start(const TriplePattern *triple)
{
    return triple->subject.kind != TERM_VARIABLE ||
           (triple->predicate.kind != TERM_VARIABLE && triple->object.kind != TERM_VARIABLE);
}

static bool is_bound(const Chain *chain, const Term *term)
{
    return term->kind == TERM_VARIABLE && slices_contain(&chain->bound, term->value);
}

static void bind(Chain *chain, const Term *term)
{
    if (term->kind == TERM_VARIABLE) {
        slices_add(chain->planner->arena, &chain->bound, term->value);
    }
}

/* Adds the link to `group` if it starts a join, or hangs on a variable that is bound. */
static bool try_link(Chain *chain, Pattern *group, const ChainLink *link, bool may_start)
{
    TriplePattern *triple = link->triple;
    bool starts = may_start && is_start(triple);
    TRY(starts || is_bound(chain, &triple->subject) || is_bound(chain, &triple->object));
    scan_add_triple(chain->planner, group, triple, link->parts,
                    starts ? PARTS_BY_UNION : PARTS_BY_FILTER);
    chain->look_up_count += !starts;
    bind(chain, &triple->subject);
    bind(chain, &triple->object);
    return true;
}

static bool add_links(Chain *chain, Pattern *group, ChainLinks links, bool may_start)
{
    while (links.count) {
        size_t left = 0;
        for (size_t i = 0; i < links.count; i++) {
            if (!try_link(chain, group, &links.items[i], may_start)) {
                links.items[left++] = links.items[i];
            }
        }
        TRY(left < links.count && planner_ok(chain->planner));
        links.count = left;
    }
    return true;
}

/* Adds the scans that `elements` starts with, and moves past them. */
static bool add_scans(Chain *chain, Pattern *group, Patterns *elements, bool may_start)
{
    ChainLinks links = {0};
    for (; elements->count && elements->items[0]->kind == PATTERN_DATASET;
         elements->items++, elements->count--) {
        PartsScan *scan = scan_find(chain->planner, elements->items[0]);
        TRY(look_ups_pay(scan));
        chain->scan_count++;
        for (size_t i = 0; i < scan->triples.count; i++) {
            LIST_PUSH(chain->planner->arena, &links,
                      (ChainLink){&scan->triples.items[i], scan->parts});
        }
    }
    return links.count && links.count <= MOST_LINKS && add_links(chain, group, links, may_start);
}

/* What an OPTIONAL binds may be unbound after it, so nothing else hangs on that. */
static bool add_optional(Chain *chain, Pattern *group, const Pattern *optional)
{
    Arena *arena = chain->planner->arena;
    size_t always_bound = chain->bound.count;
    Patterns elements = optional->body->children;
    Pattern *copy = pattern_new(arena, PATTERN_OPTIONAL, optional->span);
    copy->body = pattern_new(arena, PATTERN_GROUP, optional->span);
    TRY(add_scans(chain, copy->body, &elements, false) && elements.count == 0);
    LIST_PUSH(arena, &group->children, copy);
    chain->bound.count = always_bound;
    return true;
}

/* A store is sure to join by look-ups only in one flat group of triples, OPTIONALs and filters. */
bool look_ups_spell_out(Planner *planner, const Requirements *requirements, Query *query,
                        size_t scan_count)
{
    /* A path needs FROM, which would hide the other graphs from GRAPH ?g. */
    TRY(scan_count && !requirements->default_graph &&
        planner_dialect(planner, requirements->backend)->seeks_each_graph &&
        has_few_copies(planner, requirements->backend));
    Chain chain = {.planner = planner};
    Patterns elements = query->where->children;
    Pattern *group = pattern_new(planner->arena, PATTERN_GROUP, query->where->span);
    TRY(add_scans(&chain, group, &elements, true));
    for (size_t i = 0; i < elements.count; i++) {
        Pattern *element = elements.items[i];
        if (element->kind == PATTERN_FILTER) {
            LIST_PUSH(planner->arena, &group->children, element);
        } else {
            TRY(element->kind == PATTERN_OPTIONAL && add_optional(&chain, group, element));
        }
    }
    /* With no look-up nothing is saved, and a scan inside an EXISTS would be left unwritten. */
    TRY(chain.look_up_count && chain.scan_count == scan_count);
    query->where = group;
    return true;
}
