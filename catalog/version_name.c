/* The one resolver of version names, and the check that keeps a new name from being ambiguous.
 *
 * Older archives may hold names that the check refuses. So the order in which the forms of a name
 * are tried decides what they mean there, and must not change. */
#include "base/memory.h"
#include "base/suggest.h"
#include "catalog/dictionary.h"
#include "catalog/entry.h"

static const Version *lookup_exactly(const Dataset *dataset, Slice name)
{
    const Entry *entry = dataset->lookup;
    const Version *version = map_get(&entry->versions, name);
    return version ? version : map_get(&entry->names, name);
}

/* What follows "start/" in `name`; empty if it does not start so. */
static Slice after_start(Slice name, Slice start)
{
    Slice rest = slice_drop(name, start.length);
    return slice_starts_with(name, start) && slice_starts_with(rest, SLICE("/"))
               ? slice_drop(rest, 1)
               : SLICE("");
}

static const Version *lookup_under(const Dataset *dataset, Slice name, Slice start)
{
    Slice rest = after_start(name, start);
    const Version *version = rest.length ? lookup_exactly(dataset, rest) : NULL;
    if (!version && rest.length) {
        Arena arena = {0};
        version = lookup_exactly(
            dataset, arena_format(&arena, "%s/%.*s", dataset->iri.data, SLICE_ARGS(rest)));
        arena_free(&arena);
    }
    return version;
}

static const Version *lookup_in_any_form(const Dataset *dataset, Slice name)
{
    const Version *version = lookup_exactly(dataset, name);
    version = version ? version : lookup_under(dataset, name, dataset->name);
    return version ? version : lookup_under(dataset, name, dataset->iri);
}

/* `name` without the dataset's name or IRI before it. */
static Slice unqualified(const Dataset *dataset, Slice name)
{
    Slice rest = after_start(name, dataset->iri);
    rest = rest.length ? rest : after_start(name, dataset->name);
    return rest.length ? rest : name;
}

bool version_name_is_latest(Slice name)
{
    return slice_equal_ignoring_case(name, SLICE("latest"));
}

/* Between "<" and ">", a name with a space in it can only be written percent-encoded. */
static const Version *lookup_decoded(const Dataset *dataset, Slice name)
{
    if (slice_find(name, SLICE("%")) == SLICE_NOT_FOUND) {
        return NULL;
    }
    Buffer decoded = buffer_new(name.length + 1);
    const Version *version = buffer_append_percent_decoded(&decoded, name)
                                 ? lookup_in_any_form(dataset, buffer_slice(&decoded))
                                 : NULL;
    buffer_free(&decoded);
    return version;
}

const Version *dataset_lookup_version(const Dataset *dataset, Slice name)
{
    /* In capitals it has always been reserved. Any other spelling may be an older archive's own
     * name, which comes first. */
    if (slice_equal(name, SLICE("LATEST"))) {
        return dataset_latest(dataset);
    }
    const Version *version = lookup_in_any_form(dataset, name);
    version = version ? version : lookup_decoded(dataset, name);
    return !version && version_name_is_latest(unqualified(dataset, name)) ? dataset_latest(dataset)
                                                                          : version;
}

const Version *dataset_version_with_iri(const Dataset *dataset, Slice iri)
{
    const Entry *entry = dataset->lookup;
    const Version *version = map_get(&entry->versions, iri);
    return version && slice_equal(version->iri, iri) ? version : NULL;
}

static Slices list_names(Arena *arena, const Dataset *dataset)
{
    Slices names = {0};
    const NamedVersions *lists[] = {&dataset->branches, &dataset->tags};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        for (size_t j = 0; j < lists[i]->count; j++) {
            LIST_PUSH(arena, &names, lists[i]->items[j].name);
        }
    }
    for (size_t i = 0; i < dataset->versions.count; i++) {
        LIST_PUSH(arena, &names, dataset->versions.items[i]->label);
    }
    return names;
}

static void explain_unknown(const Dataset *dataset, Slice name, Error *error)
{
    const Entry *entry = dataset->lookup;
    const Version *latest = dataset_latest(dataset);
    if (map_contains(&entry->versions, name)) {
        error_set(error, ERROR_NOT_FOUND,
                  "\"%s\" has several versions \"%.*s\"; name one by its IRI", dataset->name.data,
                  SLICE_ARGS(name));
        return;
    }
    if (!latest) {
        error_set(error, ERROR_NOT_FOUND, "\"%s\" has no versions yet", dataset->name.data);
        return;
    }
    Arena arena = {0};
    Slice label = unqualified(dataset, name);
    Slices names = list_names(&arena, dataset);
    Slice nearest = suggest_nearest(&arena, label, &names);
    error_set(error, ERROR_NOT_FOUND,
              "\"%s\" has no version \"%.*s\"; the latest is \"%s\"; did you mean %.*s?",
              dataset->name.data, SLICE_ARGS(label), latest->label.data, SLICE_ARGS(nearest));
    arena_free(&arena);
}

