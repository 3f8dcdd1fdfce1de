#include "rdf/files/file.h"

#include "base/spool.h"
#include "rdf/io/statement_filter.h"
#include "rdf/iri.h"
#include "rdf/syntax/ntriples.h"
#include "rdf/syntax/rdfxml_reader.h"
#include "rdf/syntax/turtle_reader.h"
#include "rdf/tables/table.h"

#include <assert.h>
#include <stdio.h>

typedef struct {
    Input input;
    StatementFilter filter;
    TripleSink sink;
    uint64_t triples;
    char scope[16]; /* What this file's labels start with. */
    Buffer labels[3];
    Spool deferred; /* See statement_filter_defers(). */
    Buffer line;
} FileReader;

/* Keeps apart the labels of different files, and those that a file gives from those that its reader
 * makes up. */
static void scope_label(const FileReader *reader, Term *term, Buffer *label)
{
    if (term->kind != TERM_BLANK) {
        return;
    }
    bool is_made_up = term->value.data[0] == '-';
    buffer_clear(label);
    buffer_append_text(label, reader->scope);
    buffer_append_char(label, is_made_up ? 'n' : 'l');
    buffer_append(label, slice_drop(term->value, is_made_up));
    term->value = buffer_slice(label);
}

static bool pass_on(FileReader *reader, const Triple *triple, Error *error)
{
    reader->triples++;
    reader->input.has_sink_failed = !sink_take(reader->sink, triple, error);
    return !reader->input.has_sink_failed;
}

static bool pass_deferred_on(FileReader *reader, Error *error)
{
    SpoolCursor cursor = spool_read(&reader->deferred);
    Arena scratch = {0};
    Slice line;
    Step step;
    while ((step = spool_next(&cursor, &line, error)) == STEP_ROW) {
        Triple triple = {0};
        arena_reset(&scratch);
        if (!ntriples_parse(&scratch, line, &triple, error) || !pass_on(reader, &triple, error)) {
            break;
        }
    }
    arena_free(&scratch);
    spool_cursor_free(&cursor);
    return step == STEP_END;
}

static bool take_quad(void *context, const Triple *found, const Term *graph, Error *error)
{
    FileReader *reader = context;
    bool is_admitted = false;
    TRY(statement_filter_admit(&reader->filter, found, graph, &is_admitted, error));
    if (!is_admitted) {
        return true;
    }
    Triple triple = *found;
    scope_label(reader, &triple.subject, &reader->labels[0]);
    scope_label(reader, &triple.object, &reader->labels[1]);
    if (file_keeps_graphs(reader->input.options)) {
        triple.graph = *graph;
        scope_label(reader, &triple.graph, &reader->labels[2]);
    } else {
        triple.graph = reader->input.options->into_graph;
    }
    if (!statement_filter_defers(&reader->filter, graph)) {
        return pass_on(reader, &triple, error);
    }
    buffer_clear(&reader->line);
    ntriples_write(&reader->line, &triple);
    return spool_add(&reader->deferred, buffer_slice(&reader->line), error);
}

static void take_prefix(void *context, Prefix prefix)
{
    statement_filter_note_prefix(&((FileReader *)context)->filter, prefix);
}

static Decoder *open_decoder(FileReader *reader, Error *error)
{
    Input *input = &reader->input;
    QuadListener listener = {take_quad, take_prefix, reader};
    switch (input->syntax) {
    case SYNTAX_RDFXML:
        return rdfxml_reader_new(input->options->base, listener, true);
    case SYNTAX_TABLE:
        return table_reader_new(input, listener, error);
    case SYNTAX_PATCH:
        error_set(error, ERROR_MEDIA_TYPE,
                  "this is an RDF Patch, not a graph; commit it with --patch");
        return NULL;
    case SYNTAX_TURTLE:
        break;
    }
    return turtle_reader_new(input->options->base, listener);
}

static bool check_syntax(Input *input, const Decoder *decoder, Error *error)
{
    Format found = FORMAT_RDFXML;
    if (input->syntax == SYNTAX_TURTLE) {
        found = turtle_reader_fits(decoder, input->hint) ? input->hint : FORMAT_TURTLE;
        /* The reader fails once no syntax fits, so one of those from Turtle on does. */
        while (!turtle_reader_fits(decoder, found)) {
            found++;
            assert(found < FORMAT_COUNT);
        }
    }
    return input->syntax == SYNTAX_TABLE || !format_is_rdf(input->hint) || found == input->hint ||
           input_warn(input, error, "this is %s, not %s", format_names(found)->title,
                      format_names(input->hint)->title);
}

static bool check_outcome(FileReader *reader, const Decoder *decoder, Error *error)
{
    TRY(statement_filter_check_graphs(&reader->filter, error));
    TRY(reader->triples || reader->input.options->allow_empty ||
        FAIL(error, ERROR_INPUT, "it holds no triples; if that is meant, say --allow-empty"));
    return check_syntax(&reader->input, decoder, error);
}

static bool read_input(FileReader *reader, Error *error)
{
    Input *input = &reader->input;
    Decoder *decoder = open_decoder(reader, error);
    TRY(decoder || input_locate_error(input, error));
    bool is_read = input_decode(input, decoder, error) &&
                   (reader->filter.has_named_graph || pass_deferred_on(reader, error)) &&
                   (check_outcome(reader, decoder, error) || input_locate_error(input, error));
    decoder_free(decoder);
    input->report->triples += reader->triples;
    return is_read;
}

bool file_read(const FileSource *source, const FileOptions *options, TripleSink sink,
               FileReport *report, Error *error)
{
    if (options->base.length && !iri_is_absolute(options->base)) {
        return FAIL(error, ERROR_USAGE,
                    "--base needs an absolute IRI, such as https://example.org/");
    }
    /* Each label is one term and the line one triple, which TERM_LIMIT bounds. */
    FileReader reader = {.sink = sink,
                         .line = buffer_unbounded(),
                         .labels = {buffer_unbounded(), buffer_unbounded(), buffer_unbounded()}};
    reader.filter.input = &reader.input;
    snprintf(reader.scope, sizeof reader.scope, "f%u", options->number);
    bool is_read =
        input_open(&reader.input, source, options, report, error) && read_input(&reader, error);
    input_close(&reader.input);
    statement_filter_free(&reader.filter);
    buffer_free(&reader.labels[0]);
    buffer_free(&reader.labels[1]);
    buffer_free(&reader.labels[2]);
    buffer_free(&reader.line);
    spool_free(&reader.deferred);
    return is_read;
}
