#include "archive/edit/originals.h"

#include "base/set.h"
#include "catalog/encoding.h"
#include "catalog/graph_state.h"
#include "executor/functions/identity.h"
#include "executor/functions/value.h"
#include "rdf/vocabulary.h"
#include "store/profiles/encoding.h"

#include <math.h>
#include <stdlib.h>

enum {
    KEYS_A_QUERY = 500,
    MOST_SINGLE_GRAPHS = 8, /* More named graphs than this are asked together. */
    CUT_DIGITS = 6,
    FULL_DIGITS = 15,
};

static bool may_be_encoded(const Term *term)
{
    return term->kind == TERM_IRI && slice_find(term->value, SLICE("%")) != SLICE_NOT_FOUND;
}

bool triple_may_be_normalised(const Triple *triple)
{
    return identity_may_differ(&triple->object) || may_be_encoded(&triple->subject) ||
           may_be_encoded(&triple->predicate) || may_be_encoded(&triple->object);
}

void originals_want(Originals *originals, const Triple *shown)
{
    if (triple_may_be_normalised(shown)) {
        LIST_PUSH(originals->history->arena, &originals->wanted, *shown);
        originals->wants_any_graph |= shown->graph.kind == TERM_VARIABLE;
    }
}

/* As far as it can be told without the store. */
static Triple show(const Originals *originals, const Triple *exact)
{
    Triple stored = triple_to_stored(originals->history->arena, originals->encoding, exact);
    return (Triple){.subject = term_from_stored(&stored.subject),
                    .predicate = stored.predicate,
                    .object = term_from_stored(&stored.object),
                    .graph = exact->graph};
}

static Slice key_of_values(Arena *arena, const Triple *triple)
{
    return triple_key(arena, &(Triple){.subject = triple->subject,
                                       .predicate = triple->predicate,
                                       .graph = triple->graph});
}

static void map_append(Arena *arena, Map *map, Slice key, const Triple *triple)
{
    Triples *triples = map_get(map, key);
    if (!triples) {
        triples = ARENA_NEW(arena, Triples);
        map_put(arena, map, key, triples);
    }
    LIST_PUSH(arena, triples, *triple);
}

/* Less is nearer. */
static double measure_distance(Arena *arena, const Term *exact, const Term *shown)
{
    for (Identity identity = IDENTITY_TERM; identity <= IDENTITY_FAMILY; identity++) {
        if (identity_equal(arena, identity, exact, shown)) {
            return (double)identity;
        }
    }
    if (!exact->datatype.length || !shown->datatype.length) {
        return INFINITY;
    }
    Value a = value_of(arena, exact);
    Value b = value_of(arena, shown);
    double other_type = slice_equal(exact->datatype, shown->datatype) ? 0 : 0.5;
    if (value_equal(&a, &b) == TRUTH_TRUE) {
        return 3 + other_type;
    }
    if (a.kind == VALUE_NUMBER && b.kind == VALUE_NUMBER) {
        double x = strtod(arena_copy(arena, exact->value).data, NULL);
        double y = strtod(arena_copy(arena, shown->value).data, NULL);
        double gap = x == y ? 0 : fabs(x - y) / (fabs(x) + fabs(y));
        return 4 + gap + other_type / 1000;
    }
    return 6 + other_type;
}

