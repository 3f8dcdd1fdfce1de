#include "archive/edit/passed_update.h"

#include "archive/model/names.h"
#include "archive/read/own_graphs.h"
#include "grammar/parse.h"
#include "grammar/print.h"
#include "grammar/walk.h"
#include "rdf/iri.h"
#include "rdf/vocabulary.h"
#include "store/sparql.h"

#define UNLESS_ALLOWED "the setting pass_unsafe_updates allows it"

typedef struct {
    Arena *arena;
    const Config *config;
    Store *store;
    Task *task;
    const StoreProfile *profile;
    OwnGraphs own;
    const StoreQuery *request;

    /* What the protocol's parameters, USING and WITH name, anywhere in the request. */
    Slices default_graphs;
    Slices named_graphs;

    Set written;              /* The graphs that the operations so far name as targets, */
    bool has_written_unnamed; /* and whether they may have made any other. */
    Update confined;
    bool is_changed;
} Confinement;

/* Targets that are named */

static bool has_dot_segment(Slice iri)
{
    Slice path = slice_split(&iri, '#');
    path = slice_split(&path, '?');
    if (iri_is_absolute(path)) {
        slice_split(&path, ':');
    }
    while (path.length) {
        Slice segment = slice_split(&path, '/');
        if (slice_equal(segment, SLICE(".")) || slice_equal(segment, SLICE(".."))) {
            return true;
        }
    }
    return false;
}

static bool check_target(Confinement *confinement, const Operation *operation, Slice graph,
                         Error *error)
{
    set_add(confinement->arena, &confinement->written, graph);
    if (confinement->config->pass_unsafe_updates) {
        return true;
    }
    /* Without BASE, a store resolves a relative name against its own address, or not at all. */
    Slice base = operation->base.length ? operation->base : store_address(confinement->store);
    if (slice_equal(graph, SLICE(DICTIONARY_ALIAS)) ||
        own_graphs_contain(&confinement->own, graph) ||
        own_graphs_contain(&confinement->own, iri_resolve(confinement->arena, base, graph))) {
        return FAIL_AT(
            error, ERROR_FORBIDDEN, operation->span,
            "this would write to <%.*s>, which belongs to the archive; send an update to "
            "/datasets/NAME/sparql to make a new version, or else " UNLESS_ALLOWED,
            SLICE_ARGS(graph));
    }
    return !(confinement->profile->resolves_iris && has_dot_segment(graph)) ||
           FAIL_AT(error, ERROR_FORBIDDEN, operation->span,
                   "the store may take <%.*s> for one of the archive's graphs; write it without "
                   "\".\" and \"..\", or else " UNLESS_ALLOWED,
                   SLICE_ARGS(graph));
}

static bool check_targets(Confinement *confinement, const Operation *operation,
                          const Slices *graphs, Error *error)
{
    for (size_t i = 0; i < graphs->count; i++) {
        TRY(check_target(confinement, operation, graphs->items[i], error));
    }
    return true;
}

/* The default graph */

static bool default_graph_holds_archive(const Confinement *confinement, bool *answer, Error *error)
{
    return store_ask(confinement->store, confinement->task,
                     SLICE("ASK { ?dataset a <" EVO "DiachronicDataset> }"), answer, error);
}

/* By the standard, the default graph that an update writes to is no named graph, whatever USING
 * says and whatever queries see. Only a store that is known to keep to that is relied on. */
static bool check_default_graph(Confinement *confinement, const Operation *operation,
                                bool is_deleted_from, Error *error)
{
    bool writes_to_dataset = confinement->profile->dialect->writes_to_dataset;
    if (!writes_to_dataset && !confinement->profile->is_unmeasured) {
        return true;
    }
    TRY(check_targets(confinement, operation, &confinement->default_graphs, error));
    if (!is_deleted_from || confinement->config->pass_unsafe_updates ||
        (writes_to_dataset && confinement->default_graphs.count)) {
        return true;
    }
    bool holds_archive;
    TRY(default_graph_holds_archive(confinement, &holds_archive, error));
    return !holds_archive ||
           FAIL_AT(error, ERROR_FORBIDDEN, operation->span,
                   "this deletes from the default graph, which in this store includes the archive; "
                   "say which graphs with GRAPH, WITH or NAMED, or else " UNLESS_ALLOWED);
}

static bool check_graph_target(Confinement *confinement, const Operation *operation,
                               const GraphTarget *target, bool is_deleted_from, Error *error)
{
    return target->kind == TARGET_GRAPH
               ? check_target(confinement, operation, target->graph, error)
               : check_default_graph(confinement, operation, is_deleted_from, error);
}

