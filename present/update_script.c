#include "present/update_script.h"

#include "archive/read/graph_fetch.h"
#include "base/set.h"
#include "store/sparql.h"

typedef struct {
    Triples triples; /* Those that it is the subject, the object or the graph of. */
    Term variable;   /* Set once it is in a cluster. */
    uint64_t shape;  /* Equal for two nodes that one node of a store could stand for. */
} Node;

typedef struct {
    Arena *arena;
    Map by_label;
    LIST(Node *) members; /* Of the current cluster. */
    Triples triples;

    /* Where else a node of the store may stand: in one graph, else in the default graph and, if
     * these say so, in any named graph or as the name of one. */
    const Term *only_graph;
    bool has_named_graphs;
    bool has_blank_graphs;
} Clusters;

/* The places of a quad that can hold a blank node. */
typedef enum {
    PLACE_SUBJECT,
    PLACE_OBJECT,
    PLACE_GRAPH,
    PLACE_COUNT,
} Place;

static const Term *term_at(const Triple *triple, Place place)
{
    return place == PLACE_SUBJECT  ? &triple->subject
           : place == PLACE_OBJECT ? &triple->object
                                   : &triple->graph;
}

static bool is_node(const Term *term, const Node *node)
{
    return term->kind == TERM_BLANK && slice_equal(term->value, node->variable.value);
}

static const Term *first_blank_node(const Triple *triple)
{
    Place place = PLACE_SUBJECT;
    while (place < PLACE_GRAPH && term_at(triple, place)->kind != TERM_BLANK) {
        place++;
    }
    return term_at(triple, place);
}

void update_script_write_quad(Buffer *out, const Triple *quad)
{
    if (quad->graph.kind == TERM_NONE) {
        sparql_append(out, "  % % % .\n", &quad->subject, &quad->predicate, &quad->object);
    } else {
        sparql_append(out, "  GRAPH % { % % % }\n", &quad->graph, &quad->subject, &quad->predicate,
                      &quad->object);
    }
}

static bool list_touched(Arena *arena, Rows *changes, Set *labels, Error *error)
{
    const Term *row;
    Step step;
    while ((step = rows_next(changes, &row, error)) == STEP_ROW) {
        Triple quad = quad_of_row(changes, row);
        for (Place place = 0; place < PLACE_COUNT; place++) {
            const Term *term = term_at(&quad, place);
            if (term->kind == TERM_BLANK && !set_contains(labels, term->value)) {
                set_add(arena, labels, arena_copy(arena, term->value));
            }
        }
    }
    rows_close(changes);
    return step == STEP_END;
}

static void attach(Clusters *clusters, const Term *end, const Term *other, const Triple *triple)
{
    if (end->kind != TERM_BLANK) {
        return;
    }
    Node *node = map_get(&clusters->by_label, end->value);
    if (!node) {
        node = ARENA_NEW(clusters->arena, Node);
        map_put(clusters->arena, &clusters->by_label, end->value, node);
    }
    LIST_PUSH(clusters->arena, &node->triples, *triple);
    if (other->kind == TERM_IRI && triple->graph.kind != TERM_BLANK) {
        node->shape += slice_hash(other->value) * (slice_hash(triple->predicate.value) | 1);
    }
}

static void join_cluster(Clusters *clusters, const Term *term)
{
    Node *node = term->kind == TERM_BLANK ? map_get(&clusters->by_label, term->value) : NULL;
    if (node && node->variable.kind == TERM_NONE) {
        node->variable = term_variable(term->value);
        LIST_PUSH(clusters->arena, &clusters->members, node);
    }
}

/* Makes a node's cluster the current one, unless it was visited before. */
static bool gather_cluster(Clusters *clusters, Slice label)
{
    clusters->members.count = clusters->triples.count = 0;
    Term start = term_blank(label);
    join_cluster(clusters, &start);
    for (size_t i = 0; i < clusters->members.count; i++) {
        const Node *node = clusters->members.items[i];
        for (size_t j = 0; j < node->triples.count; j++) {
            const Triple *triple = &node->triples.items[j];
            join_cluster(clusters, &triple->subject);
            join_cluster(clusters, &triple->object);
            join_cluster(clusters, &triple->graph);
            if (is_node(first_blank_node(triple), node)) {
                LIST_PUSH(clusters->arena, &clusters->triples, *triple);
            }
        }
    }
    return clusters->members.count > 0;
}

/* In a pattern, a blank node stands as the variable of its name. */
static Term as_pattern(const Term *term)
{
    return term->kind == TERM_BLANK ? term_variable(term->value) : *term;
}

static void write_patterns(Buffer *out, const Triples *triples)
{
    for (size_t i = 0; i < triples->count; i++) {
        const Triple *quad = &triples->items[i];
        update_script_write_quad(out,
                                 &(Triple){as_pattern(&quad->subject), quad->predicate,
                                           as_pattern(&quad->object), as_pattern(&quad->graph)});
    }
}

/* The node has no other triples in one direction, in the default graph or else in `graph`. */
static void write_closure(Buffer *out, const Node *node, bool is_subject, const Term *graph)
{
    bool is_named = graph->kind != TERM_NONE;
    buffer_append_text(out, "  FILTER NOT EXISTS { ");
    if (is_named) {
        sparql_append(out, "GRAPH % { ", graph);
    }
    sparql_append(out, is_subject ? "% ?p ?x" : "?x ?p %", &node->variable);
    buffer_append_text(out, is_named ? " }" : "");
    for (size_t i = 0; i < node->triples.count; i++) {
        const Triple *triple = &node->triples.items[i];
        if (is_node(is_subject ? &triple->subject : &triple->object, node) &&
            is_named == (triple->graph.kind != TERM_NONE)) {
            Term other = as_pattern(is_subject ? &triple->object : &triple->subject);
            Term name = as_pattern(&triple->graph);
            sparql_append(out, "\n    FILTER (?p != % || !sameTerm(?x, %)", &triple->predicate,
                          &other);
            if (!term_equal(graph, &name)) {
                sparql_append(out, " || !sameTerm(%, %)", graph, &name);
            }
            buffer_append_char(out, ')');
        }
    }
    buffer_append_text(out, " }\n");
}

