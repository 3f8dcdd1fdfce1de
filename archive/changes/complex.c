#include "archive/changes/complex.h"

#include "archive/changes/detect.h"
#include "archive/changes/reach.h"
#include "archive/layout/change_graphs.h"
#include "archive/model/simple_change.h"
#include "archive/read/graph_fetch.h"
#include "archive/transaction/edits.h"
#include "archive/transaction/transaction.h"
#include "base/sorter.h"
#include "rdf/syntax/ntriples.h"
#include "rdf/vocabulary.h"
#include "store/sparql.h"

#include <nettle/sha2.h>

enum {
    BATCH_CHANGES = 20000,
    NAME_BYTES = 12,
};

/* Detection in one change set, a batch of subjects at a time. */
typedef struct {
    GraphEditor *editor;
    History history; /* Its arena holds one batch. */
    ChangeBatch batch;
    bool is_by_subject;
    uint64_t count;
} Detection;

static Slice name_change(Arena *arena, Slice change_set, const ComplexChange *change)
{
    Slice type = change->definition->type;
    uint8_t hash[NAME_BYTES];
    struct sha256_ctx context;
    sha256_init(&context);
    sha256_update(&context, type.length, (const uint8_t *)type.data);
    sha256_update(&context, 1, (const uint8_t *)" ");
    sha256_update(&context, change->key.length, (const uint8_t *)change->key.data);
    const Term *graph = complex_change_graph(change);
    if (graph->kind != TERM_NONE) {
        sha256_update(&context, graph->value.length, (const uint8_t *)graph->value.data);
    }
    sha256_digest(&context, sizeof hash, hash);

    Buffer iri = buffer_unbounded(); /* One IRI, or one triple. */
    buffer_format(&iri, "%.*s" COMPLEX_SEGMENT, SLICE_ARGS(change_set));
    buffer_append_hex(&iri, hash, sizeof hash);
    return buffer_finish(&iri, arena);
}

static Term name_node(Arena *arena, Slice change_iri, Slices *labels, Term node)
{
    if (node.kind != TERM_BLANK) {
        return node;
    }
    slices_add(arena, labels, node.value);
    return term_iri(arena_format(arena, "%.*s/%zu", SLICE_ARGS(change_iri),
                                 slices_find(labels, node.value) + 1));
}

static void describe_change(Graph *graph, Slice change_set, const ComplexChange *change)
{
    Arena *arena = graph->arena;
    const ChangeDefinition *definition = change->definition;
    Term self = term_iri(name_change(arena, change_set, change));
    graph_add(graph, &(Triple){.subject = self,
                               .predicate = term_iri(SLICE(RDF "type")),
                               .object = term_iri(definition->type)});
    if (complex_change_graph(change)->kind != TERM_NONE) {
        graph_add(graph, &(Triple){.subject = self,
                                   .predicate = term_iri(SLICE(DQ "graph")),
                                   .object = *complex_change_graph(change)});
    }
    Slices labels = {0};
    for (size_t i = 0; i < definition->parameters.count; i++) {
        const TriplePattern *written = &definition->parameters.items[i];
        Triple pattern = {.subject = written->subject.kind == TERM_BLANK
                                         ? name_node(arena, self.value, &labels, written->subject)
                                         : self,
                          .predicate = written->predicate,
                          .object = name_node(arena, self.value, &labels, written->object)};
        for (size_t j = 0; j < change->rows.count; j++) {
            Triple triple =
                solution_instantiate(change->solutions, change->rows.items[j], &pattern);
            if (triple_is_well_formed(&triple)) {
                graph_add(graph, &triple);
            }
        }
    }
    for (size_t i = 0; i < change->consumed.count; i++) {
        graph_add(graph, &(Triple){.subject = self,
                                   .predicate = term_iri(SLICE(CO "consumes")),
                                   .object = term_iri(change->consumed.items[i]->iri)});
    }
}

static bool record_batch(Detection *detection, Error *error)
{
    ChangeBatch *batch = &detection->batch;
    TRY(change_batch_detect(&detection->history, batch, error));
    Graph graph = {.arena = detection->history.arena};
    for (size_t i = 0; i < batch->complex.count; i++) {
        describe_change(&graph, batch->iri, batch->complex.items[i]);
    }
    detection->count += batch->complex.count;
    for (size_t i = 0; i < graph.triples.count; i++) {
        TRY(graph_editor_add(detection->editor, &graph.triples.items[i], error));
    }
    *batch = (ChangeBatch){batch->old_version, batch->new_version, .iri = batch->iri};
    arena_reset(detection->history.arena);
    return true;
}

