#include "archive/storage/writing.h"

#include "archive/storage/side_record.h"
#include "archive/storage/sparql.h"
#include "rdf/vocabulary.h"

enum {
    TRIPLES_BETWEEN_CHECKS = 4096,
    MOST_IN_SLOW_TEMPLATE = 100,
    MOST_IN_STAGE = 100000, /* Copying a stage is one transaction. */
    LONGEST_QUEUE = 4 * 1024 * 1024,
};

Buffer *queue_next(Writer *writer)
{
    if (writer->queue.length) {
        buffer_append_text(&writer->queue, " ;\n");
    }
    return &writer->queue;
}

bool queue_end(Writer *writer, size_t triples, Error *error)
{
    writer->queued_triples += triples + 1;
    bool is_full = writer->profile->has_slow_templates || writer->queue.length > LONGEST_QUEUE ||
                   writer->queued_triples >= writer->profile->update_triples / 2;
    return !is_full || writer_flush(writer, error);
}

bool queue_copy(Writer *writer, Slice from, Slice except, Slice to, Error *error)
{
    Buffer *update = queue_next(writer);
    sparql_append(update, "INSERT { GRAPH $ { ?s ?p ?o } } WHERE { ~ GRAPH $ { ?s ?p ?o } ", to,
                  writer_guard(writer), from);
    if (except.length) {
        sparql_append(update, "FILTER NOT EXISTS { GRAPH $ { ?s ?p ?o } } ", except);
    }
    buffer_append_char(update, '}');
    return queue_end(writer, 0, error);
}

bool writer_flush(Writer *writer, Error *error)
{
    TRY(journal_flush(writer, error) && lease_check(writer->lease, writer->task, error));
    TRY(!writer->loader || loader_flush(writer->loader, error));
    if (writer->queue.length == 0) {
        return true;
    }
    writer->queued_triples = 0;
    bool ok = sparql_update(writer->store, writer->task, &writer->queue, error);
    writer->queue = sparql_new();
    return ok;
}

void writer_abandon(Writer *writer)
{
    loader_free(writer->loader);
    writer->loader = NULL;
    buffer_clear(&writer->queue);
    writer->queued_triples = 0;
}

void traits_note(Traits *traits, const Triple *stored)
{
    traits->has_blank_nodes |= term_from_stored(&stored->subject).kind == TERM_BLANK ||
                               term_from_stored(&stored->object).kind == TERM_BLANK;
    traits->has_stand_ins |= slice_starts_with(stored->object.datatype, SLICE(STAND_IN_PREFIX));
    traits->has_side_records |= triple_needs_side_record(stored);
    traits->has_doubles |= slice_equal(stored->object.datatype, SLICE(XSD "double")) ||
                           slice_equal(stored->object.datatype, SLICE(XSD "float"));
}

void traits_inherit(Traits *traits, const Version *version)
{
    traits->has_blank_nodes |= version->has_blank_nodes;
    traits->has_stand_ins |= version->has_stand_ins;
    traits->has_side_records |= version_has_side_records(version);
    traits->has_doubles |= properties_find(&version->properties, SLICE(DQ "hasDoubles")) != NULL;
}

void traits_record(Arena *arena, const Traits *traits, Version *version)
{
    version->has_blank_nodes = traits->has_blank_nodes;
    version->has_stand_ins = traits->has_stand_ins;
    if (traits->has_side_records) {
        LIST_PUSH(arena, &version->properties,
                  (Property){SLICE(DQ "hasSideRecords"), term_boolean(true)});
    }
    if (traits->has_doubles) {
        LIST_PUSH(arena, &version->properties,
                  (Property){SLICE(DQ "hasDoubles"), term_boolean(true)});
    }
}

bool load_triple(Writer *writer, Slice graph, const Triple *stored, Error *error)
{
    TRY(journal_flush(writer, error) && lease_check(writer->lease, writer->task, error));
    if (!writer->loader) {
        TRY(writer->loader = loader_new(writer->store, writer->task, error));
    }
    return loader_add(writer->loader, graph, stored, error);
}

typedef struct {
    Writer *writer;
    Slice graph;
    bool takes_side_records;
    bool is_forced;
    Traits *traits;
    uint64_t done;
    uint64_t total;
    Arena arena;
} Load;

