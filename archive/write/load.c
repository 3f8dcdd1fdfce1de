#include "archive/write/load.h"

#include "archive/model/side_record.h"
#include "archive/write/encoding.h"
#include "archive/write/graph_edit.h"
#include "rdf/vocabulary.h"

enum {
    TRIPLES_BETWEEN_CHECKS = 4096,
    /* A bulk load is a transaction of its own, and needs another before it for the journal. Where
     * those are dear, they cost about as much as parsing this many triples in an update. */
    MOST_SPELLED_OUT = 400,
};

void traits_note(Traits *traits, const Triple *stored)
{
    traits->has_blank_nodes |= term_from_stored(&stored->subject).kind == TERM_BLANK ||
                               term_from_stored(&stored->object).kind == TERM_BLANK;
    traits->has_surrogates |= slice_starts_with(stored->object.datatype, SLICE(SURROGATE_PREFIX));
    traits->has_side_records |= triple_needs_side_record(stored);
    traits->has_doubles |= slice_equal(stored->object.datatype, SLICE(XSD "double")) ||
                           slice_equal(stored->object.datatype, SLICE(XSD "float"));
}

void traits_inherit(Traits *traits, const Version *version)
{
    traits->has_blank_nodes |= version->has_blank_nodes;
    traits->has_surrogates |= version->has_surrogates;
    traits->has_side_records |= version_has_side_records(version);
    traits->has_doubles |= properties_find(&version->properties, SLICE(DQ "hasDoubles")) != NULL;
}

void traits_record(Arena *arena, const Traits *traits, Version *version)
{
    version->has_blank_nodes = traits->has_blank_nodes;
    version->has_surrogates = traits->has_surrogates;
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
    GraphEditor *editor; /* Takes the triples, if they are not loaded in bulk. */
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
    Triple stored;
    TRY(writer_encode(load->writer, &load->arena, exact, &stored, error));
    if (load->traits) {
        traits_note(load->traits, &stored);
    }
    if (load->takes_side_records) {
        if (!load->is_forced && !triple_needs_side_record(&stored)) {
            return true;
        }
        stored = side_record_make(&load->arena, exact, &stored);
    }
    return load->editor ? graph_editor_add_stored(load->editor, &stored, error)
                        : load_triple(load->writer, load->graph, &stored, error);
}

static bool load_all(Load load, TripleSet *lines, Error *error)
{
    GraphEditor editor;
    load.total = triple_set_count(lines);
    if (load.writer->profile->has_slow_transactions && load.total <= MOST_SPELLED_OUT) {
        editor = graph_editor_start(load.writer, load.graph, false, load.total);
        load.editor = &editor;
    }
    bool ok = triple_set_each(lines, (TripleSink){load_one, &load}, error);
    arena_free(&load.arena);
    return load.editor ? graph_editor_finish(load.editor, ok, error) : ok;
}

bool load_stored(Writer *writer, Slice graph, TripleSet *lines, Traits *traits, Error *error)
{
    return load_all((Load){writer, graph, .traits = traits}, lines, error);
}

bool load_side_records(Writer *writer, Slice graph, TripleSet *lines, bool is_forced, Error *error)
{
    Arena arena = {0};
    Load load = {writer, side_graph(&arena, writer->dataset_iri, graph), .takes_side_records = true,
                 .is_forced = is_forced};
    bool ok = load_all(load, lines, error);
    arena_free(&arena);
    return ok;
}

bool load_exact(Writer *writer, Slice graph, TripleSet *lines, Traits *traits, Error *error)
{
    Traits ignored = {0};
    traits = traits ? traits : &ignored;
    return load_stored(writer, graph, lines, traits, error) &&
           (!traits->has_side_records || load_side_records(writer, graph, lines, false, error));
}
