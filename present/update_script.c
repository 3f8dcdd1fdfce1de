#include "present/update_script.h"

#include "archive/read/graph_fetch.h"
#include "base/set.h"
#include "store/sparql.h"

typedef struct {
    Triples triples; /* Those that it is the subject or the object of. */
    Term variable;   /* Set once it is in a cluster. */
    uint64_t shape;  /* Equal for two nodes that one node of a store could stand for. */
} Node;

typedef struct {
    Arena *arena;
    Map by_label;
    LIST(Node *) members; /* Of the current cluster. */
    Triples triples;
} Clusters;

static bool list_touched(Arena *arena, Rows *changes, Set *labels, Error *error)
{
    const Term *row;
    Step step;
    while ((step = rows_next(changes, &row, error)) == STEP_ROW) {
        for (size_t i = 0; i < 3; i += 2) {
            if (row[i].kind == TERM_BLANK && !set_contains(labels, row[i].value)) {
                set_add(arena, labels, arena_copy(arena, row[i].value));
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
    if (other->kind == TERM_IRI) {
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
            if (triple->subject.kind != TERM_BLANK ||
                slice_equal(triple->subject.value, node->variable.value)) {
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
        Term subject = as_pattern(&triples->items[i].subject);
        Term object = as_pattern(&triples->items[i].object);
        sparql_append(out, "  % % % .\n", &subject, &triples->items[i].predicate, &object);
    }
}

/* The node has no other triples in one direction. */
static void write_closure(Buffer *out, const Node *node, bool is_subject)
{
    sparql_append(out,
                  is_subject ? "  FILTER NOT EXISTS { % ?p ?x" : "  FILTER NOT EXISTS { ?x ?p %",
                  &node->variable);
    for (size_t i = 0; i < node->triples.count; i++) {
        const Triple *triple = &node->triples.items[i];
        const Term *end = is_subject ? &triple->subject : &triple->object;
        if (end->kind == TERM_BLANK && slice_equal(end->value, node->variable.value)) {
            Term other = as_pattern(is_subject ? &triple->object : &triple->subject);
            sparql_append(out, "\n    FILTER (?p != % || !sameTerm(?x, %))", &triple->predicate,
                          &other);
        }
    }
    buffer_append_text(out, " }\n");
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
        write_closure(out, node, true);
        write_closure(out, node, false);
    }
    buffer_append_text(out, "} LIMIT 1 } ;\n");
}

static void write_insertion(Buffer *out, const Clusters *clusters)
{
    buffer_append_text(out, "INSERT DATA {\n");
    for (size_t i = 0; i < clusters->triples.count; i++) {
        buffer_append_text(out, "  ");
        triple_write(out, &clusters->triples.items[i]);
    }
    buffer_append_text(out, "} ;\n");
}

static bool write_clusters(Buffer *out, const History *history, const Version *version,
                           const Slices *touched, void (*write)(Buffer *, const Clusters *),
                           Error *error)
{
    Graph graph = {.arena = history->arena};
    TRY(!version || !touched->count || graph_scan_blank_nodes(&graph, history, version, error));
    Clusters clusters = {.arena = history->arena};
    for (size_t i = 0; i < graph.triples.count; i++) {
        const Triple *triple = &graph.triples.items[i];
        attach(&clusters, &triple->subject, &triple->object, triple);
        if (!term_equal(&triple->subject, &triple->object)) {
            attach(&clusters, &triple->object, &triple->subject, triple);
        }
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
