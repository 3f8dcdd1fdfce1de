#include "present/release_notes.h"

#include "archive/changes/detect.h"
#include "base/memory.h"
#include "present/blank_node_text.h"
#include "rdf/vocabulary.h"

#include <stdlib.h>
#include <strings.h>

/* A resource goes into the first section that one of its changes, or its status, belongs to. */
typedef enum {
    RESOURCE_ANY,
    RESOURCE_NEW,
    RESOURCE_DELETED,
    RESOURCE_KEPT,
    RESOURCE_UNNAMED,
} ResourceStatus;

static const struct {
    const char *name;
    const char *type;
    ResourceStatus status;
} SECTIONS[] = {
    {"New classes", CO "Create_Class", RESOURCE_ANY},
    {"New properties", CO "Create_Property", RESOURCE_ANY},
    {"New observations", CO "Add_Observation", RESOURCE_ANY},
    {"Other new resources", NULL, RESOURCE_NEW},
    {"Deleted classes", CO "Remove_Class", RESOURCE_ANY},
    {"Deleted properties", CO "Remove_Property", RESOURCE_ANY},
    {"Deleted observations", CO "Delete_Observation", RESOURCE_ANY},
    {"Other deleted resources", NULL, RESOURCE_DELETED},
    {"Obsolete classes", CO "Obsolete_Class", RESOURCE_ANY},
    {"Obsolete properties", CO "Obsolete_Property", RESOURCE_ANY},
    {"Renamed classes", CO "Relabel_Class", RESOURCE_ANY},
    {"Renamed properties", CO "Relabel_Property", RESOURCE_ANY},
    {"Moved classes", CO "Move_Class", RESOURCE_ANY},
    {"Moved properties", CO "Move_Property", RESOURCE_ANY},
    {"Revised observations", CO "Revise_Measure", RESOURCE_ANY},
    {"Edited resources", NULL, RESOURCE_KEPT},
    {"Statements about no named resource", NULL, RESOURCE_UNNAMED},
};

enum {
    LONG_VALUE = 60,
};

/* The notes on one graph. Arrays of two are by `is_addition`: the old side, then the new. */
typedef struct {
    Arena *arena;
    Notes *notes;
    Term graph;
    ChangeBatch batch;
    Graph graphs[2];  /* The side's changed triples, with their blank nodes whole. */
    Map uncovered[2]; /* A triple's key to its SimpleChange, until a note covers it. */
    Graph context[2]; /* What the version says of subjects that only the other side touches. */
    Map entries;
} Composer;

const char *notes_section_name(size_t section)
{
    return SECTIONS[section].name;
}

static bool load_changes(const History *history, ChangeBatch *batch, Rows *rows, bool is_addition,
                         Error *error)
{
    Triples triples = {0};
    TRY(history_collect(history, rows, &triples, error));
    for (size_t i = 0; i < triples.count; i++) {
        change_batch_add(history->arena, batch, &triples.items[i], is_addition);
    }
    return history_check_memory(history, "the release notes", error);
}

static Composer *composer_new(Arena *arena, Notes *notes, const SimpleChanges *changes)
{
    Composer *composer = ARENA_NEW(arena, Composer);
    *composer =
        (Composer){arena, notes, changes->items[0]->triple.graph, .batch = {.simple = *changes}};
    for (size_t side = 0; side < 2; side++) {
        composer->graphs[side].arena = composer->context[side].arena = arena;
    }
    for (size_t i = 0; i < changes->count; i++) {
        const SimpleChange *change = changes->items[i];
        graph_add(&composer->graphs[change->is_addition], &change->triple);
        map_put(arena, &composer->uncovered[change->is_addition],
                triple_key(arena, &change->triple), change);
    }
    return composer;
}

