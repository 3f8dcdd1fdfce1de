#include "archive/changes/detect.h"

#include "archive/changes/match.h"
#include "archive/model/simple_change.h"
#include "archive/read/graph_fetch.h"
#include "base/set.h"
#include "catalog/graph_state.h"
#include "grammar/tree_copy.h"
#include "rdf/vocabulary.h"

#include <stdlib.h>

void change_batch_add(Arena *arena, ChangeBatch *batch, const Triple *triple, bool is_addition)
{
    SimpleChange *change = ARENA_NEW(arena, SimpleChange);
    Slice type = simple_change_type(triple, is_addition);
    *change = (SimpleChange){.triple = *triple,
                             .is_addition = is_addition,
                             .iri = simple_change_iri(arena, batch->iri, triple, is_addition),
                             .type = arena_format(arena, CO "%.*s", SLICE_ARGS(type))};
    LIST_PUSH(arena, &batch->simple, change);
}

ChangesByGraph change_batch_split(Arena *arena, const ChangeBatch *batch)
{
    ChangesByGraph graphs = {0};
    Map by_name = {0}; /* An IRI holds a colon and a label does not, so they never share a key. */
    for (size_t i = 0; i < batch->simple.count; i++) {
        Slice name = batch->simple.items[i]->triple.graph.value;
        SimpleChanges *changes = map_get(&by_name, name);
        if (!changes) {
            changes = ARENA_NEW(arena, SimpleChanges);
            map_put(arena, &by_name, name, changes);
            LIST_PUSH(arena, &graphs, changes);
        }
        LIST_PUSH(arena, changes, batch->simple.items[i]);
    }
    return graphs;
}

Terms complex_change_values(Arena *arena, const ComplexChange *change, Slice variable)
{
    Terms values = {0};
    Set seen = {0};
    Term wanted = term_variable(variable);
    for (size_t i = 0; i < change->rows.count; i++) {
        Term value = solution_apply(change->solutions, change->rows.items[i], &wanted);
        if (value.kind != TERM_NONE &&
            set_add(arena, &seen, triple_key(arena, &(Triple){.object = value}))) {
            LIST_PUSH(arena, &values, value);
        }
    }
    return values;
}

typedef struct {
    History history;
    ChangeBatch *batch;
    Map simple_by_iri;
    Arena scratch; /* For one definition's pattern. */
} Detection;

typedef struct {
    size_t row;
    Slice key;
    Slice order;
    SimpleChanges changes;
} Solution;

static Solution read_solution(Detection *detection, const ChangeDefinition *definition,
                              const InlineData *table, size_t row)
{
    Arena *arena = detection->history.arena;
    Solution solution = {.row = row};
    Buffer text = buffer_unbounded(); /* One solution. */
    for (size_t i = 0; i < definition->keys.count; i++) {
        Term variable = term_variable(definition->keys.items[i]);
        Term value = solution_apply(table, row, &variable);
        term_write(&text, &value);
        buffer_append_char(&text, ' ');
    }
    size_t key_length = text.length;
    for (size_t i = 0; i < table->variables.count; i++) {
        const Term *cell = &table->cells.items[row * table->variables.count + i];
        SimpleChange *change = map_get(&detection->simple_by_iri, cell->value);
        if (change && cell->kind == TERM_IRI) {
            LIST_PUSH(arena, &solution.changes, change);
            buffer_append(&text, slice_drop(change->iri, detection->batch->iri.length));
        }
    }
    solution.order = buffer_finish(&text, arena);
    solution.key = slice_take(solution.order, key_length);
    return solution;
}

static int compare_solutions(const void *a, const void *b)
{
    return slice_compare(((const Solution *)a)->order, ((const Solution *)b)->order);
}

static bool is_free_for(const Solution *solution, const ComplexChange *complex)
{
    for (size_t i = 0; i < solution->changes.count; i++) {
        const ComplexChange *consumer = solution->changes.items[i]->consumer;
        TRY(!consumer || consumer == complex);
    }
    return solution->changes.count > 0;
}

static void consume(Arena *arena, ComplexChange *complex, const Solution *solution)
{
    LIST_PUSH(arena, &complex->rows, solution->row);
    for (size_t i = 0; i < solution->changes.count; i++) {
        SimpleChange *change = solution->changes.items[i];
        if (!change->consumer) {
            change->consumer = complex;
            LIST_PUSH(arena, &complex->consumed, change);
        }
    }
}

