/* Groups and what they hold. */
#include "grammar/printer.h"

static void put_reference(Printer *printer, const Reference *reference)
{
    put(printer, " ");
    if (reference->kind == REFERENCE_LATEST) {
        put(printer, "LATEST");
    } else if (reference->kind == REFERENCE_VARIABLE) {
        put_variable(printer, reference->text);
    } else if (reference->kind == REFERENCE_IRI) {
        iri_write(printer->out, reference->text);
    } else {
        Term text = term_string(reference->text);
        put_term(printer, &text);
    }
}

static void put_point(Printer *printer, const char *keyword, const Reference *point)
{
    if (point->kind) {
        put(printer, keyword);
        put(printer, point->kind == REFERENCE_TIME ? " TIME" : " VERSION");
        put_reference(printer, point);
    }
}

static void put_selector(Printer *printer, const char *keyword, const Selector *selector)
{
    if (!selector) {
        return;
    }
    put(printer, keyword);
    if (selector->dataset.kind) {
        put_reference(printer, &selector->dataset);
    }
    put_point(printer, " AT", &selector->at);
    if (selector->lower.kind && selector->upper.kind) {
        put(printer,
            selector->lower.kind == REFERENCE_TIME ? " BETWEEN TIMES" : " BETWEEN VERSIONS");
        put_reference(printer, &selector->lower);
        put_reference(printer, &selector->upper);
    } else {
        put_point(printer, " AFTER", &selector->lower);
        put_point(printer, " BEFORE", &selector->upper);
    }
}

void put_source(Printer *printer, const From *from)
{
    if (from->selector) {
        put_selector(printer, from->kind == FROM_DATASET ? "DATASET" : "CHANGES", from->selector);
        put_selector(printer, " UNDER", from->under);
    } else {
        put(printer, from->kind == FROM_NAMED ? "NAMED " : "");
        iri_write(printer->out, from->graph);
    }
}

void put_values(Printer *printer, const InlineData *values)
{
    size_t width = values->variables.count;
    put(printer, width == 1 ? "VALUES " : "VALUES (");
    for (size_t column = 0; column < width; column++) {
        put(printer, column ? " " : "");
        put_variable(printer, values->variables.items[column]);
    }
    put(printer, width == 1 ? " {" : ") {");
    for (size_t row = 0; row < values->row_count; row++) {
        put(printer, width == 1 ? " " : " (");
        for (size_t column = 0; column < width; column++) {
            put(printer, column ? " " : "");
            put_term(printer, &values->cells.items[row * width + column]);
        }
        put(printer, width == 1 ? "" : ")");
    }
    put(printer, " }");
}

void print_values(Buffer *out, const InlineData *values)
{
    put_values(&(Printer){.out = out}, values);
}

static void put_verb(Printer *printer, const TriplePattern *triple)
{
    if (triple->path) {
        put_path(printer, triple->path);
    } else {
        put_predicate(printer, &triple->predicate);
    }
    put(printer, " ");
}

static void put_triples(Printer *printer, const TriplePatterns *triples)
{
    for (size_t i = 0; i < triples->count; i++) {
        const TriplePattern *triple = &triples->items[i];
        if (i > 0 && term_equal(&triple->subject, &triple[-1].subject)) {
            put(printer, " ; ");
        } else {
            if (i > 0) {
                put(printer, " .");
                put_line_break(printer);
            }
            put_term(printer, &triple->subject);
            put(printer, " ");
        }
        put_verb(printer, triple);
        put_term(printer, &triple->object);
    }
    put(printer, " .");
}

/* RECORD and CHANGE have one subject, so the triples of any other go back into their `[ ]`. */
static void put_pairs(Printer *printer, const Pattern *pattern)
{
    Arena scratch = {0};
    LIST(const Term *) open = {0};
    const TriplePatterns *triples = &pattern->triples;
    for (size_t i = 0; i < triples->count; i++) {
        const TriplePattern *triple = &triples->items[i];
        const Term *next = i + 1 < triples->count ? &triple[1].subject : &pattern->subject;
        if (triple->attribute.kind) {
            put(printer, "RECATT ");
            put_term(printer, &triple->attribute);
            put(printer, " { ");
        }
        put_verb(printer, triple);
        if (term_equal(next, &triple->object) && !term_equal(next, &pattern->subject)) {
            put(printer, "[ ");
            LIST_PUSH(&scratch, &open, next);
            continue;
        }
        put_term(printer, &triple->object);
        put(printer, triple->attribute.kind ? " }" : "");
        for (; open.count && !term_equal(next, open.items[open.count - 1]); open.count--) {
            put(printer, " ]");
        }
        put(printer, i + 1 < triples->count ? " ; " : " }");
    }
    arena_free(&scratch);
}