/* The graph that the node names, if any, has no other triples. */
static void write_graph_closure(Buffer *out, const Node *node)
{
    sparql_append(out, "  FILTER NOT EXISTS { GRAPH % { ?s ?p ?x }", &node->variable);
    for (size_t i = 0; i < node->triples.count; i++) {
        const Triple *triple = &node->triples.items[i];
        if (is_node(&triple->graph, node)) {
            Term subject = as_pattern(&triple->subject);
            Term object = as_pattern(&triple->object);
            sparql_append(out, "\n    FILTER (!sameTerm(?s, %) || ?p != % || !sameTerm(?x, %))",
                          &subject, &triple->predicate, &object);
        }
    }
    buffer_append_text(out, " }\n");
}

static void write_closures(Buffer *out, const Clusters *clusters, const Node *node)
{
    Term graphs[] = {clusters->only_graph ? as_pattern(clusters->only_graph) : (Term){0},
                     term_variable(SLICE("g"))};
    size_t count = clusters->has_named_graphs && !clusters->only_graph ? 2 : 1;
    for (size_t i = 0; i < count; i++) {
        write_closure(out, node, true, &graphs[i]);
        write_closure(out, node, false, &graphs[i]);
    }
    if (clusters->has_blank_graphs &&
        (!clusters->only_graph || is_node(clusters->only_graph, node))) {
        write_graph_closure(out, node);
    }
}

static void write_deletion(Buffer *out, const Clusters *clusters)
{
    buffer_append_text(out, "DELETE {\n");
    write_patterns(out, &clusters->triples);
    buffer_append_text(out, "} WHERE { SELECT * {\n");
    write_patterns(out, &clusters->triples);
    for (size_t i = 0; i < clusters->members.count; i++) {
        const Node *node = clusters->members.items[i];
        sparql_append(out, "  FILTER (isBlank(%)", &node->variable);
        for (size_t j = 0; j < i; j++) {
            if (clusters->members.items[j]->shape == node->shape) {
                sparql_append(out, " && % != %", &node->variable,
                              &clusters->members.items[j]->variable);
            }
        }
        buffer_append_text(out, ")\n");
        write_closures(out, clusters, node);
    }
    buffer_append_text(out, "} LIMIT 1 } ;\n");
}

/* SPARQL has no syntax for a blank node as a graph's name, but a variable may be bound to one. */
static void write_insertion_by_variables(Buffer *out, const Clusters *clusters)
{
    buffer_append_text(out, "INSERT {\n");
    write_patterns(out, &clusters->triples);
    buffer_append_text(out, "} WHERE {\n");
    for (size_t i = 0; i < clusters->members.count; i++) {
        sparql_append(out, "  BIND (BNODE() AS %)\n", &clusters->members.items[i]->variable);
    }
    buffer_append_text(out, "} ;\n");
}

static void write_insertion(Buffer *out, const Clusters *clusters)
{
    for (size_t i = 0; i < clusters->triples.count; i++) {
        if (clusters->triples.items[i].graph.kind == TERM_BLANK) {
            write_insertion_by_variables(out, clusters);
            return;
        }
    }
    buffer_append_text(out, "INSERT DATA {\n");
    for (size_t i = 0; i < clusters->triples.count; i++) {
        update_script_write_quad(out, &clusters->triples.items[i]);
    }
    buffer_append_text(out, "} ;\n");
}

static bool write_clusters(Buffer *out, const History *history, const Version *version,
                           const Slices *touched, void (*write)(Buffer *, const Clusters *),
                           Error *error)
{
    Graph graph = {.arena = history->arena};
    TRY(!version || !touched->count || graph_scan_blank_nodes(&graph, history, version, error));
    Clusters clusters = {.arena = history->arena,
                         .only_graph = history->graph,
                         .has_named_graphs = history->dataset->has_named_graphs};
    for (size_t i = 0; i < graph.triples.count; i++) {
        const Triple *triple = &graph.triples.items[i];
        attach(&clusters, &triple->subject, &triple->object, triple);
        if (!term_equal(&triple->subject, &triple->object)) {
            attach(&clusters, &triple->object, &triple->subject, triple);
        }
        if (!term_equal(&triple->graph, &triple->subject) &&
            !term_equal(&triple->graph, &triple->object)) {
            attach(&clusters, &triple->graph, &triple->graph, triple);
        }
        clusters.has_blank_graphs |= triple->graph.kind == TERM_BLANK;
    }
    for (size_t i = 0; i < touched->count; i++) {
        if (gather_cluster(&clusters, touched->items[i])) {
            write(out, &clusters);
        }
    }
    return true;
}

bool update_script_write_blank_nodes(Buffer *out, const History *history, const Version *from,
                                     const Version *to, const Difference *difference, Error *error)
{
    Set touched = {0};
    return list_touched(history->arena, difference_removed(difference), &touched, error) &&
           list_touched(history->arena, difference_added(difference), &touched, error) &&
           write_clusters(out, history, from, &touched.members, write_deletion, error) &&
           write_clusters(out, history, to, &touched.members, write_insertion, error);
}
