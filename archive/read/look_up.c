#include "archive/read/look_up.h"

#include "archive/model/side_record.h"
#include "archive/read/stored_graphs.h"
#include "base/map.h"
#include "base/memory.h"
#include "catalog/encoding.h"
#include "catalog/graph_state.h"
#include "store/sparql.h"

enum {
    /* A look-up costs about as much as reading this many triples in bulk, and a request as this
     * many. */
    TRIPLES_PER_LOOK_UP = 20,
    TRIPLES_PER_REQUEST = 200,
};

/* The look-ups in one graph: the rows of VALUES for keys of one, two and three terms. */
typedef struct {
    const GraphState *state; /* NULL stands for all the version's graphs. */
    Slices rows[3];
    Map seen;
} Probes;

typedef struct {
    const VersionReader *reader;
    const Version *version;
    LIST(Probes *) probes;
    Map by_state; /* From a state's IRI, or the empty slice, to its Probes. */
    size_t count; /* Of rows, in all. */
    const Probes *current;
    Map states; /* For look-ups in all graphs: from each part and side graph to its state. */
    TripleSet *found;
    Arena arena;
    Arena scratch;
} LookUp;

/* NULL if the version lacks the graph. */
static Probes *find_probes(LookUp *look_up, const Term *graph)
{
    const Version *version = look_up->version;
    bool is_any = graph->kind == TERM_VARIABLE;
    const GraphState *state = !version->has_named_graphs ? version
                              : is_any                   ? NULL
                                                         : version_graph(version, graph);
    if (!state && !is_any) {
        return NULL;
    }
    Slice key = state ? state->iri : SLICE("");
    Probes *probes = map_get(&look_up->by_state, key);
    if (!probes) {
        probes = ARENA_NEW(&look_up->arena, Probes);
        probes->state = state;
        map_put(&look_up->arena, &look_up->by_state, key, probes);
        LIST_PUSH(&look_up->arena, &look_up->probes, probes);
    }
    return probes;
}

static bool add_probe(LookUp *look_up, const Triple *key, Error *error)
{
    const VersionReader *reader = look_up->reader;
    Probes *probes = find_probes(look_up, &key->graph);
    if (!probes) {
        return true;
    }
    /* A literal is never sent, so its encoding need not be known. */
    Triple named = {.subject = key->subject,
                    .predicate = key->predicate,
                    .object = key->object.kind == TERM_LITERAL ? (Term){0} : key->object};
    Triple stored = {0};
    TRY(encoding_apply_to_triple(&look_up->arena, reader->store, reader->task, reader->dataset,
                                 &named, &stored, error));
    const Term *terms[] = {&stored.subject, &stored.predicate, &stored.object};
    /* Stores match literals by rules of their own, so those are compared here. */
    size_t width = stored.predicate.kind == TERM_NONE                                  ? 1
                   : stored.object.kind != TERM_IRI || triple_is_normalisable(&stored) ? 2
                                                                                       : 3;
    Buffer row = sparql_new();
    for (size_t i = 0; i < width; i++) {
        term_write(&row, terms[i]);
        buffer_append_char(&row, ' ');
    }
    Slice text = buffer_finish(&row, &look_up->arena);
    if (stored.subject.kind == TERM_IRI && map_put(&look_up->arena, &probes->seen, text, probes)) {
        LIST_PUSH(&look_up->arena, &probes->rows[width - 1], text);
        look_up->count++;
    }
    return true;
}

static void list_parts(LookUp *look_up)
{
    Arena *arena = &look_up->arena;
    GraphStates states = version_graphs(arena, look_up->version);
    for (size_t i = 0; i < states.count; i++) {
        Slices graphs = reader_plain_graphs(arena, look_up->reader, states.items[i]);
        for (size_t j = 0; j < graphs.count; j++) {
            map_put(arena, &look_up->states, graphs.items[j], states.items[i]);
        }
    }
}

static Buffer write_query(LookUp *look_up, size_t width, const Slice *rows, size_t count)
{
    const VersionReader *reader = look_up->reader;
    const GraphState *state = look_up->current->state;
    Slices graphs = state ? reader_plain_graphs(&look_up->arena, reader, state) : (Slices){0};
    Slice record_set = state ? reader_record_set(reader, state) : SLICE("");
    Buffer query = sparql_new();
    sparql_append(&query, state ? "SELECT ?s ?p ?o\n" : "SELECT ?s ?p ?o ?g\n");
    for (size_t i = 0; !record_set.length && i < graphs.count; i++) {
        sparql_append(&query, "FROM $\n", graphs.items[i]);
    }
    sparql_append(&query, "{ VALUES (~) {\n", slice_take(SLICE("?s ?p ?o "), 3 * width));
    for (size_t i = 0; i < count; i++) {
        sparql_append(&query, "(~)\n", rows[i]);
    }
    sparql_append(&query, "}\n");
    if (!state) {
        /* There may be too many graphs to list, so those of other versions are dropped here. */
        sparql_append(&query, "GRAPH ?g { ?s ?p ?o } FILTER(STRSTARTS(STR(?g), ^)) ",
                      reader->dataset->iri);
    } else if (record_set.length) {
        reader_write_union(&query, &graphs, record_set, false);
    } else {
        sparql_append(&query, "?s ?p ?o ");
    }
    sparql_append(&query, "}");
    return query;
}

