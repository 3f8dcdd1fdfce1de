#include "archive/edit/update.h"

#include "archive/edit/load_operation.h"
#include "archive/edit/modify.h"
#include "base/log.h"
#include "grammar/walk.h"

static bool find_graph_pattern(void *context, Pattern *pattern)
{
    if (pattern->kind == PATTERN_GRAPH) {
        *(bool *)context = true;
    }
    return pattern->kind != PATTERN_SERVICE;
}

static bool names_graph(const Operation *operation)
{
    bool is_named = operation->with.length || operation->using.count ||
                    operation->target.graph.length ||
                    (operation->kind != OPERATION_LOAD && operation->source.graph.length);
    const Quads *templates[] = {&operation->deleted, &operation->inserted};
    for (size_t i = 0; i < 2; i++) {
        for (size_t j = 0; j < templates[i]->count; j++) {
            is_named |= templates[i]->items[j].graph.kind != TERM_NONE;
        }
    }
    walk_pattern(&(Walker){.pattern = find_graph_pattern, .context = &is_named}, operation->where);
    return is_named;
}

static bool check_operation(const Dataset *dataset, const Operation *operation, Error *error)
{
    if (!dataset->has_named_graphs && names_graph(operation)) {
        return FAIL_AT(error, ERROR_QUERY, operation->span,
                       "this dataset is one graph, so an update cannot name another; to read other "
                       "versions, use a DATASET block, and to hold more graphs, run `diachron "
                       "convert %.*s --named-graphs`",
                       SLICE_ARGS(dataset->name));
    }
    for (size_t i = 0; i < operation->using.count; i++) {
        if (operation->using.items[i].selector) {
            return FAIL_AT(error, ERROR_QUERY, operation->using.items[i].span,
                           "USING takes only graphs of the branch's head; to read other versions, "
                           "use a DATASET or CHANGES block in WHERE");
        }
    }
    return true;
}

static void add_using(Arena *arena, Operation *operation, FromKind kind, const Slices *graphs)
{
    for (size_t i = 0; i < graphs->count; i++) {
        LIST_PUSH(arena, &operation->using,
                  (From){kind, operation->span, .graph = graphs->items[i]});
    }
}

/* SPARQL 1.1 Protocol, 2.2.3: they stand for USING clauses in each operation that takes those. */
static bool use_protocol_graphs(const History *history, const UpdateRequest *request,
                                Update *update, Error *error)
{
    if (!request->using_graphs.count && !request->using_named_graphs.count) {
        return true;
    }
    if (!history->dataset->has_named_graphs) {
        return FAIL(error, ERROR_INPUT,
                    "an update here reads only its dataset, which is one graph, so it takes no "
                    "using-graph-uri or using-named-graph-uri");
    }
    for (size_t i = 0; i < update->operations.count; i++) {
        Operation *operation = &update->operations.items[i];
        if (operation->using.count || operation->with.length) {
            return FAIL_AT(error, ERROR_INPUT, operation->span,
                           "an update with USING or WITH takes no using-graph-uri or "
                           "using-named-graph-uri; leave out one or the other");
        }
        if (operation->kind == OPERATION_MODIFY) {
            add_using(history->arena, operation, FROM_DEFAULT, &request->using_graphs);
            add_using(history->arena, operation, FROM_NAMED, &request->using_named_graphs);
        }
    }
    return true;
}

static Term name_of(const GraphTarget *target)
{
    return target->kind == TARGET_GRAPH ? term_iri(target->graph) : (Term){0};
}

/* An empty graph is not kept, so DROP is CLEAR, and neither minds a graph that is absent. */
static void clear(WorkingCopy *copy, const GraphTarget *target)
{
    Term name = name_of(target);
    if (target->kind == TARGET_ALL) {
        working_copy_clear(copy);
    } else if (target->kind == TARGET_NAMED) {
        working_copy_clear_named(copy);
    } else {
        working_copy_clear_graph(copy, &name);
    }
}

