#include "catalog/catalog.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "catalog/dictionary.h"
#include "catalog/entry.h"

static bool pass_on(const Error *failure, Error *error)
{
    if (failure) {
        *error = *failure;
    }
    return !failure;
}

static bool check_backends(const Catalog *catalog, Error *error)
{
    for (size_t i = 0; i < catalog->backends.count; i++) {
        TRY(pass_on(catalog->backends.items[i].failure, error));
    }
    return true;
}

static bool check_dataset(const Catalog *catalog, const Dataset *dataset, Error *error)
{
    return pass_on(catalog->backends.items[dataset->backend].failure, error) &&
           pass_on(dataset->failure, error);
}

static bool fail_ambiguous(const Catalog *catalog, const Dataset *a, const Dataset *b, Error *error)
{
    if (a->backend == b->backend) {
        return FAIL(error, ERROR_CONFLICT, "\"%s\" is the name of both <%s> and <%s>; use the IRI",
                    a->name.data, a->iri.data, b->iri.data);
    }
    return FAIL(error, ERROR_CONFLICT,
                "the dataset \"%s\" is on both the backends \"%.*s\" and \"%.*s\"; drop one, or "
                "leave its backend out of the settings",
                a->name.data, SLICE_ARGS(catalog->backends.items[a->backend].name),
                SLICE_ARGS(catalog->backends.items[b->backend].name));
}

/* `*found` stays NULL if there is none. */
static bool search(const Catalog *catalog, Slice name, const Dataset **found, Error *error)
{
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        const Dataset *dataset = catalog->datasets.items[i];
        if (slice_equal(dataset->name, name) || slice_equal(dataset->iri, name)) {
            TRY(!*found || fail_ambiguous(catalog, *found, dataset, error));
            *found = dataset;
        }
    }
    return true;
}

static bool search_decoded(const Catalog *catalog, Slice name, const Dataset **found, Error *error)
{
    Buffer decoded = buffer_new(name.length + 1);
    bool ok = !buffer_append_percent_decoded(&decoded, name) ||
              search(catalog, buffer_slice(&decoded), found, error);
    buffer_free(&decoded);
    return ok;
}

static void explain_unknown(const Catalog *catalog, Slice name, Error *error)
{
    Arena arena = {0};
    Slices names = {0};
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        LIST_PUSH(&arena, &names, catalog->datasets.items[i]->name);
    }
    if (slice_starts_with(name, catalog->iri_prefix)) {
        name = slice_drop(name, catalog->iri_prefix.length);
    }
    Slice nearest = suggest_nearest(&arena, name, &names);
    if (names.count) {
        error_set(error, ERROR_NOT_FOUND, "there is no dataset \"%.*s\"; did you mean %.*s?",
                  SLICE_ARGS(name), SLICE_ARGS(nearest));
    } else {
        error_set(error, ERROR_NOT_FOUND, "there is no dataset \"%.*s\"; the archive is empty",
                  SLICE_ARGS(name));
    }
    arena_free(&arena);
}

const Dataset *catalog_find_dataset(const Catalog *catalog, Slice name, Error *error)
{
    const Dataset *dataset = NULL;
    if (!search(catalog, name, &dataset, error) ||
        (!dataset && !search_decoded(catalog, name, &dataset, error))) {
        return NULL;
    }
    if (!dataset && check_backends(catalog, error)) {
        explain_unknown(catalog, name, error);
    }
    return dataset && check_dataset(catalog, dataset, error) ? dataset : NULL;
}

bool catalog_check_complete(const Catalog *catalog, Error *error)
{
    TRY(check_backends(catalog, error));
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        const Dataset *dataset = catalog->datasets.items[i];
        const Dataset *previous = i ? catalog->datasets.items[i - 1] : NULL;
        TRY(pass_on(dataset->failure, error));
        if (previous && previous->backend != dataset->backend &&
            slice_equal(previous->name, dataset->name)) {
            return fail_ambiguous(catalog, previous, dataset, error);
        }
    }
    return true;
}

bool catalog_check_new_dataset(const Catalog *catalog, Slice name, Slice iri, Error *error)
{
    const Slice spellings[] = {name, slice_drop(iri, catalog->iri_prefix.length), iri};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        const Dataset *holder = NULL;
        TRY(search(catalog, spellings[i], &holder, error) &&
            (holder || search_decoded(catalog, spellings[i], &holder, error)));
        if (holder) {
            return FAIL(error, ERROR_CONFLICT,
                        "a new dataset \"%.*s\" would be written <%.*s>, which already stands for "
                        "the dataset \"%.*s\"; choose another name",
                        SLICE_ARGS(name), SLICE_ARGS(spellings[i]), SLICE_ARGS(holder->name));
        }
    }
    return true;
}

/* With the "/", so that the IRI of "zoo2" does not lie under that of "zoo". */
static bool lies_under(const Dataset *dataset, Slice iri)
{
    return slice_starts_with(iri, dataset->iri) &&
           slice_starts_with(slice_drop(iri, dataset->iri.length), SLICE("/"));
}

