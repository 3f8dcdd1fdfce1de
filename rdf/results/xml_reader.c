/* Reads the SPARQL Query Results XML Format. */
#include "rdf/results/queue.h"

#include "base/memory.h"
#include "rdf/syntax/xml_reader.h"
#include "rdf/text.h"

#include <stdlib.h>

typedef enum {
    TAG_NONE,
    TAG_SPARQL,
    TAG_HEAD,
    TAG_VARIABLE,
    TAG_LINK,
    TAG_RESULTS,
    TAG_RESULT,
    TAG_BINDING,
    TAG_UNBOUND,
    TAG_BOOLEAN, /* From here on they hold text. */
    TAG_URI,
    TAG_BNODE,
    TAG_LITERAL,
    TAG_COUNT,
} Tag;

static const struct {
    Slice name;
    Tag outer;
} tags[TAG_COUNT] = {
    [TAG_SPARQL] = {SLICE_INIT("sparql"), TAG_NONE},
    [TAG_HEAD] = {SLICE_INIT("head"), TAG_SPARQL},
    [TAG_VARIABLE] = {SLICE_INIT("variable"), TAG_HEAD},
    [TAG_LINK] = {SLICE_INIT("link"), TAG_HEAD},
    [TAG_RESULTS] = {SLICE_INIT("results"), TAG_SPARQL},
    [TAG_RESULT] = {SLICE_INIT("result"), TAG_RESULTS},
    [TAG_BINDING] = {SLICE_INIT("binding"), TAG_RESULT},
    [TAG_UNBOUND] = {SLICE_INIT("unbound"), TAG_BINDING},
    [TAG_BOOLEAN] = {SLICE_INIT("boolean"), TAG_SPARQL},
    [TAG_URI] = {SLICE_INIT("uri"), TAG_BINDING},
    [TAG_BNODE] = {SLICE_INIT("bnode"), TAG_BINDING},
    [TAG_LITERAL] = {SLICE_INIT("literal"), TAG_BINDING},
};

typedef struct {
    ResultQueue *queue;
    Tag tag;
    size_t name;
    Buffer text;
    Buffer language;
    Buffer datatype;
} Reader;

static bool on_open(void *context, XmlElement *element, Error *error)
{
    Reader *reader = context;
    Tag tag = TAG_LITERAL;
    while (tag &&
           (tags[tag].outer != reader->tag || !slice_equal(tags[tag].name, element->name.local))) {
        tag--;
    }
    TRY(tag || FAIL(error, ERROR_INPUT, "the element \"%.*s\" does not belong there",
                    SLICE_ARGS(text_excerpt(element->name.local, 60))));
    reader->tag = tag;
    reader->queue->has_rows |= tag == TAG_RESULTS;
    reader->text.length = reader->language.length = reader->datatype.length = 0;
    if (tag == TAG_LITERAL) {
        buffer_append(&reader->language,
                      xml_attribute(element, SLICE(XML_NAMESPACE), SLICE("lang")));
        buffer_append(&reader->datatype, xml_attribute(element, SLICE(""), SLICE("datatype")));
    } else if (tag == TAG_VARIABLE || tag == TAG_BINDING) {
        Slice name = xml_attribute(element, SLICE(""), SLICE("name"));
        TRY(name.length || FAIL(error, ERROR_INPUT, "a variable has no name"));
        return tag == TAG_VARIABLE ? result_queue_declare(reader->queue, name, error)
                                   : result_queue_find(reader->queue, name, &reader->name, error);
    }
    return true;
}

static bool read_boolean(ResultQueue *queue, Slice text, Error *error)
{
    queue->has_boolean = true;
    queue->boolean = slice_equal(text, SLICE("true")) || slice_equal(text, SLICE("1"));
    return queue->boolean || slice_equal(text, SLICE("false")) || slice_equal(text, SLICE("0")) ||
           FAIL(error, ERROR_INPUT, "the boolean is neither true nor false");
}

static bool on_close(void *context, const XmlName *name, Error *error)
{
    (void)name;
    Reader *reader = context;
    Tag tag = reader->tag;
    Slice text = buffer_slice(&reader->text);
    Term term;
    reader->tag = tags[tag].outer;
    switch (tag) {
    case TAG_HEAD:
        return result_queue_end_head(reader->queue, error);
    case TAG_RESULT:
        return result_queue_end_row(reader->queue, error);
    case TAG_BOOLEAN:
        return read_boolean(reader->queue, slice_trim(text), error);
    case TAG_URI:
        term = term_iri(text);
        break;
    case TAG_BNODE:
        term = term_blank(text);
        break;
    case TAG_LITERAL:
        term = reader->language.length ? term_tagged(text, buffer_slice(&reader->language))
                                       : term_typed(text, buffer_slice(&reader->datatype));
        break;
    default:
        return true;
    }
    return result_queue_bind(reader->queue, reader->name, &term, error);
}

static bool on_text(void *context, Slice text, Error *error)
{
    Reader *reader = context;
    if (reader->tag >= TAG_BOOLEAN) {
        buffer_append(&reader->text, text);
        return buffer_check(&reader->text, "a term", error);
    }
    text = slice_trim(text);
    return !text.length || FAIL(error, ERROR_INPUT, "there is text among the results: %.*s",
                                SLICE_ARGS(text_excerpt(text, 200)));
}

static void free_reader(void *context)
{
    Reader *reader = context;
    buffer_free(&reader->text);
    buffer_free(&reader->language);
    buffer_free(&reader->datatype);
    free(reader);
}

Decoder *xml_results_reader_new(ResultQueue *queue)
{
    static const XmlHandler handler = {on_open, on_close, on_text, NULL, free_reader};
    Reader *reader = memory_allocate(1, sizeof *reader);
    reader->queue = queue;
    reader->text = reader->language = reader->datatype = buffer_new(TERM_LIMIT);
    return xml_reader_new(&handler, reader, false);
}
