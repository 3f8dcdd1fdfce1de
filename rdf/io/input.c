#include "rdf/io/input.h"

#include "rdf/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#define PIECE_SIZE (256 * KIB)

enum {
    LONGEST_CHARACTER = 4,
    WARNINGS_SHOWN = 5,
};

bool input_locate_error(const Input *input, Error *error)
{
    error_prefix(error, "%s", input->name);
    return false;
}

static bool locate_at_line(const Input *input, uint64_t line, Error *error)
{
    error_prefix(error, "%s, line %" PRIu64, input->name, line);
    return false;
}

static bool read_bytes(Input *input, Error *error)
{
    size_t before = input->bytes.length;
    TRY(decompressor_read(input->decompressor, &input->bytes, PIECE_SIZE, error) ||
        input_locate_error(input, error));
    input->is_ended = input->bytes.length - before < PIECE_SIZE;
    return true;
}

static bool choose_encoding(Input *input, Error *error)
{
    Slice name = sniff_encoding(buffer_slice(&input->bytes));
    name = name.length ? name : input->options->encoding;
    name = name.length ? name : SLICE("UTF-8");
    snprintf(input->encoding, sizeof input->encoding, "%.*s", SLICE_ARGS(text_excerpt(name, 40)));
    if (slice_equal_ignoring_case(name, SLICE("UTF-8"))) {
        return true;
    }
    /* Suffixes such as //IGNORE would make iconv drop what it cannot read. */
    if (*input->encoding && !strchr(input->encoding, '/')) {
        input->converter = iconv_open("UTF-8", input->encoding);
        input->is_converted = (intptr_t)input->converter != -1;
    }
    return input->is_converted ||
           FAIL(error, ERROR_INPUT,
                "the encoding \"%s\" is not known; \"iconv -l\" lists those that are",
                input->encoding);
}

/* These two move what they can from `bytes` to `text`, and are false if the rest is wrong. */
static bool take_utf8(Input *input)
{
    size_t length = text_valid_length(buffer_slice(&input->bytes));
    buffer_append(&input->text, slice_take(buffer_slice(&input->bytes), length));
    buffer_consume(&input->bytes, length);
    return input->bytes.length < LONGEST_CHARACTER;
}

static bool take_converted(Input *input)
{
    char *from = input->bytes.data;
    size_t left = input->bytes.length;
    size_t status = 0;
    do {
        size_t room = PIECE_SIZE * LONGEST_CHARACTER;
        buffer_reserve(&input->text, room);
        char *to = input->text.data + input->text.length;
        status = iconv(input->converter, &from, &left, &to, &room);
        /* Some converters hold a letter back, to see whether an accent follows. */
        if (input->is_ended && !left) {
            iconv(input->converter, NULL, NULL, &to, &room);
        }
        input->text.length = (size_t)(to - input->text.data);
    } while (status == SIZE_MAX && errno == E2BIG);
    bool is_right = status != SIZE_MAX || errno == EINVAL;
    buffer_consume(&input->bytes, input->bytes.length - left);
    return is_right;
}

static bool convert(Input *input, Error *error)
{
    bool is_right = input->is_converted ? take_converted(input) : take_utf8(input);
    Slice text = buffer_slice(&input->text);
    input->lines +=
        text_count_lines(text) - (input->ends_in_return && slice_starts_with(text, SLICE("\n")));
    input->ends_in_return = slice_ends_with(text, SLICE("\r"));
    if (input->bytes.length && (input->is_ended || !is_right)) {
        error_set(
            error, ERROR_INPUT,
            "the byte 0x%02X is not %s; name the file's encoding, as in --encoding windows-1252",
            (unsigned char)input->bytes.data[0], input->encoding);
        return locate_at_line(input, input->lines + 1, error);
    }
    return true;
}

bool input_open(Input *input, const FileSource *source, const FileOptions *options,
                FileReport *report, Error *error)
{
    bool is_named = source->path && strcmp(source->path, "-") != 0;
    const char *name = is_named ? source->path : source->path ? "standard input" : "the data";
    /* Each buffer holds one piece of PIECE_SIZE, before or after conversion. */
    *input = (Input){.name = source->name ? source->name : name,
                     .options = options,
                     .report = report ? report : &input->own_report,
                     .text = buffer_unbounded(),
                     .bytes = buffer_unbounded()};
    input->hint = options->format ? options->format
                                  : format_from_path(slice_of(is_named ? name : input->name));
    input->decompressor = decompressor_open(source, options->size_limit, error);
    TRY(input->decompressor || input_locate_error(input, error));
    TRY(read_bytes(input, error));
    TRY((sniff_check_binary(buffer_slice(&input->bytes), error) && choose_encoding(input, error)) ||
        input_locate_error(input, error));

    bool is_legible = convert(input, error);
    while (slice_starts_with(buffer_slice(&input->text), TEXT_BYTE_ORDER_MARK)) {
        buffer_consume(&input->text, TEXT_BYTE_ORDER_MARK.length);
    }
    /* That it is an HTML page, say, matters more than how it is encoded. */
    Slice head = buffer_slice(&input->text);
    TRY(sniff_syntax(head, input->hint, options->key.length, &input->syntax, error) ||
        input_locate_error(input, error));
    if (input->syntax == SYNTAX_RDFXML) {
        /* XML allows nothing before its declaration, but templates leave empty lines there. */
        Slice space = slice_take(head, (size_t)(slice_trim(head).data - head.data));
        input->skipped_lines = text_count_lines(space);
        buffer_consume(&input->text, space.length);
    }
    return is_legible;
}

bool input_decode(Input *input, Decoder *decoder, Error *error)
{
    input->decoder = decoder;
    for (;;) {
        if (!decoder->feed(decoder, buffer_slice(&input->text), input->is_ended, error)) {
            return !input->has_sink_failed &&
                   locate_at_line(input, decoder->line + input->skipped_lines, error);
        }
        if (input->is_ended) {
            input->decoder = NULL;
            return true;
        }
        buffer_clear(&input->text);
        TRY(read_bytes(input, error) && convert(input, error));
    }
}

bool input_warn(Input *input, Error *error, const char *format, ...)
{
    if (++input->warnings > WARNINGS_SHOWN) {
        return true;
    }
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    TRY(!input->options->is_strict || FAIL(error, ERROR_INPUT, "%s", message));

    Error warning = {0};
    error_set(&warning, ERROR_INPUT, "%s", message);
    if (input->decoder) {
        locate_at_line(input, input->decoder->line + input->skipped_lines, &warning);
    } else {
        input_locate_error(input, &warning);
    }
    FileReport *report = input->report;
    LIST_PUSH(&report->arena, &report->warnings,
              arena_copy(&report->arena, slice_of(warning.message)));
    return true;
}

void input_close(Input *input)
{
    FileReport *report = input->report;
    if (input->warnings > WARNINGS_SHOWN) {
        LIST_PUSH(&report->arena, &report->warnings,
                  arena_format(&report->arena, "%s: and %" PRIu64 " more warnings", input->name,
                               input->warnings - WARNINGS_SHOWN));
    }
    if (input->is_converted) {
        iconv_close(input->converter);
    }
    decompressor_free(input->decompressor);
    buffer_free(&input->bytes);
    buffer_free(&input->text);
    arena_free(&input->own_report.arena);
}
