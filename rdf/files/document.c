#include "rdf/files/document.h"

#include "base/memory.h"
#include "rdf/files/pretty.h"
#include "rdf/syntax/line_walk.h"
#include "rdf/syntax/turtle_writer.h"
#include "rdf/tables/table.h"

#include <stdlib.h>

/* N-Triples and N-Quads come straight from `lines`; the other formats are written to `text` first.
 */
struct Document {
    Sorter *lines;
    Spool text;
    SpoolCursor cursor;
};

typedef struct {
    Pretty pretty;
    const PrettySyntax *syntax;
    Spool *text;
    uint32_t graph_number; /* As the outline counts them. */
    size_t first_node;     /* That graph's, in the outline. */
} PrettyWriter;

static bool is_pretty(Format format)
{
    return format == FORMAT_TURTLE || format == FORMAT_TRIG || format == FORMAT_RDFXML;
}

/* For the pretty formats the line starts with the graph, which keeps each graph together; and a tab
 * sorts before a space, which brings a subject's types to the front. */
static void write_line(Buffer *line, const Triple *triple, bool is_for_pretty)
{
    bool is_first = is_for_pretty && slice_equal(triple->predicate.value, SLICE(RDF "type"));
    buffer_clear(line);
    if (is_for_pretty) {
        if (triple->graph.kind) {
            turtle_write_term(line, NULL, &triple->graph);
        }
        buffer_append_char(line, ' ');
    }
    turtle_write_term(line, NULL, &triple->subject);
    buffer_append_char(line, is_first ? '\t' : ' ');
    turtle_write_term(line, NULL, &triple->predicate);
    buffer_append_char(line, ' ');
    turtle_write_term(line, NULL, &triple->object);
    if (!is_for_pretty && triple->graph.kind) {
        buffer_append_char(line, ' ');
        turtle_write_term(line, NULL, &triple->graph);
    }
    buffer_append(line, SLICE(" .\n"));
}

static bool sort_graph(Sorter *lines, Rows *graph, Format format, Error *error)
{
    /* One triple, whose terms their reader has limited. */
    Buffer line = buffer_unbounded();
    const Term *row = NULL;
    Step step;
    while ((step = rows_next(graph, &row, error)) == STEP_ROW) {
        Triple triple = quad_of_row(graph, row);
        if (!turtle_check_triple(&triple, error) ||
            (triple.graph.kind && !format_check_graphs(format, error))) {
            break;
        }
        write_line(&line, &triple, is_pretty(format));
        if (!sorter_add(lines, buffer_slice(&line), error)) {
            break;
        }
    }
    buffer_free(&line);
    return step == STEP_END;
}

static bool flush(PrettyWriter *writer, Error *error)
{
    TRY(spool_add(writer->text, buffer_slice(&writer->pretty.out), error));
    buffer_clear(&writer->pretty.out);
    return true;
}

static bool end_subject(PrettyWriter *writer, Error *error)
{
    bool is_open = writer->pretty.predicate.term.kind;
    writer->pretty.predicate.term = (Term){0};
    return !is_open || writer->syntax->end_subject(&writer->pretty, error);
}

static bool write_triple(PrettyWriter *writer, const Triple *triple, bool needs_label, Error *error)
{
    Pretty *pretty = &writer->pretty;
    if (!term_equal(&triple->subject, &pretty->subject.term)) {
        TRY(end_subject(writer, error));
        held_term_set(&pretty->subject, &triple->subject);
    }
    TRY(writer->syntax->triple(pretty, triple, needs_label, error));
    held_term_set(&pretty->predicate, &triple->predicate);
    return pretty->out.length < 16 * KIB || flush(writer, error);
}

/* The outline lists its nodes graph by graph. */
static size_t end_of_graph_nodes(const PrettyWriter *writer)
{
    const Outline *outline = &writer->pretty.outline;
    size_t end = writer->first_node;
    while (end < outline->nodes.count && outline->nodes.items[end]->graph == writer->graph_number) {
        end++;
    }
    return end;
}

/* The nodes with one reference come last: those still left then lie too deep, or on a cycle. */
static bool write_blank_nodes(PrettyWriter *writer, size_t end, bool with_one_reference,
                              Error *error)
{
    for (size_t i = writer->first_node; i < end; i++) {
        OutlineNode *node = writer->pretty.outline.nodes.items[i];
        if (node->is_written || node->is_shared || (node->references == 1) != with_one_reference) {
            continue;
        }
        node->is_written = true;
        for (size_t j = 0; j < node->triples.count; j++) {
            TRY(write_triple(writer, &node->triples.items[j], node->references, error));
        }
    }
    return true;
}

