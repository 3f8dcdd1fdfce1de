#include "rdf/files/pretty.h"

#include "rdf/syntax/rdfxml_names.h"
#include "rdf/syntax/rdfxml_writer.h"
#include "rdf/vocabulary.h"

#define DESCRIPTION SLICE(RDF "Description")

enum {
    INDENT = 2
};

static bool write_property(Pretty *pretty, const Triple *triple, size_t depth, Error *error);

/* Whether the triple can be said by the name of its subject's element. */
static bool names_element(const Triple *triple)
{
    return slice_equal(triple->predicate.value, SLICE(RDF "type")) &&
           triple->object.kind == TERM_IRI && rdfxml_can_name(triple->object.value);
}

/* The start tag without its ">". `node` is NULL if it needs no name. */
static bool open_node(Pretty *pretty, Slice type, const Term *node, size_t depth, Error *error)
{
    pretty_start_line(pretty, INDENT * depth);
    buffer_append_char(&pretty->out, '<');
    TRY(rdfxml_write_name(&pretty->out, &pretty->outline.prefixes, type, true, error));
    return !node || rdfxml_write_reference(&pretty->out, "rdf:about", node, error);
}

static bool close_element(Pretty *pretty, Slice name, size_t depth, Error *error)
{
    pretty_start_line(pretty, INDENT * depth);
    buffer_append_text(&pretty->out, "</");
    TRY(rdfxml_write_name(&pretty->out, &pretty->outline.prefixes, name, false, error));
    buffer_append_char(&pretty->out, '>');
    return true;
}

static bool write_node(Pretty *pretty, const OutlineNode *node, size_t depth, Error *error)
{
    const Triple *triples = node->triples.items;
    size_t first = node->triples.count && names_element(triples);
    Slice type = first ? triples->object.value : DESCRIPTION;
    TRY(open_node(pretty, type, NULL, depth, error));
    buffer_append_text(&pretty->out, first == node->triples.count ? "/>" : ">");
    for (size_t i = first; i < node->triples.count; i++) {
        TRY(write_property(pretty, &triples[i], depth + 1, error));
    }
    return first == node->triples.count || close_element(pretty, type, depth, error);
}

static bool write_items(Pretty *pretty, const OutlineNode *cell, size_t depth, Error *error)
{
    for (; cell; cell = outline_next_cell(&pretty->outline, cell)) {
        const OutlineNode *item = outline_nest(&pretty->outline, outline_item(cell), depth);
        TRY(item ? write_node(pretty, item, depth, error)
                 : open_node(pretty, DESCRIPTION, outline_item(cell), depth, error));
        buffer_append_text(&pretty->out, item ? "" : "/>");
    }
    return true;
}

static bool write_property(Pretty *pretty, const Triple *triple, size_t depth, Error *error)
{
    const Prefixes *prefixes = &pretty->outline.prefixes;
    Slice predicate = triple->predicate.value;
    OutlineNode *node = outline_nest(&pretty->outline, &triple->object, depth);
    pretty_start_line(pretty, INDENT * depth);
    if (!node) {
        return rdfxml_write_property(&pretty->out, prefixes, predicate, &triple->object, error);
    }
    bool is_list = outline_take_list(&pretty->outline, node);
    TRY(rdfxml_open_property(&pretty->out, prefixes, predicate, error));
    buffer_append_text(&pretty->out, is_list ? " rdf:parseType=\"Collection\">" : ">");
    TRY(is_list ? write_items(pretty, node, depth + 1, error)
                : write_node(pretty, node, depth + 1, error));
    return close_element(pretty, predicate, depth, error);
}

static bool begin(Pretty *pretty, Error *error)
{
    return rdfxml_write_start(&pretty->out, &pretty->outline.prefixes, error);
}

static bool write_triple(Pretty *pretty, const Triple *triple, bool needs_label, Error *error)
{
    if (pretty->predicate.term.kind) {
        return write_property(pretty, triple, 2, error);
    }
    bool is_typed = names_element(triple);
    Term type = is_typed ? triple->object : term_iri(DESCRIPTION);
    held_term_set(&pretty->type, &type);
    TRY(open_node(pretty, type.value, needs_label ? &triple->subject : NULL, 1, error));
    buffer_append_char(&pretty->out, '>');
    return is_typed || write_property(pretty, triple, 2, error);
}

static bool end_subject(Pretty *pretty, Error *error)
{
    TRY(close_element(pretty, pretty->type.term.value, 1, error));
    buffer_append_char(&pretty->out, '\n');
    return true;
}

const PrettySyntax pretty_rdfxml = {true, begin, write_triple, end_subject, "\n</rdf:RDF>\n"};
