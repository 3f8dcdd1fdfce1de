#include "rdf/syntax/xml_reader.h"

#include "base/memory.h"
#include "rdf/text.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <pthread.h>
#include <stdlib.h>

/* Entities may make a document this many times as long, plus an allowance for short ones. */
enum {
    EXPANSION_RATIO = 20
};
#define EXPANSION_ALLOWANCE (4 * MIB)
#define PIECE_SIZE (64 * KIB)

typedef struct {
    Decoder decoder;
    const XmlHandler *handler;
    void *context;
    xmlParserCtxt *parser;
    Arena scratch;
    size_t depth;
    bool has_root;
    bool follows_return; /* The last piece of a CDATA section ended with one. */
    uint64_t bytes_fed;
    uint64_t bytes_expanded;
    Error *error;
    bool has_failed;
} Reader;

static Slice slice_of_xml(const xmlChar *text)
{
    return slice_of(text ? (const char *)text : "");
}

/* The content of an entity is read by a parser of its own, which inherits `_private`. */
static Reader *reader_of(void *parser)
{
    Reader *reader = ((xmlParserCtxt *)parser)->_private;
    if (!reader->has_failed && reader->parser->inputNr > 0) {
        reader->decoder.line = (uint64_t)reader->parser->inputTab[0]->line;
    }
    return reader;
}

/* xmlStopParser() frees the input under its callers, so the parser runs to the end of its piece. */
static void stop(void *parser)
{
    reader_of(parser)->has_failed = true;
    ((xmlParserCtxt *)parser)->wellFormed = 0;
    ((xmlParserCtxt *)parser)->disableSAX = 1;
}

static void on_open(void *parser, const xmlChar *local, const xmlChar *prefix, const xmlChar *space,
                    int declaration_count, const xmlChar **declarations, int attribute_count,
                    int defaulted_count, const xmlChar **attributes)
{
    (void)defaulted_count;
    Reader *reader = reader_of(parser);
    if (reader->has_failed) {
        return;
    }
    arena_reset(&reader->scratch);
    XmlElement element = {.name = {slice_of_xml(space), slice_of_xml(prefix), slice_of_xml(local)}};
    for (int i = 0; i < declaration_count; i++, declarations += 2) {
        LIST_PUSH(&reader->scratch, &element.declarations,
                  (Prefix){slice_of_xml(declarations[0]), slice_of_xml(declarations[1])});
    }
    for (int i = 0; i < attribute_count; i++, attributes += 5) {
        XmlName name = {slice_of_xml(attributes[2]), slice_of_xml(attributes[1]),
                        slice_of_xml(attributes[0])};
        Slice value = {(const char *)attributes[3], (size_t)(attributes[4] - attributes[3])};
        LIST_PUSH(&reader->scratch, &element.attributes, (XmlAttribute){name, value});
    }
    reader->has_root = true;
    reader->follows_return = false;
    if (++reader->depth > NESTING_LIMIT) {
        error_set(reader->error, ERROR_LIMIT, "elements nest more than %d deep", NESTING_LIMIT);
        stop(parser);
    } else if (!reader->handler->open(reader->context, &element, reader->error)) {
        stop(parser);
    }
}

static void on_close(void *parser, const xmlChar *local, const xmlChar *prefix,
                     const xmlChar *space)
{
    Reader *reader = reader_of(parser);
    XmlName name = {slice_of_xml(space), slice_of_xml(prefix), slice_of_xml(local)};
    reader->depth--;
    if (!reader->has_failed && !reader->handler->close(reader->context, &name, reader->error)) {
        stop(parser);
    }
}

static void on_text(void *parser, const xmlChar *bytes, int length)
{
    Reader *reader = reader_of(parser);
    Slice text = {(const char *)bytes, (size_t)length};
    reader->follows_return = false;
    if (!reader->has_failed && !reader->handler->text(reader->context, text, reader->error)) {
        stop(parser);
    }
}

/* XML reads every line end as a line feed, but libxml2's push parser forgets that in CDATA. */
static void on_cdata(void *parser, const xmlChar *bytes, int length)
{
    Reader *reader = reader_of(parser);
    for (Slice rest = {(const char *)bytes, (size_t)length}; rest.length;) {
        rest = slice_drop(rest, reader->follows_return && rest.data[0] == '\n');
        Slice line = slice_take(rest, slice_find(rest, SLICE("\r")));
        on_text(parser, (const xmlChar *)line.data, (int)line.length);
        if (line.length < rest.length) {
            on_text(parser, (const xmlChar *)"\n", 1);
            reader->follows_return = true;
        }
        rest = slice_drop(rest, line.length + 1);
    }
}

static void on_instruction(void *parser, const xmlChar *target, const xmlChar *text)
{
    Reader *reader = reader_of(parser);
    if (!reader->has_failed && reader->handler->misc) {
        reader->handler->misc(reader->context, slice_of_xml(target), slice_of_xml(text));
    }
}

static void on_comment(void *parser, const xmlChar *text)
{
    on_instruction(parser, NULL, text);
}

/* An external entity is never registered, so nothing can make libxml2 load it. */
static void on_entity_declaration(void *parser, const xmlChar *name, int type,
                                  const xmlChar *public_id, const xmlChar *system_id,
                                  xmlChar *content)
{
    Reader *reader = reader_of(parser);
    if (type == XML_INTERNAL_GENERAL_ENTITY || type == XML_INTERNAL_PARAMETER_ENTITY) {
        xmlSAX2EntityDecl(parser, name, type, public_id, system_id, content);
    } else if (!reader->has_failed) {
        error_set(reader->error, ERROR_INPUT,
                  "the entity \"%.*s\" is external, and other files are never read; put its text "
                  "in its place",
                  SLICE_ARGS(text_excerpt(slice_of_xml(name), 60)));
        stop(parser);
    }
}