/* Each line is a triple and then its sign, so that a subject's changes sort together. */
static bool sort_changes(Sorter *sorter, Rows *triples, char sign, Error *error)
{
    Buffer line = buffer_unbounded(); /* One IRI, or one triple. */
    const Term *row;
    Step step;
    while ((step = rows_next(triples, &row, error)) == STEP_ROW) {
        buffer_clear(&line);
        Triple triple = quad_of_row(triples, row);
        ntriples_write(&line, &triple);
        buffer_append_char(&line, sign);
        if (!sorter_add(sorter, buffer_slice(&line), error)) {
            break;
        }
    }
    buffer_free(&line);
    rows_close(triples);
    return step == STEP_END;
}

static bool record_sorted(Detection *detection, Sorter *sorter, Error *error)
{
    Arena *arena = detection->history.arena;
    Slice subject = {0};
    Slice line;
    Step step;
    while ((step = sorter_next(sorter, &line, error)) == STEP_ROW) {
        if (detection->is_by_subject && detection->batch.simple.count >= BATCH_CHANGES &&
            !slice_starts_with(line, subject)) {
            TRY(record_batch(detection, error));
        }
        Slice text = arena_copy(arena, slice_take(line, line.length - 1));
        subject = slice_take(text, slice_find(text, SLICE(" ")) + 1);
        Triple triple = {0};
        TRY(ntriples_parse(arena, text, &triple, error));
        change_batch_add(arena, &detection->batch, &triple, line.data[line.length - 1] == '+');
        TRY(history_check_memory(&detection->history, "detecting complex changes", error));
    }
    return step == STEP_END && (!detection->batch.simple.count || record_batch(detection, error));
}

static bool check_reach(Detection *detection, Error *error)
{
    Arena *arena = detection->history.arena;
    const Definitions *definitions =
        definitions_load(arena, detection->history.dataset, DEFINITIONS_OF_CHANGES, error);
    TRY(definitions);
    detection->is_by_subject = true;
    for (size_t i = 0; i < definitions->changes.count; i++) {
        detection->is_by_subject &= definition_is_by_subject(arena, &definitions->changes.items[i]);
    }
    return true;
}

static bool record_difference(Detection *detection, const Difference *difference, Error *error)
{
    uint64_t size = difference_additions(difference) + difference_deletions(difference);
    TRY(size <= BATCH_CHANGES || check_reach(detection, error));
    Sorter *sorter = sorter_new(runtime_config(detection->history.runtime)->limits.sort_memory / 2);
    bool ok = sort_changes(sorter, difference_removed(difference), '-', error) &&
              sort_changes(sorter, difference_added(difference), '+', error) &&
              record_sorted(detection, sorter, error);
    sorter_free(sorter);
    return ok;
}

static bool record_changes(GraphEditor *editor, const ChangeSet *change_set,
                           const Difference *difference, uint64_t *count, Error *error)
{
    Arena arena = {0};
    Detection detection = {
        editor, history_of_writer(&arena, editor->batch->writer),
        .batch = {change_set->old_version, change_set->new_version, .iri = change_set->iri}};
    bool ok = record_difference(&detection, difference, error);
    *count += detection.count;
    arena_free(&arena);
    return ok;
}

bool complex_changes_write(GraphEditor *editor, const Version *version,
                           const Difference *difference, Error *error)
{
    uint64_t count = 0;
    return record_changes(editor, version->change_set, difference, &count, error);
}

bool complex_changes_redetect(Writer *writer, const ChangeSet *change_set, uint64_t *count,
                              Error *error)
{
    Difference *difference =
        difference_open(writer->runtime, writer->task, writer->dataset, change_set->old_version,
                        change_set->new_version, error);
    Transaction *transaction = difference ? transaction_begin(writer, error) : NULL;
    bool ok = transaction && transaction_journal(transaction, error) &&
              typed_changes_remove(&transaction->batch, change_set->iri, true, error);
    if (ok) {
        GraphEditor editor = typed_changes_start(&transaction->batch, change_set->iri, difference);
        ok = graph_editor_finish(
                 &editor, record_changes(&editor, change_set, difference, count, error), error) &&
             transaction_publish_in_place(transaction, error);
    }
    transaction_end(transaction);
    difference_close(difference);
    return ok;
}

bool complex_changes_publish(Writer *writer, Error *error)
{
    return writer_edit_dictionary(writer, &(Delta){0}, error);
}
