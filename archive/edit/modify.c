#include "archive/edit/modify.h"

#include "archive/edit/originals.h"
#include "archive/edit/sources.h"
#include "archive/edit/using.h"
#include "catalog/graph_state.h"
#include "rdf/blank/namer.h"
#include "rdf/vocabulary.h"

#define NEW_LABEL_STEM "new"

typedef struct {
    WorkingCopy *copy;
    History history; /* Its arena lasts for this operation. */
    const Operation *operation;
    size_t number;
    InlineData solutions;
    const LiteralSources *sources;
    Originals originals;
    Map other_originals; /* Of the versions that blocks read, by IRI. */
} Modification;

Slice modify_new_label(Arena *arena, size_t operation, size_t solution, Slice label)
{
    Buffer text = buffer_unbounded(); /* A few terms. */
    buffer_format(&text, NEW_LABEL_STEM "%zux%zux", operation, solution);
    buffer_append_hex(&text, (const uint8_t *)label.data, label.length);
    return buffer_finish(&text, arena);
}

/* BNODE() may give two operations the same label. */
static void set_new_blank_nodes_apart(Modification *modification)
{
    Terms *cells = &modification->solutions.cells;
    for (size_t i = 0; i < cells->count; i++) {
        Term *cell = &cells->items[i];
        if (cell->kind == TERM_BLANK && cell->value.length != BLANK_NAME_LENGTH &&
            !slice_starts_with(cell->value, SLICE(NEW_LABEL_STEM))) {
            cell->value = modify_new_label(modification->history.arena, modification->number,
                                           modification->solutions.row_count, cell->value);
        }
    }
}

static bool puts_blank_node_in(const InlineData *solutions, const Quads *template)
{
    for (size_t row = 0; row < solutions->row_count; row++) {
        for (size_t i = 0; i < template->count; i++) {
            const Triple *written = &template->items[i].triple;
            Triple triple = solution_instantiate(solutions, row, written);
            if ((written->subject.kind == TERM_VARIABLE && triple.subject.kind == TERM_BLANK) ||
                (written->object.kind == TERM_VARIABLE && triple.object.kind == TERM_BLANK)) {
                return true;
            }
        }
    }
    return false;
}

/* An adopted graph holds the store's own blank nodes, whose labels say nothing of which is which.
 */
static bool check_blank_nodes_are_ours(const Modification *modification, Error *error)
{
    const Operation *operation = modification->operation;
    const Version *head = modification->copy->head;
    const GraphState *state = version_default_graph(head); /* Only that graph can be adopted. */
    if (state && properties_find(&state->properties, SLICE(DQ "adopted")) &&
        !modification->copy->is_cleared &&
        (puts_blank_node_in(&modification->solutions, &operation->deleted) ||
         puts_blank_node_in(&modification->solutions, &operation->inserted))) {
        return FAIL_AT(error, ERROR_QUERY, operation->span,
                       "version \"%.*s\" is an adopted graph, whose blank nodes an update cannot "
                       "edit; commit its export as the next version first",
                       SLICE_ARGS(head->label));
    }
    return true;
}

static bool find_solutions(Modification *modification, Error *error)
{
    if (!modification->operation->where) {
        modification->solutions.row_count = 1;
        return true;
    }
    TRY(using_select(modification->copy, &modification->history, modification->operation,
                     &modification->solutions, error));
    set_new_blank_nodes_apart(modification);
    return check_blank_nodes_are_ours(modification, error);
}

/* A blank node of a template is a new node for each solution. */
static Term instantiate_term(const Modification *modification, size_t row, const Term *term)
{
    if (term->kind != TERM_BLANK) {
        return solution_apply(&modification->solutions, row, term);
    }
    return term_blank(
        modify_new_label(modification->history.arena, modification->number, row, term->value));
}

/* False if the solution makes no quad of it. */
static bool instantiate(const Modification *modification, size_t row, const Quad *quad,
                        Triple *triple)
{
    const Triple *template = &quad->triple;
    Slice with = modification->operation->with;
    Term graph = quad->graph.kind || !with.length ? quad->graph : term_iri(with);
    *triple = (Triple){.subject = instantiate_term(modification, row, &template->subject),
                       .predicate = instantiate_term(modification, row, &template->predicate),
                       .object = instantiate_term(modification, row, &template->object),
                       .graph = instantiate_term(modification, row, &graph)};
    /* An unbound variable does not stand for the default graph. */
    return triple_is_well_formed(triple) && (triple->graph.kind || !graph.kind);
}

static SourceList find_sources(const Modification *modification, size_t row, const Term *object)
{
    return sources_find(modification->sources, &modification->history, &modification->solutions,
                        row, object);
}

