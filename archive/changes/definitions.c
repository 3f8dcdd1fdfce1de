#include "archive/changes/definitions.h"

#include "archive/model/names.h"
#include "archive/transaction/edits.h"
#include "base/memory.h"
#include "grammar/variables.h"
#include "grammar/walk.h"
#include "rdf/vocabulary.h"

static const struct {
    Slice predicate;
    const char *noun;
} KINDS[] = {
    [DEFINITIONS_OF_CHANGES] = {SLICE_INIT(DQ "changeDefinitions"), "changes"},
    [DEFINITIONS_OF_RESOURCES] = {SLICE_INIT(DQ "resourceDefinitions"), "resources"},
};

Slice definitions_text(const Dataset *dataset, DefinitionsKind kind)
{
    const Term *text = properties_find(&dataset->properties, KINDS[kind].predicate);
    return text ? text->value : (Slice){0};
}

/* An insertion sort, since equal priorities keep the order in which they were written. */
static void sort_by_priority(ChangeDefinitions *changes)
{
    for (size_t i = 1; i < changes->count; i++) {
        ChangeDefinition next = changes->items[i];
        size_t place = i;
        for (; place > 0 && changes->items[place - 1].priority < next.priority; place--) {
            changes->items[place] = changes->items[place - 1];
        }
        changes->items[place] = next;
    }
}

Definitions *definitions_load(Arena *arena, const Dataset *dataset, DefinitionsKind kind,
                              Error *error)
{
    Definitions *own = parse_definitions(arena, definitions_text(dataset, kind), NULL, error);
    if (!own) {
        error_prefix(error, "the %s that \"%.*s\" defines", KINDS[kind].noun,
                     SLICE_ARGS(dataset->name));
    }
    if (!own || kind != DEFINITIONS_OF_CHANGES) {
        return own;
    }
    const Definitions *builtin = parse_definitions(arena, BUILTIN_DEFINITIONS, NULL, error);
    if (!builtin) {
        return NULL;
    }
    Set redefined = {0};
    for (size_t i = 0; i < own->changes.count; i++) {
        set_add(arena, &redefined, own->changes.items[i].type);
    }
    for (size_t i = 0; i < builtin->changes.count; i++) {
        if (!set_contains(&redefined, builtin->changes.items[i].type)) {
            LIST_PUSH(arena, &own->changes, builtin->changes.items[i]);
        }
    }
    sort_by_priority(&own->changes);
    return own;
}

/* What a change's pattern may not hold, since it would fail every later commit or never match. */
typedef struct {
    Error *error;
    bool has_failed;
    bool is_in_block;
} Inspection;

static bool is_variable(const Reference *reference, Slice name)
{
    return reference->kind == REFERENCE_VARIABLE && slice_equal(reference->text, name);
}

static bool is_own_version(const Pattern *block)
{
    const Selector *selector = block->selector;
    return !block->under && selector->dataset.kind == REFERENCE_NONE &&
           selector->lower.kind == REFERENCE_NONE && selector->upper.kind == REFERENCE_NONE &&
           (is_variable(&selector->at, SLICE(OLD_VERSION_VARIABLE)) ||
            is_variable(&selector->at, SLICE(NEW_VERSION_VARIABLE)));
}

static bool is_about_simple_change(const Pattern *block)
{
    static const Slice PREDICATES[] = {SLICE_INIT(RDF "type"), SLICE_INIT(EVO "subject"),
                                       SLICE_INIT(EVO "predicate"), SLICE_INIT(EVO "object"),
                                       SLICE_INIT(DQ "graph")};
    const Slices predicates = {(Slice *)PREDICATES, COUNT_OF(PREDICATES), 0};
    for (size_t i = 0; i < block->triples.count; i++) {
        const TriplePattern *triple = &block->triples.items[i];
        TRY(term_equal(&triple->subject, &block->subject) && triple->predicate.kind == TERM_IRI &&
            slices_contain(&predicates, triple->predicate.value));
    }
    return true;
}

static const char *find_fault(const Pattern *pattern)
{
    switch (pattern->kind) {
    case PATTERN_CHANGE:
        return is_about_simple_change(pattern)
                   ? NULL
                   : "a simple change has only a type, evo:subject, evo:predicate and evo:object, "
                     "and dq:graph in a named graph";
    case PATTERN_DATASET:
        return is_own_version(pattern) ? NULL
                                       : "a definition can read only DATASET AT VERSION "
                                         "?" OLD_VERSION_VARIABLE " or ?" NEW_VERSION_VARIABLE;
    case PATTERN_CHANGES:
    case PATTERN_ADDED:
    case PATTERN_REMOVED:
        return "a definition sees one change set; match its changes with CHANGE blocks";
    case PATTERN_GRAPH:
    case PATTERN_SERVICE:
        return "a definition cannot read data outside its dataset";
    default:
        return NULL;
    }
}

