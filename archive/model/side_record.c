#include "archive/model/side_record.h"

#include "archive/model/triple_set.h"
#include "rdf/syntax/ntriples.h"

static bool has_escape(const Term *term)
{
    return term->kind == TERM_IRI && term->value.length &&
           memchr(term->value.data, '%', term->value.length);
}

bool triple_is_normalisable(const Triple *stored)
{
    return stored->object.datatype.length || has_escape(&stored->subject) ||
           has_escape(&stored->predicate) || has_escape(&stored->object);
}

bool triple_needs_side_record(const Triple *stored)
{
    return triple_is_normalisable(stored) || language_has_capital(stored->object.language);
}

static bool comes_back(const Term *exact, const Term *stored)
{
    Term back = term_from_stored(stored);
    return term_equal(exact, &back);
}

Triple side_record_make(Arena *arena, const Triple *exact, const Triple *stored)
{
    Buffer text = buffer_new(2 * LONGEST_LINE);
    if (exact->object.kind == TERM_LITERAL && comes_back(&exact->subject, &stored->subject) &&
        comes_back(&exact->predicate, &stored->predicate)) {
        ntriples_write_term(&text, &exact->object);
    } else {
        ntriples_write(&text, exact);
        text.length--;
    }
    return (Triple){.subject = stored->subject,
                    .predicate = stored->predicate,
                    .object = term_typed(buffer_finish(&text, arena), SLICE(SIDE_RECORD_DATATYPE))};
}
