#include "archive/build/manifest.h"

#include "base/map.h"
#include "rdf/iri.h"

#include <errno.h>
#include <jansson.h>
#include <limits.h>
#include <stdlib.h>

typedef struct {
    Slice dataset;
    Slice value; /* A version's name, or a graph. */
    Slice source;
} Listing;

typedef LIST(Listing) Listings;

/* A manifest together with those that it starts from. */
typedef struct {
    Arena *arena;
    Listings versions;
    Listings graphs;
    Slices files;
} Manifest;

static bool read_file(Manifest *manifest, Slice path, Slice referrer, Error *error);

static bool read_listings(Arena *arena, json_t *root, const char *key, Slice source,
                          Listings *listings, Error *error)
{
    json_t *object = json_object_get(root, key);
    if (object && !json_is_object(object)) {
        return FAIL(error, ERROR_INPUT, "%s: \"%s\" must be an object, in { }", source.data, key);
    }
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(object, name, value)
    {
        if (!json_string_length(value)) {
            return FAIL(error, ERROR_INPUT, "%s: \"%s\" in \"%s\" needs a text in quotes",
                        source.data, name, key);
        }
        LIST_PUSH(arena, listings,
                  (Listing){arena_copy(arena, slice_of(name)),
                            arena_copy(arena, slice_of(json_string_value(value))), source});
    }
    return true;
}

static bool check_keys(json_t *root, Slice source, Error *error)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(root, key, value)
    {
        if (strcmp(key, "datasets") != 0 && strcmp(key, "from") != 0 &&
            strcmp(key, "graphs") != 0) {
            return FAIL(error, ERROR_INPUT,
                        "%s: unknown key \"%s\"; a manifest has \"datasets\", \"from\" and "
                        "\"graphs\"",
                        source.data, key);
        }
    }
    return json_is_object(root) ||
           FAIL(error, ERROR_INPUT, "%s: a manifest is an object, in { }", source.data);
}

static bool read_base(Manifest *manifest, json_t *from, Slice path, Slice source, Error *error)
{
    if (!from) {
        return true;
    }
    const char *name = json_string_value(from);
    if (!name) {
        return FAIL(error, ERROR_INPUT, "%s: \"from\" must be a file's name", source.data);
    }
    const char *slash = name[0] == '/' ? NULL : strrchr(path.data, '/');
    int folder_length = slash ? (int)(slash + 1 - path.data) : 0;
    return read_file(manifest,
                     arena_format(manifest->arena, "%.*s%s", folder_length, path.data, name),
                     source, error);
}

static bool read_file(Manifest *manifest, Slice path, Slice referrer, Error *error)
{
    Arena *arena = manifest->arena;
    Slice source =
        referrer.length ? arena_format(arena, "%s -> %s", referrer.data, path.data) : path;
    char resolved[PATH_MAX];
    Slice identity = realpath(path.data, resolved) ? arena_copy(arena, slice_of(resolved)) : path;
    if (slices_contain(&manifest->files, identity)) {
        return FAIL(error, ERROR_INPUT, "%s: a manifest cannot start from itself", source.data);
    }
    LIST_PUSH(arena, &manifest->files, identity);

    json_error_t fault;
    json_t *root = json_load_file(path.data, JSON_REJECT_DUPLICATES, &fault);
    if (!root) {
        return json_error_code(&fault) == json_error_cannot_open_file
                   ? FAIL(error, ERROR_INPUT, "%s: %s", source.data, strerror(errno))
                   : FAIL(error, ERROR_INPUT, "%s, line %d: %s", source.data, fault.line,
                          fault.text);
    }
    bool ok = check_keys(root, source, error) &&
              read_base(manifest, json_object_get(root, "from"), path, source, error) &&
              read_listings(arena, root, "datasets", source, &manifest->versions, error) &&
              read_listings(arena, root, "graphs", source, &manifest->graphs, error);
    json_decref(root);
    return ok;
}

Slice member_chain(Arena *arena, const BuildMember *member)
{
    Slice start = member->needed_by ? member_chain(arena, member->needed_by) : member->listed_in;
    return arena_format(arena, "%s -> %s/%s", start.data, member->dataset->name.data,
                        member->version->label.data);
}

typedef struct {
    Arena *arena;
    const Catalog *catalog;
    BuildMembers members;
    Map by_dataset;
} Resolver;