static bool load_context(Composer *composer, const History *history, bool is_new, Error *error)
{
    const Version *version = is_new ? composer->notes->to : composer->notes->from;
    const Graph *other = &composer->graphs[!is_new];
    Triples keys = {0};
    for (size_t i = 0; i < other->triples.count; i++) {
        const Term *subject = &other->triples.items[i].subject;
        if (subject->kind == TERM_IRI && !graph_about(&composer->graphs[is_new], subject)->count &&
            (!keys.count || !term_equal(&keys.items[keys.count - 1].subject, subject))) {
            LIST_PUSH(composer->arena, &keys,
                      (Triple){.subject = *subject, .graph = composer->graph});
        }
    }
    History narrowed = *history;
    narrowed.graph = history->dataset->has_named_graphs ? &composer->graph : NULL;
    TRY(graph_fetch(&composer->context[is_new], &narrowed, version, &keys, error));
    TRY(graph_fetch_blank_nodes(&composer->graphs[is_new], &narrowed, version, error));
    labels_want(&composer->notes->labels, &composer->graphs[is_new].triples);
    return history_check_memory(history, "the release notes", error);
}

static ResourceStatus find_status(const Composer *composer, const Term *resource)
{
    if (resource->kind == TERM_NONE) {
        return RESOURCE_UNNAMED;
    }
    bool is_in[2];
    for (size_t side = 0; side < 2; side++) {
        is_in[side] = graph_about(&composer->graphs[side], resource)->count ||
                      graph_about(&composer->context[side], resource)->count;
    }
    return is_in[0] == is_in[1] ? RESOURCE_KEPT : is_in[1] ? RESOURCE_NEW : RESOURCE_DELETED;
}

static Slice make_title(const Composer *composer, const Term *resource)
{
    const Labels *labels = &composer->notes->labels;
    Slice name = resource->kind == TERM_IRI ? labels_term(labels, resource) : (Slice){0};
    if (!composer->notes->dataset->has_named_graphs) {
        return name;
    }
    bool is_default = composer->graph.kind == TERM_NONE;
    Slice graph = is_default ? SLICE("") : labels_term(labels, &composer->graph);
    return arena_format(composer->arena, "%.*s%s %s%.*s", SLICE_ARGS(name),
                        name.length ? " in" : "In", is_default ? "the default graph" : "graph ",
                        SLICE_ARGS(graph));
}

static NotesEntry *find_entry(Composer *composer, const Term *subject)
{
    Term resource = subject && subject->kind == TERM_IRI ? *subject : (Term){0};
    NotesEntry *entry = map_get(&composer->entries, resource.value);
    if (!entry) {
        entry = ARENA_NEW(composer->arena, NotesEntry);
        entry->resource = resource;
        for (ResourceStatus status = find_status(composer, &resource);
             SECTIONS[entry->section].status != status;) {
            entry->section++;
        }
        entry->graph = composer->graph;
        entry->title = make_title(composer, &resource);
        map_put(composer->arena, &composer->entries, resource.value, entry);
        LIST_PUSH(composer->arena, &composer->notes->entries, entry);
    }
    return entry;
}

static bool is_uncovered(Composer *composer, const Triple *triple, bool is_addition)
{
    return map_get(&composer->uncovered[is_addition], triple_key(composer->arena, triple));
}

static void cover(Composer *composer, NotesEntry *entry, const Triple *triple, bool is_addition)
{
    Slice key = triple_key(composer->arena, triple);
    if (map_get(&composer->uncovered[is_addition], key)) {
        map_put(composer->arena, &composer->uncovered[is_addition], key, NULL);
        Triples *triples = is_addition ? &entry->delta.added : &entry->delta.removed;
        LIST_PUSH(composer->arena, triples, *triple);
    }
}

static Slice describe_value(Composer *composer, NotesEntry *entry, const Term *value,
                            bool is_addition)
{
    Triples covered = {0};
    Slice text =
        blank_node_value(&composer->notes->labels, &composer->graphs[is_addition], value, &covered);
    for (size_t i = 0; i < covered.count; i++) {
        cover(composer, entry, &covered.items[i], is_addition);
    }
    return text;
}

/* Describes a value of a complex change, which covers each consumed triple that has it as its
 * object. */
