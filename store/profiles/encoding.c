#include "store/profiles/encoding.h"

#include "base/memory.h"
#include "rdf/iri.h"
#include "rdf/syntax/ntriples.h"
#include "rdf/vocabulary.h"
#include "store/profiles/encoding_rules.h"

/* A user's IRI must not pass for one of ours, nor for one of Virtuoso's blank nodes. */
static const Slice RESERVED_PREFIXES[] = {
    SLICE_INIT(BLANK_IRI_PREFIX),
    SLICE_INIT(SURROGATE_PREFIX),
    SLICE_INIT(SIDE_RECORD_DATATYPE),
    SLICE_INIT("nodeID://"),
};

static Slice join(Arena *arena, Slice first, Slice second)
{
    return arena_format(arena, "%.*s%.*s", SLICE_ARGS(first), SLICE_ARGS(second));
}

/* Hides the segments "." and ".." of a valid IRI's path from a parser that would remove them. */
static Slice escape_dot_segments(Arena *arena, Slice iri)
{
    if (slice_find(iri, SLICE("/.")) == SLICE_NOT_FOUND &&
        slice_find(iri, SLICE(":.")) == SLICE_NOT_FOUND) {
        return iri;
    }
    Slice rest = iri;
    Slice head = slice_split(&rest, '#');
    Slice path = slice_split(&head, '?');
    Slice tail = slice_drop(iri, path.length);
    Buffer escaped = buffer_new(3 * iri.length);
    buffer_append(&escaped, slice_split(&path, ':'));
    buffer_append_char(&escaped, ':');
    while (path.length) {
        size_t length = path.length;
        Slice segment = slice_split(&path, '/');
        bool is_dots = slice_equal(segment, SLICE(".")) || slice_equal(segment, SLICE(".."));
        buffer_append_text(&escaped, is_dots ? "%2E" : "");
        buffer_append(&escaped, slice_drop(segment, is_dots));
        buffer_append_text(&escaped, segment.length < length ? "/" : "");
    }
    buffer_append(&escaped, tail);
    return buffer_finish(&escaped, arena);
}

static Slice iri_to_stored(Arena *arena, const StoreProfile *profile, Slice iri)
{
    Slice valid = iri_repair(arena, iri);
    if (profile->resolves_iris) {
        valid = escape_dot_segments(arena, valid);
    }
    for (size_t i = 0; i < COUNT_OF(RESERVED_PREFIXES); i++) {
        if (slice_starts_with(valid, RESERVED_PREFIXES[i])) {
            size_t last = RESERVED_PREFIXES[i].length - 1;
            Slice escaped =
                arena_format(arena, "%.*s%%%02X%.*s", (int)last, valid.data,
                             (unsigned)valid.data[last], SLICE_ARGS(slice_drop(valid, last + 1)));
            return iri_repair(arena, escaped);
        }
    }
    if (!slice_equal(valid, iri) && slice_find(valid, SLICE("%")) == SLICE_NOT_FOUND) {
        /* Only a scheme was missing. An escaped space marks the IRI as one that was altered. */
        return iri_repair(arena, join(arena, SLICE("invalid:%20"), iri));
    }
    return valid;
}

static Term surrogate(Arena *arena, Slice lexical, Slice suffix)
{
    return term_typed(lexical, iri_repair(arena, join(arena, SLICE(SURROGATE_PREFIX), suffix)));
}

static Term literal_to_stored(Arena *arena, const StoreProfile *profile, const Term *literal)
{
    if (literal->language.length && !language_is_well_formed(literal->language)) {
        return surrogate(arena, literal->value, join(arena, SLICE("@"), literal->language));
    }
    if (!literal->datatype.length) {
        return *literal;
    }
    if (profile->keeps_decimal_scale && slice_equal(literal->datatype, SLICE(XSD "decimal"))) {
        return term_typed(decimal_trim(arena, literal->value), literal->datatype);
    }
    Slice datatype = iri_to_stored(arena, profile, literal->datatype);
    /* An unknown store gets real datatypes: a refusal is loud, and a surrogate does not compare. */
    switch (literal_encoding(literal, profile)) {
    case LITERAL_KEPT:
        break;
    case LITERAL_AS_DECIMAL:
        return term_typed(literal->value, SLICE(XSD "decimal"));
    case LITERAL_AS_SURROGATE:
        return surrogate(arena, literal->value, datatype);
    }
    return term_typed(literal->value, datatype);
}

