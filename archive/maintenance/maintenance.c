#include "archive/maintenance/maintenance.h"

#include "archive/model/names.h"
#include "archive/read/content.h"
#include "archive/transaction/garbage.h"
#include "archive/write/load.h"
#include "rdf/vocabulary.h"

bool upkeep_materialize(Writer *writer, const Version *version, Error *error)
{
    Lines *lines = writer_borrow_lines(writer, version, error);
    TRY(lines);
    Arena arena = {0};
    Entry entry = {.arena = &arena, .alters_versions = true};
    Slice graph = graph_name_new(&arena, writer->dataset_iri, "materialized");
    journal_add_draft(writer, graph);
    entry_add(&entry, version->iri, DQ "materialized", term_iri(graph));
    bool ok = load_stored(writer, graph, lines, NULL, error) && entry_write(writer, &entry, error);
    arena_free(&arena);
    return ok;
}

bool upkeep_dematerialize(Writer *writer, const Version *version, Error *error)
{
    Arena arena = {0};
    Entry entry = {.arena = &arena, .alters_versions = true};
    Slices graphs = {0};
    LIST_PUSH(&arena, &graphs, version->materialized);
    entry_remove(&entry, version->iri, DQ "materialized", term_iri(version->materialized));
    bool ok =
        retirement_add(writer, &entry, &graphs, NULL, error) && entry_write(writer, &entry, error);
    arena_free(&arena);
    return ok;
}

bool upkeep_drop(Writer *writer, Error *error)
{
    Arena arena = {0};
    Entry entry = {.arena = &arena, .ends_dataset = true};
    Slices graphs = dataset_list_graphs(&arena, writer->dataset);
    bool ok =
        retirement_add(writer, &entry, &graphs, NULL, error) && entry_write(writer, &entry, error);
    arena_free(&arena);
    return ok;
}

bool upkeep_sweep(Writer *writer, bool is_forced, Instant *due, Error *error)
{
    return retirement_sweep(writer, is_forced, due, error);
}

bool upkeep_found_retired(const Writer *writer)
{
    return writer->found_retired;
}

bool upkeep_wait(Task *task, const WriterOptions *options, Instant due, Error *error)
{
    return retirement_wait(task, options, due, error);
}