static Slice describe_parameter(Composer *composer, NotesEntry *entry, const ComplexChange *change,
                                const Term *value)
{
    Slice text = {0};
    for (size_t i = 0; i < change->consumed.count; i++) {
        const SimpleChange *simple = change->consumed.items[i];
        const Triple *triple = &simple->triple;
        bool is_object = term_equal(&triple->object, value);
        bool is_type = slice_equal(triple->predicate.value, SLICE(RDF "type"));
        if (term_equal(&triple->predicate, value) ||
            (is_object && is_type && value->kind == TERM_IRI)) {
            text = labels_noun(&composer->notes->labels, value->value);
        } else if (is_object) {
            text = describe_value(composer, entry, value, simple->is_addition);
        }
        if (is_object && term_equal(&triple->subject, &entry->resource)) {
            cover(composer, entry, triple, simple->is_addition);
        }
    }
    return text.length ? text : labels_term(&composer->notes->labels, value);
}

/* Two long texts are easier to compare one above the other. */
static void break_before_word(Buffer *out)
{
    static const Slice WORDS[] = {SLICE_INIT(" from "), SLICE_INIT(" to ")};
    for (size_t i = 0; i < COUNT_OF(WORDS); i++) {
        if (out->data && slice_ends_with(buffer_slice(out), WORDS[i])) {
            out->data[out->length - WORDS[i].length] = '\n';
        }
    }
}

/* Under a new resource, "added" goes without saying, as does "removed" under a deleted one. */
static Slice drop_implied_verb(Composer *composer, const NotesEntry *entry, Slice labels)
{
    ResourceStatus status = find_status(composer, &entry->resource);
    Slice verb = status == RESOURCE_NEW ? SLICE(" added:") : SLICE(" removed:");
    size_t start = slice_find(labels, verb);
    if ((status != RESOURCE_NEW && status != RESOURCE_DELETED) || start == SLICE_NOT_FOUND) {
        return labels;
    }
    return arena_format(composer->arena, "%.*s%.*s", SLICE_ARGS(slice_take(labels, start)),
                        SLICE_ARGS(slice_drop(labels, start + verb.length - 1)));
}

static Slice fill_note(Composer *composer, NotesEntry *entry, const ComplexChange *change)
{
    Slices pieces = {0};
    bool is_long = false;
    for (Slice rest = drop_implied_verb(composer, entry, change->definition->note); rest.length;) {
        LIST_PUSH(composer->arena, &pieces, slice_split(&rest, '{'));
        Terms values = complex_change_values(composer->arena, change, slice_split(&rest, '}'));
        for (size_t i = 0; i < values.count; i++) {
            if (i) {
                LIST_PUSH(composer->arena, &pieces, SLICE(" and "));
            }
            Slice text = describe_parameter(composer, entry, change, &values.items[i]);
            is_long |= text.length > LONG_VALUE;
            LIST_PUSH(composer->arena, &pieces, text);
        }
    }
    /* Bounded by the pieces, which are in memory. */
    Buffer out = buffer_unbounded();
    for (size_t i = 0; i < pieces.count; i++) {
        if (is_long) {
            break_before_word(&out);
        }
        buffer_append(&out, pieces.items[i]);
    }
    return buffer_finish(&out, composer->arena);
}

/* Notes run from what happened to the resource, over its type and label, to its other statements by
 * predicate, and end with annotations of those. Equal keys keep their order. */
static void push_note(Composer *composer, NotesEntry *entry, Slice type, Slice text, char rank,
                      Slice predicate)
{
    Slice sort_key = arena_format(composer->arena, "%c%.*s %010zu", rank, SLICE_ARGS(predicate),
                                  entry->notes.count);
    LIST_PUSH(composer->arena, &entry->notes, (Note){type, text, sort_key});
}

