#include "archive/commit/commit.h"

#include "archive/changes/complex.h"
#include "archive/commit/graph_states.h"
#include "archive/commit/shared_store.h"
#include "archive/layout/change_graphs.h"
#include "archive/model/names.h"
#include "archive/transaction/edits.h"
#include "archive/transaction/registration.h"
#include "archive/transaction/transaction.h"
#include "archive/write/encoding.h"
#include "base/log.h"
#include "base/suggest.h"
#include "catalog/dictionary.h"
#include "store/profiles/encoding.h"

typedef struct {
    Writer *writer;
    Transaction *transaction;
    const CommitOptions *options;
    Content *content;
    Slice branch;
    Version version;
    ChangeSet change_set;
    ChangeGraphs change_graphs;
    Difference *difference; /* From the parent, if there is one. */
    Placement placement;
    Arena arena;
} Commit;

static bool find_parent(Commit *commit, Error *error)
{
    const Dataset *dataset = commit->writer->dataset;
    Slice branch = commit->options->branch.length ? commit->options->branch : SLICE(MAIN_BRANCH);
    Slices names = {0};
    commit->branch = branch;
    for (size_t i = 0; dataset && i < dataset->branches.count; i++) {
        if (slice_equal(dataset->branches.items[i].name, branch)) {
            commit->version.parent = dataset->branches.items[i].version;
            return true;
        }
        LIST_PUSH(&commit->arena, &names, dataset->branches.items[i].name);
    }
    if (!dataset) {
        return slice_equal(branch, SLICE(MAIN_BRANCH)) ||
               FAIL(error, ERROR_NOT_FOUND, "the first version of \"%s\" must be on \"main\"",
                    commit->writer->dataset_name.data);
    }
    return FAIL(error, ERROR_NOT_FOUND,
                "\"%.*s\" has no branch \"%.*s\"; did you mean %.*s? `diachron branch` makes one",
                SLICE_ARGS(dataset->name), SLICE_ARGS(branch),
                SLICE_ARGS(suggest_nearest(&commit->arena, branch, &names)));
}

static bool check_head(const Commit *commit, Error *error)
{
    Slice expected = commit->options->expected_head;
    const Version *head = commit->version.parent;
    if (!expected.length ||
        (head && dataset_lookup_version(commit->writer->dataset, expected) == head)) {
        return true;
    }
    if (!head) {
        return FAIL(error, ERROR_PRECONDITION, "\"%s\" has no version yet, so none is \"%.*s\"",
                    commit->writer->dataset_name.data, SLICE_ARGS(expected));
    }
    return FAIL(error, ERROR_PRECONDITION, "the head of \"%.*s\" is now \"%.*s\", not \"%.*s\"",
                SLICE_ARGS(commit->branch), SLICE_ARGS(head->label), SLICE_ARGS(expected));
}

static bool check_label(const Writer *writer, Slice label, Error *error)
{
    TRY(name_check("label", label, error));
    return writer->dataset
               ? dataset_check_new_name(writer->dataset, "label", "/", label, error)
               : dataset_check_first_label(writer->dataset_name, writer->dataset_iri, label, error);
}

static bool choose_label(Commit *commit, Error *error)
{
    Slice label = commit->options->label;
    TRY(!label.length || check_label(commit->writer, label, error));
    for (size_t n = commit->version.position + 1;
         !label.length || !check_label(commit->writer, label, &(Error){0}); n++) {
        label = arena_format(&commit->arena, "v%zu", n);
    }
    commit->version.label = label;
    commit->version.iri = name_iri(&commit->arena, commit->writer->dataset_iri, "/", label);
    return true;
}

static bool add_dependency(Commit *commit, Slice name, Error *error)
{
    Writer *writer = commit->writer;
    const Catalog *catalog = catalog_retain(writer->catalog);
    const Version *version =
        runtime_find_version(writer->runtime, writer->task, name, &catalog, error);
    if (version) {
        slices_add(&commit->arena, &commit->version.dependencies,
                   arena_copy(&commit->arena, version->iri));
    } else {
        error_prefix(error, "the dependency \"%.*s\"", SLICE_ARGS(name));
    }
    catalog_release(catalog);
    return version != NULL;
}

