/* Exposes the readers and writers of rdf/ to the tests, without a store.
 *
 *   rdf_convert file    [options] FILE...   the graph of the files together, as a document
 *   rdf_convert patch   [options] FILE      the changes of a patch
 *   rdf_convert results [options]           a store's reply on standard input, written again */
#include "base/memory.h"
#include "base/spool.h"
#include "rdf/blank/namer.h"
#include "rdf/files/document.h"
#include "rdf/files/patch.h"
#include "rdf/results/reader.h"
#include "rdf/results/writer.h"
#include "rdf/syntax/ntriples.h"

#include <getopt.h>
#include <stdio.h>

typedef struct {
    FileOptions file;
    Format output;
    Slice scope; /* Blank nodes are named if it is given. */
    Shape shape;
    uint64_t piece; /* How many bytes of a reply are fed at a time. */
} Settings;

/* The triples that were read, as rows. */
typedef struct {
    Rows rows;
    Spool lines;
    SpoolCursor cursor;
    Buffer line;
    Arena scratch;
    Term row[4];
} Graph;

typedef struct {
    Rows rows;
    ResultReader *reader;
    size_t piece;
    bool is_ended;
} Reply;

static void print(Buffer *out)
{
    fwrite(buffer_slice(out).data, 1, out->length, stdout);
    buffer_clear(out);
}

static bool keep_triple(void *context, const Triple *triple, Error *error)
{
    Graph *graph = context;
    buffer_clear(&graph->line);
    ntriples_write(&graph->line, triple);
    return spool_add(&graph->lines, buffer_slice(&graph->line), error);
}

static Step next_triple(Rows *rows, const Term **row, Error *error)
{
    Graph *graph = (Graph *)rows;
    Slice line;
    Triple triple = {0};
    Step step = spool_next(&graph->cursor, &line, error);
    arena_reset(&graph->scratch);
    if (step != STEP_ROW || !ntriples_parse(&graph->scratch, line, &triple, error)) {
        return step == STEP_END ? STEP_END : STEP_ERROR;
    }
    memcpy(graph->row, (Term[]){triple.subject, triple.predicate, triple.object, triple.graph},
           sizeof graph->row);
    *row = graph->row;
    return STEP_ROW;
}

static bool convert_files(Settings *settings, char **paths, FileReport *report, Buffer *out,
                          Error *error)
{
    Graph graph = {.rows = {.shape = SHAPE_GRAPH,
                            .variables.count = settings->file.keeps_graphs ? 4 : 3,
                            .next = next_triple},
                   .line = buffer_new(GIB)};
    TripleSink sink = {keep_triple, &graph};
    BlankNamer *namer = blank_namer_new(settings->scope, sink);
    bool is_read = true;
    for (; is_read && *paths; paths++, settings->file.number++) {
        is_read = file_read(&(FileSource){.path = *paths}, &settings->file,
                            settings->scope.length ? blank_namer_sink(namer) : sink, report, error);
    }
    is_read = is_read && blank_namer_finish(namer, error);
    blank_namer_free(namer);
    graph.cursor = spool_read(&graph.lines);
    Document *document =
        is_read ? document_open(&graph.rows, settings->output, &report->prefixes, error) : NULL;
    Step step = document ? STEP_ROW : STEP_ERROR;
    while (step == STEP_ROW) {
        step = document_fill(document, out, 64 * KIB, error);
        print(out);
    }
    document_free(document);
    spool_cursor_free(&graph.cursor);
    spool_free(&graph.lines);
    buffer_free(&graph.line);
    arena_free(&graph.scratch);
    return step == STEP_END;
}

static bool print_change(void *out, PatchAction action, const Triple *triple, Error *error)
{
    (void)error;
    patch_write(out, action, triple);
    print(out);
    return true;
}

static bool feed_reply(Reply *reply, Error *error)
{
    char piece[64 * KIB];
    size_t length =
        fread(piece, 1, reply->piece < sizeof piece ? reply->piece : sizeof piece, stdin);
    reply->is_ended = !length;
    return length ? result_reader_feed(reply->reader, (Slice){piece, length}, error)
                  : result_reader_finish(reply->reader, error);
}

static Step next_row(Rows *rows, const Term **row, Error *error)
{
    Reply *reply = (Reply *)rows;
    while (!(*row = result_reader_next(reply->reader)) && !reply->is_ended) {
        if (!feed_reply(reply, error)) {
            return STEP_ERROR;
        }
    }
    return *row ? STEP_ROW : STEP_END;
}