static void describe_complex(Composer *composer, const ComplexChange *change)
{
    const ChangeDefinition *definition = change->definition;
    const Term *subject = &change->consumed.items[0]->triple.subject;
    Term named = {0};
    for (size_t i = 0; i < definition->parameters.count; i++) {
        const TriplePattern *parameter = &definition->parameters.items[i];
        if (slice_equal(parameter->predicate.value, SLICE(EVO "subject"))) {
            named = solution_apply(change->solutions, change->rows.items[0], &parameter->object);
            subject = &named;
        }
    }
    if (subject->kind != TERM_IRI) {
        return;
    }
    NotesEntry *entry = find_entry(composer, subject);
    bool is_headline = false;
    for (size_t i = 0; i < COUNT_OF(SECTIONS); i++) {
        if (slice_equal(slice_of(SECTIONS[i].type), definition->type)) {
            entry->section = i < entry->section ? i : entry->section;
            is_headline = true;
        }
    }
    for (size_t i = 0; i < change->consumed.count; i++) {
        const SimpleChange *simple = change->consumed.items[i];
        if (slice_equal(simple->triple.predicate.value, SLICE(OWL "deprecated")) &&
            slice_starts_with(definition->type, SLICE(CO "Obsolete_"))) {
            cover(composer, entry, &simple->triple, simple->is_addition);
        }
    }
    Slice text = definition->note.length ? fill_note(composer, entry, change)
                                         : labels_name(&composer->notes->labels, definition->type);
    push_note(composer, entry, definition->type, text, is_headline ? '0' : '3', (Slice){0});
}

static void add_note(Composer *composer, NotesEntry *entry, const SimpleChange *change, Slice noun,
                     Slice value)
{
    const Triple *triple = &change->triple;
    Slice verb = change->is_addition ? SLICE(" added:") : SLICE(" removed:");
    Slice text =
        arena_format(composer->arena, "%.*s%.*s %.*s", SLICE_ARGS(noun),
                     SLICE_ARGS(drop_implied_verb(composer, entry, verb)), SLICE_ARGS(value));
    if (triple->subject.kind == TERM_BLANK) {
        push_note(composer, entry, change->type, text, '5', value);
    } else if (slice_equal(triple->predicate.value, SLICE(RDF "type"))) {
        push_note(composer, entry, change->type, text, '1', (Slice){0});
    } else if (slice_equal(triple->predicate.value, SLICE(RDFS "label"))) {
        push_note(composer, entry, change->type, text, '2', (Slice){0});
    } else {
        push_note(composer, entry, change->type, text, '4', noun);
    }
}

static void describe_triple(Composer *composer, const SimpleChange *change)
{
    const Triple *triple = &change->triple;
    const Labels *labels = &composer->notes->labels;
    NotesEntry *entry = find_entry(composer, &triple->subject);
    Slice noun = labels_noun(labels, triple->predicate.value);
    if (triple->subject.kind == TERM_BLANK) {
        Slice node = labels_term(labels, &triple->subject);
        noun = arena_format(composer->arena, "%.*s of %.*s", SLICE_ARGS(noun), SLICE_ARGS(node));
    }
    cover(composer, entry, triple, change->is_addition);
    add_note(composer, entry, change, noun,
             describe_value(composer, entry, &triple->object, change->is_addition));
}

/* A blank node that nothing points at: an annotated axiom, a rule, a general class axiom. */
static void describe_root(Composer *composer, const SimpleChange *change)
{
    const Graph *graph = &composer->graphs[change->is_addition];
    const Term *node = &change->triple.subject;
    const Triples *about = graph_about(graph, node);
    for (size_t i = 0; i < about->count; i++) {
        if (!is_uncovered(composer, &about->items[i], change->is_addition)) {
            return;
        }
    }
    const Term *source = graph_object(graph, node, SLICE(OWL "annotatedSource"));
    NotesEntry *entry = find_entry(composer, source);
    add_note(composer, entry, change, slice_of(blank_node_kind(graph, node)),
             describe_value(composer, entry, node, change->is_addition));
}

