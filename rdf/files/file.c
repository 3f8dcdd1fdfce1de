#include "rdf/files/file.h"

#include "rdf/io/statement_filter.h"
#include "rdf/iri.h"
#include "rdf/syntax/rdfxml_reader.h"
#include "rdf/syntax/turtle_reader.h"
#include "rdf/tables/table.h"

#include <stdio.h>

typedef struct {
    Input input;
    StatementFilter intake;
    TripleSink sink;
    uint64_t triples;
    char scope[16]; /* What this file's labels start with. */
    Buffer labels[2];
} Reading;

static void scope_label(const Reading *reading, Term *term, Buffer *label)
{
    if (term->kind != TERM_BLANK) {
        return;
    }
    bool is_made_up = term->value.data[0] == '-';
    buffer_clear(label);
    buffer_append_text(label, reading->scope);
    buffer_append_char(label, is_made_up ? 'n' : 'l');
    buffer_append(label, slice_drop(term->value, is_made_up));
    term->value = buffer_slice(label);
}

static bool take_quad(void *context, const Triple *found, const Term *graph, Error *error)
{
    Reading *reading = context;
    bool is_admitted = false;
    TRY(statement_filter_admit(&reading->intake, found, graph, &is_admitted, error));
    if (!is_admitted) {
        return true;
    }
    Triple triple = *found;
    scope_label(reading, &triple.subject, &reading->labels[0]);
    scope_label(reading, &triple.object, &reading->labels[1]);
    reading->triples++;
    reading->input.is_sink_at_fault = !sink_take(reading->sink, &triple, error);
    return !reading->input.is_sink_at_fault;
}

static void take_prefix(void *context, Prefix prefix)
{
    statement_filter_note_prefix(&((Reading *)context)->intake, prefix);
}

static Decoder *open_decoder(Reading *reading, Error *error)
{
    Input *input = &reading->input;
    QuadListener listener = {take_quad, take_prefix, reading};
    switch (input->syntax) {
    case SYNTAX_RDFXML:
        return rdfxml_reader_new(input->options->base, listener, true);
    case SYNTAX_TABLE:
        return table_reader_new(input, listener, error);
    case SYNTAX_PATCH:
        error_set(error, ERROR_MEDIA_TYPE,
                  "this is an RDF Patch, not a graph; commit it with --patch");
        return NULL;
    default:
        return turtle_reader_new(input->options->base, listener);
    }
}

static bool check_syntax(Input *input, const Decoder *decoder, Error *error)
{
    Format found = FORMAT_RDFXML;
    if (input->syntax == SYNTAX_TURTLE) {
        found = turtle_reader_fits(decoder, input->hint) ? input->hint : FORMAT_TURTLE;
        while (!turtle_reader_fits(decoder, found)) {
            found++;
        }
    }
    return input->syntax == SYNTAX_TABLE || input->hint < FORMAT_TURTLE || found == input->hint ||
           input_warn(input, error, "this is %s, not %s", format_names(found)->title,
                      format_names(input->hint)->title);
}

static bool check_outcome(Reading *reading, const Decoder *decoder, Error *error)
{
    TRY(statement_filter_check_graphs(&reading->intake, error));
    TRY(reading->triples || reading->input.options->allow_empty ||
        FAIL(error, ERROR_INPUT, "it holds no triples; if that is meant, say --allow-empty"));
    return check_syntax(&reading->input, decoder, error);
}

static bool read_input(Reading *reading, Error *error)
{
    Input *input = &reading->input;
    Decoder *decoder = open_decoder(reading, error);
    TRY(decoder || input_blame(input, error));
    bool is_read = input_decode(input, decoder, error) &&
                   (check_outcome(reading, decoder, error) || input_blame(input, error));
    decoder_free(decoder);
    input->report->triples += reading->triples;
    return is_read;
}

bool file_read(const FileSource *source, const FileOptions *options, TripleSink sink,
               FileReport *report, Error *error)
{
    if (options->base.length && !iri_is_absolute(options->base)) {
        return FAIL(error, ERROR_USAGE,
                    "--base needs an absolute IRI, such as https://example.org/");
    }
    Reading reading = {.sink = sink,
                       .labels = {buffer_new(SIZE_MAX / 2), buffer_new(SIZE_MAX / 2)}};
    reading.intake.input = &reading.input;
    snprintf(reading.scope, sizeof reading.scope, "f%u", options->number);
    bool is_read =
        input_open(&reading.input, source, options, report, error) && read_input(&reading, error);
    input_close(&reading.input);
    statement_filter_free(&reading.intake);
    buffer_free(&reading.labels[0]);
    buffer_free(&reading.labels[1]);
    return is_read;
}