/* A version that a block reads is a working copy without edits. */
static Originals *find_originals(Modification *modification, const LiteralSource *source)
{
    if (!source->version) {
        return &modification->originals;
    }
    Arena *arena = modification->history.arena;
    Originals *originals = map_get(&modification->other_originals, source->version->iri);
    if (!originals) {
        WorkingCopy *copy = ARENA_NEW(arena, WorkingCopy);
        *copy = (WorkingCopy){.history = modification->history, .head = source->version};
        copy->history.dataset = source->dataset;
        originals = ARENA_NEW(arena, Originals);
        *originals = (Originals){.copy = copy, .history = &copy->history};
        map_put(arena, &modification->other_originals, source->version->iri, originals);
    }
    return originals;
}

static bool load_originals(Modification *modification, Error *error)
{
    size_t position = 0;
    for (const MapEntry *entry; (entry = map_next(&modification->other_originals, &position));) {
        TRY(originals_load(entry->value, error));
    }
    return originals_load(&modification->originals, error);
}

static void want_source(Modification *modification, const LiteralSource *source)
{
    for (size_t i = 0; i < source->graphs.count; i++) {
        Triple shown = triple_in_graph(&source->shown, &source->graphs.items[i]);
        originals_want(find_originals(modification, source), &shown);
    }
}

static void want_originals(Modification *modification, size_t row)
{
    const Operation *operation = modification->operation;
    for (size_t i = 0; i < operation->deleted.count; i++) {
        Triple shown = {0};
        if (instantiate(modification, row, &operation->deleted.items[i], &shown)) {
            originals_want(&modification->originals, &shown);
        }
    }
    for (size_t i = 0; i < operation->inserted.count; i++) {
        SourceList sources =
            find_sources(modification, row, &operation->inserted.items[i].triple.object);
        for (size_t j = 0; j < sources.count; j++) {
            want_source(modification, &sources.items[j]);
        }
    }
}

static bool contains(const Triples *triples, const Term *object)
{
    for (size_t i = 0; i < triples->count; i++) {
        if (term_equal(&triples->items[i].object, object)) {
            return true;
        }
    }
    return false;
}

/* A literal that is written out means just that spelling, if the data has it. The others are stated
 * again, or later operations would miss them: to the store they are the same triple. */
static bool delete_triple(Modification *modification, size_t row, const Quad *template,
                          Error *error)
{
    Triple shown = {0};
    if (!instantiate(modification, row, template, &shown)) {
        return true;
    }
    Triples originals = originals_of(&modification->originals, &shown);
    bool is_literal =
        template->triple.object.kind == TERM_LITERAL && contains(&originals, &shown.object);
    for (size_t i = 0; i < originals.count; i++) {
        bool stays = is_literal && !term_equal(&originals.items[i].object, &shown.object);
        if (!stays || !working_copy_removes(modification->copy, &originals.items[i])) {
            TRY(working_copy_set(modification->copy, &originals.items[i], stays, error));
        }
    }
    return working_copy_set(modification->copy, &shown, false, error);
}

static bool insert_triple(Modification *modification, size_t row, const Quad *template,
                          Error *error)
{
    Triple triple = {0};
    if (!instantiate(modification, row, template, &triple)) {
        return true;
    }
    SourceList sources = find_sources(modification, row, &template->triple.object);
    Triples originals = {0};
    for (size_t i = 0; i < sources.count && !originals.count; i++) {
        const LiteralSource *source = &sources.items[i];
        for (size_t j = 0; j < source->graphs.count; j++) {
            Triple shown = triple_in_graph(&source->shown, &source->graphs.items[j]);
            Triples found = originals_of(find_originals(modification, source), &shown);
            LIST_APPEND(modification->history.arena, &originals, &found);
        }
    }
    for (size_t i = 0; i < originals.count; i++) {
        triple.object = originals.items[i].object;
        TRY(working_copy_set(modification->copy, &triple, true, error));
    }
    return originals.count || working_copy_set(modification->copy, &triple, true, error);
}

static bool apply_template(Modification *modification, const Quads *template,
                           bool (*apply)(Modification *, size_t, const Quad *, Error *),
                           Error *error)
{
    for (size_t row = 0; row < modification->solutions.row_count; row++) {
        for (size_t i = 0; i < template->count; i++) {
            TRY(apply(modification, row, &template->items[i], error));
        }
        TRY(history_check_memory(&modification->history, "the update", error));
        TRY(row % 1024 || task_check(modification->history.task, error));
    }
    return true;
}

bool modify_apply(WorkingCopy *copy, Operation *operation, size_t number, Error *error)
{
    Arena arena = {0};
    Modification modification = {copy, copy->history, operation, .number = number};
    modification.history.arena = &arena;
    modification.originals = (Originals){.copy = copy, .history = &modification.history};
    modification.sources = sources_gather(
        &arena, operation->where, using_default_graphs(&arena, copy->history.dataset, operation));
    bool ok = find_solutions(&modification, error);
    for (size_t row = 0; ok && row < modification.solutions.row_count; row++) {
        want_originals(&modification, row);
    }
    ok = ok && load_originals(&modification, error) &&
         apply_template(&modification, &operation->deleted, delete_triple, error) &&
         apply_template(&modification, &operation->inserted, insert_triple, error);
    arena_free(&arena);
    return ok;
}
