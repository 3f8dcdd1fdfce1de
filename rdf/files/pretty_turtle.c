#include "rdf/files/pretty.h"

#include "rdf/syntax/turtle_writer.h"

enum {
    INDENT = 4
};

static void write_object(Pretty *pretty, const Term *object, size_t depth);

/* `previous` is the predicate before, or TERM_NONE. */
static void write_property(Pretty *pretty, const Triple *triple, const Term *previous, size_t depth)
{
    if (term_equal(&triple->predicate, previous)) {
        buffer_append_char(&pretty->out, ',');
        pretty_start_line(pretty, INDENT * ++depth);
    } else {
        buffer_append_text(&pretty->out, previous->kind ? " ;" : "");
        pretty_start_line(pretty, INDENT * depth);
        turtle_write_predicate(&pretty->out, &pretty->outline.prefixes, &triple->predicate);
        buffer_append_char(&pretty->out, ' ');
    }
    write_object(pretty, &triple->object, depth);
}

static void write_list(Pretty *pretty, const OutlineNode *cell, size_t depth)
{
    buffer_append_char(&pretty->out, '(');
    for (; cell; cell = outline_next_cell(&pretty->outline, cell)) {
        pretty_start_line(pretty, INDENT * (depth + 1));
        write_object(pretty, outline_item(cell), depth + 1);
    }
    pretty_start_line(pretty, INDENT * depth);
    buffer_append_char(&pretty->out, ')');
}

static void write_object(Pretty *pretty, const Term *object, size_t depth)
{
    OutlineNode *node = outline_nest(&pretty->outline, object, depth);
    if (!node) {
        turtle_write_term(&pretty->out, &pretty->outline.prefixes, object);
        return;
    }
    if (outline_take_list(&pretty->outline, node)) {
        write_list(pretty, node, depth);
        return;
    }
    buffer_append_char(&pretty->out, '[');
    const Triple *triples = node->triples.items;
    for (size_t i = 0; i < node->triples.count; i++) {
        write_property(pretty, &triples[i], i ? &triples[i - 1].predicate : &(Term){0}, depth + 1);
    }
    if (node->triples.count) {
        pretty_start_line(pretty, INDENT * depth);
    }
    buffer_append_char(&pretty->out, ']');
}

static bool begin(Pretty *pretty, Error *error)
{
    (void)error;
    turtle_write_prefixes(&pretty->out, &pretty->outline.prefixes);
    return true;
}

static bool write_triple(Pretty *pretty, const Triple *triple, bool needs_label, Error *error)
{
    (void)error;
    if (!pretty->predicate.term.kind) {
        pretty_start_line(pretty, 0);
        buffer_append_text(&pretty->out, needs_label ? "" : "[]");
        if (needs_label) {
            turtle_write_term(&pretty->out, &pretty->outline.prefixes, &triple->subject);
        }
    }
    write_property(pretty, triple, &pretty->predicate.term, 1);
    return true;
}

static bool end_subject(Pretty *pretty, Error *error)
{
    (void)error;
    buffer_append_text(&pretty->out, " .\n");
    return true;
}

const PrettySyntax pretty_turtle = {false, begin, write_triple, end_subject, ""};
