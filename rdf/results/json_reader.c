/* Reads the SPARQL Query Results JSON Format, through yajl. */
#include "rdf/results/queue.h"

#include "base/memory.h"
#include "rdf/text.h"

#include <stdlib.h>
#include <yajl/yajl_parse.h>

/* What the next value is. The containers come first, each inside its `outer` below. */
typedef enum {
    PLACE_OUTSIDE,
    PLACE_DOCUMENT,
    PLACE_HEAD,
    PLACE_VARIABLES,
    PLACE_RESULTS,
    PLACE_ROWS,
    PLACE_ROW,
    PLACE_TERM,
    PLACE_VARIABLE,
    PLACE_BOOLEAN,
    PLACE_TYPE,
    PLACE_VALUE,
    PLACE_LANGUAGE,
    PLACE_DATATYPE,
    PLACE_IGNORED,
} Place;

static const struct {
    Place outer;
    Place items; /* For an array. */
} containers[] = {
    [PLACE_DOCUMENT] = {PLACE_OUTSIDE, PLACE_OUTSIDE},
    [PLACE_HEAD] = {PLACE_DOCUMENT, PLACE_OUTSIDE},
    [PLACE_VARIABLES] = {PLACE_HEAD, PLACE_VARIABLE},
    [PLACE_RESULTS] = {PLACE_DOCUMENT, PLACE_OUTSIDE},
    [PLACE_ROWS] = {PLACE_RESULTS, PLACE_ROW},
    [PLACE_ROW] = {PLACE_ROWS, PLACE_OUTSIDE},
    [PLACE_TERM] = {PLACE_ROW, PLACE_OUTSIDE},
};

static const struct {
    Slice key;
    Place container;
    Place place;
} members[] = {
    {SLICE_INIT("type"), PLACE_TERM, PLACE_TYPE},
    {SLICE_INIT("value"), PLACE_TERM, PLACE_VALUE},
    {SLICE_INIT("datatype"), PLACE_TERM, PLACE_DATATYPE},
    {SLICE_INIT("xml:lang"), PLACE_TERM, PLACE_LANGUAGE},
    {SLICE_INIT("lang"), PLACE_TERM, PLACE_LANGUAGE},
    {SLICE_INIT("head"), PLACE_DOCUMENT, PLACE_HEAD},
    {SLICE_INIT("results"), PLACE_DOCUMENT, PLACE_RESULTS},
    {SLICE_INIT("boolean"), PLACE_DOCUMENT, PLACE_BOOLEAN},
    {SLICE_INIT("vars"), PLACE_HEAD, PLACE_VARIABLES},
    {SLICE_INIT("bindings"), PLACE_RESULTS, PLACE_ROWS},
};

typedef struct {
    Decoder decoder;
    ResultQueue *queue;
    yajl_handle parser;
    Error *error;
    Place container;
    Place next;
    size_t ignored_depth;

    size_t name;
    TermKind kind;
    bool has_value;
    Buffer value;
    Buffer language;
    Buffer datatype;

    size_t stalled; /* Bytes parsed since the last string. */
    Buffer pending;
} Reader;

static bool fail_structure(Reader *reader)
{
    return FAIL(reader->error, ERROR_INPUT,
                "the JSON does not have the structure of SPARQL results");
}

static int on_key(void *context, const unsigned char *bytes, size_t length)
{
    Reader *reader = context;
    Slice key = {(const char *)bytes, length};
    reader->stalled = 0;
    if (reader->ignored_depth) {
        return true;
    }
    if (reader->container == PLACE_ROW) {
        reader->next = PLACE_TERM;
        return result_queue_find(reader->queue, key, &reader->name, reader->error);
    }
    /* Unrolled, each comparison is with a constant, and needs no call. */
#pragma GCC unroll 16
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        if (members[i].container == reader->container && slice_equal(key, members[i].key)) {
            reader->next = members[i].place;
            return true;
        }
    }
    reader->next = PLACE_IGNORED;
    return !slice_equal(key, SLICE("its:dir")) ||
           FAIL(reader->error, ERROR_INPUT, "literals with a direction (RDF 1.2) are not read");
}

