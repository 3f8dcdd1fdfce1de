#include "archive/edit/refs.h"

#include "archive/model/names.h"
#include "archive/transaction/edits.h"
#include "base/suggest.h"
#include "catalog/dictionary.h"

static const struct {
    const char *noun;
    const char *segment;
    Slice predicate;
} KINDS[] = {
    [REF_BRANCH] = {"branch", BRANCH_SEGMENT, SLICE_INIT(DQ "branch")},
    [REF_TAG] = {"tag", TAG_SEGMENT, SLICE_INIT(DQ "tag")},
};

const char *ref_noun(RefKind kind)
{
    return KINDS[kind].noun;
}

const NamedVersions *ref_list(const Dataset *dataset, RefKind kind)
{
    return kind == REF_BRANCH ? &dataset->branches : &dataset->tags;
}

static bool has_name(const Dataset *dataset, RefKind kind, Slice name)
{
    const NamedVersions *names = ref_list(dataset, kind);
    for (size_t i = 0; i < names->count; i++) {
        if (slice_equal(names->items[i].name, name)) {
            return true;
        }
    }
    return false;
}

/* A NULL version removes the name. */
static bool write_name(Writer *writer, RefKind kind, Slice name, const Version *version,
                       Error *error)
{
    Arena arena = {0};
    Slice dataset = writer_dataset_iri(writer);
    Term iri = term_iri(name_iri(&arena, dataset, KINDS[kind].segment, name));
    Triple triples[] = {
        {.subject = iri, .predicate = term_iri(SLICE(DQ "head"))},
        {.subject = iri, .predicate = term_iri(SLICE(DQ "name")), .object = term_string(name)},
        {.subject = term_iri(dataset), .predicate = term_iri(KINDS[kind].predicate), .object = iri},
    };
    Triple old_head = triples[0];
    if (version) {
        triples[0].object = term_iri(arena_copy(&arena, version->iri));
    }
    Triples all = {triples, 3, 0};
    Delta delta = version ? (Delta){{&old_head, 1, 0}, all} : (Delta){.removed = all};
    bool ok = writer_edit_dictionary(writer, &delta, error);
    arena_free(&arena);
    return ok;
}

bool ref_set(Writer *writer, RefKind kind, Slice name, const Version *version, bool may_move,
             Error *error)
{
    const Dataset *dataset = writer_dataset(writer);
    if (!has_name(dataset, kind, name)) {
        TRY(name_check(KINDS[kind].noun, name, error) &&
            dataset_check_new_name(dataset, KINDS[kind].noun, KINDS[kind].segment, name, error));
    } else if (!may_move) {
        return FAIL(error, ERROR_CONFLICT, "\"%.*s\" already has a %s \"%.*s\"; --force moves it",
                    SLICE_ARGS(dataset->name), KINDS[kind].noun, SLICE_ARGS(name));
    }
    return write_name(writer, kind, name, version, error);
}

bool ref_delete(Writer *writer, RefKind kind, Slice name, Error *error)
{
    const Dataset *dataset = writer_dataset(writer);
    if (kind == REF_BRANCH && slice_equal(name, SLICE(MAIN_BRANCH))) {
        return FAIL(error, ERROR_INPUT, "the branch \"" MAIN_BRANCH "\" cannot be deleted");
    }
    if (has_name(dataset, kind, name)) {
        return write_name(writer, kind, name, NULL, error);
    }
    Arena arena = {0};
    Slices names = {0};
    for (size_t i = 0; i < ref_list(dataset, kind)->count; i++) {
        LIST_PUSH(&arena, &names, ref_list(dataset, kind)->items[i].name);
    }
    Slice nearest = suggest_nearest(&arena, name, &names);
    error_set(error, ERROR_NOT_FOUND, "\"%.*s\" has no %s \"%.*s\"%s%.*s",
              SLICE_ARGS(dataset->name), KINDS[kind].noun, SLICE_ARGS(name),
              names.count ? "; it has " : "", SLICE_ARGS(nearest));
    arena_free(&arena);
    return false;
}