/* Templates */

/* Adds the variables that stand for graphs to `variables`. */
static bool check_template(Confinement *confinement, const Operation *operation, const Quads *quads,
                           Set *variables, Error *error)
{
    bool has_default = false;
    for (size_t i = 0; i < quads->count; i++) {
        const Term *graph = &quads->items[i].graph;
        has_default |= graph->kind == TERM_NONE;
        if (graph->kind == TERM_VARIABLE) {
            set_add(confinement->arena, variables, graph->value);
        } else if (graph->kind == TERM_IRI &&
                   !(i && term_equal(graph, &quads->items[i - 1].graph))) {
            TRY(check_target(confinement, operation, graph->value, error));
        }
    }
    if (!has_default) {
        return true;
    }
    return operation->with.length
               ? check_target(confinement, operation, operation->with, error)
               : check_default_graph(confinement, operation, quads == &operation->deleted, error);
}

/* The tree of text that was made here. Frees `text`. */
static Operation *parse_own(const Confinement *confinement, Buffer *text, Error *error)
{
    bool is_whole = buffer_check(text, "the update", error);
    Slice whole = buffer_finish(text, confinement->arena);
    /* A chain of || counts as nesting. */
    ParseOptions options = {.nesting = DEFAULT_NESTING + confinement->own.other_datasets.count};
    Update *update = is_whole ? parse_update(confinement->arena, whole, &options, error) : NULL;
    return update ? &update->operations.items[0] : NULL;
}

typedef struct {
    Arena *arena;
    Slice variable;
    Patterns found;
} GraphSearch;

static bool find_graph_pattern(void *context, Pattern *pattern)
{
    GraphSearch *search = context;
    if (pattern->kind == PATTERN_GRAPH && pattern->name.kind == TERM_VARIABLE &&
        slice_equal(pattern->name.value, search->variable)) {
        LIST_PUSH(search->arena, &search->found, pattern);
    }
    return pattern->kind != PATTERN_SERVICE; /* Its graphs are another store's. */
}

static void filter_graph_patterns(Arena *arena, Pattern *where, Slice variable, Pattern *filter)
{
    GraphSearch search = {.arena = arena, .variable = variable};
    walk_pattern(&(Walker){.pattern = find_graph_pattern, .context = &search}, where);
    for (size_t i = 0; i < search.found.count; i++) {
        Pattern *place = search.found.items[i];
        Pattern *graph = ARENA_NEW(arena, Pattern);
        *graph = *place;
        *place = *pattern_group(arena, graph);
        LIST_PUSH(arena, &place->children, filter);
    }
}

static void rename_graph(Quads *quads, Slice variable, Slice name)
{
    for (size_t i = 0; i < quads->count; i++) {
        Term *graph = &quads->items[i].graph;
        if (graph->kind == TERM_VARIABLE && slice_equal(graph->value, variable)) {
            graph->value = name;
        }
    }
}

/* A FILTER beside each GRAPH ?g makes LIMIT, aggregates and the rest of the template work as if the
 * archive were not there. But data, VALUES or BIND can bind ?g too. So the templates get a copy of
 * it that is unbound for our graphs, and the store leaves out just those quads. */
static bool confine_variable(Confinement *confinement, Operation *operation, Slice variable,
                             Error *error)
{
    Arena *arena = confinement->arena;
    Slice copy = arena_format(arena, "graph_%s", token_new(arena).data);
    Buffer text = sparql_new();
    buffer_append_text(&text, "INSERT {} WHERE { FILTER(!");
    own_graphs_write_test(&text, &confinement->own, variable);
    buffer_append_text(&text, ") BIND(IF(");
    own_graphs_write_test(&text, &confinement->own, variable);
    sparql_append(&text, ", ?~_unbound, ?~) AS ?~) }", copy, variable, copy);
    const Operation *parsed = parse_own(confinement, &text, error);
    TRY(parsed);
    Pattern *const *filter_and_bind = parsed->where->children.items;

    filter_graph_patterns(arena, operation->where, variable, filter_and_bind[0]);
    operation->where = pattern_group(arena, operation->where);
    LIST_PUSH(arena, &operation->where->children, filter_and_bind[1]);
    rename_graph(&operation->deleted, variable, copy);
    rename_graph(&operation->inserted, variable, copy);
    operation->kind = OPERATION_MODIFY;
    confinement->is_changed = true;
    return true;
}