static bool load_one(void *context, const Triple *exact, Error *error)
{
    Load *load = context;
    if (++load->done % TRIPLES_BETWEEN_CHECKS == 0) {
        writer_show_progress(load->writer, "storing", load->done, load->total);
        TRY(task_check(load->writer->task, error));
    }
    arena_reset(&load->arena);
    Triple stored = triple_to_stored(&load->arena, load->writer->profile, exact);
    if (load->traits) {
        traits_note(load->traits, &stored);
    }
    if (load->takes_side_records) {
        if (!load->is_forced && !triple_needs_side_record(&stored)) {
            return true;
        }
        stored = side_record_make(&load->arena, exact, &stored);
    }
    return load_triple(load->writer, load->graph, &stored, error);
}

static bool load_all(Load *load, Lines *lines, Error *error)
{
    load->total = lines_count(lines);
    bool ok = lines_each(lines, (TripleSink){load_one, load}, error);
    arena_free(&load->arena);
    return ok;
}

bool load_stored(Writer *writer, Slice graph, Lines *lines, Traits *traits, Error *error)
{
    return load_all(&(Load){writer, graph, .traits = traits}, lines, error);
}

bool load_side_records(Writer *writer, Slice graph, Lines *lines, bool is_forced, Error *error)
{
    Arena arena = {0};
    Load load = {writer, side_graph(&arena, writer->dataset_iri, graph), .takes_side_records = true,
                 .is_forced = is_forced};
    bool ok = load_all(&load, lines, error);
    arena_free(&arena);
    return ok;
}

bool load_exact(Writer *writer, Slice graph, Lines *lines, Traits *traits, Error *error)
{
    Traits ignored = {0};
    traits = traits ? traits : &ignored;
    return load_stored(writer, graph, lines, traits, error) &&
           (!traits->has_side_records || load_side_records(writer, graph, lines, false, error));
}

Patching patching_start(Writer *writer, Slice graph, bool is_removal, uint64_t expected_count)
{
    Patching patching = {writer, graph, is_removal, .text = sparql_new()};
    if (writer->profile->has_slow_templates && expected_count > MOST_IN_SLOW_TEMPLATE) {
        patching.stage = journal_add_scratch(writer);
    }
    return patching;
}

static bool queue_patch(Patching *patching, Error *error)
{
    Writer *writer = patching->writer;
    Slice verb = patching->is_removal ? SLICE("DELETE") : SLICE("INSERT");
    TRY(buffer_check(&patching->text, "an update", error));
    if (patching->stage.length) {
        sparql_append(queue_next(writer),
                      "~ { GRAPH $ { ?s ?p ?o } } WHERE { ~ GRAPH $ { ?s ?p ?o } }", verb,
                      patching->graph, writer_guard(writer), patching->stage);
    } else if (patching->count) {
        sparql_append(queue_next(writer), "~ { GRAPH $ {\n~} } WHERE { ~ }", verb, patching->graph,
                      buffer_slice(&patching->text), writer_guard(writer));
    }
    size_t count = patching->count;
    patching->count = 0;
    buffer_clear(&patching->text);
    return queue_end(writer, count, error);
}

bool patching_add(Patching *patching, const Triple *triple, Error *error)
{
    const StoreProfile *profile = patching->writer->profile;
    arena_reset(&patching->arena);
    Triple stored = triple_to_stored(&patching->arena, profile, triple);
    if (patching->stage.length) {
        if (patching->count == MOST_IN_STAGE) {
            TRY(queue_patch(patching, error));
            patching->stage = journal_add_scratch(patching->writer);
        }
        patching->count++;
        return load_triple(patching->writer, patching->stage, &stored, error);
    }
    triple_write(&patching->text, &stored);
    bool is_full =
        ++patching->count >= profile->update_triples / 2 || patching->text.length > LONGEST_QUEUE;
    return !is_full || queue_patch(patching, error);
}

bool patching_finish(Patching *patching, bool ok, Error *error)
{
    ok = ok && queue_patch(patching, error);
    buffer_free(&patching->text);
    arena_free(&patching->arena);
    return ok;
}
