#include "archive/edit/annotation.h"

#include "archive/read/graph_fetch.h"
#include "archive/transaction/edits.h"
#include "base/memory.h"
#include "catalog/record.h"
#include "rdf/syntax/ntriples.h"
#include "rdf/vocabulary.h"
#include "store/profiles/encoding.h"
#include "store/sparql.h"

#define EXACT_SEGMENT ANNOTATIONS_SEGMENT "/exact"

static Slice name_graph(Arena *arena, Slice dataset_iri, const char *segment)
{
    return arena_format(arena, "%.*s%s", SLICE_ARGS(dataset_iri), segment);
}

/* The first term that the query gives. Frees the query. */
static bool find_one(const History *history, Buffer *query, const char *what, Slice *iri,
                     Error *error)
{
    InlineData table;
    TRY(history_query(history, query, &table, error));
    if (!table.row_count) {
        return FAIL(error, ERROR_NOT_FOUND, "no version of \"%.*s\" has %s",
                    SLICE_ARGS(history->dataset->name), what);
    }
    *iri = table.cells.items[0].value;
    return true;
}

/* The first value of `column` where `pattern` matches in any graph of any version. Frees it. */
static bool find_in_data(const History *history, const Term *column, Buffer *pattern,
                         const char *what, Slice *iri, Error *error)
{
    Slice text = buffer_finish(pattern, history->arena);
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT (% AS ?found) { DATASET $ { ", column, history->dataset->iri);
    if (history->dataset->has_named_graphs) {
        sparql_append(&query, "{ GRAPH ?g { ~ } } UNION ", text);
    }
    sparql_append(&query, "{ ~ } } } LIMIT 1", text);
    return find_one(history, &query, what, iri, error);
}

/* A query cannot name a blank node, but it can name its record. */
static Term record_of_blank_node(const History *history, Slice label)
{
    Term node = term_blank(label);
    Term stored = term_to_stored(history->arena, history_profile(history), &node);
    return term_iri(record_iri(history->arena, history->dataset->iri, stored.value));
}

bool annotation_find_record(const History *history, Slice subject, Slice *iri, Error *error)
{
    Slice what = arena_format(history->arena, "a record for <%.*s>", SLICE_ARGS(subject));
    Term record = term_variable(SLICE("r"));
    Buffer pattern = sparql_new();
    if (slice_starts_with(subject, SLICE("_:"))) {
        record = record_of_blank_node(history, slice_drop(subject, 2));
        sparql_append(&pattern, "RECORD % { ?s ?p ?o }", &record);
    } else {
        sparql_append(&pattern, "RECORD ?r { $ ?p ?o }", subject);
    }
    return find_in_data(history, &record, &pattern, what.data, iri, error);
}

bool annotation_find_attribute(const History *history, const Triple *triple, Slice *iri,
                               Error *error)
{
    Term attribute = term_variable(SLICE("a"));
    Buffer pattern = sparql_new();
    if (triple->object.kind == TERM_BLANK) {
        Triple stored = triple_to_stored(history->arena, history_profile(history), triple);
        attribute = term_iri(attribute_iri(history->arena, history->dataset->iri, &stored));
        sparql_append(&pattern, "RECORD { ?s RECATT % { ?p ?o } }", &attribute);
    } else if (triple->subject.kind == TERM_BLANK) {
        Term record = record_of_blank_node(history, triple->subject.value);
        sparql_append(&pattern, "RECORD % { ?s RECATT ?a { % % } }", &record, &triple->predicate,
                      &triple->object);
    } else {
        sparql_append(&pattern, "RECORD { % RECATT ?a { % % } }", &triple->subject,
                      &triple->predicate, &triple->object);
    }
    return find_in_data(history, &attribute, &pattern, "that triple", iri, error);
}

bool annotation_check_change(const History *history, Slice iri, Error *error)
{
    for (size_t i = 0; i < history->dataset->change_sets.count; i++) {
        if (slice_equal(history->dataset->change_sets.items[i]->iri, iri)) {
            return true;
        }
    }
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?t { CHANGES $ { CHANGE $ { a ?t } } } LIMIT 1",
                  history->dataset->iri, iri);
    Slice what = arena_format(history->arena, "a change <%.*s>", SLICE_ARGS(iri));
    Slice type;
    return find_one(history, &query, what.data, &type, error);
}

bool annotations_read(const History *history, const Triple *pattern, Triples *triples, Error *error)
{
    Triple asked = {.subject = pattern->subject.kind ? pattern->subject : term_variable(SLICE("s")),
                    .predicate =
                        pattern->predicate.kind ? pattern->predicate : term_variable(SLICE("p")),
                    .object = term_variable(SLICE("o"))};
    Triple stored = asked;
    TRY(history_encode(history, &asked.subject, &stored.subject, error) &&
        history_encode(history, &asked.predicate, &stored.predicate, error));
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT * { GRAPH $ { ",
                  name_graph(history->arena, history->dataset->iri, EXACT_SEGMENT));
    triple_write(&query, &stored);
    buffer_append_text(&query, "} } ORDER BY ?s ?p ?o");
    InlineData table;
    TRY(history_ask_store(history, buffer_finish(&query, history->arena), &table, error));
    for (size_t i = 0; i < table.cells.count; i++) {
        table.cells.items[i] = term_from_stored(&table.cells.items[i]);
    }
    for (size_t row = 0; row < table.row_count; row++) {
        Triple triple = solution_instantiate(&table, row, &asked);
        TRY(ntriples_parse_term(history->arena, triple.object.value, &triple.object, error));
        if (!pattern->object.kind || term_equal(&pattern->object, &triple.object)) {
            LIST_PUSH(history->arena, triples, triple);
        }
    }
    return true;
}

/* The graph is registered before it is written, so that `drop` always finds it. */
static bool register_graph(Writer *writer, Slice graph, Error *error)
{
    Triple link = {.subject = term_iri(writer_dataset_iri(writer)),
                   .predicate = term_iri(SLICE(DQ "owns")),
                   .object = term_iri(graph)};
    const Properties *properties = &writer_dataset(writer)->properties;
    for (size_t i = 0; i < properties->count; i++) {
        if (slice_equal(properties->items[i].predicate, link.predicate.value) &&
            term_equal(&properties->items[i].object, &link.object)) {
            return true;
        }
    }
    return writer_edit_dictionary(writer, &(Delta){.added = {&link, 1, 0}}, error);
}

/* The same triples with each object as the text of its N-Triples, which no store normalises. */
static Triples spell_objects(Arena *arena, const Triples *triples)
{
    Triples spelled = {0};
    for (size_t i = 0; i < triples->count; i++) {
        Triple triple = triples->items[i];
        Buffer text = buffer_unbounded(); /* One term. */
        ntriples_write_term(&text, &triple.object);
        triple.object = term_string(buffer_finish(&text, arena));
        LIST_PUSH(arena, &spelled, triple);
    }
    return spelled;
}

bool annotations_add(Writer *writer, const Triples *triples, Error *error)
{
    Arena arena = {0};
    Slice graph = name_graph(&arena, writer_dataset_iri(writer), ANNOTATIONS_SEGMENT);
    Slice exact = name_graph(&arena, writer_dataset_iri(writer), EXACT_SEGMENT);
    GraphDelta edits[] = {{exact, {.added = spell_objects(&arena, triples)}},
                          {graph, {.added = *triples}}};
    bool ok = register_graph(writer, graph, error) && register_graph(writer, exact, error) &&
              writer_edit_graphs(writer, edits, COUNT_OF(edits), error);
    arena_free(&arena);
    return ok;
}

static Triples subtract(Arena *arena, const Triples *triples, const Triples *removed)
{
    Graph gone = {.arena = arena};
    for (size_t i = 0; i < removed->count; i++) {
        graph_add(&gone, &removed->items[i]);
    }
    Triples rest = {0};
    for (size_t i = 0; i < triples->count; i++) {
        if (!graph_contains(&gone, &triples->items[i])) {
            LIST_PUSH(arena, &rest, triples->items[i]);
        }
    }
    return rest;
}

/* Removing 1.10 also takes 1.1 out of a store that merges them, so what stays is added again. */
bool annotations_remove(Writer *writer, const Triples *triples, Error *error)
{
    Arena arena = {0};
    History history = history_of_writer(&arena, writer);
    Slice graph = name_graph(&arena, writer_dataset_iri(writer), ANNOTATIONS_SEGMENT);
    Slice exact = name_graph(&arena, writer_dataset_iri(writer), EXACT_SEGMENT);
    Triple near =
        triples->count == 1 ? (Triple){.subject = triples->items[0].subject} : (Triple){0};
    Triples present = {0};
    bool ok = annotations_read(&history, &near, &present, error);
    GraphDelta edits[] = {{graph, {*triples, subtract(&arena, &present, triples)}},
                          {exact, {.removed = spell_objects(&arena, triples)}}};
    ok = ok && writer_edit_graphs(writer, edits, COUNT_OF(edits), error);
    arena_free(&arena);
    return ok;
}