/* No short name counts here: a label may look like the IRI of any graph. */
static const Version *lookup_iri(const Dataset *dataset, Slice iri)
{
    const Entry *entry = dataset->lookup;
    const Version *version = dataset_version_with_iri(dataset, iri);
    return !version && lies_under(dataset, iri) ? map_get(&entry->names, iri) : version;
}

const Version *catalog_lookup_graph(const Catalog *catalog, Slice iri, const Dataset **dataset)
{
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        const Version *version = lookup_iri(catalog->datasets.items[i], iri);
        if (version) {
            *dataset = catalog->datasets.items[i];
            return version;
        }
    }
    return NULL;
}

const Version *catalog_find_version(const Catalog *catalog, Slice name, Error *error)
{
    const Dataset *dataset = NULL;
    const Version *version = catalog_lookup_graph(catalog, name, &dataset);
    if (version) {
        return version;
    }
    /* A dataset's name holds no "/", but its IRI may. */
    Slice rest = name;
    Slice owner = slice_split(&rest, '/');
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        Slice iri = catalog->datasets.items[i]->iri;
        if (iri.length > owner.length && lies_under(catalog->datasets.items[i], name)) {
            owner = iri;
        }
    }
    rest = slice_drop(name, owner.length + 1);
    if (!rest.length) {
        error_set(error, ERROR_INPUT, "it must have the form DATASET/VERSION");
        return NULL;
    }
    if (!(dataset = catalog_find_dataset(catalog, owner, error))) {
        return NULL;
    }
    /* Where an older archive has both "v2" and a tag "zoo/v2", this has always meant the first. */
    version = dataset_lookup_version(dataset, rest);
    return version ? version
                   : dataset_find_version(dataset, lies_under(dataset, name) ? name : rest, error);
}

/* Whether this, after a dataset's IRI, would name a version, a branch or a tag. */
static bool has_version_form(Slice rest)
{
    if (slice_starts_with(rest, SLICE(BRANCH_SEGMENT))) {
        rest = slice_drop(rest, strlen(BRANCH_SEGMENT) - 1);
    } else if (slice_starts_with(rest, SLICE(TAG_SEGMENT))) {
        rest = slice_drop(rest, strlen(TAG_SEGMENT) - 1);
    }
    return rest.length > 1 && rest.data[0] == '/' &&
           slice_find(slice_drop(rest, 1), SLICE("/")) == SLICE_NOT_FOUND;
}

/* The IRI of the dataset of which `iri` seems to name a version; empty if it does not seem to. */
static Slice presumed_owner(const Catalog *catalog, Slice iri)
{
    bool is_unread = false;
    for (size_t i = 0; i < catalog->backends.count; i++) {
        is_unread |= catalog->backends.items[i].failure != NULL;
        if (slice_equal(iri, catalog->backends.items[i].dictionary)) {
            return SLICE("");
        }
    }
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        Slice owner = catalog->datasets.items[i]->iri;
        if (slice_starts_with(iri, owner) && has_version_form(slice_drop(iri, owner.length))) {
            return owner;
        }
    }
    /* A prefix on the web may be shared with the store's own graphs. */
    bool is_ours = slice_starts_with(iri, catalog->iri_prefix) &&
                   (is_unread || !slice_starts_with(iri, SLICE("http")));
    Slice rest = slice_drop(iri, catalog->iri_prefix.length);
    rest = slice_drop(rest, slice_find(rest, SLICE("/")));
    return is_ours && has_version_form(rest) ? slice_take(iri, iri.length - rest.length)
                                             : SLICE("");
}

static bool check_not_dataset(const Catalog *catalog, Slice iri, Error *error)
{
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        const Dataset *dataset = catalog->datasets.items[i];
        if (slice_equal(iri, dataset->iri)) {
            const Version *latest = dataset_latest(dataset);
            return FAIL(error, ERROR_NOT_FOUND,
                        "<%.*s> is a dataset, not a graph; write FROM DATASET <%.*s> AT VERSION "
                        "LATEST, or name a version by its IRI%s%.*s%s",
                        SLICE_ARGS(iri), SLICE_ARGS(iri), latest ? ", such as <" : "",
                        SLICE_ARGS(latest ? latest->iri : SLICE("")), latest ? ">" : "");
        }
    }
    return true;
}

bool catalog_find_graph(const Catalog *catalog, Slice iri, const Dataset **dataset,
                        const Version **version, Error *error)
{
    *version = catalog_lookup_graph(catalog, iri, dataset);
    TRY(*version || check_not_dataset(catalog, iri, error));
    Slice owner = *version ? (*dataset)->iri : presumed_owner(catalog, iri);
    return !owner.length || ((*dataset = catalog_find_dataset(catalog, owner, error)) &&
                             (*version = dataset_find_version(*dataset, iri, error)));
}
