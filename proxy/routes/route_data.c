/* /datasets/NAME/data: the Graph Store Protocol, in which every write makes a version. */
#include "archive/commit/ingest.h"
#include "archive/edit/working_copy.h"
#include "base/memory.h"
#include "present/excerpt.h"
#include "proxy/cache/fingerprint.h"
#include "proxy/http/negotiate.h"
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/http/upload.h"
#include "proxy/memento/memento.h"
#include "proxy/service/lookup.h"
#include "proxy/service/version_headers.h"
#include "proxy/service/write.h"
#include "rdf/files/document.h"

#define WRITING_METHODS (METHOD_PUT | METHOD_POST | METHOD_PATCH | METHOD_DELETE)
#define PATCH_MEDIA_TYPE "application/rdf-patch"

static bool choose_format(const HttpRequest *request, Format *format, Error *error)
{
    static const Format formats[] = {FORMAT_TURTLE, FORMAT_NTRIPLES, FORMAT_RDFXML, FORMAT_CSV,
                                     FORMAT_TSV};
    Offer offers[COUNT_OF(formats)];
    *format = negotiate_format_named(request_parameter(request, "format"), SHAPE_GRAPH);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i] == *format) {
            return true;
        }
        offers[i] = (Offer){format_names(formats[i])->name, format_names(formats[i])->media_type};
    }
    size_t chosen;
    TRY(negotiate(request, offers, COUNT_OF(offers), &chosen, error));
    *format = formats[chosen];
    return true;
}

static Step produce_document(void *document, Buffer *out, Error *error)
{
    return document_fill(document, out, PIECE_SIZE, error);
}

static void free_document(void *document)
{
    document_free(document);
}

static bool send_version(HttpRequest *request, const Dataset *dataset, const Version *version,
                         Error *error)
{
    Format format;
    TRY(choose_format(request, &format, error));
    version_headers_name(request, version);
    Slice tag =
        arena_format(request->arena, "%s.%s", fingerprint_version(request->arena, version).data,
                     format_names(format)->extension);
    /* Graphs that we did not write may change while the version's entry stays the same. */
    if (!version_is_foreign(dataset, version) && response_etag(request, tag)) {
        return true;
    }
    Rows *triples = exact_triples(request->runtime, request_task(request), dataset, version, error);
    TRY(triples);
    Document *document = document_open(triples, format, &request->config->prefixes, error);
    rows_close(triples);
    request_defer(request, free_document, document);
    return document && response_stream(request, format_names(format)->content_type,
                                       produce_document, document, error);
}

/* After DELETE a graph is not found, as the protocol has it; a default graph is always there. */
static bool is_deleted(const HttpRequest *request, const Version *version)
{
    return !version->triples && version->digest.length && version->parent &&
           !request_parameter(request, "version").data &&
           !request_parameter(request, "time").data && !request_parameter(request, "default").data;
}

static bool read_graph(HttpRequest *request, Error *error)
{
    const Dataset *dataset = lookup_dataset(request, error);
    const Version *version;
    TRY(dataset && memento_answer(request, dataset, &version, error));
    if (version && is_deleted(request, version)) {
        return FAIL(error, ERROR_NOT_FOUND,
                    "\"%.*s\" was emptied in version \"%.*s\"; version=%.*s gives what it held",
                    SLICE_ARGS(dataset->name), SLICE_ARGS(version->label),
                    SLICE_ARGS(version->parent->label));
    }
    return !version || send_version(request, dataset, version, error);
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
                    .object = relabel_blank_node(&labels, triple->object)};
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
    for (options.number = 0; options.number < upload->files.count; options.number++) {
        TRY(file_read(&upload->files.items[options.number], &options,
                      (TripleSink){add_triple, copy}, report, error));
    }
    return working_copy_commit(copy, &write->result, error);
}

static bool patch(Write *write, const Upload *upload, FileReport *report, Error *error)
{
    return ingest_patch(write->writer, upload->files.items, upload->files.count, &upload->options,
                        &write->options, report, &write->result, error);
}

static bool is_patch(const HttpRequest *request)
{
    Slice type = request_media_type(request);
    return slice_equal(type, SLICE(PATCH_MEDIA_TYPE)) || slice_equal(type, SLICE("text/rdf-patch"));
}

static bool commit_upload(Write *write, const void *context, Error *error)
{
    (void)context;
    HttpRequest *request = write->request;
    Upload upload;
    TRY(upload_open(request, &upload, error));
    upload.options.table_iri = writer_dataset_iri(write->writer);
    FileReport report = {0};
    bool is_done = is_patch(request)               ? patch(write, &upload, &report, error)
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
    WorkingCopy *copy =
        working_copy_open(write->request->arena, write->writer, &write->options, error);
    TRY(copy);
    working_copy_clear(copy);
    return working_copy_commit(copy, &write->result, error);
}

static bool handle(HttpRequest *request, Error *error)
{
    if (request_parameter(request, "graph").data) {
        return FAIL(
            error, ERROR_INPUT,
            "a dataset is a single graph: leave out graph=, or put \"default\" in its place");
    }
    if (!(request->method & WRITING_METHODS)) {
        return read_graph(request, error);
    }
    if (request_parameter(request, "iri").data) {
        return FAIL(error, ERROR_INPUT,
                    "a write takes the whole dataset, not iri=; to change one "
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
    .read_parameters = VERSION_PARAMETERS " iri default format",
    .write_parameters = "default format",
    .write_targets = TARGET_COMMIT_OPTIONS | TARGET_WRITER_OPTIONS | TARGET_FILE_OPTIONS,
    .handle = handle,
};