static void put_keyword_and_name(Printer *printer, const char *keyword, const Term *name)
{
    put(printer, keyword);
    if (name->kind) {
        put(printer, " ");
        put_term(printer, name);
    }
}

static void put_block(Printer *printer, const Pattern *pattern)
{
    static const char *const keywords[] = {
        [PATTERN_OPTIONAL] = "OPTIONAL", [PATTERN_MINUS] = "MINUS",
        [PATTERN_GRAPH] = "GRAPH",       [PATTERN_SERVICE] = "SERVICE",
        [PATTERN_DATASET] = "DATASET",   [PATTERN_CHANGES] = "CHANGES",
        [PATTERN_ADDED] = "ADDED",       [PATTERN_REMOVED] = "REMOVED",
    };
    put(printer, keywords[pattern->kind]);
    put_keyword_and_name(printer, pattern->is_silent ? " SILENT" : "", &pattern->name);
    put_selector(printer, "", pattern->selector);
    put_selector(printer, " UNDER", pattern->under);
    put(printer, " ");
    put_group(printer, pattern->body);
}

static void put_element(Printer *printer, const Pattern *pattern)
{
    switch (pattern->kind) {
    case PATTERN_GROUP:
        put_group(printer, pattern);
        break;
    case PATTERN_TRIPLES:
        put_triples(printer, &pattern->triples);
        break;
    case PATTERN_UNION:
        for (size_t i = 0; i < pattern->children.count; i++) {
            if (i > 0) {
                put_line_break(printer);
                put(printer, "UNION ");
            }
            put_group(printer, pattern->children.items[i]);
        }
        break;
    case PATTERN_FILTER:
        put(printer, "FILTER ");
        put_constraint(printer, pattern->expression);
        break;
    case PATTERN_BIND:
        put(printer, "BIND (");
        put_expression(printer, pattern->expression);
        put_keyword_and_name(printer, " AS", &pattern->name);
        put(printer, ")");
        break;
    case PATTERN_VALUES:
        put_values(printer, pattern->values);
        break;
    case PATTERN_SUBQUERY:
        put_query(printer, pattern->query);
        break;
    case PATTERN_RECORD:
        put_keyword_and_name(printer, "RECORD", &pattern->name);
        put_keyword_and_name(printer, " {", &pattern->subject);
        put(printer, " ");
        put_pairs(printer, pattern);
        break;
    case PATTERN_CHANGE:
        put_keyword_and_name(printer, "CHANGE", &pattern->subject);
        put(printer, " { ");
        put_pairs(printer, pattern);
        break;
    case PATTERN_OPTIONAL:
    case PATTERN_MINUS:
    case PATTERN_GRAPH:
    case PATTERN_SERVICE:
    case PATTERN_DATASET:
    case PATTERN_CHANGES:
    case PATTERN_ADDED:
    case PATTERN_REMOVED:
        put_block(printer, pattern);
        break;
    }
}

static bool fits_on_a_line(const Pattern *group)
{
    if (group->children.count != 1) {
        return group->children.count == 0;
    }
    const Pattern *only = group->children.items[0];
    return (only->kind == PATTERN_TRIPLES && only->triples.count == 1) ||
           (only->kind == PATTERN_GRAPH && fits_on_a_line(only->body));
}

void put_group(Printer *printer, const Pattern *group)
{
    bool is_one_line = fits_on_a_line(group);
    put(printer, is_one_line ? "{ " : "{");
    printer->depth++;
    for (size_t i = 0; i < group->children.count && !printer->out->overflowed; i++) {
        if (!is_one_line) {
            put_line_break(printer);
        }
        put_element(printer, group->children.items[i]);
        put(printer, is_one_line ? " " : "");
    }
    printer->depth--;
    if (!is_one_line) {
        put_line_break(printer);
    }
    put(printer, "}");
}