Term term_to_stored(Arena *arena, const StoreProfile *profile, const Term *term)
{
    switch (term->kind) {
    case TERM_BLANK:
        return term_iri(join(arena, SLICE(BLANK_IRI_PREFIX), term->value));
    case TERM_IRI:
        return term_iri(iri_to_stored(arena, profile, term->value));
    case TERM_LITERAL:
        return literal_to_stored(arena, profile, term);
    case TERM_NONE:
    case TERM_VARIABLE:
        break;
    }
    return *term;
}

Term term_from_stored(const Term *stored)
{
    if (stored->kind == TERM_IRI && slice_starts_with(stored->value, SLICE(BLANK_IRI_PREFIX))) {
        return term_blank(slice_drop(stored->value, SLICE(BLANK_IRI_PREFIX).length));
    }
    if (slice_starts_with(stored->datatype, SLICE(SURROGATE_PREFIX))) {
        Slice real = slice_drop(stored->datatype, SLICE(SURROGATE_PREFIX).length);
        return slice_starts_with(real, SLICE("@")) ? term_tagged(stored->value, slice_drop(real, 1))
                                                   : term_typed(stored->value, real);
    }
    return *stored;
}

Triple triple_to_stored(Arena *arena, const StoreProfile *profile, const Triple *triple)
{
    return (Triple){.subject = term_to_stored(arena, profile, &triple->subject),
                    .predicate = term_to_stored(arena, profile, &triple->predicate),
                    .object = term_to_stored(arena, profile, &triple->object),
                    .graph = term_to_stored(arena, profile, &triple->graph)};
}

bool term_may_change_datatype(Arena *arena, const Term *term)
{
    for (const StoreProfile *const *product = PRODUCT_PROFILES; *product; product++) {
        if ((*product)->converted_datatypes &&
            !slice_equal(term_to_stored(arena, *product, term).datatype, term->datatype)) {
            return true;
        }
    }
    return false;
}

bool term_has_dot_segments(const Term *term)
{
    Arena arena = {0};
    Slice iri = term->kind == TERM_IRI ? term->value : term->datatype;
    bool has_dots = escape_dot_segments(&arena, iri).length > iri.length;
    arena_free(&arena);
    return has_dots;
}

bool term_suits_store(const StoreProfile *profile, const Term *stored)
{
    if (profile->is_unmeasured) {
        return true;
    }
    return !(profile->resolves_iris && term_has_dot_segments(stored)) &&
           (!stored->datatype.length || literal_encoding(stored, profile) == LITERAL_KEPT);
}

bool triple_suits_store(const StoreProfile *profile, const Triple *stored)
{
    return term_suits_store(profile, &stored->subject) &&
           term_suits_store(profile, &stored->predicate) &&
           term_suits_store(profile, &stored->object);
}

Slice side_graph(Arena *arena, Slice dataset_iri, Slice graph)
{
    return arena_format(arena, "%.*s/exact%.*s", SLICE_ARGS(dataset_iri),
                        SLICE_ARGS(slice_drop(graph, dataset_iri.length)));
}

bool triple_is_side_record(const Triple *stored)
{
    return slice_equal(stored->object.datatype, SLICE(SIDE_RECORD_DATATYPE));
}

bool triple_from_stored(Arena *arena, const Triple *stored, Triple *exact, Error *error)
{
    *exact = (Triple){.subject = term_from_stored(&stored->subject),
                      .predicate = stored->predicate,
                      .object = term_from_stored(&stored->object)};
    if (!triple_is_side_record(stored)) {
        return true;
    }
    Slice text = stored->object.value;
    if (slice_starts_with(text, SLICE("\""))
            ? ntriples_parse_term(arena, text, &exact->object, error)
            : ntriples_parse(arena, text, exact, error)) {
        return true;
    }
    return FAIL(error, ERROR_STORE, "a side record of <%.*s> is damaged: %s",
                SLICE_ARGS(stored->subject.value), error->message);
}
