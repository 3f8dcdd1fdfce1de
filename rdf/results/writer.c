#include "rdf/results/writer.h"

#include "base/map.h"
#include "base/memory.h"
#include "rdf/held_term.h"
#include "rdf/syntax/escape.h"
#include "rdf/syntax/rdfxml_writer.h"
#include "rdf/syntax/turtle_writer.h"

#include <assert.h>
#include <stdlib.h>

#define XML_START                                                                                  \
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<sparql "                                         \
    "xmlns=\"http://www.w3.org/2005/sparql-results#\">\n"

/* Each IRI is tried against them all, and a query may declare any number. */
enum {
    MOST_PREFIXES = 256
};

typedef struct {
    void (*begin)(ResultWriter *writer, Buffer *out);
    bool (*row)(ResultWriter *writer, Buffer *out, const Term *row, Error *error);
    const char *end;
    const char *end_after_rows; /* What closes the last row, before `end`. */
    const char *booleans[2];    /* The whole answer. */
} ResultSyntax;

struct ResultWriter {
    const ResultSyntax *syntax;
    Shape shape;
    Arena arena;
    Slices names; /* Escaped, and in JSON quoted. */
    Prefixes prefixes;
    bool has_begun;
    bool has_rows;
    bool has_graphs; /* The rows have a fourth column. */
    HeldTerm graph;
    HeldTerm subject; /* Of the last triple. */
    HeldTerm predicate;
};

static void write_names(const ResultWriter *writer, Buffer *out, const char *before,
                        const char *after, const char *between)
{
    for (size_t i = 0; i < writer->names.count; i++) {
        buffer_append_text(out, i ? between : "");
        buffer_append_text(out, before);
        buffer_append(out, writer->names.items[i]);
        buffer_append_text(out, after);
    }
}

static void begin_json(ResultWriter *writer, Buffer *out)
{
    buffer_append_text(out, "{\"head\":{\"vars\":[");
    write_names(writer, out, "", "", ",");
    buffer_append_text(out, "]},\"results\":{\"bindings\":[");
}

static void write_json_term(Buffer *out, const Term *term)
{
    switch (term->kind) {
    case TERM_BLANK:
        buffer_append(out, SLICE(":{\"type\":\"bnode\",\"value\":\""));
        escape_label(out, term->value);
        buffer_append_char(out, '"');
        break;
    case TERM_IRI:
        buffer_append(out, SLICE(":{\"type\":\"uri\",\"value\":"));
        escape_string(out, term->value);
        break;
    case TERM_LITERAL:
        buffer_append(out, SLICE(":{\"type\":\"literal\",\"value\":"));
        escape_string(out, term->value);
        if (term->language.length) {
            buffer_append(out, SLICE(",\"xml:lang\":"));
            escape_string(out, term->language);
        } else if (term->datatype.length) {
            buffer_append(out, SLICE(",\"datatype\":"));
            escape_string(out, term->datatype);
        }
        break;
    case TERM_VARIABLE:
    case TERM_NONE:
        assert(!"a bound cell holds an RDF term");
    }
    buffer_append_char(out, '}');
}

static bool write_json_row(ResultWriter *writer, Buffer *out, const Term *row, Error *error)
{
    (void)error;
    buffer_append(out, writer->has_rows ? SLICE(",\n{") : SLICE("\n{"));
    size_t start = out->length;
    for (size_t i = 0; i < writer->names.count; i++) {
        if (row[i].kind) {
            if (out->length > start) {
                buffer_append_char(out, ',');
            }
            buffer_append(out, writer->names.items[i]);
            write_json_term(out, &row[i]);
        }
    }
    buffer_append_char(out, '}');
    return true;
}

static void begin_xml(ResultWriter *writer, Buffer *out)
{
    buffer_append_text(out, XML_START "<head>");
    write_names(writer, out, "<variable name=\"", "\"/>", "");
    buffer_append_text(out, "</head>\n<results>\n");
}

static bool is_trimmed(char c)
{
    return c == ' ' || c == '\t' || c == '\n';
}

/* Some clients trim an element's text, but not the white space that is written as a reference. */
static bool write_xml_value(Buffer *out, Slice text, Error *error)
{
    if (text.length && is_trimmed(text.data[0])) {
        buffer_format(out, "&#%d;", text.data[0]);
        text = slice_drop(text, 1);
    }
    bool ends_in_space = text.length && is_trimmed(text.data[text.length - 1]);
    TRY(escape_xml_text(out, slice_take(text, text.length - ends_in_space), error));
    if (ends_in_space) {
        buffer_format(out, "&#%d;", text.data[text.length - 1]);
    }
    return true;
}

