/* Which checks a version gets, and those of its entry in the dictionary. */
#include "archive/maintenance/verify.h"

#include "archive/layout/packed_tree.h"
#include "archive/maintenance/audit.h"
#include "archive/maintenance/quads.h"
#include "archive/model/names.h"
#include "base/memory.h"
#include "catalog/encoding.h"
#include "catalog/graph_state.h"
#include "rdf/vocabulary.h"

/* What no digest covers, but follows from the format. */
static void check_entry(Audit *audit)
{
    const Dataset *dataset = audit->reader.dataset;
    const Version *version = audit->version;
    if (!slice_equal(version->iri, name_iri(audit->arena, dataset->iri, "/", version->label))) {
        REPORT(audit, "its label in the dictionary is not that of <%.*s>",
               SLICE_ARGS(version->iri));
    }
    if (!version->has_date) {
        REPORT(audit, "the dictionary lacks its date");
    }
    if (version->position && !version->change_set) {
        REPORT(audit, "the dictionary lacks its %s", version->parent ? "change set" : "parent");
    }
}

/* The same for the parts of a version of one graph, or of a state. */
static void check_listed_parts(Audit *audit)
{
    const Version *version = audit->version;
    /* Readers go by the presence of these two, so another value would show only in a query. */
    static const char *const flags[] = {DQ "hasSideRecords", DQ "hasDoubles"};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        const Term *flag = properties_find(&version->properties, slice_of(flags[i]));
        if (flag && !slice_equal(flag->value, SLICE("true")) &&
            !slice_equal(flag->value, SLICE("1"))) {
            REPORT(audit, "its <%s> in the dictionary is not true", flags[i]);
        }
    }
    if (audit->reader.dataset->layout == LAYOUT_PACKED && packed_lacks_part(version)) {
        REPORT(audit,
               "the dictionary lacks one of its parts, into which a commit may move triples");
    }
}

static bool check_one_graph(Audit *audit, Error *error)
{
    const Dataset *dataset = audit->reader.dataset;
    TRY(audit_triples(audit, error));
    if (dataset->is_original || !dataset->is_in_store) {
        return true;
    }
    check_entry(audit);
    check_listed_parts(audit);
    return !audit->version->change_set || audit_change_set(audit, error);
}

/* What the states of a version add up to. */
typedef struct {
    TripleSet *quads;      /* NULL unless all of its graphs are read. */
    Difference difference; /* From the parent, in quads. */
} Totals;

static bool check_state_triples(Audit *audit, Error *error)
{
    const GraphState *state = audit->version;
    if (state->parts.count) {
        check_listed_parts(audit);
        return audit_triples(audit, error);
    }
    /* It says that its graph is gone, or else the digest shows that a part is missing. */
    audit->exact = triple_set_new(audit->reader.config);
    return audit_take_failure(audit, reader_check(&audit->reader, state, audit->exact, error),
                              error);
}

static bool check_state(const Audit *of_version, const GraphState *state, bool is_new,
                        Totals *totals, Error *error)
{
    Audit audit = *of_version;
    audit.version = state;
    audit.graph = &state->graph;
    bool ok =
        check_state_triples(&audit, error) &&
        (!totals->quads || quads_add_graph(totals->quads, audit.exact, audit.graph, error)) &&
        (!is_new || !state->change_set ||
         audit_state_changes(&audit, of_version->version->parent, &totals->difference, error));
    triple_set_free(audit.exact);
    return ok;
}

static bool check_states(Audit *audit, Totals *totals, Error *error)
{
    const Version *version = audit->version;
    for (size_t i = 0; i < version->new_states.count; i++) {
        TRY(check_state(audit, version->new_states.items[i], true, totals, error));
    }
    GraphStates all = totals->quads ? version_graphs(audit->arena, version) : (GraphStates){0};
    for (size_t i = 0; i < all.count; i++) {
        const GraphState *state = all.items[i];
        TRY(state != version_graph(version->parent, &state->graph) ||
            check_state(audit, state, false, totals, error));
    }
    return true;
}

/* A version's digest follows from its parent's and the changes of its new states, so the graphs
 * that it did not change need not be read again. A fault of a state is not repeated for the totals.
 */
static bool check_named_graphs(Audit *audit, bool is_alone, Error *error)
{
    const VersionReader *reader = &audit->reader;
    const Version *version = audit->version;
    Totals totals = {
        .quads = is_alone || !version->change_set ? triple_set_new_whole(reader->config) : NULL,
        .difference = {.removed = triple_set_new(reader->config),
                       .added = triple_set_new(reader->config),
                       .has_graphs = true},
    };
    check_entry(audit);
    size_t earlier_faults = audit->faults->count;
    bool ok = check_states(audit, &totals, error);
    if (ok && audit->faults->count == earlier_faults) {
        ok = (!totals.quads ||
              audit_take_failure(audit, reader_check(reader, version, totals.quads, error),
                                 error)) &&
             (!version->change_set || audit_quad_changes(audit, &totals.difference, error));
    }
    triple_set_free(totals.quads);
    triple_set_free(totals.difference.removed);
    triple_set_free(totals.difference.added);
    return ok;
}

bool verify_version(Runtime *runtime, Task *task, const Dataset *dataset, const Version *version,
                    bool is_alone, Arena *arena, Slices *faults, Error *error)
{
    Audit audit = {reader_new(runtime, task, dataset), .version = version, .arena = arena,
                   .faults = faults};
    Slice misfit;
    TRY((audit.profile = store_profile(audit.reader.store, task, error)) &&
        (audit.encoding = encoding_settle(audit.reader.store, task, dataset, &misfit, error)));
    if (version->is_incomplete) {
        REPORT(&audit, "it is not fully materialized: the archive has no triples for it");
        return true;
    }
    /* It is about the whole dataset, so it is said once. */
    if (misfit.length && version == dataset_latest(dataset)) {
        REPORT(&audit, "%.*s", SLICE_ARGS(misfit));
    }
    bool ok = version->has_named_graphs ? check_named_graphs(&audit, is_alone, error)
                                        : check_one_graph(&audit, error);
    triple_set_free(audit.exact);
    return ok;
}
