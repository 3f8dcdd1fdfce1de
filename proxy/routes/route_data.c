/* /datasets/NAME/data: the Graph Store Protocol, in which every write makes a version. */
#include "archive/commit/ingest.h"
#include "archive/commit/one_graph.h"
#include "archive/edit/working_copy.h"
#include "catalog/graph_state.h"
#include "present/excerpt.h"
#include "proxy/http/link.h"
#include "proxy/http/route.h"
#include "proxy/http/upload.h"
#include "proxy/memento/memento.h"
#include "proxy/service/download.h"
#include "proxy/service/lookup.h"
#include "proxy/service/write.h"
#include "rdf/files/patch.h"

#include <assert.h>
#include <errno.h>
#include <unistd.h>

#define WRITING_METHODS (METHOD_PUT | METHOD_POST | METHOD_PATCH | METHOD_DELETE)
#define PATCH_MEDIA_TYPE "application/rdf-patch"

/* After DELETE a graph is not found, as the protocol has it; a default graph is always there. */
static bool is_deleted(const HttpRequest *request, const Version *version)
{
    return !version->triples && version->digest.length && version->parent &&
           !request_parameter(request, "version").data &&
           !request_parameter(request, "time").data &&
           !request_parameter(request, "default").data && !request_parameter(request, "graph").data;
}

static bool read_graph(HttpRequest *request, Error *error)
{
    const Dataset *dataset = lookup_dataset(request, error);
    const Version *version;
    const Term *graph;
    TRY(dataset && lookup_graph(request, dataset, &graph, error) &&
        memento_answer(request, dataset, &version, error));
    if (version && is_deleted(request, version)) {
        return FAIL(error, ERROR_NOT_FOUND,
                    "\"%.*s\" was emptied in version \"%.*s\"; version=%.*s gives what it held",
                    SLICE_ARGS(dataset->name), SLICE_ARGS(version->label),
                    SLICE_ARGS(version->parent->label));
    }
    return !version || download_version(request, dataset, version, graph, error);
}

static bool replace(Write *write, const Upload *upload, FileReport *report, Error *error)
{
    /* A release that has a name is a version even if it equals the last. */
    write->options.skips_unchanged = !write->options.label.length;
    return ingest_files(write->writer, upload->files.items, upload->files.count, &upload->options,
                        &write->options, report, &write->result, error);
}

/* In a merge, a blank node is new even if its label is one that the dataset has. */
static Term relabel_blank_node(Arena *arena, Term term)
{
    return term.kind == TERM_BLANK
               ? term_blank(arena_format(arena, "posted%.*s", SLICE_ARGS(term.value)))
               : term;
}

static bool add_triple(void *copy, const Triple *triple, Error *error)
{
    Arena labels = {0};
    Triple added = {.subject = relabel_blank_node(&labels, triple->subject),
                    .predicate = triple->predicate,
                    .object = relabel_blank_node(&labels, triple->object),
                    .graph = relabel_blank_node(&labels, triple->graph)};
    bool is_added = working_copy_set(copy, &added, true, error);
    arena_free(&labels);
    return is_added;
}

static bool merge(Write *write, const Upload *upload, FileReport *report, Error *error)
{
    if (!writer_dataset(write->writer)) {
        return replace(write, upload, report, error);
    }
    WorkingCopy *copy =
        working_copy_open(write->request->arena, write->writer, &write->options, error);
    TRY(copy);
    FileOptions options = upload->options;
    options.keeps_graphs = writer_has_named_graphs(write->writer);
    for (options.number = 0; options.number < upload->files.count; options.number++) {
        TRY(file_read(&upload->files.items[options.number], &options,
                      (TripleSink){add_triple, copy}, report, error));
    }
    return working_copy_commit(copy, &write->result, error);
}

static bool is_patch(const HttpRequest *request)
{
    Slice type = request_media_type(request);
    return slice_equal(type, SLICE(PATCH_MEDIA_TYPE)) || slice_equal(type, SLICE("text/rdf-patch"));
}

static bool write_one_graph(Write *write, const Upload *upload, FileReport *report, Error *error)
{
    GraphWrite change = {write->head, *write->graph, write->request->method == METHOD_POST, report};
    write->options.skips_unchanged =
        write->request->method != METHOD_PUT || !write->options.label.length;
    return one_graph_commit(write->writer, &change, upload->files.items, upload->files.count,
                            &upload->options, &write->options, &write->result, error);
}

