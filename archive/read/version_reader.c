#include "archive/read/version_reader.h"

#include "archive/model/side_record.h"
#include "base/map.h"
#include "base/memory.h"
#include "catalog/encoding.h"
#include "rdf/blank/namer.h"
#include "rdf/vocabulary.h"
#include "store/sparql.h"

#include <inttypes.h>

enum {
    READ_ATTEMPTS = 4,
    PAUSE_BETWEEN_ATTEMPTS = 200,
    /* A look-up costs about as much as reading this many triples in bulk. */
    TRIPLES_PER_LOOK_UP = 20,
};

bool version_has_side_records(const Version *version)
{
    return properties_find(&version->properties, SLICE(DQ "hasSideRecords")) != NULL;
}

static bool is_reified(const VersionReader *reader, const Version *version)
{
    return reader->dataset->layout == LAYOUT_REIFIED && version->record_set.length;
}

/* Its graphs of plain triples, and then those of its side records. */
static Slices list_plain_graphs(Arena *arena, const VersionReader *reader, const Version *version)
{
    Slices graphs = {0};
    Slices holders = {0};
    if (is_reified(reader, version)) {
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

/* Binds ?s, ?p and ?o; and ?g, if `is_numbered`, to the number of a graph of plain triples. */
static void write_union(Buffer *query, const Slices *graphs, Slice record_set, bool is_numbered)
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

bool row_take_exact(Arena *arena, const Term *row, TripleSink sink, Error *error)
{
    Triple stored = triple_of_row(row);
    if (triple_is_normalisable(&stored) && !triple_is_side_record(&stored)) {
        return true;
    }
    /* A store may give a tag capitals of its own; the real ones are in a side record. */
    if (language_has_capital(stored.object.language)) {
        char *tag = (char *)arena_copy(arena, stored.object.language).data;
        for (char *c = tag; *c; c++) {
            *c |= 0x20;
        }
        stored.object.language.data = tag;
    }
    Triple exact;
    bool ok = triple_from_stored(arena, &stored, &exact, error) && sink_take(sink, &exact, error);
    arena_reset(arena);
    return ok;
}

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
    return receiver->is_foreign ? sink_take(receiver->sink, &stored, error)
                                : row_take_exact(&receiver->arena, row, receiver->sink, error);
}

static bool read_into(const VersionReader *reader, const Version *version, Receiver *receiver,
                      Error *error)
{
    if (version->is_incomplete) {
        return FAIL(error, ERROR_NOT_FOUND,
                    "version \"%.*s\" of \"%.*s\" is not fully materialized: the archive has no "
                    "triples for it",
                    SLICE_ARGS(version->label), SLICE_ARGS(reader->dataset->name));
    }
    Slices graphs = list_plain_graphs(&receiver->arena, reader, version);
    Slice record_set = is_reified(reader, version) ? version->record_set : SLICE("");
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
    write_union(&query, &graphs, record_set, receiver->stored != NULL);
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

/* The rows of VALUES for keys of one, two and three terms. */
typedef struct {
    Slices rows[3];
    Map seen;
    Arena arena;
} Probes;

static bool add_probe(const VersionReader *reader, Probes *probes, const Triple *key, Error *error)
{
    /* A literal is never sent, so its encoding need not be known. */
    Triple named = {key->subject, key->predicate,
                    key->object.kind == TERM_LITERAL ? (Term){0} : key->object};
    Triple stored;
    TRY(encoding_apply_to_triple(&probes->arena, reader->store, reader->task, reader->dataset,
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
    Slice text = buffer_finish(&row, &probes->arena);
    if (stored.subject.kind == TERM_IRI && map_put(&probes->arena, &probes->seen, text, probes)) {
        LIST_PUSH(&probes->arena, &probes->rows[width - 1], text);
    }
    return true;
}

static Buffer write_look_up(const Slices *graphs, Slice record_set, size_t width, const Slice *rows,
                            size_t count)
{
    Buffer query = sparql_new();
    buffer_append_text(&query, "SELECT ?s ?p ?o\n");
    for (size_t i = 0; !record_set.length && i < graphs->count; i++) {
        sparql_append(&query, "FROM $\n", graphs->items[i]);
    }
    buffer_format(&query, "{ VALUES (%.*s) {\n", (int)(3 * width), "?s ?p ?o ");
    for (size_t i = 0; i < count; i++) {
        sparql_append(&query, "(~)\n", rows[i]);
    }
    buffer_append_text(&query, "}\n");
    if (record_set.length) {
        write_union(&query, graphs, record_set, false);
    } else {
        buffer_append_text(&query, "?s ?p ?o ");
    }
    buffer_append_char(&query, '}');
    return query;
}

static bool send_probes(const VersionReader *reader, const Version *version, Probes *probes,
                        size_t batch, Receiver *receiver, Error *error)
{
    Slices graphs = list_plain_graphs(&probes->arena, reader, version);
    Slice record_set = is_reified(reader, version) ? version->record_set : SLICE("");
    for (size_t width = 1; width <= COUNT_OF(probes->rows); width++) {
        const Slices *rows = &probes->rows[width - 1];
        for (size_t start = 0; start < rows->count; start += batch) {
            size_t count = rows->count - start < batch ? rows->count - start : batch;
            Buffer query = write_look_up(&graphs, record_set, width, rows->items + start, count);
            TRY(sparql_look_up(reader->store, reader->task, &query, 3, take_row, receiver, error));
        }
    }
    return true;
}

TripleSet *reader_look_up(const VersionReader *reader, const Version *version, const Triples *keys,
                          Error *error)
{
    const StoreProfile *profile = store_profile(reader->store, reader->task, error);
    if (!profile) {
        return NULL;
    }
    Probes probes = {0};
    for (size_t i = 0; i < keys->count; i++) {
        if (!add_probe(reader, &probes, &keys->items[i], error)) {
            arena_free(&probes.arena);
            return NULL;
        }
    }
    TripleSet *lines;
    if (version_is_foreign(reader->dataset, version) ||
        (probes.seen.count > profile->values_rows &&
         probes.seen.count > version->triples / TRIPLES_PER_LOOK_UP)) {
        lines = reader_read(reader, version, error);
    } else {
        lines = triple_set_new_whole(reader->config);
        Receiver receiver = {.sink = triple_set_sink(lines)};
        if (!send_probes(reader, version, &probes, profile->values_rows, &receiver, error)) {
            triple_set_free(lines);
            lines = NULL;
        }
        arena_free(&receiver.arena);
    }
    arena_free(&probes.arena);
    return lines;
}
