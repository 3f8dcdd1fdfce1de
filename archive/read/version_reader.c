#include "archive/read/version_reader.h"

#include "archive/model/side_record.h"
#include "archive/read/stored_graphs.h"
#include "catalog/graph_state.h"
#include "rdf/blank/namer.h"
#include "rdf/vocabulary.h"
#include "store/sparql.h"

#include <assert.h>
#include <inttypes.h>

enum {
    READ_ATTEMPTS = 4,
    PAUSE_BETWEEN_ATTEMPTS = 200,
};

bool version_has_side_records(const Version *version)
{
    return properties_find(&version->properties, SLICE(DQ "hasSideRecords")) != NULL;
}

Slice reader_record_set(const VersionReader *reader, const Version *version)
{
    return reader->dataset->layout == LAYOUT_REIFIED ? version->record_set : SLICE("");
}

Slices reader_plain_graphs(Arena *arena, const VersionReader *reader, const Version *version)
{
    Slices graphs = {0};
    Slices holders = {0};
    if (reader_record_set(reader, version).length) {
        LIST_PUSH(arena, &holders, version->record_set);
        if (version->schema_set.length) {
            LIST_PUSH(arena, &graphs, version->schema_set);
        }
    } else {
        holders = version->parts;
        slices_add_all(arena, &graphs, &holders);
    }
    for (size_t i = 0; version_has_side_records(version) && i < holders.count; i++) {
        LIST_PUSH(arena, &graphs, side_graph(arena, reader->dataset->iri, holders.items[i]));
    }
    return graphs;
}

void reader_write_union(Buffer *query, const Slices *graphs, Slice record_set, bool is_numbered)
{
    const char *joint = "";
    if (record_set.length) {
        sparql_append(query,
                      "{ GRAPH $ { ?r <" EVO "subject> ?s . ?r <" EVO "hasRecordAttribute> ?a . "
                      "?a <" EVO "predicate> ?p . ?a <" EVO "object> ?o } }\n",
                      record_set);
        joint = "UNION ";
    }
    for (size_t i = 0; i < graphs->count; i++, joint = "UNION ") {
        sparql_append(query, "~{ GRAPH $ { ?s ?p ?o } ", slice_of(joint), graphs->items[i]);
        if (is_numbered) {
            buffer_format(query, "BIND(%zu AS ?g) ", i);
        }
        buffer_append_text(query, "}\n");
    }
}

typedef struct {
    TripleSink sink;
    bool is_foreign;
    const StoredSink *stored;
    size_t first_side_graph;
    Arena arena;
} Receiver;

static bool take_row(void *context, const Term *row, Error *error)
{
    Receiver *receiver = context;
    Triple stored = triple_of_row(row);
    if (receiver->stored) {
        uint64_t graph = 0;
        bool is_plain = slice_to_unsigned(row[3].value, &graph); /* Else it is from a record. */
        StoredTriple found = {stored, graph, is_plain && graph >= receiver->first_side_graph,
                              receiver->stored->wants_digits ? row[4].value : SLICE("")};
        TRY(receiver->stored->take(receiver->stored->context, &found, error));
    }
    return receiver->is_foreign
               ? sink_take(receiver->sink, &stored, error)
               : row_take_exact(&receiver->arena, row, &(Term){0}, receiver->sink, error);
}

static bool read_quads(const VersionReader *reader, const Version *version, TripleSink sink,
                       Error *error)
{
    Arena arena = {0};
    GraphStates states = version_graphs(&arena, version);
    StoredGraphs graphs = {0};
    for (size_t i = 0; i < states.count; i++) {
        const GraphState *state = states.items[i];
        for (size_t j = 0; j < state->parts.count; j++) {
            stored_graphs_add(&arena, &graphs, reader->dataset->iri,
                              (StoredGraph){state->parts.items[j], &state->graph, sink},
                              version_has_side_records(state));
        }
    }
    bool ok = stored_graphs_read(reader->store, reader->task, &graphs, error);
    arena_free(&arena);
    return ok;
}

