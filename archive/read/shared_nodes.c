#include "archive/read/shared_nodes.h"

#include "base/map.h"
#include "catalog/graph_state.h"
#include "store/sparql.h"

typedef struct {
    const VersionReader *reader;
    const Version *version;
    Map others; /* The parts of the other graphs that have blank nodes. */
    Arena *arena;
    Slice *label;
} Search;

static bool note_labels(void *labels, const Triple *quad, Error *error)
{
    return (quad->subject.kind != TERM_BLANK ||
            triple_set_add_line(labels, quad->subject.value, error)) &&
           (quad->object.kind != TERM_BLANK ||
            triple_set_add_line(labels, quad->object.value, error));
}

static void list_others(Search *search, const Term *name, Arena *arena)
{
    GraphStates states = version_graphs(arena, search->version);
    for (size_t i = 0; i < states.count; i++) {
        const GraphState *state = states.items[i];
        if (state->has_blank_nodes && !term_equal(&state->graph, name)) {
            Slices graphs = reader_plain_graphs(arena, search->reader, state);
            for (size_t j = 0; j < graphs.count; j++) {
                map_put(arena, &search->others, graphs.items[j], state);
            }
        }
    }
}

static bool take_row(void *context, const Term *row, Error *error)
{
    (void)error;
    Search *search = context;
    if (!search->label->length && map_contains(&search->others, row[1].value)) {
        *search->label =
            arena_copy(search->arena, slice_drop(row[0].value, SLICE(BLANK_IRI_PREFIX).length));
    }
    return true;
}

/* No other dataset has these nodes, and the parts of other versions are dropped by take_row(). */
static bool ask_store(Search *search, Slice nodes, const char *pattern, Error *error)
{
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT DISTINCT ?node ?g { VALUES ?node {\n~}\nGRAPH ?g { ~ } }", nodes,
                  slice_of(pattern));
    return sparql_look_up(search->reader->store, search->reader->task, &query, 2, take_row, search,
                          error);
}

/* Moves the cursor past at most `size` labels. */
static bool search_batch(Search *search, Cursor *cursor, size_t size, Error *error)
{
    Buffer nodes = sparql_new();
    Arena scratch = {0};
    bool ok = true;
    for (size_t i = 0; ok && cursor->has_line && i < size; i++) {
        Term node = term_blank(cursor->key);
        if (version_graph(search->version, &node)) {
            *search->label = arena_copy(search->arena, node.value);
        }
        sparql_append(&nodes, "$\n",
                      arena_format(&scratch, BLANK_IRI_PREFIX "%.*s", SLICE_ARGS(node.value)));
        ok = cursor_advance(cursor, error);
    }
    if (ok && search->others.count) {
        ok = ask_store(search, buffer_slice(&nodes), "?node ?p ?o", error) &&
             ask_store(search, buffer_slice(&nodes), "?s ?p ?node", error);
    }
    arena_free(&scratch);
    buffer_free(&nodes);
    return ok;
}

bool shared_node_find(const VersionReader *reader, const Version *version, const Term *name,
                      TripleSet *quads, Arena *arena, Slice *label, Error *error)
{
    *label = SLICE("");
    const StoreProfile *profile = store_profile(reader->store, reader->task, error);
    TRY(profile);
    Search search = {reader, version, .arena = arena, .label = label};
    TripleSet *labels = triple_set_new(reader->config);
    Arena scratch = {0};
    Cursor cursor;
    bool ok = triple_set_each(quads, (TripleSink){note_labels, labels}, error) &&
              cursor_start(&cursor, labels, error);
    if (ok && cursor.has_line) {
        list_others(&search, name, &scratch);
    }
    while (ok && cursor.has_line && !label->length) {
        ok = search_batch(&search, &cursor, profile->values_rows, error);
    }
    arena_free(&scratch);
    triple_set_free(labels);
    return ok;
}