/* Each exact triple shows as one of the values of its graph, subject and predicate: the nearest. */
static Triple find_shown(const Originals *originals, const Triple *exact, const Graph *all_shown,
                         const Map *values)
{
    Arena *arena = originals->history->arena;
    Triple expected = show(originals, exact);
    const Triples *candidates = graph_contains(all_shown, &expected)
                                    ? NULL
                                    : map_get(values, key_of_values(arena, &expected));
    const Triple *nearest = &expected;
    double least = INFINITY;
    Arena scratch = {0};
    for (size_t i = 0; candidates && i < candidates->count; i++) {
        double distance =
            measure_distance(&scratch, &expected.object, &candidates->items[i].object);
        if (distance < least) {
            least = distance;
            nearest = &candidates->items[i];
        }
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    return *nearest;
}

static void match_shown(Originals *originals, const Triple *exact, const Triple *shown)
{
    Arena *arena = originals->history->arena;
    Slice key = triple_key(arena, shown);
    map_append(arena, &originals->by_shown, key, exact);
    map_put(arena, &originals->by_shown, triple_key(arena, exact),
            map_get(&originals->by_shown, key));
}

/* A store that cuts doubles does so in some queries and not in others, so what it showed us need
 * not be what it showed the update. Empty for other terms and other stores. */
static Slice key_of_digits(const Originals *originals, Triple triple, int digits)
{
    Arena *arena = originals->history->arena;
    if (!history_profile(originals->history)->dialect->cuts_doubles ||
        (!slice_equal(triple.object.datatype, SLICE(XSD "double")) &&
         !slice_equal(triple.object.datatype, SLICE(XSD "float")))) {
        return (Slice){0};
    }
    double value = strtod(arena_copy(arena, triple.object.value).data, NULL);
    triple.object.value = arena_format(arena, "~%.*g", digits, value);
    return triple_key(arena, &triple);
}

static void match_digits(Originals *originals, const Triple *exact)
{
    Triple shown = show(originals, exact);
    Slice keys[] = {key_of_digits(originals, shown, CUT_DIGITS),
                    key_of_digits(originals, shown, FULL_DIGITS)};
    for (size_t i = 0; i < 2 && keys[i].length; i++) {
        map_append(originals->history->arena, &originals->by_shown, keys[i], exact);
    }
}

/* In the graph of one state, or with a NULL state in the named graph of each key. */
static bool ask_shown(const Originals *originals, const GraphState *state, const Triples *keys,
                      Graph *shown, Error *error)
{
    Arena *arena = originals->history->arena;
    Triple any = {.subject = term_variable(SLICE("s")),
                  .predicate = term_variable(SLICE("p")),
                  .object = term_variable(SLICE("o")),
                  .graph = state ? keys->items[0].graph : term_variable(SLICE("g"))};
    Pattern *values = pattern_new(arena, PATTERN_VALUES, (Span){0});
    values->values = ARENA_NEW(arena, InlineData);
    values->values->row_count = keys->count;
    LIST_PUSH(arena, &values->values->variables, any.subject.value);
    LIST_PUSH(arena, &values->values->variables, any.predicate.value);
    if (!state) {
        LIST_PUSH(arena, &values->values->variables, any.graph.value);
    }
    for (size_t i = 0; i < keys->count; i++) {
        LIST_PUSH(arena, &values->values->cells, keys->items[i].subject);
        LIST_PUSH(arena, &values->values->cells, keys->items[i].predicate);
        if (!state) {
            LIST_PUSH(arena, &values->values->cells, keys->items[i].graph);
        }
    }
    Pattern *block = pattern_new(arena, PATTERN_TRIPLES, (Span){0});
    LIST_PUSH(arena, &block->triples,
              (TriplePattern){any.subject, any.predicate, .object = any.object});
    if (!state) {
        Pattern *graph = pattern_new(arena, PATTERN_GRAPH, (Span){0});
        graph->name = any.graph;
        graph->body = pattern_group(arena, block);
        block = graph;
    }
    Pattern *where = pattern_new(arena, PATTERN_GROUP, (Span){0});
    LIST_PUSH(arena, &where->children, values);
    LIST_PUSH(arena, &where->children, block);

    QueryOptions options =
        history_query_options(originals->history, state ? state : originals->copy->head);
    InlineData table;
    TRY(history_select(originals->history, where, &options, &table, error));
    for (size_t row = 0; row < table.row_count; row++) {
        Triple triple = solution_instantiate(&table, row, &any);
        triple.graph = solution_apply(&table, row, &any.graph);
        graph_add(shown, &triple);
    }
    return true;
}

static bool ask_shown_in_batches(const Originals *originals, const GraphState *state,
                                 const Triples *keys, Graph *shown, Error *error)
{
    for (size_t first = 0; first < keys->count; first += KEYS_A_QUERY) {
        size_t rest = keys->count - first;
        Triples some = {keys->items + first, rest < KEYS_A_QUERY ? rest : KEYS_A_QUERY, 0};
        TRY(ask_shown(originals, state, &some, shown, error));
    }
    return true;
}

/* What queries show of the values that these triples are among. A state stands in for the version,
 * so that no other graph is read, and none shows through a union default graph. */
static bool read_shown(const Originals *originals, const Triples *exact, Graph *shown, Error *error)
{
    Arena *arena = originals->history->arena;
    Set seen = {0};
    Map by_graph = {0};
    for (size_t i = 0; i < exact->count; i++) {
        Triple key = show(originals, &exact->items[i]);
        if (set_add(arena, &seen, key_of_values(arena, &key))) {
            map_append(arena, &by_graph, triple_key(arena, &(Triple){.graph = key.graph}), &key);
        }
    }
    Triples together = {0};
    size_t position = 0;
    for (const MapEntry *entry; (entry = map_next(&by_graph, &position));) {
        const Triples *keys = entry->value;
        const Term *name = &keys->items[0].graph;
        if (name->kind && by_graph.count > MOST_SINGLE_GRAPHS) {
            LIST_APPEND(arena, &together, keys);
        } else {
            TRY(ask_shown_in_batches(originals, version_graph(originals->copy->head, name), keys,
                                     shown, error));
        }
    }
    return ask_shown_in_batches(originals, NULL, &together, shown, error);
}

static bool load_from_head(Originals *originals, const Triples *keys, Error *error)
{
    Arena *arena = originals->history->arena;
    Graph exact = {.arena = arena};
    Graph shown = {.arena = arena};
    TRY(graph_fetch(&exact, originals->history, originals->copy->head, keys, error) &&
        read_shown(originals, &exact.triples, &shown, error));
    Map values = {0};
    for (size_t i = 0; i < shown.triples.count; i++) {
        map_append(arena, &values, key_of_values(arena, &shown.triples.items[i]),
                   &shown.triples.items[i]);
    }
    for (size_t i = 0; i < exact.triples.count; i++) {
        Triple triple = exact.triples.items[i];
        if (working_copy_removes(originals->copy, &triple)) {
            continue;
        }
        Triple nearest = find_shown(originals, &triple, &shown, &values);
        match_shown(originals, &triple, &nearest);
        match_digits(originals, &triple);
        if (originals->wants_any_graph) {
            triple.graph = nearest.graph = ANY_GRAPH;
            match_shown(originals, &triple, &nearest);
            match_digits(originals, &triple);
        }
    }
    return true;
}

/* The store has not seen an edit, so it goes by a key that no spelling alters. */
static Slice key_of_edit(Arena *arena, Triple shown)
{
    shown.object = identity_key(arena, IDENTITY_FAMILY, &shown.object);
    Buffer key = buffer_unbounded(); /* One triple. */
    buffer_append_char(&key, '+');
    buffer_append(&key, triple_key(arena, &shown));
    return buffer_finish(&key, arena);
}

static bool find_encoding(Originals *originals, Error *error)
{
    const History *history = originals->history;
    const Dataset *dataset = history->dataset;
    Slice misfit; /* The commit refuses such a dataset. */
    originals->encoding = dataset
                              ? encoding_settle(runtime_store(history->runtime, dataset->backend),
                                                history->task, dataset, &misfit, error)
                              : &STANDARD_PROFILE;
    return originals->encoding != NULL;
}

static bool load_from_edits(Originals *originals, const Term *graph, Error *error)
{
    Arena *arena = originals->history->arena;
    TRY(working_copy_load(originals->copy, graph, error));
    Edits edits = working_copy_edits(arena, originals->copy, graph);
    for (size_t i = 0; i < edits.count; i++) {
        Triple triple = triple_in_graph(&edits.items[i].triple, graph);
        if (edits.items[i].is_present) {
            map_append(arena, &originals->by_shown, key_of_edit(arena, show(originals, &triple)),
                       &triple);
        }
    }
    return true;
}

bool originals_load(Originals *originals, Error *error)
{
    Arena *arena = originals->history->arena;
    Set seen = {0};
    Set graphs = {0};
    Triples keys = {0};
    TRY(!originals->wanted.count || find_encoding(originals, error));
    for (size_t i = 0; i < originals->wanted.count; i++) {
        Triple key = originals->wanted.items[i];
        key.object = (Term){0};
        if (set_add(arena, &seen, key_of_values(arena, &key))) {
            LIST_PUSH(arena, &keys, key);
        }
        if (set_add(arena, &graphs, triple_key(arena, &(Triple){.graph = key.graph}))) {
            TRY(load_from_edits(originals, &key.graph, error));
        }
    }
    return originals->copy->is_cleared || load_from_head(originals, &keys, error);
}

Triples originals_of(const Originals *originals, const Triple *shown)
{
    Triples found = {0};
    if (!triple_may_be_normalised(shown)) {
        return found;
    }
    Arena *arena = originals->history->arena;
    Slice keys[] = {triple_key(arena, shown), key_of_edit(arena, *shown),
                    key_of_digits(originals, *shown, FULL_DIGITS)};
    for (size_t i = 0; i < 3; i++) {
        const Triples *triples = map_get(&originals->by_shown, keys[i]);
        for (size_t j = 0; triples && j < triples->count; j++) {
            LIST_PUSH(arena, &found, triples->items[j]);
        }
    }
    return found;
}
