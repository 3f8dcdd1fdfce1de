#include "rdf/syntax/iri_scope.h"

#include "rdf/iri.h"
#include "rdf/syntax/decoder.h"
#include "rdf/text.h"

static bool check_size(const IriScope *scope, Error *error)
{
    return scope->arena.size <= TERM_LIMIT ||
           FAIL(error, ERROR_LIMIT, "the prefixes and bases take more than %zu MiB",
                TERM_LIMIT / MIB);
}

bool iri_scope_set_base(IriScope *scope, Slice base, Error *error)
{
    if (!slice_equal(scope->base, base)) {
        scope->base = arena_copy(&scope->arena, base);
    }
    return check_size(scope, error);
}

bool iri_scope_set_prefix(IriScope *scope, Prefix prefix, Error *error)
{
    Slice *iri = map_get(&scope->prefixes, prefix.name);
    if (!iri) {
        iri = ARENA_NEW(&scope->arena, Slice);
        map_put(&scope->arena, &scope->prefixes, arena_copy(&scope->arena, prefix.name), iri);
    }
    if (!slice_equal(*iri, prefix.iri)) {
        *iri = arena_copy(&scope->arena, prefix.iri);
    }
    return check_size(scope, error);
}

bool iri_make_absolute(Arena *arena, Slice base, Slice *iri, Error *error)
{
    if (iri_is_absolute(*iri)) {
        return true;
    }
    *iri = iri_resolve(arena, base, *iri);
    return iri_is_absolute(*iri) ||
           FAIL(error, ERROR_INPUT, "the IRI <%.*s> is relative; say to what with --base IRI",
                SLICE_ARGS(text_excerpt(*iri, 200)));
}

/* Turns the IRI or the local name in `text` into an absolute IRI. */
static bool expand(const IriScope *scope, Arena *arena, const Lexeme *lexeme, Slice *text,
                   Error *error)
{
    if (lexeme->has_prefix) {
        const Slice *start = map_get(&scope->prefixes, lexeme->prefix);
        if (!start) {
            return FAIL(error, ERROR_INPUT, "the prefix \"%.*s:\" is not declared",
                        SLICE_ARGS(text_excerpt(lexeme->prefix, 60)));
        }
        char *iri = ARENA_ARRAY(arena, char, start->length + text->length);
        if (start->length) {
            memcpy(iri, start->data, start->length);
        }
        memcpy(iri + start->length, text->data, text->length);
        *text = (Slice){iri, start->length + text->length};
    }
    return iri_make_absolute(arena, scope->base, text, error);
}

bool iri_scope_read_term(const IriScope *scope, Arena *arena, const Lexeme *lexeme, Term *term,
                         Error *error)
{
    if (lexeme->kind == LEXEME_IRI || lexeme->kind == LEXEME_NAME) {
        *term = term_iri(lexeme->value);
        return expand(scope, arena, lexeme, &term->value, error);
    }
    if (!lexeme->has_datatype) {
        return lexeme_to_term(lexeme, term, error);
    }
    Slice datatype = lexeme->datatype;
    TRY(expand(scope, arena, lexeme, &datatype, error));
    *term = term_typed(lexeme->value, datatype);
    return true;
}

void iri_scope_free(IriScope *scope)
{
    arena_free(&scope->arena);
}
