#include "archive/build/graph.h"

#include "archive/build/bulk_load.h"
#include "archive/build/ledger.h"
#include "archive/model/side_record.h"
#include "archive/read/exact.h"

typedef enum {
    TRIPLES_GROUND = 1,
    TRIPLES_BLANK = 2,
    TRIPLES_ALL = TRIPLES_GROUND | TRIPLES_BLANK,
} TripleKinds;

typedef struct {
    const Build *build;
    const StoreProfile *profile;
    const Dataset *dataset;
    const Version *version;
    Slice graph;
    uint64_t done;
    uint64_t total;
    Buffer update; /* Operations that are not sent yet. */
    Arena arena;

    bool defers_blank_nodes;

    /* What a first look at a difference found. */
    bool touches_blank_nodes;
    Triples shared_keys;
} GraphBuild;

static GraphBuild job_new(const Build *build, const Dataset *dataset, const Version *version,
                          Slice graph)
{
    return (GraphBuild){.build = build,
                        .profile = store_presumed_profile(build->target),
                        .dataset = dataset,
                        .version = version,
                        .graph = graph,
                        .update = buffer_new(GIB)};
}

static void job_free(GraphBuild *job)
{
    buffer_free(&job->update);
    arena_free(&job->arena);
}

static void begin_operation(GraphBuild *job, const char *start)
{
    buffer_format(&job->update, "%s%s", job->update.length ? " ;\n" : "", start);
}

static bool send_unconfirmed(GraphBuild *job, Error *error)
{
    bool ok = buffer_check(&job->update, "an update", error) &&
              store_update(job->build->target, job->build->task, buffer_slice(&job->update), error);
    buffer_clear(&job->update);
    return ok;
}

/* Only while the ledger says that the graph is being loaded. */
static bool send_update(GraphBuild *job, Error *error)
{
    const Build *build = job->build;
    Receipt receipt = ledger_receipt(&job->arena, runtime_config(build->runtime), job->graph);
    begin_operation(job, "INSERT DATA { ");
    receipt_write(&job->update, &receipt);
    buffer_append_char(&job->update, '}');
    return send_unconfirmed(job, error) &&
           receipt_check(build->target, build->task, &receipt, error);
}

/* Sends what is pending, and with it the graph's new entry in the ledger. */
static bool record(GraphBuild *job, const Version *held, Slice loading, Error *error)
{
    Holding holding = {.graph = job->graph, .loading = loading};
    if (held) {
        holding.version = held->iri;
        holding.digest = held->digest;
    }
    begin_operation(job, "");
    const Config *config = runtime_config(job->build->runtime);
    ledger_write(&job->update, config, &holding);
    return send_unconfirmed(job, error) &&
           ledger_confirm(config, job->build->target, job->build->task, &holding, 1, error);
}

static bool empty_graph(GraphBuild *job, Slice loading, Error *error)
{
    TRY(record(job, NULL, loading, error));
    begin_operation(job, "DROP SILENT GRAPH ");
    iri_write(&job->update, job->graph);
    return send_update(job, error);
}

static bool advance(GraphBuild *job, Error *error)
{
    enum {
        INTERVAL = 1024
    };
    if (job->done++ % INTERVAL) {
        return true;
    }
    if (job->build->progress) {
        job->build->progress(job->dataset->name.data, job->done,
                             job->done > job->total ? 0 : job->total);
    }
    return task_check(job->build->task, error);
}

static bool is_selected(const Triple *triple, TripleKinds selection)
{
    return selection & (triple_has_blank_node(triple) ? TRIPLES_BLANK : TRIPLES_GROUND);
}

