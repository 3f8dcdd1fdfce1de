#include "archive/edit/working_copy.h"

#include "archive/commit/table_check.h"
#include "archive/write/content.h"
#include "catalog/dictionary.h"
#include "catalog/graph_state.h"

#include <assert.h>

/* Its triples are the head's unless it is cleared, and those of `deferred`, with the edits on top.
 * No edit removes a triple while some are deferred, so the order of the two does not matter. */
struct EditedGraph {
    Term name;
    bool is_cleared;
    GraphStates deferred;
    LIST(Edit *) edits;
    Map edits_by_key;
};

WorkingCopy *working_copy_open(Arena *arena, Writer *writer, const CommitOptions *options,
                               Error *error)
{
    if (!commit_check(writer, options, error)) {
        return NULL;
    }
    WorkingCopy *copy = ARENA_NEW(arena, WorkingCopy);
    *copy = (WorkingCopy){writer, options, .history = history_of_writer(arena, writer)};
    if (copy->history.dataset) {
        copy->head = dataset_lookup_version(
            copy->history.dataset, options->branch.length ? options->branch : SLICE(MAIN_BRANCH));
    }
    return copy;
}

/* An IRI holds a colon, a label does not, and the default graph has neither. */
static EditedGraph *find_graph(const WorkingCopy *copy, const Term *name)
{
    return map_get(&copy->graphs_by_name, name->kind ? name->value : SLICE(""));
}

static EditedGraph *edit_graph(WorkingCopy *copy, const Term *name)
{
    EditedGraph *graph = find_graph(copy, name);
    if (!graph) {
        Arena *arena = copy->history.arena;
        assert(!name->kind || writer_has_named_graphs(copy->writer));
        graph = ARENA_NEW(arena, EditedGraph);
        graph->name = term_copy(arena, name);
        map_put(arena, &copy->graphs_by_name, name->kind ? graph->name.value : SLICE(""), graph);
        LIST_PUSH(arena, &copy->graphs, graph);
    }
    return graph;
}

/* What the head has in a graph, unless that was cleared. */
static const GraphState *find_kept_state(const WorkingCopy *copy, const Term *name)
{
    const EditedGraph *graph = find_graph(copy, name);
    return copy->is_cleared || (graph && graph->is_cleared) ? NULL
                                                            : version_graph(copy->head, name);
}

static size_t count_removals(const EditedGraph *graph)
{
    size_t count = 0;
    for (size_t i = 0; graph && i < graph->edits.count; i++) {
        count += !graph->edits.items[i]->is_present;
    }
    return count;
}

/* Gives the triples of a state to `sink`, as quads of the graph `name`. */
static bool read_state(const WorkingCopy *copy, const GraphState *state, const Term *name,
                       TripleSink sink, Error *error)
{
    const History *history = &copy->history;
    Rows *rows = exact_triples(history->runtime, history->task, history->dataset, state, error);
    TRY(rows);
    const Term *row;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW) {
        Triple triple = triple_of_row(row);
        triple.graph = *name;
        if (!sink_take(sink, &triple, error)) {
            break;
        }
    }
    rows_close(rows);
    return step == STEP_END;
}

bool working_copy_set(WorkingCopy *copy, const Triple *triple, bool is_present, Error *error)
{
    TRY(is_present || working_copy_load(copy, &triple->graph, error));
    Arena *arena = copy->history.arena;
    EditedGraph *graph = edit_graph(copy, &triple->graph);
    Slice key = triple_key(arena, triple);
    Edit *edit = map_get(&graph->edits_by_key, key);
    if (!edit) {
        edit = ARENA_NEW(arena, Edit);
        map_put(arena, &graph->edits_by_key, key, edit);
        LIST_PUSH(arena, &graph->edits, edit);
    }
    *edit = (Edit){triple_copy(arena, triple), is_present};
    return history_check_memory(&copy->history, "the edits", error);
}

static bool add_triple(void *copy, const Triple *triple, Error *error)
{
    return working_copy_set(copy, triple, true, error);
}

static bool load_graph(WorkingCopy *copy, EditedGraph *graph, Error *error)
{
    for (; graph && graph->deferred.count; graph->deferred.count--) {
        TRY(read_state(copy, graph->deferred.items[graph->deferred.count - 1], &graph->name,
                       (TripleSink){add_triple, copy}, error));
    }
    return true;
}

bool working_copy_load(WorkingCopy *copy, const Term *name, Error *error)
{
    if (name->kind != TERM_VARIABLE) {
        return load_graph(copy, find_graph(copy, name), error);
    }
    for (size_t i = 0; i < copy->graphs.count; i++) {
        TRY(load_graph(copy, copy->graphs.items[i], error));
    }
    return true;
}

