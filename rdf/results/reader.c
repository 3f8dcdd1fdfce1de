#include "rdf/results/reader.h"

#include "base/memory.h"
#include "rdf/results/queue.h"
#include "rdf/syntax/rdfxml_reader.h"
#include "rdf/syntax/turtle_reader.h"

#include <inttypes.h>
#include <stdlib.h>

struct ResultReader {
    Format format;
    Shape shape;
    Decoder *decoder;
    ResultQueue queue;
    bool is_true; /* The row of a boolean is ready. */
    bool is_finished;
};

static bool queue_triple(void *context, const Triple *triple, const Term *graph, Error *error)
{
    ResultQueue *queue = context;
    TRY(!graph->kind || FAIL(error, ERROR_INPUT, "it has a named graph"));
    return result_queue_bind(queue, 0, &triple->subject, error) &&
           result_queue_bind(queue, 1, &triple->predicate, error) &&
           result_queue_bind(queue, 2, &triple->object, error) &&
           result_queue_end_row(queue, error);
}

static Decoder *open_graph(ResultQueue *queue, Format format, Error *error)
{
    QuadListener listener = {.quad = queue_triple, .context = queue};
    result_queue_declare(queue, SLICE("subject"), error);
    result_queue_declare(queue, SLICE("predicate"), error);
    result_queue_declare(queue, SLICE("object"), error);
    result_queue_end_head(queue, error);
    queue->has_rows = true;
    if (format == FORMAT_RDFXML || format == FORMAT_XML) {
        return rdfxml_reader_new(SLICE(""), listener, false);
    }
    return format_is_rdf(format) ? turtle_reader_new(SLICE(""), listener) : NULL;
}

static Decoder *open_table(ResultQueue *queue, Format format)
{
    static Decoder *(*const readers[FORMAT_COUNT])(ResultQueue *) = {
        [FORMAT_JSON] = json_results_reader_new,
        [FORMAT_XML] = xml_results_reader_new,
        [FORMAT_TSV] = tsv_results_reader_new,
    };
    return readers[format] ? readers[format](queue) : NULL;
}

ResultReader *result_reader_new(Format format, Shape shape, Error *error)
{
    ResultReader *reader = memory_allocate(1, sizeof *reader);
    reader->format = format;
    reader->shape = shape;
    reader->decoder = shape == SHAPE_GRAPH ? open_graph(&reader->queue, format, error)
                                           : open_table(&reader->queue, format);
    if (!reader->decoder) {
        error_set(error, ERROR_STORE, "the reply is %s, from which %s not read",
                  format ? format_names(format)->title : "in an unknown format",
                  shape == SHAPE_GRAPH ? "a graph is" : "results are");
        result_reader_free(reader);
        return NULL;
    }
    return reader;
}

static bool fail_as_store_error(const ResultReader *reader, Error *error)
{
    const char *title = format_names(reader->format)->title;
    if (reader->decoder->line) {
        error_prefix(error, "line %" PRIu64 " of the reply in %s", reader->decoder->line, title);
    } else {
        error_prefix(error, "the reply in %s", title);
    }
    error->kind = error->kind == ERROR_LIMIT ? ERROR_LIMIT : ERROR_STORE;
    return false;
}

/* Virtuoso answers ASK with a table, which has a 1 in it for true. */
static bool read_boolean_table(ResultQueue *queue, Error *error)
{
    for (const Term *row; (row = result_queue_next(queue));) {
        queue->boolean =
            slice_equal(row->value, SLICE("1")) || slice_equal(row->value, SLICE("true"));
        bool is_false =
            slice_equal(row->value, SLICE("0")) || slice_equal(row->value, SLICE("false"));
        TRY((queue->rows == 1 && (queue->boolean || is_false)) ||
            FAIL(error, ERROR_INPUT, "it is a table, not true or false"));
    }
    return true;
}

static bool decode(ResultReader *reader, Slice bytes, bool is_last, Error *error)
{
    TRY(reader->decoder->feed(reader->decoder, bytes, is_last, error));
    return reader->shape != SHAPE_BOOLEAN || read_boolean_table(&reader->queue, error);
}

bool result_reader_feed(ResultReader *reader, Slice bytes, Error *error)
{
    return decode(reader, bytes, false, error) || fail_as_store_error(reader, error);
}

static bool check_whole(const ResultReader *reader, Error *error)
{
    const ResultQueue *queue = &reader->queue;
    bool is_table = queue->has_variables && queue->has_rows && !queue->has_boolean;
    if (reader->shape != SHAPE_BOOLEAN) {
        return is_table || FAIL(error, ERROR_INPUT, "it lacks the head or the rows");
    }
    return (is_table && queue->variables.count == 1) || (queue->has_boolean && !queue->has_rows) ||
           FAIL(error, ERROR_INPUT, "it says neither true nor false");
}

bool result_reader_finish(ResultReader *reader, Error *error)
{
    if (!decode(reader, SLICE(""), true, error) || !check_whole(reader, error)) {
        return fail_as_store_error(reader, error);
    }
    reader->is_true = reader->queue.boolean;
    reader->is_finished = true;
    return true;
}

const Slices *result_reader_variables(const ResultReader *reader)
{
    static const Slices none = {0};
    if (reader->shape == SHAPE_BOOLEAN) {
        return reader->is_finished ? &none : NULL;
    }
    return reader->queue.has_variables ? &reader->queue.variables : NULL;
}

const Term *result_reader_next(ResultReader *reader)
{
    static const Term empty_row = {0};
    if (reader->shape != SHAPE_BOOLEAN) {
        return result_queue_next(&reader->queue);
    }
    bool is_true = reader->is_true;
    reader->is_true = false;
    return is_true ? &empty_row : NULL;
}

void result_reader_free(ResultReader *reader)
{
    if (reader) {
        decoder_free(reader->decoder);
        result_queue_free(&reader->queue);
        free(reader);
    }
}