static bool create(const WorkingCopy *copy, const Operation *operation, Error *error)
{
    Term name = name_of(&operation->target);
    bool exists = false;
    TRY(operation->is_silent || working_copy_has_graph(copy, &name, &exists, error));
    return !exists || FAIL_AT(error, ERROR_QUERY, operation->span,
                              "the graph <%.*s> exists already; CREATE SILENT allows that",
                              SLICE_ARGS(name.value));
}

/* ADD, COPY and MOVE. A missing source is an error, or a misspelt name would empty the target. */
static bool transfer(WorkingCopy *copy, const Operation *operation, Error *error)
{
    Term source = name_of(&operation->source);
    Term target = name_of(&operation->target);
    if (term_equal(&source, &target)) {
        return true;
    }
    bool exists = true;
    TRY(!source.kind || working_copy_has_graph(copy, &source, &exists, error));
    if (!exists) {
        return operation->is_silent ||
               FAIL_AT(error, ERROR_QUERY, operation->span,
                       "there is no graph <%.*s> to take triples from; check its name, or add "
                       "SILENT to skip the operation",
                       SLICE_ARGS(source.value));
    }
    if (operation->kind != OPERATION_ADD) {
        working_copy_clear_graph(copy, &target);
    }
    TRY(working_copy_add_graph(copy, &source, &target, error));
    if (operation->kind == OPERATION_MOVE) {
        working_copy_clear_graph(copy, &source);
    }
    return true;
}

static bool apply_operation(WorkingCopy *copy, Operation *operation, size_t number, Error *error)
{
    switch (operation->kind) {
    case OPERATION_LOAD:
        return load_apply(copy, operation, number, error);
    case OPERATION_CLEAR:
    case OPERATION_DROP:
        clear(copy, &operation->target);
        return true;
    case OPERATION_CREATE:
        return create(copy, operation, error);
    case OPERATION_ADD:
    case OPERATION_MOVE:
    case OPERATION_COPY:
        return transfer(copy, operation, error);
    default:
        return modify_apply(copy, operation, number, error);
    }
}

static bool deletes_from_default_graph(const Update *update)
{
    for (size_t i = 0; i < update->operations.count; i++) {
        const Operation *operation = &update->operations.items[i];
        for (size_t j = 0; !operation->with.length && j < operation->deleted.count; j++) {
            if (!operation->deleted.items[j].graph.kind) {
                return true;
            }
        }
    }
    return false;
}

static bool run(WorkingCopy *copy, const UpdateRequest *request, CommitResult *result, Error *error)
{
    const Config *config = runtime_config(copy->history.runtime);
    ParseOptions options = {request->base, config->prefixes, config->limits.nesting,
                            .is_diachron = true};
    Update *update = parse_update(copy->history.arena, request->text, &options, error);
    TRY(update && use_protocol_graphs(&copy->history, request, update, error));
    for (size_t i = 0; i < update->operations.count; i++) {
        TRY(check_operation(copy->history.dataset, &update->operations.items[i], error));
    }
    for (size_t i = 0; i < update->operations.count; i++) {
        TRY(apply_operation(copy, &update->operations.items[i], i, error) &&
            task_check(copy->history.task, error));
    }
    bool may_surprise = copy->history.dataset->is_union_default && copy->head->graph_count &&
                        deletes_from_default_graph(update);
    TRY(working_copy_commit(copy, result, error));
    if (may_surprise && !result->deletions) {
        log_line(LOG_LEVEL_WARNING,
                 "nothing was deleted: queries see the union of all graphs, but a DELETE without "
                 "GRAPH or WITH reaches only the default graph itself");
    }
    return true;
}

bool update_commit_request(Writer *writer, Task *task, const UpdateRequest *request,
                           const CommitOptions *options, CommitResult *result, Error *error)
{
    if (!writer_dataset(writer)) {
        return FAIL(error, ERROR_NOT_FOUND, "an update needs a dataset that has a version");
    }
    CommitOptions chosen = *options;
    chosen.skips_unchanged = true;
    Arena arena = {0};
    WorkingCopy *copy = working_copy_open(&arena, writer, &chosen, error);
    if (copy) {
        copy->history.task = task;
    }
    bool ok = copy && run(copy, request, result, error);
    arena_free(&arena);
    return ok;
}
