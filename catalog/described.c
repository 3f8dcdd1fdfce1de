/* The file is turned into the triples that `adopt` would have written. */
#include "catalog/described.h"

#include "catalog/dictionary.h"
#include "rdf/iri.h"

#include <jansson.h>

typedef struct {
    Facts facts;
    Slice dataset;
    Slice previous;
    Slices labels;
} Description;

static Slice mint_iri(Arena *arena, Slice start, const char *separator, Slice name)
{
    Buffer iri = buffer_new(GIB);
    buffer_format(&iri, "%.*s%s", SLICE_ARGS(start), separator);
    buffer_append_percent_encoded(&iri, name);
    return buffer_finish(&iri, arena);
}

static void state(Description *description, Slice subject, const char *predicate, Slice text)
{
    Term object = term_string(text);
    if (text.length) {
        facts_add(&description->facts, subject, slice_of(predicate), &object);
    }
}

static bool check_version(const Description *description, Slice label, Slice graph, Slice date,
                          Error *error)
{
    Instant first = 0;
    Instant last = 0;
    if (!iri_is_absolute(graph)) {
        return FAIL(error, ERROR_USAGE, "the graph \"%s\" is not an absolute IRI", graph.data);
    }
    if (date.length && !instant_parse(date, &first, &last)) {
        return FAIL(error, ERROR_USAGE, "\"%s\" is not a date, such as 2024-02-10", date.data);
    }
    return !slices_contain(&description->labels, label) ||
           FAIL(error, ERROR_USAGE, "the label \"%s\" is already used", label.data);
}

static bool describe_version(Description *description, json_t *object, Error *error)
{
    Arena *arena = &description->facts.arena;
    size_t slot = description->labels.count;
    const char *label = arena_format(arena, "v%zu", slot + 1).data;
    const char *graph = json_string_value(object);
    const char *date = NULL;
    const char *author = NULL;
    const char *message = NULL;
    json_int_t triples = 0;
    json_error_t fault;
    if (!graph && json_unpack_ex(object, &fault, JSON_STRICT, "{s:s, s?s, s?s, s?s, s?s, s?I}",
                                 "graph", &graph, "label", &label, "date", &date, "author", &author,
                                 "message", &message, "triples", &triples) < 0) {
        return FAIL(error, ERROR_USAGE, "%s", fault.text);
    }
    TRY(check_version(description, slice_of(label), slice_of(graph), slice_of(date), error));
    Slice iri = mint_iri(arena, description->dataset, "/", slice_of(label));
    state(description, description->dataset, EVO "hasInstantiation", iri);
    state(description, iri, DQ "slot", arena_format(arena, "%zu", slot));
    state(description, iri, DQ "part", slice_of(graph));
    state(description, iri, DQ "triples", arena_format(arena, "%lld", triples));
    state(description, iri, DQ "message", slice_of(message));
    state(description, iri, DCTERMS "hasVersion", slice_of(label));
    state(description, iri, DCTERMS "created", slice_of(date));
    state(description, iri, DCTERMS "creator", slice_of(author));
    state(description, iri, PROV "wasRevisionOf", description->previous);
    LIST_PUSH(arena, &description->labels, slice_of(label));
    description->previous = iri;
    return true;
}

static bool describe_dataset(Description *description, Slice name, json_t *versions, Error *error)
{
    state(description, description->dataset, DCTERMS "title", name);
    state(description, description->dataset, DQ "layout", slice_of(layout_name(LAYOUT_SNAPSHOT)));
    state(description, description->dataset, DQ "adopted", SLICE("true"));
    state(description, description->dataset, DQ "typedChanges", SLICE("false"));
    for (size_t i = 0; i < json_array_size(versions); i++) {
        if (!describe_version(description, json_array_get(versions, i), error)) {
            error_prefix(error, "version %zu of \"%s\"", i + 1, name.data);
            return false;
        }
    }
    return description->labels.count ||
           FAIL(error, ERROR_USAGE, "\"%s\" needs a list of its versions, oldest first", name.data);
}

static bool read_datasets(const Config *config, size_t backend, json_t *root,
                          DictionarySnapshot *snapshot, Error *error)
{
    json_t *datasets = json_object_get(root, "datasets");
    if (!json_is_object(datasets) || json_object_size(root) != 1) {
        return FAIL(error, ERROR_USAGE, "it must hold only {\"datasets\": {NAME: [VERSION...]}}");
    }
    const char *name = NULL;
    json_t *versions = NULL;
    json_object_foreach(datasets, name, versions)
    {
        Description description = {0};
        description.dataset =
            mint_iri(&description.facts.arena, config->iri_prefix, "", slice_of(name));
        bool ok = describe_dataset(&description, slice_of(name), versions, error);
        if (ok) {
            Stamp stamp = {.iri = description.dataset, .version_count = UNKNOWN_COUNT};
            Entry *entry = entry_read(&description.facts, &stamp, NULL, backend);
            entry->dataset.is_in_store = false;
            dictionary_snapshot_add(snapshot, entry);
        }
        facts_free(&description.facts);
        TRY(ok);
    }
    return true;
}

bool described_read(const Config *config, size_t backend, DictionarySnapshot *snapshot,
                    Error *error)
{
    Slice path = config->backends.items[backend].adopted;
    if (!path.length) {
        return true;
    }
    json_error_t fault;
    json_t *root = json_load_file(path.data, JSON_REJECT_DUPLICATES, &fault);
    if (!root) {
        return fault.line > 0
                   ? FAIL(error, ERROR_USAGE, "%s, line %d: %s", path.data, fault.line, fault.text)
                   : FAIL(error, ERROR_USAGE, "%s", fault.text);
    }
    bool ok = read_datasets(config, backend, root, snapshot, error);
    json_decref(root);
    if (!ok) {
        error_prefix(error, "%s", path.data);
    }
    return ok;
}
