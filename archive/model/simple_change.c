#include "archive/model/simple_change.h"

#include "archive/model/digest.h"
#include "base/memory.h"
#include "rdf/vocabulary.h"

#define BOTH(name) SLICE_INIT("Add_" name), SLICE_INIT("Delete_" name)

/* The first row that fits counts; what is left empty fits anything. */
static const struct {
    Slice predicate;
    Slice object;
    Slice addition;
    Slice deletion;
} TYPES[] = {
    {SLICE_INIT(RDFS "label"), {0}, BOTH("Label")},
    {SLICE_INIT(RDFS "comment"), {0}, BOTH("Comment")},
    {SLICE_INIT(RDFS "domain"), {0}, BOTH("Domain")},
    {SLICE_INIT(RDFS "range"), {0}, BOTH("Range")},
    {SLICE_INIT(RDFS "subClassOf"), {0}, BOTH("Superclass")},
    {SLICE_INIT(RDFS "subPropertyOf"), {0}, BOTH("Superproperty")},
    {SLICE_INIT(RDF "type"), SLICE_INIT(RDFS "Class"), BOTH("Type_Class")},
    {SLICE_INIT(RDF "type"), SLICE_INIT(OWL "Class"), BOTH("Type_Class")},
    {SLICE_INIT(RDF "type"), SLICE_INIT(RDF "Property"), BOTH("Type_Property")},
    {SLICE_INIT(RDF "type"), SLICE_INIT(OWL "ObjectProperty"), BOTH("Type_Property")},
    {SLICE_INIT(RDF "type"), SLICE_INIT(OWL "DatatypeProperty"), BOTH("Type_Property")},
    {SLICE_INIT(RDF "type"), SLICE_INIT(OWL "AnnotationProperty"), BOTH("Type_Property")},
    {SLICE_INIT(RDF "type"),
     {0},
     SLICE_INIT("Add_Type_To_Individual"),
     SLICE_INIT("Delete_Type_From_Individual")},
    {{0}, {0}, BOTH("Property_Instance")},
};

enum {
    NAME_BYTES = 12
};

static bool fits(Slice wanted, const Term *term)
{
    return !wanted.length || (term->kind == TERM_IRI && slice_equal(wanted, term->value));
}

Slice simple_change_type(const Triple *triple, bool is_addition)
{
    size_t i = 0;
    while (i + 1 < COUNT_OF(TYPES) && !(fits(TYPES[i].predicate, &triple->predicate) &&
                                        fits(TYPES[i].object, &triple->object))) {
        i++;
    }
    return is_addition ? TYPES[i].addition : TYPES[i].deletion;
}

Slice simple_change_iri(Arena *arena, Slice change_set, const Triple *triple, bool is_addition)
{
    Buffer text = buffer_new(2 * LONGEST_LINE);
    uint8_t hash[DIGEST_SIZE];
    line_write(&text, triple);
    line_hash(buffer_slice(&text), hash);
    buffer_clear(&text);
    buffer_append(&text, change_set);
    buffer_append_text(&text, is_addition ? ADDITION_SEGMENT : DELETION_SEGMENT);
    buffer_append_hex(&text, hash, NAME_BYTES);
    return buffer_finish(&text, arena);
}

size_t simple_change_describe(Arena *arena, Slice change_set, const Triple *triple,
                              bool is_addition, Triple statements[TRIPLES_PER_CHANGE])
{
    Term change = term_iri(simple_change_iri(arena, change_set, triple, is_addition));
    Slice type = simple_change_type(triple, is_addition);
    statements[0] = (Triple){.subject = change,
                             .predicate = term_iri(SLICE(RDF "type")),
                             .object = term_iri(arena_format(arena, CO "%.*s", SLICE_ARGS(type)))};
    statements[1] = (Triple){
        .subject = change, .predicate = term_iri(SLICE(EVO "subject")), .object = triple->subject};
    statements[2] = (Triple){.subject = change,
                             .predicate = term_iri(SLICE(EVO "predicate")),
                             .object = triple->predicate};
    statements[3] = (Triple){
        .subject = change, .predicate = term_iri(SLICE(EVO "object")), .object = triple->object};
    statements[4] = (Triple){
        .subject = change, .predicate = term_iri(SLICE(DQ "graph")), .object = triple->graph};
    return TRIPLES_PER_CHANGE - (triple->graph.kind == TERM_NONE);
}
