/* Reads the SPARQL Query Results TSV Format. */
#include "rdf/results/queue.h"

#include "base/memory.h"
#include "rdf/syntax/ntriples.h"
#include "rdf/text.h"

#include <stdlib.h>

typedef struct {
    Decoder decoder;
    ResultQueue *queue;
    Buffer pending; /* The start of a line. */
    Arena scratch;
    Arena arena;
    LIST(size_t) names; /* Of the columns. */
} Reader;

static bool is_boolean(Slice line)
{
    return slice_equal(line, SLICE("true")) || slice_equal(line, SLICE("false"));
}

static bool read_head(Reader *reader, Slice line, Error *error)
{
    ResultQueue *queue = reader->queue;
    queue->has_boolean = is_boolean(line);
    queue->boolean = slice_equal(line, SLICE("true"));
    queue->has_rows = !queue->has_boolean;
    while (queue->has_rows && line.length) {
        Slice cell = slice_split(&line, '\t');
        size_t name = 0;
        if (cell.length < 2 || (cell.data[0] != '?' && cell.data[0] != '$')) {
            return FAIL(error, ERROR_INPUT, "expected a variable, but found: %.*s",
                        SLICE_ARGS(text_excerpt(cell, 200)));
        }
        TRY(result_queue_declare(queue, slice_drop(cell, 1), error));
        TRY(result_queue_find(queue, slice_drop(cell, 1), &name, error));
        LIST_PUSH(&reader->arena, &reader->names, name);
    }
    return result_queue_end_head(queue, error);
}

static bool read_cell(Reader *reader, size_t column, Slice cell, Error *error)
{
    Term term;
    if (!ntriples_parse_term(&reader->scratch, cell, &term, error)) {
        return FAIL(error, ERROR_INPUT, "expected a term, but found: %.*s",
                    SLICE_ARGS(text_excerpt(cell, 200)));
    }
    return result_queue_bind(reader->queue, reader->names.items[column], &term, error);
}

static bool read_row(Reader *reader, Slice line, Error *error)
{
    size_t width = reader->names.count;
    Slice rest = line;
    bool fits = reader->queue->has_rows && (width || !line.length);
    for (size_t i = 0; fits && i < width; i++) {
        const char *tab = memchr(rest.data, '\t', rest.length);
        Slice cell = tab ? slice_take(rest, (size_t)(tab - rest.data)) : rest;
        rest = slice_drop(rest, cell.length + 1);
        fits = (tab == NULL) == (i + 1 == width);
        TRY(!fits || !cell.length || read_cell(reader, i, cell, error));
    }
    arena_reset(&reader->scratch);
    TRY(fits || FAIL(error, ERROR_INPUT, "expected %zu columns, but found: %.*s", width,
                     SLICE_ARGS(text_excerpt(line, 200))));
    return result_queue_end_row(reader->queue, error);
}

static bool read_line(Reader *reader, Slice line, Error *error)
{
    line.length -= line.length && line.data[line.length - 1] == '\r';
    TRY(reader->queue->has_variables ? read_row(reader, line, error)
                                     : read_head(reader, line, error));
    reader->decoder.line++;
    return true;
}

static bool feed(Decoder *decoder, Slice bytes, bool is_last, Error *error)
{
    Reader *reader = (Reader *)decoder;
    Buffer *pending = &reader->pending;
    for (const char *end; bytes.length && (end = memchr(bytes.data, '\n', bytes.length));) {
        Slice line = slice_take(bytes, (size_t)(end - bytes.data));
        bytes = slice_drop(bytes, line.length + 1);
        if (pending->length) {
            buffer_append(pending, line);
            line = buffer_slice(pending);
        }
        TRY(buffer_check(pending, "a row", error) && read_line(reader, line, error));
        buffer_clear(pending);
    }
    buffer_append(pending, bytes);
    TRY(buffer_check(pending, "a row", error));
    if (!is_last || !pending->length) {
        return true;
    }
    /* What is left of a cut number or language tag would pass for a whole one. */
    return is_boolean(buffer_slice(pending)) && !reader->queue->has_variables
               ? read_head(reader, buffer_slice(pending), error)
               : FAIL(error, ERROR_INPUT, "the last line is not complete: %.*s",
                      SLICE_ARGS(text_excerpt(buffer_slice(pending), 200)));
}

static void free_reader(Decoder *decoder)
{
    Reader *reader = (Reader *)decoder;
    buffer_free(&reader->pending);
    arena_free(&reader->scratch);
    arena_free(&reader->arena);
    free(reader);
}

Decoder *tsv_results_reader_new(ResultQueue *queue)
{
    Reader *reader = memory_allocate(1, sizeof *reader);
    *reader = (Reader){
        .decoder = {feed, free_reader, 1}, .queue = queue, .pending = buffer_new(TERM_LIMIT)};
    return &reader->decoder;
}