const Version *dataset_find_version(const Dataset *dataset, Slice name, Error *error)
{
    const Version *version = dataset_lookup_version(dataset, name);
    if (!version) {
        explain_unknown(dataset, name, error);
    }
    return version;
}

/* The ways to write a name. `segment` is what precedes it in its own IRI. */
static Slices list_spellings(Arena *arena, const Dataset *dataset, const char *segment, Slice name)
{
    Buffer encoded = buffer_new(3 * name.length + 1);
    buffer_append_percent_encoded(&encoded, name);
    const Slice forms[] = {name, buffer_finish(&encoded, arena)};
    const Slice starts[] = {dataset->name, dataset->iri};
    Slices spellings = {0};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        slices_add(arena, &spellings, forms[i]);
        for (size_t j = 0; j < COUNT_OF(starts); j++) {
            const char *const separators[] = {"/", segment};
            for (size_t k = 0; k < COUNT_OF(separators); k++) {
                slices_add(arena, &spellings,
                           arena_format(arena, "%.*s%s%.*s", SLICE_ARGS(starts[j]), separators[k],
                                        SLICE_ARGS(forms[i])));
            }
        }
    }
    return spellings;
}

static bool has_name(const NamedVersions *names, Slice name)
{
    for (size_t i = 0; i < names->count; i++) {
        if (slice_equal(names->items[i].name, name)) {
            return true;
        }
    }
    return false;
}

bool dataset_has_branch(const Dataset *dataset, Slice name)
{
    return has_name(&dataset->branches, name);
}

/* Says why `name` cannot be had, given that one of its spellings stands for `holder`. */
static bool fail_taken(Arena *arena, const Dataset *dataset, const char *kind, Slice name,
                       Slice spelling, const Version *holder, Error *error)
{
    const char *user = slice_equal(spelling, holder->label)    ? "version"
                       : dataset_has_branch(dataset, spelling) ? "branch"
                       : has_name(&dataset->tags, spelling)    ? "tag"
                                                               : NULL;
    if (user && slice_equal(spelling, name)) {
        return FAIL(error, ERROR_CONFLICT,
                    "the %s \"%.*s\" is already used by a %s; choose another", kind,
                    SLICE_ARGS(name), user);
    }
    if (user) {
        return FAIL(error, ERROR_CONFLICT,
                    "the %s \"%.*s\" can also be written \"%.*s\", which is already used by a %s; "
                    "choose another",
                    kind, SLICE_ARGS(name), SLICE_ARGS(spelling), user);
    }
    Slice meaning = holder->label.length
                        ? arena_format(arena, "the version \"%.*s\"", SLICE_ARGS(holder->label))
                        : SLICE("the head of \"" MAIN_BRANCH "\"");
    return slice_equal(spelling, name)
               ? FAIL(error, ERROR_CONFLICT,
                      "the %s \"%.*s\" already stands for %s; choose another", kind,
                      SLICE_ARGS(name), meaning.data)
               : FAIL(error, ERROR_CONFLICT,
                      "the %s \"%.*s\" can also be written \"%.*s\", which already stands for %s; "
                      "choose another",
                      kind, SLICE_ARGS(name), SLICE_ARGS(spelling), meaning.data);
}

bool dataset_check_new_name(const Dataset *dataset, const char *kind, const char *segment,
                            Slice name, Error *error)
{
    if (version_name_is_latest(name)) {
        return FAIL(error, ERROR_INPUT,
                    "\"%.*s\" is reserved for the head of \"" MAIN_BRANCH "\", and cannot be a %s; "
                    "choose another",
                    SLICE_ARGS(name), kind);
    }
    Arena arena = {0};
    Slices spellings = list_spellings(&arena, dataset, segment, name);
    bool is_free = true;
    for (size_t i = 0; is_free && i < spellings.count; i++) {
        const Version *holder = dataset_lookup_version(dataset, spellings.items[i]);
        is_free =
            !holder || fail_taken(&arena, dataset, kind, name, spellings.items[i], holder, error);
    }
    arena_free(&arena);
    return is_free;
}

bool dataset_check_first_label(Slice dataset_name, Slice dataset_iri, Slice label, Error *error)
{
    /* The first commit also makes `main`, so the label is checked in a dataset with just that. */
    static const Version head = {0};
    Entry entry = {.dataset = {.name = dataset_name, .iri = dataset_iri, .lookup = &entry}};
    NamedVersion branch = {
        SLICE(MAIN_BRANCH),
        arena_format(&entry.arena, "%.*s" BRANCH_SEGMENT MAIN_BRANCH, SLICE_ARGS(dataset_iri)),
        &head};
    LIST_PUSH(&entry.arena, &entry.dataset.branches, branch);
    map_put(&entry.arena, &entry.names, branch.name, &head);
    map_put(&entry.arena, &entry.names, branch.iri, &head);
    bool is_free = dataset_check_new_name(&entry.dataset, "label", "/", label, error);
    arena_free(&entry.arena);
    return is_free;
}
