#include "archive/layout/reified.h"

#include "archive/layout/placement.h"
#include "archive/model/side_record.h"
#include "archive/write/encoding.h"
#include "base/memory.h"
#include "catalog/record.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"
#include "store/sparql.h"

#include <inttypes.h>

/* An attribute's IRI follows from its object as the store spells it, which only the store knows.
 * So the typed literals first go there and back, each under its number. */
typedef struct {
    WriteBatch *batch;
    Slice graph;
    VersionFlags *flags;
    Slice probe; /* The scratch graph for that; empty until there is a typed literal. */
    uint64_t sent;
    TripleSet *spellings; /* What came back, in the order of the numbers. */
    uint64_t used;
    Buffer subject; /* Of the last record. */
    Arena arena;
} Reifier;

static Term number_iri(Reifier *reifier, uint64_t number)
{
    return term_iri(arena_format(&reifier->arena, DQ "literal:%016" PRIx64, number));
}

static bool send_literal(void *context, const Triple *exact, Error *error)
{
    Reifier *reifier = context;
    arena_reset(&reifier->arena);
    Triple stored = {0};
    TRY(writer_encode(reifier->batch->writer, &reifier->arena, exact, &stored, error));
    Term object = stored.object;
    if (!object.datatype.length) {
        return true;
    }
    if (!reifier->probe.length) {
        reifier->probe = journal_add_scratch(&reifier->batch->journal);
    }
    Triple probe = {.subject = number_iri(reifier, reifier->sent++),
                    .predicate = term_iri(SLICE(EVO "object")),
                    .object = object};
    return batch_load(reifier->batch, reifier->probe, &probe, error);
}

static bool learn_spellings(Reifier *reifier, TripleSet *lines, Error *error)
{
    Writer *writer = reifier->batch->writer;
    TRY(triple_set_each(lines, (TripleSink){send_literal, reifier}, error));
    if (!reifier->sent) {
        return true;
    }
    return batch_flush(reifier->batch, error) &&
           sparql_read_graph(writer->store, writer->task, reifier->probe,
                             triple_set_sink(reifier->spellings), error);
}

static bool next_spelling(Reifier *reifier, Term *object, Error *error)
{
    Slice line;
    Triple probe = {0};
    Term expected = number_iri(reifier, reifier->used++);
    Step step = triple_set_next(reifier->spellings, &line, error);
    TRY(step != STEP_ERROR &&
        (step == STEP_END || line_parse(&reifier->arena, line, &probe, error)));
    if (step == STEP_END || !term_equal(&probe.subject, &expected)) {
        return FAIL(error, ERROR_STORE, "the store did not keep the literal \"%.*s\"",
                    SLICE_ARGS(text_excerpt(object->value, 100)));
    }
    *object = probe.object;
    return true;
}

static Triple statement(Slice subject, const char *predicate, Term object)
{
    return (Triple){
        .subject = term_iri(subject), .predicate = term_iri(slice_of(predicate)), .object = object};
}

void reified_describe(Arena *arena, Slice dataset_iri, const Triple *stored, const Term *spelled,
                      Triple statements[TRIPLES_PER_RECORD + TRIPLES_PER_ATTRIBUTE])
{
    Slice record = record_iri(arena, dataset_iri, stored->subject.value);
    Slice attribute = attribute_iri(
        arena, dataset_iri,
        &(Triple){.subject = stored->subject, .predicate = stored->predicate, .object = *spelled});
    statements[0] = statement(record, RDF "type", term_iri(SLICE(EVO "Record")));
    statements[1] = statement(record, EVO "subject", stored->subject);
    statements[2] = statement(record, EVO "hasRecordAttribute", term_iri(attribute));
    statements[3] = statement(attribute, RDF "type", term_iri(SLICE(EVO "RecordAttribute")));
    statements[4] = statement(attribute, EVO "predicate", stored->predicate);
    statements[5] = statement(attribute, EVO "object", stored->object);
}

static bool reify(void *context, const Triple *exact, Error *error)
{
    Reifier *reifier = context;
    Arena *arena = &reifier->arena;
    arena_reset(arena);
    Triple stored = {0};
    TRY(writer_encode(reifier->batch->writer, arena, exact, &stored, error));
    Term spelled = stored.object;
    version_flags_note(reifier->flags, &stored);
    TRY(!stored.object.datatype.length || next_spelling(reifier, &spelled, error));

    Triple statements[TRIPLES_PER_RECORD + TRIPLES_PER_ATTRIBUTE];
    reified_describe(arena, reifier->batch->writer->dataset_iri, &stored, &spelled, statements);
    bool has_record = slice_equal(buffer_slice(&reifier->subject), stored.subject.value);
    buffer_clear(&reifier->subject);
    buffer_append(&reifier->subject, stored.subject.value);
    for (size_t i = has_record ? TRIPLES_PER_RECORD : 0; i < COUNT_OF(statements); i++) {
        TRY(batch_load(reifier->batch, reifier->graph, &statements[i], error));
    }
    return true;
}

static bool write_records(WriteBatch *batch, Placement *placement, VersionFlags *flags,
                          Error *error)
{
    Slice record_set = placement->filled;
    TripleSet *lines = placement->content->whole;
    Reifier reifier = {batch, record_set, flags, .spellings = triple_set_new(batch->writer->config),
                       .subject = buffer_new(LONGEST_LINE)};
    Triple heading = statement(record_set, RDF "type", term_iri(SLICE(EVO "RecordSet")));
    bool ok =
        learn_spellings(&reifier, lines, error) && batch_load(batch, record_set, &heading, error) &&
        triple_set_each(lines, (TripleSink){reify, &reifier}, error) &&
        (!flags->has_side_records || load_side_records(batch, record_set, lines, false, error));
    triple_set_free(reifier.spellings);
    buffer_free(&reifier.subject);
    arena_free(&reifier.arena);
    return ok && placement_read_back(batch, placement, lines, error);
}

static bool plan(WriteBatch *batch, Placement *placement, Error *error)
{
    placement->filled = placement_name_graph(batch->writer, placement, "records");
    placement->version->record_set = placement->filled;
    return content_complete(batch->writer, placement->content, error);
}

const LayoutMethods REIFIED_LAYOUT = {.plan = plan, .write = write_records};
