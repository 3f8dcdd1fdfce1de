#include "executor/functions/identity.h"

#include "executor/functions/value.h"
#include "rdf/vocabulary.h"

#include <xxhash.h>

enum {
    LONGEST_WRITTEN = 256,
};

static Slice lower_case(Arena *arena, Slice tag)
{
    char *lower = ARENA_ARRAY(arena, char, tag.length);
    for (size_t i = 0; i < tag.length; i++) {
        char c = tag.data[i];
        lower[i] = (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
    }
    return (Slice){lower, tag.length};
}

Term identity_key(Arena *arena, Identity identity, const Term *term)
{
    if (term->language.length) {
        return term_tagged(term->value, lower_case(arena, term->language));
    }
    if (identity == IDENTITY_TERM || !term->datatype.length) {
        return *term;
    }
    Value value = value_of(arena, term);
    if (identity == IDENTITY_FAMILY && value.kind == VALUE_NUMBER) {
        return number_term(arena, &value.number);
    }
    bool is_date_time = value.kind == VALUE_TEMPORAL && value.temporal.fields == FIELDS_ALL;
    return term_typed(value_format(arena, &value), identity == IDENTITY_FAMILY && is_date_time
                                                       ? SLICE(XSD "dateTime")
                                                       : term->datatype);
}

bool identity_equal(Arena *arena, Identity identity, const Term *a, const Term *b)
{
    if (term_equal(a, b)) {
        return true;
    }
    TRY(a->datatype.length && b->datatype.length);
    Term first = identity_key(arena, identity, a);
    Term second = identity_key(arena, identity, b);
    return term_equal(&first, &second);
}

static void write_text(Buffer *out, Slice text, uint64_t seed)
{
    if (text.length <= LONGEST_WRITTEN) {
        buffer_append(out, text);
        return;
    }
    XXH128_hash_t hash = XXH3_128bits_withSeed(text.data, text.length, seed);
    buffer_append(out, (Slice){(const char *)&hash, sizeof hash});
}

void identity_write(Buffer *out, Arena *scratch, Identity identity, const Term *term, uint64_t seed)
{
    bool may_differ = identity_may_differ(term);
    Term key = may_differ ? identity_key(scratch, identity, term) : *term;
    uint32_t header[] = {key.kind, (uint32_t)key.value.length, (uint32_t)key.datatype.length,
                         (uint32_t)key.language.length};
    buffer_append(out, (Slice){(const char *)header, sizeof header});
    write_text(out, key.value, seed);
    if (may_differ) {
        write_text(out, key.datatype, seed);
        write_text(out, key.language, seed);
        arena_reset(scratch);
    }
}