/* Closes the rows, which may be NULL after a failure; so do the next two functions. */
static bool load_rows(GraphBuild *job, Rows *rows, TripleKinds selection, Error *error)
{
    const Build *build = job->build;
    size_t memory = runtime_config(build->runtime)->limits.sort_memory;
    BulkLoad *load =
        rows ? bulk_load_new(build->target, build->task, job->graph, memory, error) : NULL;
    const Term *row = NULL;
    Step step = load ? STEP_ROW : STEP_ERROR;
    while (step == STEP_ROW && (step = rows_next(rows, &row, error)) == STEP_ROW) {
        Triple triple = triple_of_row(row);
        if (is_selected(&triple, selection) &&
            !(bulk_load_add(load, &triple, error) && advance(job, error))) {
            step = STEP_ERROR;
        }
    }
    bool ok = step == STEP_END && bulk_load_finish(load, error);
    bulk_load_free(load);
    rows_close(rows);
    return ok;
}

/* Adds an operation for the triples without blank nodes, and sends every full batch of them. */
static bool spell_out(GraphBuild *job, const char *verb, Rows *rows, size_t batch, Error *error)
{
    size_t count = 0;
    const Term *row = NULL;
    Step step = rows ? STEP_ROW : STEP_ERROR;
    while (step == STEP_ROW && (step = rows_next(rows, &row, error)) == STEP_ROW) {
        Triple triple = triple_of_row(row);
        if (triple_has_blank_node(&triple)) {
            continue;
        }
        if (count++ == 0) {
            begin_operation(job, verb);
            buffer_append_text(&job->update, " DATA { GRAPH ");
            iri_write(&job->update, job->graph);
            buffer_append_text(&job->update, " {\n");
        }
        bulk_load_write_triple(&job->update, job->profile, &triple);
        if (count == batch) {
            count = 0;
            buffer_append_text(&job->update, "} }");
            step = send_update(job, error) ? step : STEP_ERROR;
        }
        step = advance(job, error) ? step : STEP_ERROR;
    }
    buffer_append_text(&job->update, count ? "} }" : "");
    rows_close(rows);
    return step == STEP_END;
}

/* A store may hold "1" and "01", or <a b> and <a%20b>, as one triple, so removing either needs the
 * other put back. */
static bool may_be_shared(const GraphBuild *job, const Triple *triple)
{
    Arena arena = {0};
    Triple stored = triple_to_stored(&arena, job->profile, triple);
    bool is_normalisable = triple_is_normalisable(&stored);
    arena_free(&arena);
    return is_normalisable && !triple_has_blank_node(triple);
}

static bool scan_changes(GraphBuild *job, Rows *rows, bool are_removed, Error *error)
{
    Triples *keys = &job->shared_keys;
    const Term *row = NULL;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW) {
        Triple triple = triple_of_row(row);
        job->touches_blank_nodes |= triple_has_blank_node(&triple);
        const Triple *last = keys->count ? &keys->items[keys->count - 1] : NULL;
        if (are_removed && may_be_shared(job, &triple) &&
            !(last && term_equal(&last->subject, &row[0]) &&
              term_equal(&last->predicate, &row[1]))) {
            LIST_PUSH(&job->arena, keys,
                      (Triple){.subject = term_copy(&job->arena, &row[0]),
                               .predicate = term_copy(&job->arena, &row[1])});
        }
    }
    rows_close(rows);
    return step == STEP_END;
}

static Rows *read_version(const GraphBuild *job, Error *error)
{
    return exact_triples(job->build->runtime, job->build->task, job->dataset, job->version, error);
}

static Rows *read_shared(const GraphBuild *job, Error *error)
{
    return exact_triples_about(job->build->runtime, job->build->task, job->dataset, job->version,
                               &job->shared_keys, error);
}

/* No request can name a store's blank node, so all of them are replaced together. */
static bool replace_blank_nodes(GraphBuild *job, Error *error)
{
    Rows *rows = read_version(job, error);
    TRY(rows);
    begin_operation(job, "WITH ");
    iri_write(&job->update, job->graph);
    buffer_append_text(&job->update, " DELETE { ?s ?p ?o } "
                                     "WHERE { ?s ?p ?o FILTER(isBlank(?s) || isBlank(?o)) }");
    if (!send_update(job, error)) {
        rows_close(rows);
        return false;
    }
    return load_rows(job, rows, TRIPLES_BLANK, error);
}

