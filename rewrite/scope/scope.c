#include "rewrite/scope/scope.h"

#include "base/memory.h"
#include "base/set.h"
#include "rewrite/scope/range.h"

typedef LIST(Range) Ranges;

static const Selector EVERYTHING = {0};

static bool is_named(const Selector *selector)
{
    return selector->dataset.kind == REFERENCE_IRI;
}

bool scope_has_from(const Planner *planner, FromKind kind)
{
    for (size_t i = 0; i < planner->query->from.count; i++) {
        if (planner->query->from.items[i].kind == kind) {
            return true;
        }
    }
    return false;
}

Slices scope_listed_graphs(Planner *planner)
{
    Set graphs = {0};
    for (size_t i = 0; i < planner->query->from.count; i++) {
        if (planner->query->from.items[i].kind == FROM_NAMED) {
            set_add(planner->arena, &graphs, planner->query->from.items[i].graph);
        }
    }
    return graphs.members;
}

const State *member_state(const ScopeMember *member, DeltaSide side)
{
    return side == SIDE_AFTER ? &member->state : &member->before;
}

bool selector_names_one_version(const Selector *selector)
{
    return selector->at.kind && selector->at.kind != REFERENCE_VARIABLE;
}

static Datasets datasets_of(Arena *arena, const ScopeMembers *members)
{
    Set seen = {0};
    Datasets datasets = {0};
    for (size_t i = 0; i < members->count; i++) {
        if (set_add(arena, &seen, members->items[i].dataset->iri)) {
            LIST_PUSH(arena, &datasets, members->items[i].dataset);
        }
    }
    return datasets;
}

/* `from` holds the members of the FROM clauses that a block with no name ranges over, if any. */
static Datasets choose_datasets(Planner *planner, const Selector *selector,
                                const ScopeMembers *from)
{
    const RewriteOptions *options = planner->options;
    Datasets datasets = {0};
    Error error = {0};
    if (is_named(selector)) {
        const Dataset *named =
            catalog_find_dataset(options->catalog, selector->dataset.text, &error);
        if (named) {
            LIST_PUSH(planner->arena, &datasets, named);
        }
    } else if (from) {
        datasets = datasets_of(planner->arena, from);
    } else if (options->dataset) {
        LIST_PUSH(planner->arena, &datasets, options->dataset);
    } else if (catalog_check_complete(options->catalog, &error)) {
        datasets = options->catalog->datasets;
    }
    if (error.kind) {
        planner_fail_with(planner, &error, selector->dataset.span);
    }
    return datasets;
}

/* A dataset that lacks a named version, or has the bounds reversed, is skipped, unless all are. */
static Ranges resolve(Planner *planner, const Selector *selector, Bounds bounds,
                      const ScopeMembers *from)
{
    Datasets datasets = choose_datasets(planner, selector, from);
    Ranges ranges = {0};
    Error error = {0};
    bool has_valid_times = range_check_times(selector, &error);
    for (size_t i = 0; i < datasets.count && has_valid_times; i++) {
        Range range;
        Error failure = {0};
        if (range_resolve(planner->arena, datasets.items[i], selector, bounds, &range, &failure)) {
            LIST_PUSH(planner->arena, &ranges, range);
        } else if (error.kind != ERROR_QUERY) {
            /* A dataset that has both versions is the one that was meant, so its error stays. */
            error = failure;
        }
    }
    if (error.kind && ranges.count == 0 && !planner->has_failed) {
        planner->has_failed = true;
        *planner->error = error;
    }
    return ranges;
}

static void add_versions(Arena *arena, ScopeMembers *members, const Range *range)
{
    const Versions *all = &range->dataset->versions;
    size_t first = range->at ? range->at->position : 0;
    size_t end = range->at ? first + 1 : all->count;
    for (size_t i = first; i < end; i++) {
        if (range_has_version(range, all->items[i])) {
            LIST_PUSH(arena, members,
                      (ScopeMember){.dataset = range->dataset, .state.version = all->items[i]});
        }
    }
}

