#include "archive/changes/match.h"

#include "archive/changes/definitions.h"

#include "grammar/variables.h"
#include "grammar/walk.h"
#include "rdf/vocabulary.h"

typedef enum {
    PART_CHANGE,
    PART_TYPE,
    PART_SUBJECT,
    PART_PREDICATE,
    PART_OBJECT,
    PART_GRAPH,
    PART_COUNT,
} ChangeBlock;

static const Slice PART_PREDICATES[PART_COUNT] = {
    [PART_TYPE] = SLICE_INIT(RDF "type"),           [PART_SUBJECT] = SLICE_INIT(EVO "subject"),
    [PART_PREDICATE] = SLICE_INIT(EVO "predicate"), [PART_OBJECT] = SLICE_INIT(EVO "object"),
    [PART_GRAPH] = SLICE_INIT(DQ "graph"),
};

/* What a block asks of one part of a change. */
typedef struct {
    ChangeBlock part;
    Terms allowed; /* Empty allows anything. */
    size_t column; /* Of its variable, or SLICE_NOT_FOUND. */
} ChangePattern;

typedef LIST(ChangePattern) Demands;

typedef struct {
    Arena *arena;
    const ChangeBatch *batch;
} Matching;

/* The terms to which a VALUES block of the same group confines a variable. Leaving the others out
 * here changes no solution, and is what lets most definitions be skipped. */
static Terms find_allowed(const Pattern *group, Slice variable)
{
    for (size_t i = 0; i < group->children.count; i++) {
        const Pattern *child = group->children.items[i];
        if (child->kind != PATTERN_VALUES || child->values->variables.count != 1 ||
            !slice_equal(child->values->variables.items[0], variable)) {
            continue;
        }
        bool has_undefined = false;
        for (size_t row = 0; row < child->values->cells.count; row++) {
            has_undefined |= child->values->cells.items[row].kind == TERM_NONE;
        }
        if (!has_undefined) {
            return child->values->cells;
        }
    }
    return (Terms){0};
}

static ChangePattern demand_new(Arena *arena, const Pattern *group, ChangeBlock part, Term term,
                                Slices *columns)
{
    ChangePattern demand = {.part = part, .column = SLICE_NOT_FOUND};
    if (term.kind == TERM_BLANK) {
        term = term_variable(arena_format(arena, "blank_%.*s", SLICE_ARGS(term.value)));
    }
    if (term.kind == TERM_VARIABLE) {
        slices_add(arena, columns, term.value);
        demand.column = slices_find(columns, term.value);
        demand.allowed = find_allowed(group, term.value);
    } else {
        LIST_PUSH(arena, &demand.allowed, term);
    }
    return demand;
}

static Demands list_demands(Arena *arena, const Pattern *group, const Pattern *block,
                            Slices *columns)
{
    Demands demands = {0};
    for (size_t i = 0; i < block->triples.count; i++) {
        const TriplePattern *triple = &block->triples.items[i];
        for (ChangeBlock part = PART_TYPE; part < PART_COUNT; part++) {
            if (slice_equal(triple->predicate.value, PART_PREDICATES[part])) {
                LIST_PUSH(arena, &demands, demand_new(arena, group, part, triple->object, columns));
            }
        }
    }
    LIST_PUSH(arena, &demands, demand_new(arena, group, PART_CHANGE, block->subject, columns));
    return demands;
}

static Term take_part(const SimpleChange *change, ChangeBlock part)
{
    switch (part) {
    case PART_CHANGE:
        return term_iri(change->iri);
    case PART_TYPE:
        return term_iri(change->type);
    case PART_SUBJECT:
        return change->triple.subject;
    case PART_PREDICATE:
        return change->triple.predicate;
    case PART_GRAPH:
        return change->triple.graph;
    default:
        return change->triple.object;
    }
}