/* Fills in all of the version that does not follow from its triples. */
static bool describe(Commit *commit, Error *error)
{
    const CommitOptions *options = commit->options;
    const Dataset *dataset = commit->writer->dataset;
    Version *version = &commit->version;
    TRY(writer_check_certain(commit->writer, error));
    if (writer_has_named_graphs(commit->writer) &&
        writer_layout(commit->writer) == LAYOUT_REIFIED) {
        return FAIL(error, ERROR_CONFLICT,
                    "the reified layout cannot hold named graphs; choose --layout packed or "
                    "snapshot, or make one graph of them with --graph or --merge-graphs");
    }
    *version = (Version){.position = dataset ? dataset->versions.count : 0,
                         .has_date = true,
                         .date = options->has_date ? options->date : clock_now(),
                         .author = options->author,
                         .message = options->message};
    TRY(find_parent(commit, error) && check_head(commit, error) && choose_label(commit, error) &&
        text_check("author", options->author, error) &&
        text_check("message", options->message, error));
    if (options->merged.length && dataset) {
        TRY(version->merged = dataset_find_version(dataset, options->merged, error));
    }
    for (size_t i = 0; i < options->dependencies.count; i++) {
        TRY(add_dependency(commit, options->dependencies.items[i], error));
    }
    return true;
}

bool commit_check(Writer *writer, const CommitOptions *options, Error *error)
{
    Commit commit = {.writer = writer, .options = options};
    bool ok = describe(&commit, error);
    arena_free(&commit.arena);
    return ok;
}

/* Finds the difference from the parent, and from that the digest. */
static bool measure(Commit *commit, Error *error)
{
    Writer *writer = commit->writer;
    Content *content = commit->content;
    Version *version = &commit->version;
    content->parent = version->parent;
    if (!content->whole && commit->options->renames_blank_nodes) {
        TRY(content_rename_blank_nodes(writer, content, error));
    }
    if (!version->parent ||
        (writer_layout(writer) != LAYOUT_PACKED && !writer_has_named_graphs(writer))) {
        TRY(content_complete(writer, content, error));
    }
    TRY(!version->parent ||
        (commit->difference = content_compare(writer, content, version->parent, error)));
    return content_measure(content, commit->difference, &commit->arena, version, error);
}

static void plan_change_set(Commit *commit)
{
    Writer *writer = commit->writer;
    Version *version = &commit->version;
    if (!writer_has_named_graphs(writer)) {
        commit->change_graphs =
            change_graphs_plan(&commit->transaction->batch, &commit->arena, commit->difference);
    }
    commit->change_set =
        change_graphs_describe(&commit->change_graphs, version, commit->difference);
    commit->change_set.iri =
        name_iri(&commit->arena, writer->dataset_iri, CHANGES_SEGMENT, version->label);
    version->change_set = &commit->change_set;
    journal_add_draft(&commit->transaction->batch.journal, commit->change_set.iri);
}

typedef struct {
    const StoreProfile *profile;
    VersionFlags flags;
    Arena arena;
} FlagScan;

static bool scan_triple(void *context, const Triple *triple, Error *error)
{
    (void)error;
    FlagScan *scan = context;
    arena_reset(&scan->arena);
    Triple stored = triple_to_stored(&scan->arena, scan->profile, triple);
    version_flags_note(&scan->flags, &stored);
    return true;
}

/* An adopted graph has its own terms, but its change sets hold them as we would store them. */
static bool plan_adoption(Commit *commit, Error *error)
{
    Version *version = &commit->version;
    FlagScan scan = {.profile = writer_encoding(commit->writer, error)};
    TRY(scan.profile);
    bool ok = triple_set_each(commit->content->whole, (TripleSink){scan_triple, &scan}, error);
    arena_free(&scan.arena);
    scan.flags.has_side_records = false;
    version_flags_record(&commit->arena, &scan.flags, version);
    LIST_PUSH(&commit->arena, &version->parts, commit->content->adopted);
    LIST_PUSH(&commit->arena, &version->properties,
              (Property){SLICE(DQ "adopted"), term_boolean(true)});
    return ok;
}