static bool read_type(Reader *reader, Slice type)
{
    if (slice_equal(type, SLICE("uri"))) {
        reader->kind = TERM_IRI;
    } else if (slice_equal(type, SLICE("literal")) || slice_equal(type, SLICE("typed-literal"))) {
        reader->kind = TERM_LITERAL;
    } else if (slice_equal(type, SLICE("bnode"))) {
        reader->kind = TERM_BLANK;
    } else {
        return FAIL(reader->error, ERROR_INPUT, "terms of the type \"%.*s\" are not read",
                    SLICE_ARGS(text_excerpt(type, 40)));
    }
    return true;
}

static bool keep_text(Reader *reader, Buffer *field, Slice text)
{
    buffer_clear(field);
    buffer_append(field, text);
    TRY(text_valid_length(text) == text.length ||
        FAIL(reader->error, ERROR_INPUT, "a term is not UTF-8"));
    return buffer_check(field, "a term", reader->error);
}

static int on_string(void *context, const unsigned char *bytes, size_t length)
{
    Reader *reader = context;
    Slice text = {(const char *)bytes, length};
    reader->stalled = 0;
    switch (reader->next) {
    case PLACE_TYPE:
        return read_type(reader, text);
    case PLACE_VALUE:
        reader->has_value = true;
        return keep_text(reader, &reader->value, text);
    case PLACE_LANGUAGE:
        return keep_text(reader, &reader->language, text);
    case PLACE_DATATYPE:
        return keep_text(reader, &reader->datatype, text);
    case PLACE_VARIABLE:
        return result_queue_declare(reader->queue, text, reader->error);
    default:
        return reader->next == PLACE_IGNORED || fail_structure(reader);
    }
}

static int on_null(void *context)
{
    Reader *reader = context;
    if (reader->next == PLACE_HEAD) {
        return result_queue_end_head(reader->queue, reader->error);
    }
    return reader->next == PLACE_IGNORED || reader->next == PLACE_TERM || fail_structure(reader);
}

static int on_number(void *context, const char *bytes, size_t length)
{
    Reader *reader = context;
    return reader->next == PLACE_VALUE ? on_string(context, (const unsigned char *)bytes, length)
                                       : reader->next == PLACE_IGNORED || fail_structure(reader);
}

static int on_boolean(void *context, int value)
{
    Reader *reader = context;
    if (reader->next != PLACE_BOOLEAN) {
        return reader->next == PLACE_IGNORED || fail_structure(reader);
    }
    reader->queue->has_boolean = true;
    reader->queue->boolean = value;
    return true;
}

static bool open_container(Reader *reader, bool is_array)
{
    Place place = reader->next;
    if (place == PLACE_IGNORED) {
        return ++reader->ignored_depth <= NESTING_LIMIT || fail_structure(reader);
    }
    if (place > PLACE_TERM || is_array != (containers[place].items != PLACE_OUTSIDE)) {
        return fail_structure(reader);
    }
    reader->container = place;
    reader->next = containers[place].items;
    reader->queue->has_rows |= place == PLACE_ROWS;
    reader->kind = TERM_NONE;
    reader->has_value = false;
    reader->language.length = reader->datatype.length = 0;
    return true;
}

static int on_object(void *context)
{
    return open_container(context, false);
}

static int on_array(void *context)
{
    return open_container(context, true);
}

static bool bind_term(Reader *reader)
{
    TRY((reader->kind && reader->has_value) ||
        FAIL(reader->error, ERROR_INPUT, "a term lacks its type or its value"));
    Term term = {.kind = reader->kind, .value = buffer_slice(&reader->value)};
    if (term.kind == TERM_LITERAL) {
        term = reader->language.length ? term_tagged(term.value, buffer_slice(&reader->language))
                                       : term_typed(term.value, buffer_slice(&reader->datatype));
    }
    return result_queue_bind(reader->queue, reader->name, &term, reader->error);
}

