#include "archive/model/graph.h"

bool graph_add(Graph *graph, const Triple *triple)
{
    TRY(map_put(graph->arena, &graph->members, triple_key(graph->arena, triple), graph));
    /* An IRI holds a colon and a label does not, so the two never share a key. */
    Triples *about = map_get(&graph->by_subject, triple->subject.value);
    if (!about) {
        about = ARENA_NEW(graph->arena, Triples);
        map_put(graph->arena, &graph->by_subject, triple->subject.value, about);
    }
    LIST_PUSH(graph->arena, about, *triple);
    LIST_PUSH(graph->arena, &graph->triples, *triple);
    return true;
}

void graph_add_all(Graph *graph, const Triples *triples)
{
    for (size_t i = 0; i < triples->count; i++) {
        graph_add(graph, &triples->items[i]);
    }
}

bool graph_contains(const Graph *graph, const Triple *triple)
{
    Arena arena = {0};
    bool is_member = map_contains(&graph->members, triple_key(&arena, triple));
    arena_free(&arena);
    return is_member;
}

const Triples *graph_about(const Graph *graph, const Term *subject)
{
    static const Triples NONE = {0};
    const Triples *about =
        subject->kind == TERM_LITERAL ? NULL : map_get(&graph->by_subject, subject->value);
    return about ? about : &NONE;
}

const Term *graph_object(const Graph *graph, const Term *subject, Slice predicate)
{
    const Triples *about = graph_about(graph, subject);
    for (size_t i = 0; i < about->count; i++) {
        if (slice_equal(about->items[i].predicate.value, predicate)) {
            return &about->items[i].object;
        }
    }
    return NULL;
}