static bool confine_templates(Confinement *confinement, Operation *operation, Error *error)
{
    Set variables = {0};
    TRY(check_template(confinement, operation, &operation->deleted, &variables, error) &&
        check_template(confinement, operation, &operation->inserted, &variables, error));
    for (size_t i = 0; i < variables.members.count; i++) {
        TRY(confine_variable(confinement, operation, variables.members.items[i], error));
    }
    confinement->has_written_unnamed |= variables.members.count && operation->inserted.count;
    return true;
}

/* ALL and NAMED */

static void keep(Confinement *confinement, const Operation *operation)
{
    LIST_PUSH(confinement->arena, &confinement->confined.operations, *operation);
}

static bool take_graph(void *context, const Term *row, Error *error)
{
    (void)error;
    Confinement *confinement = context;
    /* The store would read any other name as another graph's, or not at all. */
    if (row->kind == TERM_IRI && iri_is_valid(row->value) && !has_dot_segment(row->value)) {
        set_add(confinement->arena, &confinement->written,
                arena_copy(confinement->arena, row->value));
    } else {
        confinement->has_written_unnamed = true;
    }
    return true;
}

/* For graphs that cannot be listed beforehand. It reads the archive too, and so is slower. */
static bool empty_other_graphs(Confinement *confinement, const Operation *operation, Error *error)
{
    if (confinement->request->default_graphs.count || confinement->request->named_graphs.count) {
        return FAIL_AT(error, ERROR_INPUT, operation->span,
                       "using-graph-uri and using-named-graph-uri would hide graphs that this must "
                       "empty; send it in a request without them");
    }
    Buffer text = sparql_new();
    buffer_append_text(&text, "DELETE WHERE { GRAPH ?g { ?s ?p ?o } }");
    Operation *deletion = parse_own(confinement, &text, error);
    TRY(deletion && confine_templates(confinement, deletion, error));
    deletion->base = operation->base;
    keep(confinement, deletion);
    return true;
}

/* Makes one operation for each graph that the store has, or will have by then. A graph that a
 * commit makes meanwhile is not in the list, and so is safe. */
static bool expand_all(Confinement *confinement, const Operation *operation, Error *error)
{
    Operation each = *operation;
    each.is_silent = true;
    if (operation->target.kind == TARGET_ALL) {
        TRY(check_default_graph(confinement, operation, true, error));
        each.target.kind = TARGET_DEFAULT;
        keep(confinement, &each);
    }
    Buffer query = sparql_new();
    buffer_append_text(&query, "SELECT DISTINCT ?g { GRAPH ?g {} FILTER(!");
    own_graphs_write_test(&query, &confinement->own, SLICE("g"));
    buffer_append_text(&query, ") }");
    TRY(sparql_select(confinement->store, confinement->task, &query, 1, take_graph, confinement,
                      error));
    const Slices *graphs = &confinement->written.members;
    for (size_t i = 0; i < graphs->count; i++) {
        if (!own_graphs_contain(&confinement->own, graphs->items[i])) {
            each.target = (GraphTarget){TARGET_GRAPH, graphs->items[i]};
            keep(confinement, &each);
        }
    }
    confinement->is_changed = true;
    /* Not every store lists its graphs for an empty pattern. */
    return !(confinement->has_written_unnamed || confinement->profile->is_unmeasured) ||
           empty_other_graphs(confinement, operation, error);
}

static bool confine_all(Confinement *confinement, const Operation *operation, Error *error)
{
    if (!confinement->profile->dialect->writes_to_dataset) {
        return expand_all(confinement, operation, error);
    }
    TRY(check_targets(confinement, operation, &confinement->named_graphs, error) &&
        (operation->target.kind == TARGET_NAMED ||
         check_targets(confinement, operation, &confinement->default_graphs, error)));
    /* With no graph named it does nothing. Leaving it out makes sure of that. */
    bool is_left_out = false;
    TRY(confinement->default_graphs.count || confinement->named_graphs.count ||
        default_graph_holds_archive(confinement, &is_left_out, error));
    confinement->is_changed |= is_left_out;
    if (!is_left_out) {
        keep(confinement, operation);
    }
    return true;
}

/* The whole update */