/* Readers of the graph then see one version or the other, and there is nothing to resume. */
static bool update_at_once(GraphBuild *job, const Difference *difference, Error *error)
{
    return spell_out(job, "DELETE", difference_removed(difference), SIZE_MAX, error) &&
           spell_out(job, "INSERT", difference_added(difference), SIZE_MAX, error) &&
           (!job->shared_keys.count ||
            spell_out(job, "INSERT", read_shared(job, error), SIZE_MAX, error));
}

static bool update_in_steps(GraphBuild *job, const Version *from, const Difference *difference,
                            Error *error)
{
    size_t batch = job->profile->update_triples;
    return record(job, from, job->version->iri, error) &&
           spell_out(job, "DELETE", difference_removed(difference), batch, error) &&
           (!job->update.length || send_update(job, error)) &&
           load_rows(job, difference_added(difference), TRIPLES_GROUND, error) &&
           (!job->shared_keys.count ||
            load_rows(job, read_shared(job, error), TRIPLES_GROUND, error)) &&
           (!job->touches_blank_nodes || job->defers_blank_nodes ||
            replace_blank_nodes(job, error));
}

/* A load that was interrupted has left its receipts in the graph. */
static void remove_stray_receipts(GraphBuild *job)
{
    begin_operation(job, "DELETE WHERE { GRAPH ");
    iri_write(&job->update, job->graph);
    buffer_append_text(&job->update, " { <" RECEIPT_PROPERTY "> <" RECEIPT_PROPERTY "> ?o } }");
}

static bool apply(GraphBuild *job, const Version *from, const Difference *difference, Error *error)
{
    job->total = difference_additions(difference) + difference_deletions(difference);
    TRY(scan_changes(job, difference_removed(difference), true, error) &&
        scan_changes(job, difference_added(difference), false, error));
    bool fits = job->profile->is_atomic && !job->touches_blank_nodes &&
                job->total <= job->profile->update_triples;
    TRY(fits ? update_at_once(job, difference, error)
             : update_in_steps(job, from, difference, error));
    remove_stray_receipts(job);
    return job->touches_blank_nodes && job->defers_blank_nodes
               ? record(job, NULL, job->version->iri, error)
               : record(job, job->version, SLICE(""), error);
}

bool graph_update(const Build *build, const Dataset *dataset, const Version *from,
                  const Version *to, bool *lacks_blank_nodes, GraphReport *report, Error *error)
{
    Difference *difference = difference_open(build->runtime, build->task, dataset, from, to, error);
    TRY(difference);
    report->additions += difference_additions(difference);
    report->deletions += difference_deletions(difference);
    GraphBuild job = job_new(build, dataset, to, report->graph);
    job.defers_blank_nodes = lacks_blank_nodes != NULL;
    bool ok = apply(&job, from, difference, error);
    if (lacks_blank_nodes) {
        *lacks_blank_nodes = job.touches_blank_nodes;
    }
    job_free(&job);
    difference_close(difference);
    return ok;
}

bool graph_load(const Build *build, const Dataset *dataset, const Version *version,
                GraphReport *report, Error *error)
{
    GraphBuild job = job_new(build, dataset, version, report->graph);
    job.total = version->triples;
    /* What the graph holds goes only once what replaces it is at hand. */
    Rows *rows = read_version(&job, error);
    if (rows && !empty_graph(&job, version->iri, error)) {
        rows_close(rows);
        rows = NULL;
    }
    bool ok = load_rows(&job, rows, TRIPLES_ALL, error) && record(&job, version, SLICE(""), error);
    report->additions += job.done;
    job_free(&job);
    return ok;
}