static bool is_allowed(const Terms *allowed, const Term *term)
{
    for (size_t i = 0; i < allowed->count; i++) {
        if (term_equal(&allowed->items[i], term)) {
            return true;
        }
    }
    return !allowed->count;
}

static bool meet_demands(const Demands *demands, const SimpleChange *change, Term *row,
                         size_t width)
{
    for (size_t i = 0; i < demands->count; i++) {
        Term term = take_part(change, demands->items[i].part);
        TRY(term.kind != TERM_NONE && is_allowed(&demands->items[i].allowed, &term));
    }
    memset(row, 0, width * sizeof *row);
    for (size_t i = 0; i < demands->count; i++) {
        const ChangePattern *demand = &demands->items[i];
        Term term = take_part(change, demand->part);
        if (demand->column != SLICE_NOT_FOUND) {
            TRY(row[demand->column].kind == TERM_NONE || term_equal(&row[demand->column], &term));
            row[demand->column] = term;
        }
    }
    return true;
}

static InlineData *match_block(const Matching *matching, const Pattern *group, const Pattern *block)
{
    Arena *arena = matching->arena;
    InlineData *table = ARENA_NEW(arena, InlineData);
    Demands demands = list_demands(arena, group, block, &table->variables);
    size_t width = table->variables.count;
    Term *row = ARENA_ARRAY(arena, Term, width + 1);
    for (size_t i = 0; i < matching->batch->simple.count; i++) {
        const SimpleChange *change = matching->batch->simple.items[i];
        if (!change->consumer && meet_demands(&demands, change, row, width)) {
            for (size_t column = 0; column < width; column++) {
                LIST_PUSH(arena, &table->cells, row[column]);
            }
            table->row_count++;
        }
    }
    return table;
}

static void choose_version(const Matching *matching, Pattern *block)
{
    const Version *old_version = matching->batch->old_version;
    if (slice_equal(block->selector->at.text, SLICE(NEW_VERSION_VARIABLE))) {
        *block = *block->body;
    } else if (old_version && matching->batch->is_one_graph) {
        /* It is the only version that a variable can range over. */
        block->selector->at.text = SLICE("diachron_old_state");
    } else if (old_version) {
        block->selector->at = (Reference){REFERENCE_IRI, old_version->iri, block->span};
    } else {
        *block = (Pattern){PATTERN_VALUES, .values = ARENA_NEW(matching->arena, InlineData)};
    }
}

static bool replace_blocks(void *context, Pattern *pattern)
{
    const Matching *matching = context;
    if (pattern->kind == PATTERN_DATASET) {
        choose_version(matching, pattern);
    }
    for (size_t i = 0; pattern->kind == PATTERN_GROUP && i < pattern->children.count; i++) {
        Pattern *child = pattern->children.items[i];
        if (child->kind == PATTERN_CHANGE) {
            InlineData *table = match_block(matching, pattern, child);
            *child = (Pattern){PATTERN_VALUES, child->span, .values = table};
        }
    }
    return true;
}

static bool may_have_solutions(const Pattern *pattern)
{
    switch (pattern->kind) {
    case PATTERN_VALUES:
        return pattern->values->row_count > 0;
    case PATTERN_SUBQUERY:
        return (query_is_grouped(pattern->query) && !pattern->query->group_by.count) ||
               may_have_solutions(pattern->query->where);
    case PATTERN_GROUP:
        for (size_t i = 0; i < pattern->children.count; i++) {
            TRY(may_have_solutions(pattern->children.items[i]));
        }
        return true;
    case PATTERN_UNION:
        for (size_t i = 0; i < pattern->children.count; i++) {
            if (may_have_solutions(pattern->children.items[i])) {
                return true;
            }
        }
        return false;
    default:
        return true;
    }
}

bool match_changes(Arena *arena, Pattern *where, const ChangeBatch *batch)
{
    Matching matching = {arena, batch};
    walk_pattern(&(Walker){.pattern = replace_blocks, .context = &matching}, where);
    return may_have_solutions(where);
}
