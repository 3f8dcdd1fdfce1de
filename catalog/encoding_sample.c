/* Side records give the exact triples whatever the encoding. One triple of each shape is encoded in
 * each way and asked for, as a query or a deletion would name it. Reading the stored terms instead
 * would not do: Fuseki shows "2"^^xsd:decimal as 2.0, and yet the pattern 2.0 misses it. */
#include "catalog/encoding_sample.h"

#include "base/map.h"
#include "base/memory.h"
#include "base/set.h"
#include "catalog/dictionary.h"
#include "catalog/encoding.h"
#include "rdf/text.h"
#include "store/profiles/encoding.h"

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
    LIST(Sample) samples;
    Map shapes;
    Map shape_counts; /* By datatype, as a size_t. */
    Map answers;      /* By the text of an ASK, as a bool. */
    bool has_looked_for_dots;
    Slice unescaped_iri; /* One that is stored with its dot segments, or empty. */
    Arena arena;
    Arena scratch;
} Prescan;

static void list_graphs(Prescan *survey)
{
    const Dataset *dataset = survey->dataset;
    Set graphs = {0};
    for (size_t i = 0; i < dataset->versions.count; i++) {
        const Version *version = dataset->versions.items[i];
        if (version_is_foreign(dataset, version)) {
            continue;
        }
        for (size_t j = 0; j < version->parts.count; j++) {
            set_add(&survey->arena, &graphs, version->parts.items[j]);
        }
        if (version->record_set.length) {
            set_add(&survey->arena, &graphs, version->record_set);
        }
    }
    survey->graphs = graphs.members;
}

typedef void TripleTaker(Prescan *survey, Slice graph, const Triple *stored);

static bool scan_batch(Prescan *survey, size_t first, bool is_side, const char *filter,
                       TripleTaker *take, Error *error)
{
    Buffer text = buffer_new(GIB);
    buffer_append_text(&text, "SELECT ?s ?p ?o ?n {\n");
    for (size_t i = first; i < survey->graphs.count && i < first + GRAPHS_PER_QUERY; i++) {
        Slice graph = survey->graphs.items[i];
        buffer_append_text(&text, i > first ? "UNION { GRAPH " : "{ GRAPH ");
        iri_write(&text,
                  is_side ? side_graph(&survey->scratch, survey->dataset->iri, graph) : graph);
        buffer_format(&text, " { ?s ?p ?o } BIND(%zu AS ?n) }\n", i);
    }
    buffer_format(&text, "%s}", filter);
    StoreQuery query = {.text = buffer_slice(&text), .shape = SHAPE_SOLUTIONS};
    Rows *rows = store_query(survey->store, survey->task, &query, error);
    buffer_free(&text);
    TRY(rows);
    const Term *row;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW) {
        uint64_t n;
        if (rows->variables.count != 4 || !slice_to_unsigned(row[3].value, &n) ||
            n >= survey->graphs.count) {
            error_set(error, ERROR_STORE,
                      "the store \"%.*s\" gave other rows than it was asked for",
                      SLICE_ARGS(store_name(survey->store)));
            break;
        }
        take(survey, survey->graphs.items[n], &(Triple){row[0], row[1], row[2]});
        arena_reset(&survey->scratch);
    }
    rows_close(rows);
    return step == STEP_END;
}

static bool scan(Prescan *survey, bool is_side, const char *filter, TripleTaker *take, Error *error)
{
    for (size_t first = 0; first < survey->graphs.count; first += GRAPHS_PER_QUERY) {
        TRY(scan_batch(survey, first, is_side, filter, take, error));
    }
    return true;
}

static bool has_dots(const Triple *triple)
{
    return term_has_dot_segments(&triple->subject) || term_has_dot_segments(&triple->predicate) ||
           term_has_dot_segments(&triple->object);
}

/* A lexical form, with each run of digits reduced to what decides how a store spells it. */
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