static void describe_all(Composer *composer)
{
    const SimpleChanges *simple = &composer->batch.simple;
    for (size_t i = 0; i < composer->batch.complex.count; i++) {
        describe_complex(composer, composer->batch.complex.items[i]);
    }
    Set objects[2] = {0};
    for (size_t i = 0; i < simple->count; i++) {
        const SimpleChange *change = simple->items[i];
        if (change->triple.object.kind == TERM_BLANK) {
            set_add(composer->arena, &objects[change->is_addition], change->triple.object.value);
        }
        if (change->triple.subject.kind == TERM_IRI &&
            is_uncovered(composer, &change->triple, change->is_addition)) {
            describe_triple(composer, change);
        }
    }
    for (size_t i = 0; i < simple->count; i++) {
        const SimpleChange *change = simple->items[i];
        if (!set_contains(&objects[change->is_addition], change->triple.subject.value) &&
            is_uncovered(composer, &change->triple, change->is_addition)) {
            describe_root(composer, change);
        }
    }
    for (size_t i = 0; i < simple->count; i++) {
        if (is_uncovered(composer, &simple->items[i]->triple, simple->items[i]->is_addition)) {
            describe_triple(composer, simple->items[i]);
        }
    }
}

static int compare_notes(const void *a, const void *b)
{
    return slice_compare(((const Note *)a)->sort_key, ((const Note *)b)->sort_key);
}

static int compare_entries(const void *left, const void *right)
{
    const NotesEntry *a = *(const NotesEntry *const *)left;
    const NotesEntry *b = *(const NotesEntry *const *)right;
    if (a->section != b->section) {
        return a->section < b->section ? -1 : 1;
    }
    int order = a->title.length && b->title.length ? strcasecmp(a->title.data, b->title.data) : 0;
    return order ? order : slice_compare(a->title, b->title);
}

static bool describe_graphs(const History *history, Notes *notes, ChangeBatch *batch, Error *error)
{
    Arena *arena = history->arena;
    ChangesByGraph graphs = change_batch_split(arena, batch);
    Composer **composers = ARENA_ARRAY(arena, Composer *, graphs.count + 1);
    Map by_graph = {0};
    for (size_t i = 0; i < graphs.count; i++) {
        Composer *composer = composers[i] = composer_new(arena, notes, graphs.items[i]);
        map_put(arena, &by_graph, composer->graph.value, composer);
        TRY(load_context(composer, history, false, error) &&
            load_context(composer, history, true, error));
    }
    TRY(labels_load(&notes->labels, history, notes->to, error) &&
        labels_load(&notes->labels, history, notes->from, error) &&
        (!notes->to || change_batch_detect(history, batch, error)));
    for (size_t i = 0; i < batch->complex.count; i++) {
        ComplexChange *change = batch->complex.items[i];
        Composer *composer = map_get(&by_graph, complex_change_graph(change)->value);
        LIST_PUSH(arena, &composer->batch.complex, change);
    }
    labels_choose_default_namespace(&notes->labels);
    for (size_t i = 0; i < graphs.count; i++) {
        describe_all(composers[i]);
    }
    return true;
}

Notes *notes_compose(const History *history, const Version *from, const Version *to,
                     const Difference *difference, Error *error)
{
    Notes *notes = ARENA_NEW(history->arena, Notes);
    *notes = (Notes){history->dataset,
                     from,
                     to,
                     difference_additions(difference),
                     difference_deletions(difference),
                     .labels = labels_new(history)};
    ChangeBatch batch = {from, to, .iri = SLICE(DQ "notes")};
    if (!load_changes(history, &batch, difference_removed(difference), false, error) ||
        !load_changes(history, &batch, difference_added(difference), true, error) ||
        !describe_graphs(history, notes, &batch, error)) {
        return NULL;
    }
    for (size_t i = 0; i < notes->entries.count; i++) {
        NotesEntry *entry = notes->entries.items[i];
        qsort(entry->notes.items, entry->notes.count, sizeof(Note), compare_notes);
    }
    if (notes->entries.count) {
        qsort(notes->entries.items, notes->entries.count, sizeof(NotesEntry *), compare_entries);
    }
    return notes;
}
