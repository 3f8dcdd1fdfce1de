#include "archive/model/triple.h"

static void write_key_term(Buffer *out, const Term *term)
{
    buffer_append_char(out, (char)('0' + term->kind));
    buffer_append(out, (Slice){(const char *)&term->value.length, sizeof term->value.length});
    buffer_append(out, term->value);
    for (size_t i = 0; i < term->language.length; i++) {
        buffer_append_char(out, (char)(term->language.data[i] | 0x20));
    }
    buffer_append_char(out, '^');
    buffer_append(out, term->datatype);
}

Slice triple_key(Arena *arena, const Triple *triple)
{
    Buffer key = buffer_unbounded(); /* Four terms. */
    write_key_term(&key, &triple->subject);
    write_key_term(&key, &triple->predicate);
    write_key_term(&key, &triple->object);
    write_key_term(&key, &triple->graph);
    return buffer_finish(&key, arena);
}

Triple triple_copy(Arena *arena, const Triple *triple)
{
    return (Triple){.subject = term_copy(arena, &triple->subject),
                    .predicate = term_copy(arena, &triple->predicate),
                    .object = term_copy(arena, &triple->object),
                    .graph = term_copy(arena, &triple->graph)};
}

bool triple_is_well_formed(const Triple *triple)
{
    return (triple->subject.kind == TERM_IRI || triple->subject.kind == TERM_BLANK) &&
           triple->predicate.kind == TERM_IRI && triple->object.kind != TERM_NONE &&
           triple->graph.kind != TERM_LITERAL;
}