static bool admit(Resolver *closure, const BuildMember *candidate, Error *error)
{
    Arena *arena = closure->arena;
    const BuildMember *rival = map_get(&closure->by_dataset, candidate->dataset->iri);
    if (rival) {
        return rival->version == candidate->version ||
               FAIL(error, ERROR_CONFLICT, "the build needs two versions of \"%s\":\n  %s\n  %s",
                    rival->dataset->name.data, member_chain(arena, rival).data,
                    member_chain(arena, candidate).data);
    }
    BuildMember *member = ARENA_NEW(arena, BuildMember);
    *member = *candidate;
    member->graph = member->dataset->iri;
    map_put(arena, &closure->by_dataset, member->dataset->iri, member);
    LIST_PUSH(arena, &closure->members, member);
    return true;
}

static bool admit_listed(Resolver *closure, const Listing *listing, Error *error)
{
    BuildMember member = {.listed_in = listing->source};
    if ((member.dataset = catalog_find_dataset(closure->catalog, listing->dataset, error))) {
        member.version = dataset_find_version(member.dataset, listing->value, error);
    }
    if (!member.version) {
        error_prefix(error, "%s", listing->source.data);
        return false;
    }
    return admit(closure, &member, error);
}

static bool admit_dependency(Resolver *closure, const BuildMember *needer, Slice iri, Error *error)
{
    BuildMember member = {.needed_by = needer};
    if (catalog_find_graph(closure->catalog, iri, &member.dataset, &member.version, error)) {
        if (member.version) {
            return admit(closure, &member, error);
        }
        error_set(error, ERROR_NOT_FOUND, "it is not in the archive");
    }
    error_prefix(error, "%s depends on <%s>", member_chain(closure->arena, needer).data, iri.data);
    return false;
}

static bool place_members(Resolver *closure, const Listings *graphs, Error *error)
{
    for (size_t i = 0; i < graphs->count; i++) {
        const Listing *listing = &graphs->items[i];
        const Dataset *dataset = catalog_find_dataset(closure->catalog, listing->dataset, error);
        BuildMember *member = dataset ? map_get(&closure->by_dataset, dataset->iri) : NULL;
        if (!member || !iri_is_valid(listing->value)) {
            return FAIL(error, ERROR_INPUT, "%s: \"%s\" in \"graphs\" %s", listing->source.data,
                        listing->dataset.data,
                        member ? "needs an absolute IRI" : "is no dataset of this build");
        }
        member->graph = listing->value;
    }
    Map taken = {0};
    for (size_t i = 0; i < closure->members.count; i++) {
        Slice graph = closure->members.items[i]->graph;
        if (!map_put(closure->arena, &taken, graph, NULL)) {
            return FAIL(error, ERROR_INPUT, "two datasets would go into the graph <%s>",
                        graph.data);
        }
    }
    return true;
}

/* Breadth first, so that a conflict shows the shortest chains. */
static bool close_over(Resolver *closure, const Manifest *manifest, Error *error)
{
    for (size_t i = 0; i < manifest->versions.count; i++) {
        TRY(admit_listed(closure, &manifest->versions.items[i], error));
    }
    for (size_t i = 0; i < closure->members.count; i++) {
        const BuildMember *member = closure->members.items[i];
        const Slices *dependencies = &member->version->dependencies;
        for (size_t j = 0; j < dependencies->count; j++) {
            TRY(admit_dependency(closure, member, dependencies->items[j], error));
        }
    }
    return place_members(closure, &manifest->graphs, error);
}

static int compare_members(const void *a, const void *b)
{
    return slice_compare((*(const BuildMember *const *)a)->dataset->name,
                         (*(const BuildMember *const *)b)->dataset->name);
}

bool manifest_resolve(Arena *arena, Runtime *runtime, Task *task, const char *path,
                      const Catalog **catalog, BuildMembers *members, Error *error)
{
    Manifest manifest = {.arena = arena};
    TRY(read_file(&manifest, slice_of(path), SLICE(""), error));
    if (!manifest.versions.count) {
        return FAIL(error, ERROR_INPUT,
                    "%s lists no dataset; write {\"datasets\": {NAME: VERSION}}", path);
    }
    *catalog = *catalog ? *catalog : runtime_catalog(runtime, task);
    Resolver closure = {.arena = arena, .catalog = *catalog};
    while (!close_over(&closure, &manifest, error)) {
        TRY(runtime_retry(runtime, task, catalog, error));
        closure = (Resolver){.arena = arena, .catalog = *catalog};
    }
    *members = closure.members;
    if (members->count) {
        qsort(members->items, members->count, sizeof *members->items, compare_members);
    }
    return true;
}