bool working_copy_removes(const WorkingCopy *copy, const Triple *triple)
{
    const EditedGraph *graph = find_graph(copy, &triple->graph);
    if (!graph) {
        return copy->is_cleared;
    }
    Arena scratch = {0};
    const Edit *edit = map_get(&graph->edits_by_key, triple_key(&scratch, triple));
    arena_free(&scratch);
    return edit ? !edit->is_present : copy->is_cleared || graph->is_cleared;
}

static void list_edits(Arena *arena, const EditedGraph *graph, Edits *edits)
{
    for (size_t i = 0; graph && i < graph->edits.count; i++) {
        LIST_PUSH(arena, edits, *graph->edits.items[i]);
    }
}

Edits working_copy_edits(Arena *arena, const WorkingCopy *copy, const Term *name)
{
    Edits edits = {0};
    if (name->kind != TERM_VARIABLE) {
        list_edits(arena, find_graph(copy, name), &edits);
    }
    for (size_t i = 0; name->kind == TERM_VARIABLE && i < copy->graphs.count; i++) {
        list_edits(arena, copy->graphs.items[i], &edits);
    }
    return edits;
}

void working_copy_clear(WorkingCopy *copy)
{
    copy->is_cleared = true;
    copy->graphs.count = 0;
    copy->graphs_by_name = (Map){0};
}

void working_copy_clear_graph(WorkingCopy *copy, const Term *name)
{
    if (!writer_has_named_graphs(copy->writer)) {
        assert(!name->kind);
        working_copy_clear(copy);
        return;
    }
    EditedGraph *graph = edit_graph(copy, name);
    *graph = (EditedGraph){graph->name, .is_cleared = true};
}

Terms working_copy_graph_names(Arena *arena, const WorkingCopy *copy)
{
    Terms names = {0};
    GraphStates states = version_graphs(arena, copy->is_cleared ? NULL : copy->head);
    for (size_t i = 0; i < states.count; i++) {
        const Term *name = &states.items[i]->graph;
        if (name->kind && !find_graph(copy, name)) {
            LIST_PUSH(arena, &names, *name);
        }
    }
    for (size_t i = 0; i < copy->graphs.count; i++) {
        if (copy->graphs.items[i]->name.kind) {
            LIST_PUSH(arena, &names, copy->graphs.items[i]->name);
        }
    }
    return names;
}

void working_copy_clear_named(WorkingCopy *copy)
{
    Arena scratch = {0};
    Terms names = working_copy_graph_names(&scratch, copy);
    for (size_t i = 0; i < names.count; i++) {
        working_copy_clear_graph(copy, &names.items[i]);
    }
    arena_free(&scratch);
}

/* Each state once, or a chain of ADD between two graphs would double the list at every step. */
static void defer_state(const WorkingCopy *copy, EditedGraph *graph, const GraphState *state)
{
    for (size_t i = 0; i < graph->deferred.count; i++) {
        if (graph->deferred.items[i] == state) {
            return;
        }
    }
    LIST_PUSH(copy->history.arena, &graph->deferred, state);
}

typedef struct {
    WorkingCopy *copy;
    const Term *target;
} Transfer;

static bool transfer_triple(void *context, const Triple *triple, Error *error)
{
    Transfer *transfer = context;
    Triple added = triple_in_graph(triple, transfer->target);
    return working_copy_removes(transfer->copy, triple) ||
           working_copy_set(transfer->copy, &added, true, error);
}

bool working_copy_add_graph(WorkingCopy *copy, const Term *source, const Term *target, Error *error)
{
    assert(!term_equal(source, target));
    const EditedGraph *from = edit_graph(copy, source);
    EditedGraph *to = edit_graph(copy, target);
    Transfer transfer = {copy, target};
    GraphStates states = {from->deferred.items, from->deferred.count, 0};
    const GraphState *kept = find_kept_state(copy, source);
    if (kept) {
        LIST_PUSH(copy->history.arena, &states, kept);
    }
    bool can_defer = !count_removals(from) && !count_removals(to);
    for (size_t i = 0; i < states.count; i++) {
        if (can_defer) {
            defer_state(copy, to, states.items[i]);
        } else {
            TRY(read_state(copy, states.items[i], source, (TripleSink){transfer_triple, &transfer},
                           error));
        }
    }
    for (size_t i = 0; i < from->edits.count; i++) {
        TRY(transfer_triple(&transfer, &from->edits.items[i]->triple, error));
    }
    return true;
}

