#include "archive/layout/change_graphs.h"

#include "archive/model/names.h"
#include "archive/model/simple_change.h"
#include "archive/write/load.h"
#include "store/sparql.h"

ChangeGraphs change_graphs_plan(WriteBatch *batch, Arena *arena, const Difference *difference)
{
    Slice folder = graph_name_new(arena, batch->writer->dataset_iri, "deltas");
    ChangeGraphs graphs = {.added = arena_format(arena, "%s/added", folder.data),
                           .removed = arena_format(arena, "%s/removed", folder.data)};
    journal_add_draft(&batch->journal, graphs.added);
    journal_add_draft(&batch->journal, graphs.removed);
    bool may_overlap = difference_may_overlap(difference);
    graphs.leaving = may_overlap ? journal_add_scratch(&batch->journal) : graphs.removed;
    graphs.coming = may_overlap ? journal_add_scratch(&batch->journal) : graphs.added;
    return graphs;
}

ChangeSet change_graphs_describe(const ChangeGraphs *graphs, const Version *version,
                                 const Difference *difference)
{
    return (ChangeSet){
        .old_version = version->parent,
        .new_version = version,
        .added = graphs->added,
        .removed = graphs->removed,
        .additions = difference_additions(difference),
        .deletions = difference_deletions(difference),
    };
}

bool change_graphs_derive(WriteBatch *batch, const ChangeGraphs *graphs, Slice old_graph,
                          Slice new_graph, Error *error)
{
    return batch_copy(batch, new_graph, old_graph, graphs->added, error) &&
           batch_copy(batch, old_graph, new_graph, graphs->removed, error);
}

bool change_graphs_write(WriteBatch *batch, const ChangeGraphs *graphs,
                         const Difference *difference, Error *error)
{
    TRY(load_exact(batch, graphs->leaving, difference->leaving, NULL, error));
    if (!difference_may_overlap(difference)) {
        return load_exact(batch, graphs->added, difference->added, NULL, error);
    }
    /* Only the store knows which of what leaves and what comes are the same to it. */
    return load_stored(batch, graphs->coming, difference->coming, NULL, error) &&
           load_side_records(batch, graphs->added, difference->added, false, error) &&
           load_side_records(batch, graphs->added, difference->new_spellings, true, error) &&
           load_side_records(batch, graphs->removed, difference->removed, false, error) &&
           load_side_records(batch, graphs->removed, difference->old_spellings, true, error) &&
           change_graphs_derive(batch, graphs, graphs->leaving, graphs->coming, error);
}

typedef struct {
    GraphEditor *editor;
    bool is_addition;
    Arena arena;
} TypedChanges;

static bool write_change(void *context, const Triple *triple, Error *error)
{
    TypedChanges *changes = context;
    Arena *arena = &changes->arena;
    arena_reset(arena);
    Triple statements[TRIPLES_PER_CHANGE];
    size_t count = simple_change_describe(arena, changes->editor->graph, triple,
                                          changes->is_addition, statements);
    for (size_t i = 0; i < count; i++) {
        TRY(graph_editor_add(changes->editor, &statements[i], error));
    }
    return true;
}

GraphEditor typed_changes_start(WriteBatch *batch, Slice change_set, const Difference *difference)
{
    uint64_t count = difference_additions(difference) + difference_deletions(difference);
    return graph_editor_start(batch, change_set, false, TRIPLES_PER_CHANGE * count);
}

bool simple_changes_write(GraphEditor *editor, const Difference *difference, Error *error)
{
    TypedChanges changes = {.editor = editor};
    TripleSink sink = {write_change, &changes};
    bool ok = triple_set_each(difference->removed, sink, error);
    changes.is_addition = true;
    ok = ok && triple_set_each(difference->added, sink, error);
    arena_free(&changes.arena);
    return ok;
}

bool typed_changes_remove(WriteBatch *batch, Slice change_set, bool are_complex, Error *error)
{
    Arena arena = {0};
    sparql_append(batch_next(batch),
                  "DELETE { GRAPH $ { ?s ?p ?o } } "
                  "WHERE { ~ GRAPH $ { ?s ?p ?o FILTER(~STRSTARTS(STR(?s), ^)) } }",
                  change_set, writer_guard(batch->writer), change_set,
                  slice_of(are_complex ? "" : "!"),
                  arena_format(&arena, "%.*s" COMPLEX_SEGMENT, SLICE_ARGS(change_set)));
    arena_free(&arena);
    return batch_end_run(batch, 0, error);
}