static bool inspect_pattern(void *context, Pattern *pattern)
{
    Inspection *inspection = context;
    bool is_block = pattern->kind == PATTERN_DATASET;
    const char *fault = is_block && inspection->is_in_block
                            ? "in a definition, one DATASET block cannot hold another"
                            : find_fault(pattern);
    if (fault && !inspection->has_failed) {
        error_at(inspection->error, ERROR_QUERY, pattern->span, "%s", fault);
        inspection->has_failed = true;
    }
    if (is_block && !fault) {
        inspection->is_in_block = true;
        walk_pattern(&(Walker){.pattern = inspect_pattern, .context = inspection}, pattern->body);
        inspection->is_in_block = false;
    }
    return !is_block && !fault;
}

static bool check_change(Arena *arena, const ChangeDefinition *change, Error *error)
{
    Inspection inspection = {.error = error};
    walk_pattern(&(Walker){.pattern = inspect_pattern, .context = &inspection}, change->where);
    TRY(!inspection.has_failed);

    Set bound = {0};
    Set used = {0};
    pattern_add_bindable(arena, change->where, &bound);
    pattern_add_mentioned(arena, &(Pattern){PATTERN_TRIPLES, .triples = change->parameters}, &used);
    slices_add_all(arena, &used.members, &change->keys);
    for (Slice rest = change->note; slice_split(&rest, '{'), rest.length;) {
        slices_add(arena, &used.members, slice_split(&rest, '}'));
    }
    for (size_t i = 0; i < used.members.count; i++) {
        if (!set_contains(&bound, used.members.items[i])) {
            return FAIL_AT(error, ERROR_QUERY, change->span,
                           "the definition uses ?%.*s, which its pattern does not bind",
                           SLICE_ARGS(used.members.items[i]));
        }
    }
    return true;
}

static bool check_resource(Arena *arena, const ResourceDefinition *resource, Set *names,
                           Error *error)
{
    Set bound = {0};
    pattern_add_bindable(arena, resource->identification, &bound);
    if (!set_contains(&bound, SLICE(RESOURCE_VARIABLE))) {
        return FAIL_AT(error, ERROR_QUERY, resource->identification->span,
                       "the identifying pattern must bind ?" RESOURCE_VARIABLE);
    }
    if (!set_add(arena, names, resource->name)) {
        return FAIL_AT(error, ERROR_QUERY, resource->span, "\"%.*s\" is defined twice",
                       SLICE_ARGS(resource->name));
    }
    return name_check("resource", resource->name, error);
}

static bool check_definitions(Arena *arena, DefinitionsKind kind, Slice text,
                              const Prefixes *prefixes, Error *error)
{
    const Definitions *definitions = parse_definitions(arena, text, prefixes, error);
    TRY(definitions);
    if (kind == DEFINITIONS_OF_CHANGES && definitions->resources.count) {
        return FAIL_AT(error, ERROR_QUERY, definitions->resources.items[0].span,
                       "resources are defined with `diachron resource --define`");
    }
    if (kind == DEFINITIONS_OF_RESOURCES && definitions->changes.count) {
        return FAIL_AT(error, ERROR_QUERY, definitions->changes.items[0].span,
                       "changes are defined with `diachron changes --define`");
    }
    for (size_t i = 0; i < definitions->changes.count; i++) {
        TRY(check_change(arena, &definitions->changes.items[i], error));
    }
    Set names = {0};
    for (size_t i = 0; i < definitions->resources.count; i++) {
        TRY(check_resource(arena, &definitions->resources.items[i], &names, error));
    }
    return true;
}

/* Other processes have other settings, so the text takes its prefixes along. */
static Slice declare_prefixes(Arena *arena, const Prefixes *prefixes, Slice text)
{
    Buffer out = buffer_unbounded(); /* The text, which is in memory, and the prefixes. */
    for (size_t i = 0; i < prefixes->count; i++) {
        buffer_format(&out, "PREFIX %.*s: ", SLICE_ARGS(prefixes->items[i].name));
        iri_write(&out, prefixes->items[i].iri);
        buffer_append_char(&out, '\n');
    }
    buffer_append(&out,
                  slice_starts_with(text, SLICE("\xEF\xBB\xBF")) ? slice_drop(text, 3) : text);
    return buffer_finish(&out, arena);
}

static bool store_in(Arena *arena, Writer *writer, DefinitionsKind kind, Slice text, Error *error)
{
    const Prefixes *prefixes = &writer->config->prefixes;
    TRY(text_check("file of definitions", text, error));
    TRY(check_definitions(arena, kind, text, prefixes, error));
    Triple every = {.subject = term_iri(writer_dataset_iri(writer)),
                    .predicate = term_iri(KINDS[kind].predicate)};
    Triple stored = every;
    stored.object = term_string(declare_prefixes(arena, prefixes, text));
    return writer_edit_dictionary(
        writer, &(Delta){{&every, 1, 0}, {&stored, slice_trim(text).length ? 1 : 0, 0}}, error);
}

bool definitions_store(Writer *writer, DefinitionsKind kind, Slice text, Error *error)
{
    Arena arena = {0};
    bool ok = store_in(&arena, writer, kind, text, error);
    arena_free(&arena);
    return ok;
}
