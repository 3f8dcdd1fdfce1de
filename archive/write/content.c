#include "archive/write/content.h"

#include "archive/read/change_path.h"
#include "archive/read/look_up.h"
#include "archive/write/encoding.h"
#include "base/set.h"
#include "catalog/graph_state.h"
#include "rdf/blank/namer.h"

enum {
    /* A delta past this is not looked up, as its keys would have to be in memory. */
    MOST_LOOK_UPS = 50000,
    /* Past this, one reading of the version is faster than one for each graph. */
    MOST_SINGLE_GRAPHS = 64,
};

/* A version from before its dataset had named graphs shares its IRI with its one state, and has the
 * same lines. */
static void cache_triples(Writer *writer, TripleSet *triples, Slice iri)
{
    triple_set_free(writer->cached_triples);
    writer->cached_triples = triples;
    buffer_clear(&writer->cached_iri);
    buffer_append(&writer->cached_iri, iri);
}

TripleSet *writer_borrow_triples(Writer *writer, const Version *version, Error *error)
{
    Slice iri = version ? version->iri : SLICE("");
    if (!writer->cached_triples || !slice_equal(buffer_slice(&writer->cached_iri), iri)) {
        VersionReader reader = writer_reader(writer);
        cache_triples(writer, NULL, iri);
        writer_show_progress(writer, "reading the parent", 0, 0);
        writer->cached_triples =
            version ? reader_read(&reader, version, error) : triple_set_new(writer->config);
    }
    return writer->cached_triples;
}

void content_remember(Writer *writer, Content *content, Slice iri)
{
    cache_triples(writer, content->whole, iri);
    content->whole = NULL;
}

bool content_measure(const Content *content, const Difference *difference, Arena *arena,
                     Version *version, Error *error)
{
    Digest digest = {0};
    const Version *parent = content->parent;
    if (parent && !digest_of_version(parent, &digest)) {
        return FAIL(error, ERROR_STORE, "the dictionary has no digest for version \"%.*s\"",
                    SLICE_ARGS(parent->label));
    }
    TRY(!difference || digest_subtract(&digest, difference->removed, error));
    TRY(digest_add(&digest, difference ? difference->added : content->whole, error));
    version->triples = digest.triples;
    version->digest = digest_format(arena, &digest);
    return true;
}

bool content_complete(Writer *writer, Content *content, Error *error)
{
    if (content->whole) {
        return true;
    }
    TripleSet *parent = writer_borrow_triples(writer, content->parent, error);
    content->whole = triple_set_new_whole(writer->config);
    return parent &&
           triple_set_apply(parent, content->removed, content->added, content->whole, error);
}

static bool note_blank_node(void *is_found, const Triple *triple, Error *error)
{
    (void)error;
    *(bool *)is_found |= triple_has_blank_node(triple);
    return true;
}

bool content_rename_blank_nodes(Writer *writer, Content *content, Error *error)
{
    bool has_blank_node = false;
    TripleSink note = {note_blank_node, &has_blank_node};
    TRY(triple_set_each(content->removed, note, error) &&
        triple_set_each(content->added, note, error));
    if (!has_blank_node) {
        return true;
    }
    TRY(content_complete(writer, content, error));
    TripleSet *labelled = content->whole;
    content->whole = triple_set_new_whole(writer->config);
    BlankNamer *namer = blank_namer_new(writer->dataset_iri, triple_set_sink(content->whole));
    bool ok = triple_set_each(labelled, blank_namer_sink(namer), error) &&
              blank_namer_finish(namer, error);
    blank_namer_free(namer);
    triple_set_free(labelled);
    return ok;
}

/* Quads are stored a graph at a time, so their difference needs no plan. */
static Difference *plan(Writer *writer, const Version *version, TripleSet *before, TripleSet *after,
                        Error *error)
{
    const StoreProfile *encoding = writer_encoding(writer, error);
    Difference *difference =
        encoding ? difference_between(writer->config, before, after, error) : NULL;
    if (difference && version && version->has_named_graphs) {
        difference->has_graphs = true;
    } else if (difference &&
               !difference_plan(difference, writer->config, encoding, before, error)) {
        difference_close(difference);
        return NULL;
    }
    return difference;
}

typedef struct {
    Triples triples;
    Arena arena;
} Keys;

static bool add_key(void *context, const Triple *triple, Error *error)
{
    (void)error;
    Keys *keys = context;
    Arena *arena = &keys->arena;
    LIST_PUSH(arena, &keys->triples,
              (Triple){.subject = term_copy(arena, &triple->subject),
                       .predicate = term_copy(arena, &triple->predicate),
                       .object = triple->object.kind == TERM_LITERAL
                                     ? (Term){0}
                                     : term_copy(arena, &triple->object),
                       .graph = term_copy(arena, &triple->graph)});
    return true;
}

