#include "archive/write/load.h"

#include "archive/model/side_record.h"
#include "archive/write/encoding.h"
#include "archive/write/graph_edit.h"
#include "rdf/vocabulary.h"

enum {
    TRIPLES_BETWEEN_CHECKS = 4096,
    /* A bulk load is a transaction of its own, and needs another before it for the journal. Where
     * those are expensive, they cost about as much as parsing this many triples in an update. */
    MOST_SPELLED_OUT = 400,
};

void version_flags_note(VersionFlags *flags, const Triple *stored)
{
    flags->has_blank_nodes |= term_from_stored(&stored->subject).kind == TERM_BLANK ||
                              term_from_stored(&stored->object).kind == TERM_BLANK;
    flags->has_surrogates |= slice_starts_with(stored->object.datatype, SLICE(SURROGATE_PREFIX));
    flags->has_side_records |= triple_needs_side_record(stored);
    flags->has_doubles |= slice_equal(stored->object.datatype, SLICE(XSD "double")) ||
                          slice_equal(stored->object.datatype, SLICE(XSD "float"));
}

void version_flags_inherit(VersionFlags *flags, const Version *version)
{
    flags->has_blank_nodes |= version->has_blank_nodes;
    flags->has_surrogates |= version->has_surrogates;
    flags->has_side_records |= version_has_side_records(version);
    flags->has_doubles |= properties_find(&version->properties, SLICE(DQ "hasDoubles")) != NULL;
}

void version_flags_record(Arena *arena, const VersionFlags *flags, Version *version)
{
    version->has_blank_nodes = flags->has_blank_nodes;
    version->has_surrogates = flags->has_surrogates;
    if (flags->has_side_records) {
        LIST_PUSH(arena, &version->properties,
                  (Property){SLICE(DQ "hasSideRecords"), term_boolean(true)});
    }
    if (flags->has_doubles) {
        LIST_PUSH(arena, &version->properties,
                  (Property){SLICE(DQ "hasDoubles"), term_boolean(true)});
    }
}

typedef struct {
    WriteBatch *batch;
    Slice graph;
    bool takes_side_records;
    bool is_forced;
    VersionFlags *flags;
    GraphEditor *editor; /* Takes the triples, if they are not loaded in bulk. */
    uint64_t done;
    uint64_t total;
    Arena arena;
} Load;

static bool load_one(void *context, const Triple *exact, Error *error)
{
    Load *load = context;
    if (++load->done % TRIPLES_BETWEEN_CHECKS == 0) {
        writer_show_progress(load->batch->writer, "storing", load->done, load->total);
        TRY(task_check(load->batch->writer->task, error));
    }
    arena_reset(&load->arena);
    Triple stored = {0};
    TRY(writer_encode(load->batch->writer, &load->arena, exact, &stored, error));
    if (load->flags) {
        version_flags_note(load->flags, &stored);
    }
    if (load->takes_side_records) {
        if (!load->is_forced && !triple_needs_side_record(&stored)) {
            return true;
        }
        stored = side_record_make(&load->arena, exact, &stored);
    }
    return load->editor ? graph_editor_add_stored(load->editor, &stored, error)
                        : batch_load(load->batch, load->graph, &stored, error);
}

static bool load_all(Load load, TripleSet *lines, Error *error)
{
    GraphEditor editor;
    load.total = triple_set_count(lines);
    if (load.batch->writer->profile->has_slow_transactions && load.total <= MOST_SPELLED_OUT) {
        editor = graph_editor_start(load.batch, load.graph, false, load.total);
        load.editor = &editor;
    }
    bool ok = triple_set_each(lines, (TripleSink){load_one, &load}, error);
    arena_free(&load.arena);
    return load.editor ? graph_editor_finish(load.editor, ok, error) : ok;
}

bool load_stored(WriteBatch *batch, Slice graph, TripleSet *lines, VersionFlags *flags,
                 Error *error)
{
    return load_all((Load){batch, graph, .flags = flags}, lines, error);
}

bool load_side_records(WriteBatch *batch, Slice graph, TripleSet *lines, bool is_forced,
                       Error *error)
{
    Arena arena = {0};
    Load load = {batch, side_graph(&arena, batch->writer->dataset_iri, graph),
                 .takes_side_records = true, .is_forced = is_forced};
    bool ok = load_all(load, lines, error);
    arena_free(&arena);
    return ok;
}

bool load_exact(WriteBatch *batch, Slice graph, TripleSet *lines, VersionFlags *flags, Error *error)
{
    VersionFlags ignored = {0};
    flags = flags ? flags : &ignored;
    return load_stored(batch, graph, lines, flags, error) &&
           (!flags->has_side_records || load_side_records(batch, graph, lines, false, error));
}