static bool plan(Commit *commit, Error *error)
{
    static const Versions none = {0};
    Writer *writer = commit->writer;
    Version *version = &commit->version;
    if (version->parent) {
        plan_change_set(commit);
    }
    if (writer_has_named_graphs(writer)) {
        return true; /* Its graphs are planned a few at a time, as they are written. */
    }
    if (commit->content->adopted.length) {
        return plan_adoption(commit, error);
    }
    commit->placement = (Placement){
        .layout = writer_layout(writer),
        .generation = writer_generation(writer),
        .earlier = writer->dataset ? &writer->dataset->versions : &none,
        .registered = writer->dataset ? &writer->dataset->versions : &none,
        .is_live = true,
        .version = version,
        .content = commit->content,
        .change = commit->difference,
        .change_leaving = commit->change_graphs.leaving,
    };
    return transaction_plan_version(commit->transaction, &commit->placement, error);
}

static bool write_triples(Commit *commit, Error *error)
{
    Writer *writer = commit->writer;
    const Version *version = &commit->version;
    const Version *parent = version->parent;
    if (writer_has_named_graphs(writer)) {
        return graph_states_write(commit->transaction, &commit->version, commit->difference,
                                  commit->content->whole, error);
    }
    TRY(transaction_journal(commit->transaction, error));
    bool is_adopted = commit->content->adopted.length > 0;
    bool is_derived = parent && (is_adopted || version_is_foreign(writer->dataset, parent));
    if (parent && !is_derived) {
        TRY(change_graphs_write(&commit->transaction->batch, &commit->change_graphs,
                                commit->difference, error));
    }
    TRY(is_adopted || transaction_write_version(commit->transaction, &commit->placement, error));
    return !is_derived ||
           change_graphs_derive(&commit->transaction->batch, &commit->change_graphs,
                                parent->parts.items[0], version->parts.items[0], error);
}

/* transaction.c gives the reasons for this order. */
static bool write_version(Commit *commit, Error *error)
{
    Transaction *transaction = commit->transaction;
    WriteBatch *batch = &transaction->batch;
    if (!commit->version.parent || !writer_has_typed_changes(commit->writer)) {
        return write_triples(commit, error);
    }
    /* Started first, so that the journal notes its scratch graph together with the others. */
    GraphEditor changes = typed_changes_start(batch, commit->change_set.iri, commit->difference);
    bool ok = write_triples(commit, error) && batch_flush(batch, error) &&
              complex_changes_write(&changes, &commit->version, commit->difference, error) &&
              simple_changes_write(&changes, commit->difference, error);
    return graph_editor_finish(&changes, ok, error);
}

static bool run(Commit *commit, CommitResult *result, Error *error)
{
    Writer *writer = commit->writer;
    const Version *version = &commit->version;
    TRY(describe(commit, error) && measure(commit, error));
    *result = (CommitResult){
        .version = version->parent,
        .additions = version->parent ? difference_additions(commit->difference) : version->triples,
        .deletions = version->parent ? difference_deletions(commit->difference) : 0,
    };
    if (commit->options->skips_unchanged && !result->additions && !result->deletions) {
        return true;
    }
    if (version->parent && version->parent->has_date && version->date < version->parent->date) {
        log_line(LOG_LEVEL_WARNING,
                 "\"%.*s\" is dated before its parent \"%.*s\", so AT TIME may not find the one "
                 "you expect",
                 SLICE_ARGS(version->label), SLICE_ARGS(version->parent->label));
    }
    shared_store_warn(writer);
    /* A dropped dataset of this name may still have change sets under the names that we need. */
    TRY(writer->dataset || !writer->found_retired || writer_collect_all_garbage(writer, error));
    TRY(commit->transaction = transaction_begin(writer, error));
    TRY(plan(commit, error) && write_version(commit, error));
    register_version(&commit->transaction->edit, writer, version, commit->branch);
    TRY(transaction_publish(commit->transaction, error));
    result->version = writer->dataset->versions.items[version->position];
    result->is_new = true;
    content_remember(writer, commit->content, version->iri);
    return true;
}

bool commit_content(Writer *writer, Content *content, const CommitOptions *options,
                    CommitResult *result, Error *error)
{
    Commit commit = {.writer = writer, .options = options, .content = content};
    bool ok = run(&commit, result, error);
    transaction_end(commit.transaction);
    placement_free(&commit.placement);
    difference_close(commit.difference);
    content_free(content);
    arena_free(&commit.arena);
    return ok;
}