/* Sorting makes the winner of two solutions that want one change the same on every store. */
static void group_solutions(Detection *detection, const ChangeDefinition *definition,
                            const InlineData *table)
{
    Arena *arena = detection->history.arena;
    Solution *solutions = ARENA_ARRAY(arena, Solution, table->row_count + 1);
    for (size_t row = 0; row < table->row_count; row++) {
        solutions[row] = read_solution(detection, definition, table, row);
    }
    qsort(solutions, table->row_count, sizeof *solutions, compare_solutions);

    ComplexChange *complex = NULL;
    for (size_t i = 0; i < table->row_count; i++) {
        if (complex && !slice_equal(complex->key, solutions[i].key)) {
            complex = NULL;
        }
        if (!is_free_for(&solutions[i], complex)) {
            continue;
        }
        if (!complex) {
            complex = ARENA_NEW(arena, ComplexChange);
            *complex = (ComplexChange){definition, solutions[i].key, .solutions = table};
            LIST_PUSH(arena, &detection->batch->complex, complex);
        }
        consume(arena, complex, &solutions[i]);
    }
}

static bool apply_definition(Detection *detection, const ChangeDefinition *definition, Error *error)
{
    const History *history = &detection->history;
    arena_reset(&detection->scratch);
    Query *query = query_new(&detection->scratch, QUERY_SELECT);
    query->where = definition->where;
    Pattern *where = tree_copy(&detection->scratch, query)->where;
    if (!match_changes(&detection->scratch, where, detection->batch)) {
        return true;
    }
    /* The tables stay here: a store would normalise their literals, and take long to parse them. */
    QueryOptions options = history_query_options(history, detection->batch->new_version);
    options.push_down = PUSH_DOWN_NONE;
    InlineData *table = ARENA_NEW(history->arena, InlineData);
    if (!history_select(history, where, &options, table, error)) {
        error_prefix(error, "detecting <%.*s>", SLICE_ARGS(definition->type));
        return false;
    }
    group_solutions(detection, definition, table);
    return true;
}

static bool apply_definitions(const History *history, const Definitions *definitions,
                              ChangeBatch *batch, Error *error)
{
    Detection detection = {.history = *history, .batch = batch};
    for (size_t i = 0; i < batch->simple.count; i++) {
        map_put(history->arena, &detection.simple_by_iri, batch->simple.items[i]->iri,
                batch->simple.items[i]);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < definitions->changes.count; i++) {
        ok = apply_definition(&detection, &definitions->changes.items[i], error);
    }
    arena_free(&detection.scratch);
    return ok;
}

/* One graph of a version, which may lack it, as the version of a dataset with one graph. */
static Version isolate_graph(const Version *version, const Term *name)
{
    const GraphState *state = version_graph(version, name);
    Version plain = state ? *state : (Version){.iri = version->iri, .label = version->label};
    plain.graph = (Term){0};
    plain.position = 0;
    plain.parent = plain.previous_state = NULL;
    plain.change_set = NULL;
    return plain;
}

/* Definitions see a dataset that is just this graph, whose one registered version is the old one.
 * So they need no GRAPH, and a union default graph makes no difference to them. */
static bool detect_in_graph(const History *history, const Definitions *definitions,
                            const SimpleChanges *changes, ChangeBatch *whole, Error *error)
{
    const Term *name = &changes->items[0]->triple.graph;
    Version new_version = isolate_graph(whole->new_version, name);
    Version old_version = {0};
    ChangeBatch batch = {NULL, &new_version, whole->iri, .simple = *changes};
    if (whole->old_version) {
        old_version = isolate_graph(whole->old_version, name);
        batch.old_version = new_version.parent = &old_version;
        new_version.position = 1;
    }
    Dataset dataset = *history->dataset;
    dataset.has_named_graphs = dataset.is_union_default = false;
    dataset.versions = (Versions){&batch.old_version, batch.old_version != NULL, 0};
    dataset.change_sets.count = 0;
    History narrowed = *history;
    narrowed.dataset = &dataset;
    narrowed.graph = NULL;
    batch.is_one_graph = true;
    TRY(apply_definitions(&narrowed, definitions, &batch, error));
    for (size_t i = 0; i < batch.complex.count; i++) {
        LIST_PUSH(history->arena, &whole->complex, batch.complex.items[i]);
    }
    return history_check_memory(history, "detecting complex changes", error);
}

bool change_batch_detect(const History *history, ChangeBatch *batch, Error *error)
{
    Arena *arena = history->arena;
    const Definitions *definitions =
        definitions_load(arena, history->dataset, DEFINITIONS_OF_CHANGES, error);
    TRY(definitions);
    if (!batch->new_version->has_named_graphs) {
        return apply_definitions(history, definitions, batch, error);
    }
    ChangesByGraph graphs = change_batch_split(arena, batch);
    for (size_t i = 0; i < graphs.count; i++) {
        TRY(detect_in_graph(history, definitions, graphs.items[i], batch, error));
    }
    return true;
}