static void take_side_record(Prescan *survey, Slice graph, const Triple *stored)
{
    Arena *arena = &survey->arena;
    Triple exact;
    Error damage = {0}; /* It is for `verify` to report. */
    if (!triple_is_side_record(stored) ||
        !triple_from_stored(&survey->scratch, stored, &exact, &damage)) {
        return;
    }
    Slice datatype = exact.object.datatype;
    Term strict = term_to_stored(&survey->scratch, &VIRTUOSO_PROFILE, &exact.object);
    bool is_replaced = !slice_equal(strict.datatype, datatype);
    bool is_xsd = slice_starts_with(datatype, SLICE(XSD));
    if (!has_dots(&exact) && !is_replaced && !is_xsd) {
        return; /* Every encoding and every store keeps it as it is. */
    }
    if (survey->profile->dialect->cuts_doubles && !is_replaced && !has_dots(&exact) &&
        slice_equal(datatype, SLICE(XSD "float"))) {
        return; /* It misses some even where it loaded them itself. */
    }
    Buffer shape = buffer_new(2 * LONGEST_SHAPE);
    buffer_format(&shape, "%d%d", has_dots(&exact), is_replaced);
    write_shape(&shape, is_xsd ? exact.object.value : SLICE(""));
    Slice kind = is_xsd || is_replaced ? datatype : SLICE("");
    Slice key = arena_format(&survey->scratch, "%.*s %.*s", SLICE_ARGS(kind),
                             SLICE_ARGS(buffer_slice(&shape)));
    buffer_free(&shape);
    size_t *count = map_get(&survey->shape_counts, kind);
    if (!count) {
        count = ARENA_NEW(arena, size_t);
        map_put(arena, &survey->shape_counts, arena_copy(arena, kind), count);
    }
    if (*count < MOST_SHAPES_PER_DATATYPE && !map_contains(&survey->shapes, key)) {
        ++*count;
        map_put(arena, &survey->shapes, arena_copy(arena, key), survey);
        LIST_PUSH(arena, &survey->samples,
                  (Sample){graph,
                           {term_copy(arena, &exact.subject), term_copy(arena, &exact.predicate),
                            term_copy(arena, &exact.object)}});
    }
}

static void take_unescaped(Prescan *survey, Slice graph, const Triple *stored)
{
    (void)graph;
    const Term *terms[] = {&stored->subject, &stored->predicate, &stored->object};
    for (size_t i = 0; i < COUNT_OF(terms) && !survey->unescaped_iri.length; i++) {
        if (terms[i]->kind == TERM_IRI && term_has_dot_segments(terms[i])) {
            survey->unescaped_iri = arena_copy(&survey->arena, terms[i]->value);
        }
    }
}

#define MAY_HAVE_DOTS(term) "CONTAINS(STR(" term "), \"/.\") || CONTAINS(STR(" term "), \":.\")"

/* An IRI that was stored as it is has no side record, so this takes a scan of its own. */
static bool look_for_unescaped(Prescan *survey, Error *error)
{
    static const char filter[] = "FILTER(" MAY_HAVE_DOTS("?s") " || " MAY_HAVE_DOTS(
        "?p") " || (isIRI(?o) && (" MAY_HAVE_DOTS("?o") ")))";
    bool ok = survey->has_looked_for_dots || scan(survey, false, filter, take_unescaped, error);
    survey->has_looked_for_dots = true;
    return ok;
}

static void write_link(Buffer *out, const char *start, const Term *object)
{
    buffer_append_text(out, start);
    term_write(out, object);
}

static bool ask_for(Prescan *survey, Slice graph, const Triple *stored, bool *is_found,
                    Error *error)
{
    Buffer text = buffer_new(GIB);
    buffer_append_text(&text, "ASK { GRAPH ");
    iri_write(&text, graph);
    buffer_append_text(&text, " { ");
    if (survey->dataset->layout == LAYOUT_REIFIED) {
        write_link(&text, "?r <" EVO "subject> ", &stored->subject);
        write_link(&text, " ; <" EVO "hasRecordAttribute> ?a . ?a <" EVO "predicate> ",
                   &stored->predicate);
        write_link(&text, " ; <" EVO "object> ", &stored->object);
    } else {
        triple_write(&text, stored);
    }
    buffer_append_text(&text, " } }");
    Slice query = buffer_finish(&text, &survey->arena);
    bool *answer = map_get(&survey->answers, query);
    if (!answer) {
        answer = ARENA_NEW(&survey->arena, bool);
        TRY(store_ask(survey->store, survey->task, query, answer, error));
        map_put(&survey->arena, &survey->answers, query, answer);
    }
    *is_found = *answer;
    return true;
}