static void add_steps(Arena *arena, ScopeMembers *members, const Range *range)
{
    ScopeMember step = {.dataset = range->dataset};
    if (range->lower && range->upper) {
        step.before.version = range->lower;
        step.state.version = range->upper;
        LIST_PUSH(arena, members, step);
        return;
    }
    for (size_t i = 0; i < range->dataset->versions.count; i++) {
        step.state.version = range->dataset->versions.items[i];
        step.before.version = step.state.version->parent;
        if (step.before.version && range_has_step(range, step.before.version, step.state.version)) {
            LIST_PUSH(arena, members, step);
        }
    }
}

static bool compares_ontologies(const Selector *under)
{
    return under && under->lower.kind;
}

/* Each of `members` under each ontology version, or each pair of them, that `under` picks. */
static ScopeMembers put_under(Planner *planner, const ScopeMembers *members, const Selector *under)
{
    Selector selector = *under;
    if (!selector.at.kind && !compares_ontologies(under)) {
        selector.at = (Reference){.kind = REFERENCE_LATEST, .span = under->dataset.span};
    }
    Ranges ranges = resolve(planner, &selector, BOUNDS_COMPARED, NULL);
    ScopeMembers ontologies = {0};
    for (size_t i = 0; i < ranges.count; i++) {
        (compares_ontologies(under) ? add_steps : add_versions)(planner->arena, &ontologies,
                                                                &ranges.items[i]);
    }
    ScopeMembers crossed = {0};
    for (size_t i = 0; i < ontologies.count && planner_ok(planner); i++) {
        const ScopeMember *ontology = &ontologies.items[i];
        for (size_t j = 0; j < members->count; j++) {
            ScopeMember member = members->items[j];
            member.state.ontology = member.before.ontology = ontology->dataset;
            member.state.ontology_version = ontology->state.version;
            member.before.ontology_version =
                ontology->before.version ? ontology->before.version : ontology->state.version;
            LIST_PUSH(planner->arena, &crossed, member);
        }
    }
    return crossed;
}

static ScopeMembers keep_in_range(Arena *arena, const ScopeMembers *from, const Ranges *ranges)
{
    ScopeMembers kept = {0};
    for (size_t i = 0; i < ranges->count; i++) {
        const Range *range = &ranges->items[i];
        for (size_t j = 0; j < from->count; j++) {
            const ScopeMember *member = &from->items[j];
            if (member->dataset == range->dataset &&
                (member->change_set
                     ? range_has_step(range, member->before.version, member->state.version)
                     : range_has_version(range, member->state.version))) {
                LIST_PUSH(arena, &kept, *member);
            }
        }
    }
    return kept;
}

static ScopeMembers all_versions(Planner *planner, const Selector *selector)
{
    Ranges ranges = resolve(planner, selector, BOUNDS_ENCLOSING, NULL);
    ScopeMembers members = {0};
    for (size_t i = 0; i < ranges.count; i++) {
        add_versions(planner->arena, &members, &ranges.items[i]);
    }
    return members;
}

/* Without typed changes a CHANGES block would find nothing, which is not the truth. */
static void check_has_change_sets(Planner *planner, const Range *range, Span span)
{
    const Dataset *dataset = range->dataset;
    bool is_complete = dataset->has_typed_changes;
    for (size_t i = 0; i < dataset->versions.count && !dataset->is_original; i++) {
        const Version *version = dataset->versions.items[i];
        is_complete &= version->change_set || !version->parent ||
                       !range_has_step(range, version->parent, version);
    }
    if (!is_complete) {
        planner_fail(planner, ERROR_QUERY, span,
                     "\"%.*s\" keeps no typed changes; ask with ADDED or REMOVED instead",
                     SLICE_ARGS(dataset->name));
    }
}