static bool confine_operation(Confinement *confinement, Operation *operation, Error *error)
{
    const GraphTarget *target = &operation->target;
    switch (operation->kind) {
    case OPERATION_CLEAR:
    case OPERATION_DROP:
        if (target->kind == TARGET_ALL || target->kind == TARGET_NAMED) {
            return confine_all(confinement, operation, error);
        }
        TRY(check_graph_target(confinement, operation, target, true, error));
        break;
    case OPERATION_MOVE:
        TRY(check_graph_target(confinement, operation, &operation->source, true, error) &&
            check_graph_target(confinement, operation, target, true, error));
        break;
    case OPERATION_COPY:
        TRY(check_graph_target(confinement, operation, target, true, error));
        break;
    case OPERATION_ADD:
    case OPERATION_CREATE:
        TRY(check_graph_target(confinement, operation, target, false, error));
        break;
    case OPERATION_LOAD:
        TRY(check_graph_target(confinement, operation, target, false, error));
        /* Without INTO, a store may name the graph after the document, or as the document says. */
        if (target->kind == TARGET_DEFAULT) {
            TRY(check_target(confinement, operation, operation->source.graph, error));
            confinement->has_written_unnamed = true;
        }
        break;
    case OPERATION_INSERT_DATA:
    case OPERATION_DELETE_DATA:
    case OPERATION_DELETE_WHERE:
    case OPERATION_MODIFY:
        TRY(confine_templates(confinement, operation, error));
        break;
    }
    keep(confinement, operation);
    return true;
}

static void gather_dataset(Confinement *confinement, const Update *update)
{
    Arena *arena = confinement->arena;
    const StoreQuery *request = confinement->request;
    for (size_t i = 0; i < request->default_graphs.count; i++) {
        LIST_PUSH(arena, &confinement->default_graphs, request->default_graphs.items[i]);
    }
    for (size_t i = 0; i < request->named_graphs.count; i++) {
        LIST_PUSH(arena, &confinement->named_graphs, request->named_graphs.items[i]);
    }
    for (size_t i = 0; i < update->operations.count; i++) {
        const Operation *operation = &update->operations.items[i];
        if (operation->with.length) {
            LIST_PUSH(arena, &confinement->default_graphs, operation->with);
        }
        for (size_t j = 0; j < operation->using.count; j++) {
            const From *from = &operation->using.items[j];
            Slices *graphs = from->kind == FROM_NAMED ? &confinement->named_graphs
                                                      : &confinement->default_graphs;
            LIST_PUSH(arena, graphs, from->graph);
        }
    }
}

/* Stores differ on where an escape or a lone CR ends a comment or a string, and on relative names.
 * Such text goes in our own spelling, so that the store reads what was checked. */
static bool may_be_misread(Slice text, const Update *update)
{
    for (size_t i = 0; i + 1 < text.length; i++) {
        char next = text.data[i + 1];
        if ((text.data[i] == '\\' && (next == 'u' || next == 'U')) ||
            (text.data[i] == '\r' && next != '\n')) {
            return true;
        }
    }
    return update->operations.count &&
           update->operations.items[update->operations.count - 1].base.length;
}

static bool confine(Confinement *confinement, Update *update, Slice *replacement, Error *error)
{
    gather_dataset(confinement, update);
    for (size_t i = 0; i < update->operations.count; i++) {
        TRY(confine_operation(confinement, &update->operations.items[i], error));
    }
    if (!confinement->is_changed && !may_be_misread(confinement->request->text, update)) {
        return true;
    }
    Buffer text = sparql_new();
    print_update(&text, &confinement->confined);
    bool is_whole = buffer_check(&text, "the update", error);
    *replacement = buffer_finish(&text, confinement->arena);
    return is_whole;
}

bool passed_update_confine(Arena *arena, Runtime *runtime, Task *task, const StoreQuery *update,
                           Slice *replacement, Error *error)
{
    const Config *config = runtime_config(runtime);
    *replacement = (Slice){0};
    Update *tree = parse_update(arena, update->text,
                                &(ParseOptions){.nesting = config->limits.nesting}, error);
    if (!tree) {
        error_prefix(error, "an update that is not standard SPARQL cannot be known to leave the "
                            "archive alone, and is passed on only if " UNLESS_ALLOWED);
        return config->pass_unsafe_updates;
    }
    Confinement confinement = {.arena = arena,
                               .config = config,
                               .store = runtime_store(runtime, 0),
                               .task = task,
                               .request = update};
    TRY(confinement.profile = store_profile(confinement.store, task, error));
    /* A cached catalog could lack a graph that has just been adopted. */
    const Catalog *catalog = runtime_refresh(runtime, task, 0, error);
    TRY(catalog);
    confinement.own = own_graphs_find(arena, catalog, 0);
    bool ok = confine(&confinement, tree, replacement, error);
    catalog_release(catalog);
    return ok;
}