static void note_miss(const Prescan *survey, EncodingFit *fit, Slice what)
{
    if (fit->misses++) {
        return;
    }
    Slice name = survey->dataset->name;
    fit->misfit = arena_format(
        &fit->arena,
        "\"%.*s\" was copied from another product, written under several profiles or damaged: even "
        "under "
        "the profile \"%s\", which fits best, this store (profile \"%s\") does not match "
        "%.*s; " ENCODING_ADVICE,
        SLICE_ARGS(name), fit->encoding->name, survey->profile->name,
        SLICE_ARGS(text_excerpt(what, LONGEST_QUOTE)), SLICE_ARGS(name));
}

static bool try_sample(Prescan *survey, EncodingFit *fit, const Sample *sample, Error *error)
{
    Triple stored = triple_to_stored(&survey->arena, fit->encoding, &sample->exact);
    bool is_found = false;
    TRY((fit->encoding != survey->profile && !triple_suits_store(survey->profile, &stored)) ||
        ask_for(survey, sample->graph, &stored, &is_found, error));
    if (is_found) {
        return true;
    }
    Buffer text = buffer_new(GIB);
    triple_write(&text, &sample->exact);
    note_miss(survey, fit, slice_trim(buffer_slice(&text)));
    buffer_free(&text);
    fit->misses_iris |= has_dots(&sample->exact);
    if (sample->exact.object.datatype.length) {
        slices_add(&fit->arena, &fit->missed_datatypes,
                   arena_copy(&fit->arena, sample->exact.object.datatype));
    }
    return true;
}

static bool try_encoding(Prescan *survey, EncodingFit *fit, Error *error)
{
    for (size_t i = 0; i < survey->samples.count; i++) {
        TRY(try_sample(survey, fit, &survey->samples.items[i], error));
    }
    const StoreProfile *profile = survey->profile;
    if (fit->encoding->resolves_iris || (profile->resolves_iris && !profile->is_unmeasured)) {
        TRY(look_for_unescaped(survey, error));
        if (survey->unescaped_iri.length) {
            note_miss(survey, fit,
                      arena_format(&survey->arena, "<%s>", survey->unescaped_iri.data));
            fit->misses_iris = true;
        }
    }
    return true;
}

static bool has_side_records(const Dataset *dataset)
{
    for (size_t i = 0; i < dataset->versions.count; i++) {
        if (properties_find(&dataset->versions.items[i]->properties, SLICE(DQ "hasSideRecords"))) {
            return true;
        }
    }
    return false;
}

static bool find_best(Prescan *survey, const StoreProfile *recorded, EncodingFit **best,
                      Error *error)
{
    list_graphs(survey);
    TRY(!has_side_records(survey->dataset) || scan(survey, true, "", take_side_record, error));
    LIST(const StoreProfile *) candidates = {0};
    LIST_PUSH(&survey->arena, &candidates, survey->profile);
    LIST_PUSH(&survey->arena, &candidates, recorded ? recorded : &STANDARD_PROFILE);
    LIST_PUSH(&survey->arena, &candidates, &STANDARD_PROFILE);
    for (const StoreProfile *const *product = PRODUCT_PROFILES; *product; product++) {
        LIST_PUSH(&survey->arena, &candidates, *product);
    }
    /* A candidate that comes twice costs nothing, as the answers are kept. */
    for (size_t i = 0; i < candidates.count && (!*best || (*best)->misses); i++) {
        EncodingFit *fit = memory_allocate(1, sizeof *fit);
        fit->encoding = candidates.items[i];
        bool ok = try_encoding(survey, fit, error);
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
    Prescan survey = {store, task, dataset, .profile = store_profile(store, task, error)};
    EncodingFit *best = NULL;
    if (!survey.profile || !find_best(&survey, recorded, &best, error)) {
        encoding_fit_free(best);
        best = NULL;
    }
    arena_free(&survey.arena);
    arena_free(&survey.scratch);
    return best;
}

void encoding_fit_free(EncodingFit *fit)
{
    if (fit) {
        arena_free(&fit->arena);
        free(fit);
    }
}