typedef struct {
    const Version *version;
    Set iris;
    GraphStates states; /* It stops growing once they are too many. */
    Arena arena;
} TouchedGraphs;

static bool note_graph(void *context, const Triple *triple, Error *error)
{
    (void)error;
    TouchedGraphs *touched = context;
    const GraphState *state = version_graph(touched->version, &triple->graph);
    if (state && touched->states.count <= MOST_SINGLE_GRAPHS &&
        set_add(&touched->arena, &touched->iris, state->iri)) {
        LIST_PUSH(&touched->arena, &touched->states, state);
    }
    return true;
}

static TripleSet *read_states(const VersionReader *reader, const Version *version,
                              const GraphStates *states, Error *error)
{
    TripleSet *quads = triple_set_new_whole(reader->config);
    for (size_t i = 0; i < states->count; i++) {
        TripleSet *graph = reader_read_graph(reader, version, &states->items[i]->graph, error);
        bool ok = graph && triple_set_add_all(quads, graph, error);
        triple_set_free(graph);
        if (!ok) {
            triple_set_free(quads);
            return NULL;
        }
    }
    return quads;
}

/* At least the graphs that a delta touches. */
static TripleSet *read_touched_graphs(const VersionReader *reader, const Version *version,
                                      TripleSet *removed, TripleSet *added, Error *error)
{
    TouchedGraphs touched = {.version = version};
    TripleSink sink = {note_graph, &touched};
    TripleSet *found = NULL;
    if (triple_set_each(removed, sink, error) && triple_set_each(added, sink, error)) {
        found = touched.states.count > MOST_SINGLE_GRAPHS
                    ? reader_read(reader, version, error)
                    : read_states(reader, version, &touched.states, error);
    }
    arena_free(&touched.arena);
    return found;
}

/* As much of a version as it takes to tell what a delta does to it. */
static TripleSet *look_up(Writer *writer, const Version *version, TripleSet *removed,
                          TripleSet *added, Error *error)
{
    VersionReader reader = writer_reader(writer);
    if (triple_set_count(removed) + triple_set_count(added) > MOST_LOOK_UPS) {
        return version && version->has_named_graphs
                   ? read_touched_graphs(&reader, version, removed, added, error)
                   : reader_read(&reader, version, error);
    }
    Keys keys = {0};
    TripleSink sink = {add_key, &keys};
    TripleSet *found = triple_set_each(removed, sink, error) && triple_set_each(added, sink, error)
                           ? reader_look_up(&reader, version, &keys.triples, error)
                           : NULL;
    arena_free(&keys.arena);
    return found;
}

static Difference *apply_delta(Writer *writer, const Version *version, TripleSet *removed,
                               TripleSet *added, Error *error)
{
    TripleSet *before = look_up(writer, version, removed, added, error);
    TripleSet *after = triple_set_new_whole(writer->config);
    Difference *difference = before && triple_set_apply(before, removed, added, after, error)
                                 ? plan(writer, version, before, after, error)
                                 : NULL;
    triple_set_free(before);
    triple_set_free(after);
    return difference;
}

/* The way from `version` to the parent, and then the content's own delta, as one delta. */
static Difference *apply_detour(Writer *writer, Content *content, const Version *version,
                                Error *error)
{
    VersionReader reader = writer_reader(writer);
    Difference *way = change_path_compare(&reader, version, content->parent, error);
    TripleSet *removed = triple_set_new(writer->config);
    TripleSet *gained = triple_set_new(writer->config);
    TripleSet *added = triple_set_new(writer->config);
    bool ok = way && triple_set_add_all(removed, way->removed, error) &&
              triple_set_add_all(removed, way->old_spellings, error) &&
              triple_set_add_all(removed, content->removed, error) &&
              triple_set_add_all(gained, way->added, error) &&
              triple_set_add_all(gained, way->new_spellings, error) &&
              triple_set_apply(gained, content->removed, content->added, added, error);
    Difference *difference = ok ? apply_delta(writer, version, removed, added, error) : NULL;
    triple_set_free(removed);
    triple_set_free(gained);
    triple_set_free(added);
    difference_close(way);
    return difference;
}

Difference *content_compare(Writer *writer, Content *content, const Version *version, Error *error)
{
    if (content->whole) {
        TripleSet *before = writer_borrow_triples(writer, version, error);
        return before ? plan(writer, version, before, content->whole, error) : NULL;
    }
    return version == content->parent
               ? apply_delta(writer, version, content->removed, content->added, error)
               : apply_detour(writer, content, version, error);
}

void content_free(Content *content)
{
    triple_set_free(content->whole);
    triple_set_free(content->removed);
    triple_set_free(content->added);
    *content = (Content){0};
}
