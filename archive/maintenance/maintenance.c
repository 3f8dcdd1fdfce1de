#include "archive/maintenance/maintenance.h"

#include "archive/model/names.h"
#include "archive/write/content.h"
#include "archive/write/garbage.h"
#include "archive/write/load.h"
#include "rdf/vocabulary.h"

bool maintenance_materialize(Writer *writer, const Version *version, Error *error)
{
    TripleSet *lines = writer_borrow_lines(writer, version, error);
    TRY(lines);
    Arena arena = {0};
    DictionaryEdit entry = {.arena = &arena, .alters_versions = true};
    Slice graph = graph_name_new(&arena, writer->dataset_iri, "materialized");
    journal_add_draft(writer, graph);
    dictionary_edit_add(&entry, version->iri, DQ "materialized", term_iri(graph));
    bool ok = load_stored(writer, graph, lines, NULL, error) && entry_write(writer, &entry, error);
    arena_free(&arena);
    return ok;
}

bool maintenance_dematerialize(Writer *writer, const Version *version, Error *error)
{
    Arena arena = {0};
    DictionaryEdit entry = {.arena = &arena, .alters_versions = true};
    Slices graphs = {0};
    LIST_PUSH(&arena, &graphs, version->materialized);
    dictionary_edit_remove(&entry, version->iri, DQ "materialized",
                           term_iri(version->materialized));
    bool ok =
        garbage_add(writer, &entry, &graphs, NULL, error) && entry_write(writer, &entry, error);
    arena_free(&arena);
    return ok;
}

bool maintenance_drop(Writer *writer, Error *error)
{
    Arena arena = {0};
    DictionaryEdit entry = {.arena = &arena, .ends_dataset = true};
    Slices graphs = dataset_list_graphs(&arena, writer->dataset);
    bool ok =
        garbage_add(writer, &entry, &graphs, NULL, error) && entry_write(writer, &entry, error);
    arena_free(&arena);
    return ok;
}

bool maintenance_sweep(Writer *writer, bool is_forced, Instant *due, Error *error)
{
    return garbage_collect(writer, is_forced, due, error);
}

bool maintenance_found_retired(const Writer *writer)
{
    return writer->found_retired;
}

bool maintenance_wait(Task *task, const WriterOptions *options, Instant due, Error *error)
{
    return garbage_wait(task, options, due, error);
}