static ScopeMembers all_change_sets(Planner *planner, const Selector *selector)
{
    Ranges ranges = resolve(planner, selector, BOUNDS_ENCLOSING, NULL);
    ScopeMembers members = {0};
    for (size_t i = 0; i < ranges.count; i++) {
        const Range *range = &ranges.items[i];
        check_has_change_sets(planner, range, selector->dataset.span);
        for (size_t j = 0; j < range->dataset->change_sets.count; j++) {
            const ChangeSet *set = range->dataset->change_sets.items[j];
            if (range_has_step(range, set->old_version, set->new_version)) {
                LIST_PUSH(planner->arena, &members,
                          (ScopeMember){range->dataset,
                                        {.version = set->new_version},
                                        {.version = set->old_version},
                                        set});
            }
        }
    }
    return members;
}

static ScopeMembers without_repeats(Arena *arena, const ScopeMembers *members)
{
    Set seen = {0};
    ScopeMembers distinct = {0};
    for (size_t i = 0; i < members->count; i++) {
        /* A member is nothing but pointers, so its bytes tell it from any other. */
        if (set_add(arena, &seen, (Slice){(const char *)&members->items[i], sizeof(ScopeMember)})) {
            LIST_PUSH(arena, &distinct, members->items[i]);
        }
    }
    return distinct;
}

ScopeMembers scope_from_clauses(Planner *planner, FromKind kind)
{
    ScopeMembers members = {0};
    const FromClauses *clauses = &planner->query->from;
    for (size_t i = 0; i < clauses->count && planner_ok(planner); i++) {
        const From *from = &clauses->items[i];
        if (from->kind == kind) {
            ScopeMembers own = kind == FROM_CHANGES ? all_change_sets(planner, from->selector)
                                                    : all_versions(planner, from->selector);
            own = from->under ? put_under(planner, &own, from->under) : own;
            LIST_APPEND(planner->arena, &members, &own);
        }
    }
    return clauses->count > 1 ? without_repeats(planner->arena, &members) : members;
}

static ScopeMembers within_from_clauses(Planner *planner, const Selector *selector, FromKind kind)
{
    ScopeMembers from = scope_from_clauses(planner, kind);
    Ranges ranges = resolve(planner, selector, BOUNDS_ENCLOSING, &from);
    return keep_in_range(planner->arena, &from, &ranges);
}

ScopeMembers scope_versions(Planner *planner, const Selector *selector, const Selector *under)
{
    selector = selector ? selector : &EVERYTHING;
    if (is_named(selector) || !scope_has_from(planner, FROM_DATASET)) {
        ScopeMembers members = all_versions(planner, selector);
        return under ? put_under(planner, &members, under) : members;
    }
    ScopeMembers members = within_from_clauses(planner, selector, FROM_DATASET);
    if (under) {
        members = put_under(planner, &members, under);
    }
    return without_repeats(planner->arena, &members);
}

ScopeMembers scope_change_sets(Planner *planner, const Selector *selector)
{
    selector = selector ? selector : &EVERYTHING;
    return is_named(selector) || !scope_has_from(planner, FROM_CHANGES)
               ? all_change_sets(planner, selector)
               : within_from_clauses(planner, selector, FROM_CHANGES);
}

ScopeMembers scope_deltas(Planner *planner, const Selector *selector, const Selector *under)
{
    FromKind kind = scope_has_from(planner, FROM_DATASET) ? FROM_DATASET : FROM_CHANGES;
    bool uses_from = !is_named(selector) && scope_has_from(planner, kind);
    ScopeMembers from = uses_from ? scope_from_clauses(planner, kind) : (ScopeMembers){0};
    Ranges ranges = resolve(planner, selector, BOUNDS_COMPARED, uses_from ? &from : NULL);
    bool is_same_on_both_sides = compares_ontologies(under) && selector->at.kind;
    ScopeMembers members = {0};
    for (size_t i = 0; i < ranges.count; i++) {
        (is_same_on_both_sides ? add_versions : add_steps)(planner->arena, &members,
                                                           &ranges.items[i]);
    }
    for (size_t i = 0; i < members.count && is_same_on_both_sides; i++) {
        members.items[i].before = members.items[i].state;
    }
    return under ? put_under(planner, &members, under) : members;
}

