/* Side records give the exact triples whatever the encoding. One triple of each shape is encoded in
 * each way and asked for, as a query or a deletion would name it. Reading the stored terms instead
 * would not do: Fuseki shows "2"^^xsd:decimal as 2.0, and yet the pattern 2.0 misses it. */
#include "catalog/encoding_sample.h"

#include "base/map.h"
#include "base/memory.h"
#include "base/set.h"
#include "catalog/dictionary.h"
#include "catalog/encoding.h"
#include "catalog/graph_state.h"
#include "rdf/text.h"
#include "store/profiles/encoding.h"
#include "store/sparql.h"

#include <stdlib.h>

enum {
    GRAPHS_PER_QUERY = 32,
    MOST_SHAPES_PER_DATATYPE = 64, /* Only ill-typed literals come in more. */
    LONGEST_SHAPE = 48,
    LONGEST_QUOTE = 300,
    /* Stores round or stop packing a number past about this many digits. */
    FEW_DIGITS = 6,
    MANY_DIGITS = 15,
};

typedef struct {
    Slice graph;
    Triple exact;
} Sample;

typedef struct {
    Store *store;
    Task *task;
    const Dataset *dataset;
    const StoreProfile *profile;
    Slices graphs; /* Of the versions' triples, or of their records. */
    bool has_side_records;
    LIST(Sample) samples;
    Map shapes;
    Map shape_counts; /* By datatype, as a size_t. */
    Map answers;      /* By the text of an ASK, as a bool. */
    bool has_looked_for_dots;
    Slice unescaped_iri; /* One that is stored with its dot segments, or empty. */
    Arena arena;
    Arena scratch;
} Sampler;

static void add_graphs(Sampler *sampler, const GraphState *state, Set *graphs)
{
    for (size_t i = 0; i < state->parts.count; i++) {
        set_add(&sampler->arena, graphs, state->parts.items[i]);
    }
    if (state->record_set.length) {
        set_add(&sampler->arena, graphs, state->record_set);
    }
    sampler->has_side_records |=
        properties_find(&state->properties, SLICE(DQ "hasSideRecords")) != NULL;
}

static void list_graphs(Sampler *sampler)
{
    const Dataset *dataset = sampler->dataset;
    Set graphs = {0};
    for (size_t i = 0; i < dataset->versions.count; i++) {
        const Version *version = dataset->versions.items[i];
        GraphStates states = version_new_states(&sampler->arena, version);
        for (size_t j = 0; !version_is_foreign(dataset, version) && j < states.count; j++) {
            add_graphs(sampler, states.items[j], &graphs);
        }
    }
    sampler->graphs = graphs.members;
}

typedef void TripleTaker(Sampler *sampler, Slice graph, const Triple *stored);

typedef struct {
    Sampler *sampler;
    TripleTaker *take;
} SampleScan;

/* The fourth column is the graph's place in the list. */
static bool take_row(void *context, const Term *row, Error *error)
{
    const SampleScan *sample_scan = context;
    Sampler *sampler = sample_scan->sampler;
    uint64_t n;
    if (!slice_to_unsigned(row[3].value, &n) || n >= sampler->graphs.count) {
        return FAIL(error, ERROR_STORE, "the store \"%.*s\" gave other rows than it was asked for",
                    SLICE_ARGS(store_name(sampler->store)));
    }
    sample_scan->take(sampler, sampler->graphs.items[n],
                      &(Triple){.subject = row[0], .predicate = row[1], .object = row[2]});
    arena_reset(&sampler->scratch);
    return true;
}