static int on_close(void *context)
{
    Reader *reader = context;
    if (reader->ignored_depth) {
        reader->ignored_depth--;
        return true;
    }
    Place closed = reader->container;
    reader->container = containers[closed].outer;
    reader->next = containers[reader->container].items;
    reader->stalled = 0;
    switch (closed) {
    case PLACE_TERM:
        return bind_term(reader);
    case PLACE_ROW:
        return result_queue_end_row(reader->queue, reader->error);
    case PLACE_HEAD:
        return result_queue_end_head(reader->queue, reader->error);
    default:
        return true;
    }
}

static bool check_status(Reader *reader, yajl_status status, Slice bytes)
{
    if (status == yajl_status_error) {
        unsigned char *message = yajl_get_error(reader->parser, false, NULL, 0);
        size_t offset = yajl_get_bytes_consumed(reader->parser);
        Slice near = text_excerpt(slice_drop(bytes, offset ? offset - 1 : 0), 200);
        error_set(reader->error, ERROR_INPUT, "the JSON is cut or broken (%.*s)%s%.*s",
                  SLICE_ARGS(text_excerpt(slice_of((const char *)message), 100)),
                  near.length ? ": " : "", SLICE_ARGS(near));
        yajl_free_error(reader->parser, message);
    }
    return status == yajl_status_ok;
}

static bool feed(Decoder *decoder, Slice bytes, bool is_last, Error *error)
{
    Reader *reader = (Reader *)decoder;
    reader->error = error;
    /* yajl scans an unfinished string anew for each piece, so the pieces must grow with it. */
    if (reader->stalled > 256 * KIB) {
        buffer_append(&reader->pending, bytes);
        TRY(reader->stalled + reader->pending.length <= TERM_LIMIT ||
            FAIL(error, ERROR_LIMIT, "a term is longer than %zu bytes", TERM_LIMIT));
        if (!is_last && reader->pending.length < reader->stalled / 2) {
            return true;
        }
        bytes = buffer_slice(&reader->pending);
    }
    if (bytes.length) {
        reader->stalled += bytes.length;
        TRY(check_status(
            reader, yajl_parse(reader->parser, (const unsigned char *)bytes.data, bytes.length),
            bytes));
        buffer_clear(&reader->pending);
    }
    return !is_last || check_status(reader, yajl_complete_parse(reader->parser), SLICE(""));
}

static void free_reader(Decoder *decoder)
{
    Reader *reader = (Reader *)decoder;
    yajl_free(reader->parser);
    buffer_free(&reader->value);
    buffer_free(&reader->language);
    buffer_free(&reader->datatype);
    buffer_free(&reader->pending);
    free(reader);
}

Decoder *json_results_reader_new(ResultQueue *queue)
{
    static const yajl_callbacks callbacks = {
        .yajl_null = on_null,
        .yajl_boolean = on_boolean,
        .yajl_number = on_number,
        .yajl_string = on_string,
        .yajl_start_map = on_object,
        .yajl_map_key = on_key,
        .yajl_end_map = on_close,
        .yajl_start_array = on_array,
        .yajl_end_array = on_close,
    };
    Reader *reader = memory_allocate(1, sizeof *reader);
    *reader = (Reader){.decoder = {feed, free_reader, 0}, .queue = queue, .next = PLACE_DOCUMENT};
    reader->value = reader->language = reader->datatype = buffer_new(TERM_LIMIT);
    /* feed() holds it to TERM_LIMIT. */
    reader->pending = buffer_unbounded();
    reader->parser = yajl_alloc(&callbacks, NULL, reader);
    /* Its check lets surrogates and overlong forms pass, and slows the scan of every string. */
    yajl_config(reader->parser, yajl_dont_validate_strings, 1);
    return &reader->decoder;
}