static bool convert_reply(const Settings *settings, Buffer *out, Error *error)
{
    Reply reply = {.rows.next = next_row,
                   .piece = settings->piece,
                   .reader = result_reader_new(settings->file.format, settings->shape, error)};
    bool is_open = reply.reader;
    while (is_open && !result_reader_variables(reply.reader)) {
        is_open = feed_reply(&reply, error);
    }
    /* No reply holds quads, so solutions with four variables stand for them. */
    Shape shape = settings->file.keeps_graphs ? SHAPE_GRAPH : settings->shape;
    ResultWriter *writer =
        is_open ? result_writer_new(settings->output, shape, result_reader_variables(reply.reader),
                                    NULL, error)
                : NULL;
    Step step = writer ? STEP_ROW : STEP_ERROR;
    while (step == STEP_ROW) {
        step = result_writer_fill(writer, &reply.rows, out, 64 * KIB, error);
        print(out);
    }
    result_writer_free(writer);
    result_reader_free(reply.reader);
    return step == STEP_END;
}

static void set_option(Settings *settings, int letter, Slice value)
{
    FileOptions *file = &settings->file;
    Slice *texts[128] = {['b'] = &file->base, ['e'] = &file->encoding,  ['g'] = &file->graph,
                         ['k'] = &file->key,  ['n'] = &settings->scope, ['s'] = &file->separator};
    bool *switches[128] = {['M'] = &file->merge_graphs,
                           ['E'] = &file->allow_empty,
                           ['S'] = &file->is_strict,
                           ['K'] = &file->keeps_graphs};
    if (texts[letter]) {
        *texts[letter] = value;
    } else if (switches[letter]) {
        *switches[letter] = true;
    } else if (letter == 'f' || letter == 't') {
        *(letter == 'f' ? &file->format : &settings->output) = format_from_name(value);
    } else if (letter == 'l' || letter == 'p') {
        slice_to_unsigned(value, letter == 'l' ? &file->size_limit : &settings->piece);
    } else if (letter == 'B' || letter == 'G') {
        settings->shape = letter == 'B' ? SHAPE_BOOLEAN : SHAPE_GRAPH;
    }
}

int main(int count, char **arguments)
{
    static const struct option options[] = {
        {"base", 1, NULL, 'b'},
        {"encoding", 1, NULL, 'e'},
        {"graph", 1, NULL, 'g'},
        {"key", 1, NULL, 'k'},
        {"separator", 1, NULL, 's'},
        {"name", 1, NULL, 'n'},
        {"from", 1, NULL, 'f'},
        {"to", 1, NULL, 't'},
        {"limit", 1, NULL, 'l'},
        {"piece", 1, NULL, 'p'},
        {"merge-graphs", 0, NULL, 'M'},
        {"allow-empty", 0, NULL, 'E'},
        {"strict", 0, NULL, 'S'},
        {"ask", 0, NULL, 'B'},
        {"construct", 0, NULL, 'G'},
        {"named-graphs", 0, NULL, 'K'},
        {0},
    };
    Settings settings = {
        .file.table_iri = SLICE("urn:table"), .output = FORMAT_NTRIPLES, .piece = SIZE_MAX};
    for (int letter; (letter = getopt_long(count, arguments, "", options, NULL)) != -1;) {
        set_option(&settings, letter, slice_of(optarg));
    }
    Slice mode = slice_of(arguments[optind]);
    char **paths = arguments + optind + (optind < count);
    Buffer out = buffer_new(GIB);
    FileReport report = {0};
    Error error = {0};
    bool is_done = slice_equal(mode, SLICE("file"))
                       ? convert_files(&settings, paths, &report, &out, &error)
                   : slice_equal(mode, SLICE("patch"))
                       ? patch_read(&(FileSource){.path = *paths}, &settings.file,
                                    (PatchSink){print_change, &out}, &report, &error)
                       : convert_reply(&settings, &out, &error);
    for (size_t i = 0; i < report.warnings.count; i++) {
        fprintf(stderr, "warning: %.*s\n", SLICE_ARGS(report.warnings.items[i]));
    }
    if (!is_done) {
        fprintf(stderr, "error %u: %s\n", error_http_status(&error), error.message);
    }
    arena_free(&report.arena);
    buffer_free(&out);
    return !is_done;
}