static Slice iri_of(const Version *version)
{
    return version ? version->iri : (Slice){0};
}

/* Adds the member's row to `table`, unless it gives a variable two values. */
static bool add_row(Arena *arena, InlineData *table, const Reference *const *references,
                    const ScopeMember *member)
{
    const Slice values[] = {
        member->dataset->iri,
        iri_of(member->state.version),
        iri_of(member->before.version),
        iri_of(member->state.version),
        iri_of(member->state.ontology_version),
        iri_of(member->before.ontology_version),
        iri_of(member->state.ontology_version),
    };
    size_t start = table->cells.count;
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        if (references[i]->kind != REFERENCE_VARIABLE) {
            continue;
        }
        size_t cell = start + slices_find(&table->variables, references[i]->text);
        if (cell == table->cells.count) {
            LIST_PUSH(arena, &table->cells, term_iri(values[i]));
        } else if (!slice_equal(table->cells.items[cell].value, values[i])) {
            table->cells.count = start;
            return false;
        }
    }
    table->row_count++;
    return true;
}

void scope_use_member(Planner *planner, const ScopeMember *member)
{
    const Version *const versions[] = {member->state.version, member->before.version,
                                       member->state.ontology_version,
                                       member->before.ontology_version};
    Slices *read = &planner->plan->versions;
    const Version *own = member->state.version;
    if (own->has_named_graphs &&
        !(read->count && slice_equal(read->items[read->count - 1], own->iri))) {
        LIST_PUSH(planner->arena, read, own->iri);
    }
    const Version *chosen = planner->options->version;
    for (size_t i = 0; chosen && i < COUNT_OF(versions); i++) {
        const Version *version = versions[i];
        const Dataset *dataset = i < 2 ? member->dataset : member->state.ontology;
        /* The state of a graph is noted by way of the version that it was found in. */
        if (!version || version == chosen ||
            (dataset->has_named_graphs && !version->has_named_graphs)) {
            continue;
        }
        /* Within a dataset, the order of commits decides where the dates do not. */
        bool is_own = dataset == planner->options->dataset;
        bool is_dated = version->has_date && chosen->has_date;
        bool is_later = is_dated && version->date != chosen->date ? version->date > chosen->date
                        : is_own ? version->position > chosen->position
                                 : !is_dated;
        planner->plan->reads[READS_LATER_VERSION] |= is_later;
    }
}

InlineData *scope_bindings(Planner *planner, ScopeMembers *members, const Selector *selector,
                           const Selector *under)
{
    selector = selector ? selector : &EVERYTHING;
    under = under ? under : &EVERYTHING;
    const Reference *const references[] = {&selector->dataset, &selector->at, &selector->lower,
                                           &selector->upper,   &under->at,    &under->lower,
                                           &under->upper};
    InlineData *table = ARENA_NEW(planner->arena, InlineData);
    for (size_t i = 0; i < COUNT_OF(references); i++) {
        if (references[i]->kind == REFERENCE_VARIABLE) {
            slices_add(planner->arena, &table->variables, references[i]->text);
        }
    }
    for (size_t i = 0; i < members->count; i++) {
        if (add_row(planner->arena, table, references, &members->items[i])) {
            members->items[table->row_count - 1] = members->items[i];
        }
    }
    members->count = table->row_count;
    /* A block may bind versions without reading a triple of them. */
    for (size_t i = 0; i < members->count; i++) {
        scope_use_member(planner, &members->items[i]);
    }
    return table;
}