static bool take_row(void *context, const Term *row, Error *error)
{
    static const Term no_graph = {0};
    LookUp *look_up = context;
    const GraphState *state = look_up->current->state;
    state = state ? state : map_get(&look_up->states, row[3].value);
    return !state || row_take_exact(&look_up->scratch, row,
                                    look_up->version->has_named_graphs ? &state->graph : &no_graph,
                                    triple_set_sink(look_up->found), error);
}

static bool send_probes(LookUp *look_up, const Probes *probes, size_t batch, Error *error)
{
    const VersionReader *reader = look_up->reader;
    look_up->current = probes;
    if (!probes->state) {
        list_parts(look_up);
    }
    for (size_t width = 1; width <= COUNT_OF(probes->rows); width++) {
        const Slices *rows = &probes->rows[width - 1];
        for (size_t start = 0; start < rows->count; start += batch) {
            size_t count = rows->count - start < batch ? rows->count - start : batch;
            Buffer query = write_query(look_up, width, rows->items + start, count);
            TRY(sparql_look_up(reader->store, reader->task, &query, probes->state ? 3 : 4, take_row,
                               look_up, error));
        }
    }
    return true;
}

typedef struct {
    const Term *name;
    TripleSet *quads;
} GraphReader;

static bool add_in_graph(void *context, const Triple *triple, Error *error)
{
    const GraphReader *graph = context;
    Triple quad = triple_in_graph(triple, graph->name);
    return triple_set_add(graph->quads, &quad, error);
}

TripleSet *reader_read_graph(const VersionReader *reader, const Version *version, const Term *name,
                             Error *error)
{
    TripleSet *triples = reader_read(reader, version_graph(version, name), error);
    if (!triples || name->kind == TERM_NONE) {
        return triples;
    }
    GraphReader graph = {name, triple_set_new_whole(reader->config)};
    bool ok = triple_set_each(triples, (TripleSink){add_in_graph, &graph}, error);
    triple_set_free(triples);
    if (!ok) {
        triple_set_free(graph.quads);
        return NULL;
    }
    return graph.quads;
}

/* The state of the one graph that all look-ups in a version with named graphs are in, or NULL. */
static const GraphState *only_state(const LookUp *look_up)
{
    return look_up->version->has_named_graphs && look_up->probes.count == 1
               ? look_up->probes.items[0]->state
               : NULL;
}

static bool is_reading_cheaper(const LookUp *look_up, const StoreProfile *profile)
{
    uint64_t triples = (only_state(look_up) ? only_state(look_up) : look_up->version)->triples;
    return (look_up->count > profile->values_rows &&
            look_up->count > triples / TRIPLES_PER_LOOK_UP) ||
           (look_up->probes.count > 1 && look_up->probes.count > triples / TRIPLES_PER_REQUEST);
}

static bool run(LookUp *look_up, const Triples *keys, Error *error)
{
    const VersionReader *reader = look_up->reader;
    const StoreProfile *profile = store_profile(reader->store, reader->task, error);
    TRY(profile);
    for (size_t i = 0; i < keys->count; i++) {
        TRY(add_probe(look_up, &keys->items[i], error));
    }
    if (version_is_foreign(reader->dataset, look_up->version) ||
        is_reading_cheaper(look_up, profile)) {
        const GraphState *state = only_state(look_up);
        look_up->found = state ? reader_read_graph(reader, look_up->version, &state->graph, error)
                               : reader_read(reader, look_up->version, error);
        return look_up->found != NULL;
    }
    look_up->found = triple_set_new_whole(reader->config);
    for (size_t i = 0; i < look_up->probes.count; i++) {
        TRY(send_probes(look_up, look_up->probes.items[i], profile->values_rows, error));
    }
    return true;
}

TripleSet *reader_look_up(const VersionReader *reader, const Version *version, const Triples *keys,
                          Error *error)
{
    LookUp look_up = {.reader = reader, .version = version};
    if (!run(&look_up, keys, error)) {
        triple_set_free(look_up.found);
        look_up.found = NULL;
    }
    arena_free(&look_up.arena);
    arena_free(&look_up.scratch);
    return look_up.found;
}