static bool write_xml_literal(Buffer *out, const Term *literal, Error *error)
{
    bool has_language = literal->language.length;
    if (has_language || literal->datatype.length) {
        buffer_append(out,
                      has_language ? SLICE("<literal xml:lang=\"") : SLICE("<literal datatype=\""));
        TRY(escape_xml_attribute(out, has_language ? literal->language : literal->datatype, error));
        buffer_append(out, SLICE("\">"));
    } else {
        buffer_append(out, SLICE("<literal>"));
    }
    TRY(write_xml_value(out, literal->value, error));
    buffer_append(out, SLICE("</literal>"));
    return true;
}

static bool write_xml_term(Buffer *out, const Term *term, Error *error)
{
    switch (term->kind) {
    case TERM_BLANK:
        buffer_append(out, SLICE("<bnode>"));
        escape_label(out, term->value);
        buffer_append(out, SLICE("</bnode>"));
        break;
    case TERM_IRI:
        buffer_append(out, SLICE("<uri>"));
        TRY(write_xml_value(out, term->value, error));
        buffer_append(out, SLICE("</uri>"));
        break;
    case TERM_LITERAL:
        return write_xml_literal(out, term, error);
    case TERM_VARIABLE:
    case TERM_NONE:
        assert(!"a bound cell holds an RDF term");
    }
    return true;
}

static bool write_xml_row(ResultWriter *writer, Buffer *out, const Term *row, Error *error)
{
    buffer_append(out, SLICE("<result>"));
    for (size_t i = 0; i < writer->names.count; i++) {
        if (row[i].kind) {
            buffer_append(out, SLICE("<binding name=\""));
            buffer_append(out, writer->names.items[i]);
            buffer_append(out, SLICE("\">"));
            TRY(write_xml_term(out, &row[i], error));
            buffer_append(out, SLICE("</binding>"));
        }
    }
    buffer_append(out, SLICE("</result>\n"));
    return true;
}

static void begin_csv(ResultWriter *writer, Buffer *out)
{
    write_names(writer, out, "", "", ",");
    buffer_append_text(out, "\r\n");
}

static bool write_csv_row(ResultWriter *writer, Buffer *out, const Term *row, Error *error)
{
    (void)error;
    for (size_t i = 0; i < writer->names.count; i++) {
        if (i) {
            buffer_append_char(out, ',');
        }
        switch (row[i].kind) {
        case TERM_BLANK:
            turtle_write_term(out, NULL, &row[i]);
            break;
        case TERM_IRI:
        case TERM_LITERAL:
        case TERM_VARIABLE:
            escape_csv(out, row[i].value, ',');
            break;
        case TERM_NONE:
            break;
        }
    }
    /* Readers of CSV skip an empty line. */
    bool is_empty = writer->names.count == 1 && row->kind != TERM_BLANK && !row->value.length;
    buffer_append(out, is_empty ? SLICE("\"\"\r\n") : SLICE("\r\n"));
    return true;
}

static void begin_tsv(ResultWriter *writer, Buffer *out)
{
    write_names(writer, out, "?", "", "\t");
    buffer_append_char(out, '\n');
}

static bool write_tsv_row(ResultWriter *writer, Buffer *out, const Term *row, Error *error)
{
    static const Prefixes none = {0};
    for (size_t i = 0; i < writer->names.count; i++) {
        if (i) {
            buffer_append_char(out, '\t');
        }
        if (row[i].kind) {
            TRY(turtle_check_term(&row[i], error));
            turtle_write_term(out, &none, &row[i]);
        }
    }
    buffer_append_char(out, '\n');
    return true;
}

static Term graph_of(const ResultWriter *writer, const Term *row)
{
    return writer->has_graphs ? row[3] : (Term){0};
}

static bool check_triple(const ResultWriter *writer, const Term *row, Error *error)
{
    return turtle_check_triple(&(Triple){row[0], row[1], row[2], graph_of(writer, row)}, error);
}

static bool write_ntriples_row(ResultWriter *writer, Buffer *out, const Term *row, Error *error)
{
    TRY(check_triple(writer, row, error));
    size_t width = graph_of(writer, row).kind ? 4 : 3;
    for (size_t i = 0; i < width; i++) {
        turtle_write_term(out, NULL, &row[i]);
        buffer_append_char(out, ' ');
    }
    buffer_append(out, SLICE(".\n"));
    return true;
}

static void begin_turtle(ResultWriter *writer, Buffer *out)
{
    turtle_write_prefixes(out, &writer->prefixes);
    buffer_append_text(out, writer->prefixes.count ? "\n" : "");
}