static bool check_patch_line(void *context, PatchAction action, const Triple *quad, Error *error)
{
    (void)action;
    const Write *write = context;
    return quad->graph.kind == TERM_NONE || term_equal(&quad->graph, write->graph) ||
           FAIL(error, ERROR_INPUT,
                "the patch changes another graph, %.*s; send it without graph= or default",
                SLICE_ARGS(link_graph_value(write->request->arena, &quad->graph)));
}

/* `commit --patch --graph` picks one graph's lines from a patch. Here, the others would be lost. */
static bool check_patch_graphs(Write *write, const Upload *upload, Error *error)
{
    FileOptions options = upload->options;
    options.keeps_graphs = true;
    assert(upload->files.count == 1); /* Its media type is not that of a form. */
    TRY(patch_read(upload->files.items, &options, (PatchSink){check_patch_line, write}, NULL,
                   error));
    return lseek(write->request->upload, 0, SEEK_SET) == 0 ||
           FAIL(error, ERROR_SYSTEM, "cannot read the upload again: %s", strerror(errno));
}

static bool patch(Write *write, const Upload *upload, FileReport *report, Error *error)
{
    FileOptions options = upload->options;
    if (write->graph) {
        TRY(check_patch_graphs(write, upload, error));
        options.graph = link_graph_value(write->request->arena, write->graph);
        options.merge_graphs = true;
    }
    return ingest_patch(write->writer, upload->files.items, upload->files.count, &options,
                        &write->options, report, &write->result, error);
}

static bool fail_missing(const Write *write, const char *advice, Error *error)
{
    return FAIL(error, ERROR_NOT_FOUND, "the head has no graph %.*s%s",
                SLICE_ARGS(link_graph_value(write->request->arena, write->graph)), advice);
}

static bool commit_upload(Write *write, const void *context, Error *error)
{
    (void)context;
    HttpRequest *request = write->request;
    const Term *graph = write->graph;
    if (graph && graph->kind == TERM_BLANK && !version_graph(write->head, graph)) {
        return fail_missing(write, "; a new one needs an IRI as its name", error);
    }
    Upload upload;
    TRY(upload_open(request, &upload, error));
    upload.options.table_iri = writer_dataset_iri(write->writer);
    FileReport report = {0};
    bool is_done = is_patch(request)               ? patch(write, &upload, &report, error)
                   : graph                         ? write_one_graph(write, &upload, &report, error)
                   : request->method == METHOD_PUT ? replace(write, &upload, &report, error)
                                                   : merge(write, &upload, &report, error);
    for (size_t i = 0; i < report.warnings.count; i++) {
        LIST_PUSH(request->arena, &write->warnings,
                  excerpt_printable(request->arena, report.warnings.items[i]));
    }
    arena_free(&report.arena);
    return is_done;
}

static bool commit_nothing(Write *write, const void *context, Error *error)
{
    (void)context;
    if (write->graph) {
        TRY(commit_check(write->writer, &write->options, error));
        TRY(write->graph->kind == TERM_NONE || version_graph(write->head, write->graph) ||
            fail_missing(write, "", error));
        FileReport report = {0};
        bool is_done = write_one_graph(write, &(Upload){0}, &report, error);
        arena_free(&report.arena);
        return is_done;
    }
    WorkingCopy *copy =
        working_copy_open(write->request->arena, write->writer, &write->options, error);
    TRY(copy);
    working_copy_clear(copy);
    return working_copy_commit(copy, &write->result, error);
}

static bool handle(HttpRequest *request, Error *error)
{
    if (!(request->method & WRITING_METHODS)) {
        return read_graph(request, error);
    }
    if (request_parameter(request, "iri").data) {
        return FAIL(error, ERROR_INPUT,
                    "a write takes the whole dataset or a graph, not iri=; to change one "
                    "resource, send a patch or an update");
    }
    if (request->method == METHOD_DELETE) {
        return write_respond(request, false, commit_nothing, NULL, error);
    }
    if (request->method == (is_patch(request) ? METHOD_PUT : METHOD_PATCH)) {
        return FAIL(error, ERROR_MEDIA_TYPE,
                    "an RDF Patch is sent with PATCH, as " PATCH_MEDIA_TYPE
                    "; a graph is sent with PUT or POST");
    }
    return write_respond(request, !is_patch(request), commit_upload, NULL, error);
}

const Route route_data = {
    .path = "/datasets/{name}/data",
    .methods = METHOD_GET | WRITING_METHODS,
    .upload_methods = WRITING_METHODS,
    .read_parameters = VERSION_PARAMETERS " iri graph default merge-graphs format",
    .write_parameters = "graph default format",
    .write_targets = TARGET_COMMIT_OPTIONS | TARGET_WRITER_OPTIONS | TARGET_FILE_OPTIONS,
    .handle = handle,
};