static bool scan_batch(Sampler *sampler, size_t first, bool is_side, const char *filter,
                       TripleTaker *take, Error *error)
{
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?s ?p ?o ?n {\n");
    for (size_t i = first; i < sampler->graphs.count && i < first + GRAPHS_PER_QUERY; i++) {
        Slice graph = sampler->graphs.items[i];
        sparql_append(&query, "~{ GRAPH $ { ?s ?p ?o } BIND(", slice_of(i > first ? "UNION " : ""),
                      is_side ? side_graph(&sampler->scratch, sampler->dataset->iri, graph)
                              : graph);
        sparql_append_number(&query, i);
        sparql_append(&query, " AS ?n) }\n");
    }
    sparql_append(&query, "~}", slice_of(filter));
    return sparql_select(sampler->store, sampler->task, &query, 4, take_row,
                         &(SampleScan){sampler, take}, error);
}

static bool scan(Sampler *sampler, bool is_side, const char *filter, TripleTaker *take,
                 Error *error)
{
    for (size_t first = 0; first < sampler->graphs.count; first += GRAPHS_PER_QUERY) {
        TRY(scan_batch(sampler, first, is_side, filter, take, error));
    }
    return true;
}

static bool has_dots(const Triple *triple)
{
    return term_has_dot_segments(&triple->subject) || term_has_dot_segments(&triple->predicate) ||
           term_has_dot_segments(&triple->object);
}

/* A lexical form, with each run of digits reduced to what decides how a store normalises it. */
static void write_shape(Buffer *shape, Slice lexical)
{
    for (size_t i = 0; i < lexical.length && shape->length < LONGEST_SHAPE;) {
        size_t end = i;
        while (end < lexical.length && byte_is_digit(lexical.data[end])) {
            end++;
        }
        if (end == i) {
            buffer_append_char(shape, lexical.data[i++]);
            continue;
        }
        size_t length = end - i;
        /* A time's fields have two digits, whose zeros mean nothing. */
        bool is_field = length == 2 && (slice_find(lexical, SLICE(":")) != SLICE_NOT_FOUND ||
                                        slice_find(slice_drop(lexical, 1), SLICE("-")) == 3);
        int zeros = is_field ? 0 : (lexical.data[i] == '0') + 2 * (lexical.data[end - 1] == '0');
        buffer_format(shape, "%d%d", zeros,
                      (length > 1) + (length > FEW_DIGITS) + (length > MANY_DIGITS));
        i = end;
    }
}

static void take_side_record(Sampler *sampler, Slice graph, const Triple *stored)
{
    Arena *arena = &sampler->arena;
    Triple exact = {0};
    Error damage = {0}; /* It is for `verify` to report. */
    if (!triple_is_side_record(stored) ||
        !triple_from_stored(&sampler->scratch, stored, &exact, &damage)) {
        return;
    }
    Slice datatype = exact.object.datatype;
    bool is_replaced = term_may_change_datatype(&sampler->scratch, &exact.object);
    bool is_xsd = slice_starts_with(datatype, SLICE(XSD));
    if (!has_dots(&exact) && !is_replaced && !is_xsd) {
        return; /* Every encoding and every store keeps it as it is. */
    }
    if (sampler->profile->dialect->cuts_doubles && !is_replaced && !has_dots(&exact) &&
        slice_equal(datatype, SLICE(XSD "float"))) {
        return; /* It misses some even where it loaded them itself. */
    }
    Buffer shape = buffer_new(2 * LONGEST_SHAPE);
    buffer_format(&shape, "%d%d", has_dots(&exact), is_replaced);
    write_shape(&shape, is_xsd ? exact.object.value : SLICE(""));
    Slice kind = is_xsd || is_replaced ? datatype : SLICE("");
    Slice key = arena_format(&sampler->scratch, "%.*s %.*s", SLICE_ARGS(kind),
                             SLICE_ARGS(buffer_slice(&shape)));
    buffer_free(&shape);
    size_t *count = map_get(&sampler->shape_counts, kind);
    if (!count) {
        count = ARENA_NEW(arena, size_t);
        map_put(arena, &sampler->shape_counts, arena_copy(arena, kind), count);
    }
    if (*count < MOST_SHAPES_PER_DATATYPE && !map_contains(&sampler->shapes, key)) {
        ++*count;
        map_put(arena, &sampler->shapes, arena_copy(arena, key), sampler);
        LIST_PUSH(arena, &sampler->samples,
                  (Sample){graph,
                           {.subject = term_copy(arena, &exact.subject),
                            .predicate = term_copy(arena, &exact.predicate),
                            .object = term_copy(arena, &exact.object)}});
    }
}

static void take_unescaped(Sampler *sampler, Slice graph, const Triple *stored)
{
    (void)graph;
    const Term *terms[] = {&stored->subject, &stored->predicate, &stored->object};
    for (size_t i = 0; i < COUNT_OF(terms) && !sampler->unescaped_iri.length; i++) {
        if (terms[i]->kind == TERM_IRI && term_has_dot_segments(terms[i])) {
            sampler->unescaped_iri = arena_copy(&sampler->arena, terms[i]->value);
        }
    }
}

#define MAY_HAVE_DOTS(term) "CONTAINS(STR(" term "), \"/.\") || CONTAINS(STR(" term "), \":.\")"

/* An IRI that was stored as it is has no side record, so this takes a scan of its own. */
static bool look_for_unescaped(Sampler *sampler, Error *error)
{
    static const char filter[] = "FILTER(" MAY_HAVE_DOTS("?s") " || " MAY_HAVE_DOTS(
        "?p") " || (isIRI(?o) && (" MAY_HAVE_DOTS("?o") ")))";
    bool ok = sampler->has_looked_for_dots || scan(sampler, false, filter, take_unescaped, error);
    sampler->has_looked_for_dots = true;
    return ok;
}

static bool ask_for(Sampler *sampler, Slice graph, const Triple *stored, bool *is_found,
                    Error *error)
{
    bool is_reified = sampler->dataset->layout == LAYOUT_REIFIED;
    Buffer text = sparql_new();
    sparql_append(&text,
                  is_reified ? "ASK { GRAPH $ { ?r <" EVO "subject> % ; <" EVO
                               "hasRecordAttribute> ?a . ?a <" EVO "predicate> % ; <" EVO
                               "object> % } }"
                             : "ASK { GRAPH $ { % % % .\n } }",
                  graph, &stored->subject, &stored->predicate, &stored->object);
    Slice query = buffer_finish(&text, &sampler->arena);
    bool *answer = map_get(&sampler->answers, query);
    if (!answer) {
        answer = ARENA_NEW(&sampler->arena, bool);
        TRY(store_ask(sampler->store, sampler->task, query, answer, error));
        map_put(&sampler->arena, &sampler->answers, query, answer);
    }
    *is_found = *answer;
    return true;
}

static void note_miss(const Sampler *sampler, EncodingFit *fit, Slice what)
{
    if (fit->misses++) {
        return;
    }
    Slice name = sampler->dataset->name;
    fit->misfit = arena_format(
        &fit->arena,
        "\"%.*s\" was copied from another product, written under several profiles or damaged: even "
        "under the profile \"%s\", which fits best, this store (profile \"%s\") does not match "
        "%.*s; " ENCODING_ADVICE,
        SLICE_ARGS(name), fit->encoding->name, sampler->profile->name,
        SLICE_ARGS(text_excerpt(what, LONGEST_QUOTE)), SLICE_ARGS(name));
}

static bool try_sample(Sampler *sampler, EncodingFit *fit, const Sample *sample, Error *error)
{
    Triple stored = triple_to_stored(&sampler->arena, fit->encoding, &sample->exact);
    bool is_found = false;
    TRY((fit->encoding != sampler->profile && !triple_suits_store(sampler->profile, &stored)) ||
        ask_for(sampler, sample->graph, &stored, &is_found, error));
    if (is_found) {
        return true;
    }
    Buffer text = buffer_new(GIB);
    triple_write(&text, &sample->exact);
    note_miss(sampler, fit, slice_trim(buffer_slice(&text)));
    buffer_free(&text);
    fit->misses_iris |= has_dots(&sample->exact);
    if (sample->exact.object.datatype.length) {
        slices_add(&fit->arena, &fit->missed_datatypes,
                   arena_copy(&fit->arena, sample->exact.object.datatype));
    }
    return true;
}

static bool try_encoding(Sampler *sampler, EncodingFit *fit, Error *error)
{
    for (size_t i = 0; i < sampler->samples.count; i++) {
        TRY(try_sample(sampler, fit, &sampler->samples.items[i], error));
    }
    const StoreProfile *profile = sampler->profile;
    if (fit->encoding->resolves_iris || (profile->resolves_iris && !profile->is_unmeasured)) {
        TRY(look_for_unescaped(sampler, error));
        if (sampler->unescaped_iri.length) {
            note_miss(sampler, fit,
                      arena_format(&sampler->arena, "<%s>", sampler->unescaped_iri.data));
            fit->misses_iris = true;
        }
    }
    return true;
}

static bool find_best(Sampler *sampler, const StoreProfile *recorded, EncodingFit **best,
                      Error *error)
{
    list_graphs(sampler);
    TRY(!sampler->has_side_records || scan(sampler, true, "", take_side_record, error));
    LIST(const StoreProfile *) candidates = {0};
    LIST_PUSH(&sampler->arena, &candidates, sampler->profile);
    LIST_PUSH(&sampler->arena, &candidates, recorded ? recorded : &STANDARD_PROFILE);
    LIST_PUSH(&sampler->arena, &candidates, &STANDARD_PROFILE);
    for (const StoreProfile *const *product = PRODUCT_PROFILES; *product; product++) {
        LIST_PUSH(&sampler->arena, &candidates, *product);
    }
    /* A candidate that comes twice costs nothing, as the answers are kept. */
    for (size_t i = 0; i < candidates.count && (!*best || (*best)->misses); i++) {
        EncodingFit *fit = memory_allocate(1, sizeof *fit);
        fit->encoding = candidates.items[i];
        bool ok = try_encoding(sampler, fit, error);
        bool is_better = ok && (!*best || fit->misses < (*best)->misses);
        encoding_fit_free(is_better ? *best : fit);
        *best = is_better ? fit : *best;
        TRY(ok);
    }
    return true;
}

EncodingFit *encoding_fit_find(Store *store, Task *task, const Dataset *dataset,
                               const StoreProfile *recorded, Error *error)
{
    Sampler sampler = {store, task, dataset, .profile = store_profile(store, task, error)};
    EncodingFit *best = NULL;
    if (!sampler.profile || !find_best(&sampler, recorded, &best, error)) {
        encoding_fit_free(best);
        best = NULL;
    }
    arena_free(&sampler.arena);
    arena_free(&sampler.scratch);
    return best;
}

void encoding_fit_free(EncodingFit *fit)
{
    if (fit) {
        arena_free(&fit->arena);
        free(fit);
    }
}