static void end_turtle_graph(const ResultWriter *writer, Buffer *out)
{
    buffer_append_text(out, writer->subject.term.kind ? " .\n" : "");
    buffer_append_text(out, writer->graph.term.kind ? "}\n" : "");
}

/* TriG lets a graph have any number of blocks, so the rows may come in any order. */
static void enter_turtle_graph(ResultWriter *writer, Buffer *out, const Term *graph)
{
    if (term_equal(graph, &writer->graph.term)) {
        return;
    }
    end_turtle_graph(writer, out);
    writer->subject.term = (Term){0};
    held_term_set(&writer->graph, graph);
    if (graph->kind) {
        turtle_write_term(out, &writer->prefixes, graph);
        buffer_append_text(out, " {\n");
    }
}

static bool write_turtle_row(ResultWriter *writer, Buffer *out, const Term *row, Error *error)
{
    TRY(check_triple(writer, row, error));
    Term graph = graph_of(writer, row);
    enter_turtle_graph(writer, out, &graph);
    bool has_subject = term_equal(&row[0], &writer->subject.term);
    if (has_subject && term_equal(&row[1], &writer->predicate.term)) {
        buffer_append(out, SLICE(",\n        "));
    } else {
        if (has_subject) {
            buffer_append(out, SLICE(" ;\n    "));
        } else {
            buffer_append_text(out, writer->subject.term.kind ? " .\n" : "");
            turtle_write_term(out, &writer->prefixes, &row[0]);
            buffer_append_char(out, ' ');
            held_term_set(&writer->subject, &row[0]);
        }
        turtle_write_predicate(out, &writer->prefixes, &row[1]);
        buffer_append_char(out, ' ');
        held_term_set(&writer->predicate, &row[1]);
    }
    turtle_write_term(out, &writer->prefixes, &row[2]);
    return true;
}

static void begin_rdfxml(ResultWriter *writer, Buffer *out)
{
    (void)writer;
    rdfxml_write_start(out, NULL, NULL);
}

static bool write_rdfxml_row(ResultWriter *writer, Buffer *out, const Term *row, Error *error)
{
    TRY(check_triple(writer, row, error));
    if (!term_equal(&row[0], &writer->subject.term)) {
        buffer_append_text(out, writer->has_rows ? "  </rdf:Description>\n" : "");
        buffer_append(out, SLICE("  <rdf:Description"));
        TRY(rdfxml_write_reference(out, "rdf:about", &row[0], error));
        buffer_append(out, SLICE(">\n"));
        held_term_set(&writer->subject, &row[0]);
    }
    buffer_append(out, SLICE("    "));
    TRY(rdfxml_write_property(out, NULL, row[1].value, &row[2], error));
    buffer_append_char(out, '\n');
    return true;
}

static const ResultSyntax syntaxes[FORMAT_COUNT] = {
    [FORMAT_JSON] = {begin_json,
                     write_json_row,
                     "]}}\n",
                     "\n",
                     {"{\"head\":{},\"boolean\":false}\n", "{\"head\":{},\"boolean\":true}\n"}},
    [FORMAT_XML] = {begin_xml,
                    write_xml_row,
                    "</results>\n</sparql>\n",
                    "",
                    {XML_START "<head/>\n<boolean>false</boolean>\n</sparql>\n",
                     XML_START "<head/>\n<boolean>true</boolean>\n</sparql>\n"}},
    [FORMAT_CSV] = {begin_csv, write_csv_row, "", "", {"false\r\n", "true\r\n"}},
    [FORMAT_TSV] = {begin_tsv, write_tsv_row, "", "", {"false\n", "true\n"}},
    [FORMAT_TURTLE] = {begin_turtle, write_turtle_row, "", " .\n", {0}},
    [FORMAT_NTRIPLES] = {NULL, write_ntriples_row, "", "", {0}},
    [FORMAT_NQUADS] = {NULL, write_ntriples_row, "", "", {0}},
    [FORMAT_TRIG] = {begin_turtle, write_turtle_row, "", " .\n", {0}},
    [FORMAT_RDFXML] =
        {begin_rdfxml, write_rdfxml_row, "</rdf:RDF>\n", "  </rdf:Description>\n", {0}},
};

static bool add_name(ResultWriter *writer, Format format, Slice name, Error *error)
{
    /* Quotes, and at most six bytes for each of `name`. */
    Buffer escaped = buffer_unbounded();
    bool is_written = true;
    if (format == FORMAT_JSON) {
        escape_string(&escaped, name);
    } else if (format == FORMAT_XML) {
        is_written = escape_xml_attribute(&escaped, name, error);
    } else {
        escape_csv(&escaped, name, format == FORMAT_TSV ? '\t' : ',');
    }
    LIST_PUSH(&writer->arena, &writer->names, buffer_finish(&escaped, &writer->arena));
    return is_written;
}