static bool read_into(const VersionReader *reader, const Version *version, Receiver *receiver,
                      Error *error)
{
    if (version->has_named_graphs) {
        assert(!receiver->stored);
        return read_quads(reader, version, receiver->sink, error);
    }
    if (version->is_incomplete) {
        return FAIL(error, ERROR_NOT_FOUND,
                    "version \"%.*s\" of \"%.*s\" is not fully materialized: the archive has no "
                    "triples for it",
                    SLICE_ARGS(version->label), SLICE_ARGS(reader->dataset->name));
    }
    Slices graphs = reader_plain_graphs(&receiver->arena, reader, version);
    Slice record_set = reader_record_set(reader, version);
    if (!graphs.count && !record_set.length) {
        return FAIL(error, ERROR_STORE, "the dictionary lists no graph for version \"%.*s\"",
                    SLICE_ARGS(version->label));
    }
    Buffer query = sparql_new();
    bool has_digits = receiver->stored && receiver->stored->wants_digits;
    receiver->first_side_graph =
        record_set.length ? version->schema_set.length > 0 : version->parts.count;
    buffer_format(&query, "SELECT ?s ?p ?o %s%s{\n", receiver->stored ? "?g " : "",
                  has_digits ? DIGITS_COLUMN : "");
    reader_write_union(&query, &graphs, record_set, receiver->stored != NULL);
    buffer_append_char(&query, '}');
    return sparql_select(reader->store, reader->task, &query, receiver->stored ? 4 + has_digits : 3,
                         take_row, receiver, error);
}

TripleSet *reader_read_unchecked(const VersionReader *reader, const Version *version,
                                 const StoredSink *stored, Error *error)
{
    TripleSet *lines = triple_set_new_whole(reader->config);
    if (!version) {
        return lines;
    }
    Receiver receiver = {triple_set_sink(lines), version_is_foreign(reader->dataset, version),
                         .stored = stored};
    BlankNamer *namer = NULL;
    if (receiver.is_foreign) {
        namer = blank_namer_new(reader->dataset->iri, receiver.sink);
        receiver.sink = blank_namer_sink(namer);
    }
    bool ok = read_into(reader, version, &receiver, error) &&
              (!namer || blank_namer_finish(namer, error));
    blank_namer_free(namer);
    arena_free(&receiver.arena);
    if (!ok) {
        triple_set_free(lines);
        return NULL;
    }
    return lines;
}

bool reader_check(const VersionReader *reader, const Version *version, TripleSet *lines,
                  Error *error)
{
    Digest expected;
    Digest found = {0};
    if (!digest_of_version(version, &expected)) {
        return version_is_foreign(reader->dataset, version) ||
               FAIL(error, ERROR_STORE, "the dictionary has no digest for version \"%.*s\"",
                    SLICE_ARGS(version->label));
    }
    TRY(digest_add(&found, lines, error));
    return !version || digest_equal(&found, &expected) ||
           FAIL(error, ERROR_STORE,
                "version \"%.*s\" of \"%.*s\" does not match its digest: the store has %" PRIu64
                " triples for it, and %" PRIu64 " were archived%s",
                SLICE_ARGS(version->label), SLICE_ARGS(reader->dataset->name), found.triples,
                expected.triples, found.triples == expected.triples ? ", but others" : "");
}

TripleSet *reader_read(const VersionReader *reader, const Version *version, Error *error)
{
    const StoreProfile *profile = store_profile(reader->store, reader->task, error);
    for (int attempt = 1; profile; attempt++) {
        TripleSet *lines = reader_read_unchecked(reader, version, NULL, error);
        if (!lines || reader_check(reader, version, lines, error)) {
            return lines;
        }
        triple_set_free(lines);
        /* Without isolation, a read can miss a triple that a commit is moving between parts. */
        if (profile->is_isolated || attempt == READ_ATTEMPTS ||
            !task_sleep(reader->task, PAUSE_BETWEEN_ATTEMPTS, error)) {
            break;
        }
    }
    return NULL;
}