/* Every use of an entity passes here, also one inside another. */
static xmlEntity *count_expansion(void *parser, xmlEntity *entity)
{
    Reader *reader = reader_of(parser);
    reader->bytes_expanded += entity ? (uint64_t)entity->length + 16 : 0;
    if (!reader->has_failed &&
        reader->bytes_expanded > EXPANSION_ALLOWANCE + EXPANSION_RATIO * reader->bytes_fed) {
        error_set(reader->error, ERROR_LIMIT,
                  "entities make the document more than %d times as long", EXPANSION_RATIO);
        stop(parser);
    }
    return reader->has_failed ? NULL : entity;
}

static xmlEntity *on_entity(void *parser, const xmlChar *name)
{
    xmlEntity *entity =
        count_expansion(parser, xmlGetDocEntity(reader_of(parser)->parser->myDoc, name));
    if (reader_of(parser)->has_failed) {
        stop(parser); /* Else libxml2 looks the name up again by itself. */
    }
    return entity;
}

static xmlEntity *on_parameter_entity(void *parser, const xmlChar *name)
{
    return count_expansion(parser, xmlSAX2GetParameterEntity(parser, name));
}

static bool is_harmless(const xmlError *problem)
{
    /* libxml2 holds namespaces to the rules for URIs, which IRIs break. */
    return problem->code == XML_WAR_NS_URI ||
           (problem->level == XML_ERR_WARNING && problem->code != XML_WAR_UNDECLARED_ENTITY);
}

static void on_problem(void *parser, xmlError *problem)
{
    Reader *reader = reader_of(parser);
    if (reader->has_failed || is_harmless(problem)) {
        return;
    }
    if (problem->code == XML_ERR_DOCUMENT_END && (reader->depth || !reader->has_root)) {
        error_set(reader->error, ERROR_INPUT, "the XML ends before it is complete");
    } else {
        error_set(reader->error, ERROR_INPUT, "the XML is not well formed: %.*s",
                  SLICE_ARGS(text_excerpt(slice_of(problem->message), 200)));
    }
    stop(parser);
}

/* For the few messages, such as of failed conversions, that bypass the parser's handler. */
static void ignore_problem(void *context, xmlError *problem)
{
    (void)context;
    (void)problem;
}

static bool feed(Decoder *decoder, Slice bytes, bool is_last, Error *error)
{
    Reader *reader = (Reader *)decoder;
    reader->error = error;
    xmlSetStructuredErrorFunc(NULL, ignore_problem);
    int status = 0;
    do {
        Slice piece = slice_take(bytes, PIECE_SIZE);
        bytes = slice_drop(bytes, piece.length);
        reader->bytes_fed += piece.length;
        status =
            xmlParseChunk(reader->parser, piece.data, (int)piece.length, is_last && !bytes.length);
    } while (bytes.length && !reader->has_failed && !reader->parser->disableSAX);
    TRY(!reader->has_failed);
    bool is_whole = !is_last || (reader->has_root && !reader->depth);
    return (is_whole && reader->parser->wellFormed && !reader->parser->disableSAX) ||
           FAIL(error, ERROR_INPUT, "the XML cannot be read (libxml2 error %d)", status);
}

static void free_reader(Decoder *decoder)
{
    Reader *reader = (Reader *)decoder;
    reader->handler->free(reader->context);
    xmlFreeDoc(reader->parser->myDoc);
    xmlFreeParserCtxt(reader->parser);
    arena_free(&reader->scratch);
    free(reader);
}

Decoder *xml_reader_new(const XmlHandler *handler, void *context, bool is_utf8)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, xmlInitParser);
    xmlSAXHandler callbacks = {
        .initialized = XML_SAX2_MAGIC,
        .startDocument = xmlSAX2StartDocument,
        .internalSubset = xmlSAX2InternalSubset,
        .entityDecl = on_entity_declaration,
        .getEntity = on_entity,
        .getParameterEntity = on_parameter_entity,
        .startElementNs = on_open,
        .endElementNs = on_close,
        .characters = on_text,
        .ignorableWhitespace = on_text,
        .cdataBlock = on_cdata,
        .comment = on_comment,
        .processingInstruction = on_instruction,
        .serror = on_problem,
    };
    Reader *reader = memory_allocate(1, sizeof *reader);
    *reader = (Reader){.decoder = {feed, free_reader, 1}, .handler = handler, .context = context};
    reader->parser = xmlCreatePushParserCtxt(&callbacks, NULL, NULL, 0, NULL);
    if (!reader->parser) {
        abort();
    }
    reader->parser->_private = reader;
    xmlCtxtUseOptions(reader->parser,
                      XML_PARSE_NOENT | XML_PARSE_NONET | (is_utf8 ? XML_PARSE_IGNORE_ENC : 0));
    return &reader->decoder;
}

Slice xml_attribute(const XmlElement *element, Slice space, Slice local)
{
    for (size_t i = 0; i < element->attributes.count; i++) {
        if (xml_name_is(&element->attributes.items[i].name, space, local)) {
            return element->attributes.items[i].value;
        }
    }
    return (Slice){0};
}