/* Of two prefixes with one name, the later wins, as in a query. */
static void add_prefixes(ResultWriter *writer, const Prefixes *prefixes)
{
    Map latest = {0};
    for (size_t i = 0; i < prefixes->count; i++) {
        map_put(&writer->arena, &latest, prefixes->items[i].name, &prefixes->items[i]);
    }
    for (size_t i = 0; i < prefixes->count && writer->prefixes.count < MOST_PREFIXES; i++) {
        const Prefix *prefix = &prefixes->items[i];
        if (turtle_is_prefix_name(prefix->name) && map_get(&latest, prefix->name) == prefix) {
            LIST_PUSH(&writer->arena, &writer->prefixes, *prefix);
        }
    }
}

ResultWriter *result_writer_new(Format format, Shape shape, const Slices *variables,
                                const Prefixes *prefixes, Error *error)
{
    static const Slice positions[] = {SLICE_INIT("subject"), SLICE_INIT("predicate"),
                                      SLICE_INIT("object"), SLICE_INIT("graph")};
    if (!format_holds(format, shape) && !(shape == SHAPE_GRAPH && format_holds_graphs(format))) {
        error_set(error, ERROR_NOT_ACCEPTABLE, "this answer cannot be written as %s; ask for %s",
                  format ? format_names(format)->title : "that",
                  shape == SHAPE_GRAPH ? "Turtle, N-Triples or RDF/XML" : "JSON, XML, CSV or TSV");
        return NULL;
    }
    bool has_graphs = shape == SHAPE_GRAPH && variables && variables->count == COUNT_OF(positions);
    if (has_graphs && format_is_rdf(format) && !format_check_graphs(format, error)) {
        return NULL;
    }
    ResultWriter *writer = memory_allocate(1, sizeof *writer);
    writer->syntax = &syntaxes[format];
    assert(writer->syntax->row); /* Every format that gets here has an entry. */
    writer->shape = shape;
    writer->has_graphs = has_graphs;
    if (prefixes && (format == FORMAT_TURTLE || format == FORMAT_TRIG)) {
        add_prefixes(writer, prefixes);
    }
    size_t width = shape == SHAPE_SOLUTIONS || has_graphs ? variables->count
                   : shape == SHAPE_GRAPH                 ? 3
                                                          : 0;
    for (size_t i = 0; i < width; i++) {
        if (!add_name(writer, format, shape == SHAPE_GRAPH ? positions[i] : variables->items[i],
                      error)) {
            result_writer_free(writer);
            return NULL;
        }
    }
    return writer;
}

static void write_start(ResultWriter *writer, Buffer *out)
{
    writer->has_begun = true;
    if (writer->shape != SHAPE_BOOLEAN && writer->syntax->begin) {
        writer->syntax->begin(writer, out);
    }
}

static bool write_row(ResultWriter *writer, Buffer *out, const Term *row, Error *error)
{
    size_t start = out->length;
    if (writer->shape != SHAPE_BOOLEAN && (!writer->syntax->row(writer, out, row, error) ||
                                           !buffer_check(out, "the answer", error))) {
        out->length = start;
        return false;
    }
    writer->has_rows = true;
    return true;
}

static void write_end(ResultWriter *writer, Buffer *out)
{
    if (writer->shape == SHAPE_BOOLEAN) {
        buffer_append_text(out, writer->syntax->booleans[writer->has_rows]);
    } else {
        buffer_append_text(out, writer->has_rows ? writer->syntax->end_after_rows : "");
        buffer_append_text(out, writer->graph.term.kind ? "}\n" : "");
        buffer_append_text(out, writer->syntax->end);
    }
}

Step result_writer_fill(ResultWriter *writer, Rows *rows, Buffer *out, size_t size, Error *error)
{
    if (!writer->has_begun) {
        write_start(writer, out);
    }
    Step step = STEP_ROW;
    while (step == STEP_ROW && out->length < size) {
        const Term *row = NULL;
        step = rows_next(rows, &row, error);
        if (step == STEP_END) {
            write_end(writer, out);
        } else if (step == STEP_ROW && !write_row(writer, out, row, error)) {
            step = STEP_ERROR;
        }
    }
    return step == STEP_ERROR || buffer_check(out, "the answer", error) ? step : STEP_ERROR;
}

void result_writer_free(ResultWriter *writer)
{
    if (writer) {
        held_term_free(&writer->graph);
        held_term_free(&writer->subject);
        held_term_free(&writer->predicate);
        arena_free(&writer->arena);
        free(writer);
    }
}