static bool end_graph(PrettyWriter *writer, Error *error)
{
    size_t end = end_of_graph_nodes(writer);
    TRY(write_blank_nodes(writer, end, false, error) &&
        write_blank_nodes(writer, end, true, error) && end_subject(writer, error));
    writer->first_node = end;
    buffer_append_text(&writer->pretty.out, writer->pretty.graph.term.kind ? "}\n" : "");
    return true;
}

/* The default graph comes first and needs no block, so only TriG gets here. */
static void start_graph(PrettyWriter *writer, const Term *name)
{
    Pretty *pretty = &writer->pretty;
    writer->graph_number++;
    held_term_set(&pretty->graph, name);
    buffer_append_char(&pretty->out, '\n');
    turtle_write_term(&pretty->out, &pretty->outline.prefixes, name);
    buffer_append_text(&pretty->out, " {");
}

static bool write_unless_outlined(void *context, const Triple *triple, Error *error)
{
    PrettyWriter *writer = context;
    if (!term_equal(&triple->graph, &writer->pretty.graph.term)) {
        TRY(end_graph(writer, error));
        start_graph(writer, &triple->graph);
    }
    return outline_holds(&writer->pretty.outline, &triple->subject) ||
           write_triple(writer, triple, true, error);
}

static bool write_subjects(PrettyWriter *writer, Sorter *lines, const Prefixes *prefixes,
                           Error *error)
{
    Pretty *pretty = &writer->pretty;
    TRY(line_walk_by_graph(lines, outline_sink(&pretty->outline), error));
    outline_choose_prefixes(&pretty->outline, prefixes);
    TRY(writer->syntax->begin(pretty, error));
    TRY(line_walk_by_graph(lines, (TripleSink){write_unless_outlined, writer}, error));
    TRY(end_graph(writer, error));
    buffer_append_text(&pretty->out, writer->syntax->end);
    return flush(writer, error);
}

static bool write_pretty(Document *document, const PrettySyntax *syntax, const Prefixes *prefixes,
                         Error *error)
{
    /* `out` is flushed after each triple and the blank nodes nested in it, which the outline
     * limits. */
    PrettyWriter writer = {
        .pretty = {.outline.is_for_xml = syntax->is_xml, .out = buffer_unbounded()},
        .syntax = syntax,
        .text = &document->text};
    bool is_written = write_subjects(&writer, document->lines, prefixes, error);
    outline_free(&writer.pretty.outline);
    buffer_free(&writer.pretty.out);
    held_term_free(&writer.pretty.graph);
    held_term_free(&writer.pretty.subject);
    held_term_free(&writer.pretty.predicate);
    held_term_free(&writer.pretty.type);
    return is_written;
}

static bool prepare(Document *document, Rows *graph, Format format, const Prefixes *prefixes,
                    Error *error)
{
    bool is_table = format == FORMAT_CSV || format == FORMAT_TSV;
    bool is_lines = format == FORMAT_NTRIPLES || format == FORMAT_NQUADS;
    if (!is_table && !is_pretty(format) && !is_lines) {
        return FAIL(error, ERROR_NOT_ACCEPTABLE,
                    "a graph is written as Turtle, N-Triples or RDF/XML, named graphs as TriG or "
                    "N-Quads, and a table also as CSV or TSV");
    }
    TRY(sort_graph(document->lines, graph, format, error));
    if (is_lines) {
        return true;
    }
    TRY(is_table ? table_write(document->lines, format == FORMAT_CSV ? ',' : '\t', &document->text,
                               error)
                 : write_pretty(document, format == FORMAT_RDFXML ? &pretty_rdfxml : &pretty_turtle,
                                prefixes, error));
    sorter_free(document->lines);
    document->lines = NULL;
    document->cursor = spool_read(&document->text);
    return true;
}

Document *document_open(Rows *graph, Format format, const Prefixes *prefixes, Error *error)
{
    Document *document = memory_allocate(1, sizeof *document);
    document->lines = sorter_new(64 * MIB);
    if (!prepare(document, graph, format, prefixes, error)) {
        document_free(document);
        return NULL;
    }
    return document;
}

Step document_fill(Document *document, Buffer *out, size_t size, Error *error)
{
    Step step = STEP_ROW;
    while (step == STEP_ROW && out->length < size && !out->overflowed) {
        Slice piece = {0};
        step = document->lines ? sorter_next(document->lines, &piece, error)
                               : spool_next(&document->cursor, &piece, error);
        buffer_append(out, piece);
    }
    return step == STEP_ERROR || buffer_check(out, "the document", error) ? step : STEP_ERROR;
}

void document_free(Document *document)
{
    if (document) {
        sorter_free(document->lines);
        spool_cursor_free(&document->cursor);
        spool_free(&document->text);
        free(document);
    }
}