typedef struct {
    const WorkingCopy *copy;
    bool is_found;
} Search;

static bool note_kept_triple(void *context, const Triple *triple, Error *error)
{
    (void)error;
    Search *search = context;
    search->is_found |= !working_copy_removes(search->copy, triple);
    return true;
}

bool working_copy_has_graph(const WorkingCopy *copy, const Term *name, bool *has_triple,
                            Error *error)
{
    const EditedGraph *graph = find_graph(copy, name);
    const GraphState *kept = find_kept_state(copy, name);
    size_t removals = count_removals(graph);
    Search search = {copy, (graph && (graph->deferred.count || graph->edits.count > removals)) ||
                               (kept && kept->triples > removals)};
    /* A removal may be of a triple that was never there. The state is no larger than the edits. */
    TRY(search.is_found || !kept ||
        read_state(copy, kept, name, (TripleSink){note_kept_triple, &search}, error));
    *has_triple = search.is_found;
    return true;
}

/* The head without the graphs that were cleared, so that a query need not subtract their triples.
 */
static const Version *without_cleared_graphs(Arena *arena, const WorkingCopy *copy)
{
    Version *rest = ARENA_NEW(arena, Version);
    *rest = *copy->head;
    rest->new_states = (GraphStates){0};
    if (copy->is_cleared && !rest->has_named_graphs) {
        rest->materialized = SLICE(DQ "emptyGraph");
        return rest;
    }
    if (copy->is_cleared) {
        rest->graphs = NULL;
        rest->graph_count = 0;
        return rest;
    }
    for (size_t i = 0; i < copy->graphs.count; i++) {
        if (copy->graphs.items[i]->is_cleared) {
            GraphState *gone = ARENA_NEW(arena, GraphState);
            gone->graph = copy->graphs.items[i]->name;
            version_add_state(arena, rest, gone);
        }
    }
    return rest->new_states.count ? rest : copy->head;
}

QueryOptions working_copy_query_options(const WorkingCopy *copy, const History *history)
{
    Arena *arena = history->arena;
    QueryOptions options = history_query_options(history, without_cleared_graphs(arena, copy));
    Delta *overlay = ARENA_NEW(arena, Delta);
    for (size_t i = 0; i < copy->graphs.count; i++) {
        const EditedGraph *graph = copy->graphs.items[i];
        for (size_t j = 0; j < graph->edits.count; j++) {
            const Edit *edit = graph->edits.items[j];
            Triples *triples = edit->is_present ? &overlay->added : &overlay->removed;
            LIST_PUSH(arena, triples, edit->triple);
            options.overlay = overlay;
        }
    }
    return options;
}

static bool gather_graph(const WorkingCopy *copy, const EditedGraph *graph, Content *content,
                         Error *error)
{
    const GraphState *old = version_graph(copy->head, &graph->name);
    TRY(copy->is_cleared || !graph->is_cleared || !old ||
        read_state(copy, old, &graph->name, triple_set_sink(content->removed), error));
    for (size_t i = 0; i < graph->deferred.count; i++) {
        TRY(read_state(copy, graph->deferred.items[i], &graph->name,
                       triple_set_sink(content->added), error));
    }
    for (size_t i = 0; i < graph->edits.count; i++) {
        const Edit *edit = graph->edits.items[i];
        TRY(triple_set_add(edit->is_present ? content->added : content->removed, &edit->triple,
                           error));
    }
    return true;
}

static bool gather_edits(const WorkingCopy *copy, Content *content, Error *error)
{
    if (copy->is_cleared) {
        TripleSet *head = writer_borrow_triples(copy->writer, copy->head, error);
        TRY(head && triple_set_add_all(content->removed, head, error));
    }
    for (size_t i = 0; i < copy->graphs.count; i++) {
        TRY(gather_graph(copy, copy->graphs.items[i], content, error));
    }
    return true;
}

bool working_copy_commit(WorkingCopy *copy, CommitResult *result, Error *error)
{
    const Config *config = copy->writer->config;
    Content content = {.removed = triple_set_new(config), .added = triple_set_new(config)};
    CommitOptions options = *copy->options;
    options.renames_blank_nodes = true;
    /* Only the default graph can be a table, and the check reads it. */
    bool may_edit_table = copy->is_cleared || find_graph(copy, &(Term){0});
    bool ok = gather_edits(copy, &content, error) &&
              (!may_edit_table || table_check_delta(copy->writer, copy->head, &content,
                                                    options.merged.length > 0, error)) &&
              commit_content(copy->writer, &content, &options, result, error);
    content_free(&content);
    return ok;
}
