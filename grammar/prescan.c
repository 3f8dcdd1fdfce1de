#include "grammar/prescan.h"

#include "base/memory.h"
#include "grammar/characters.h"
#include "grammar/lexer.h"
#include "grammar/tree.h"

/* Stores do not all cut a text into the same tokens, so a text that can be read in several ways is
 * prescanned in each. */
typedef enum {
    TOKENISE_STANDARD,
    TOKENISE_OPERATOR,  /* A store without a lexer reads `(?a<1)SERVICE#>` as a comparison. */
    TOKENISE_LOOSE_IRI, /* A lenient one lets an IRI hold spaces, and so a "#" or a quote. */
} Tokenisation;

typedef struct {
    Prescan prescan;
    bool is_ambiguous;
} Findings;

static const Slice DIACHRON_WORDS[] = {
    SLICE_INIT("DIACHRON"), SLICE_INIT("DATASET"), SLICE_INIT("CHANGES"), SLICE_INIT("CHANGE"),
    SLICE_INIT("RECORD"),   SLICE_INIT("ADDED"),   SLICE_INIT("REMOVED"),
};

static const Slice UPDATE_WORDS[] = {
    SLICE_INIT("INSERT"), SLICE_INIT("DELETE"), SLICE_INIT("LOAD"),  SLICE_INIT("CLEAR"),
    SLICE_INIT("DROP"),   SLICE_INIT("CREATE"), SLICE_INIT("ADD"),   SLICE_INIT("MOVE"),
    SLICE_INIT("COPY"),   SLICE_INIT("MODIFY"), SLICE_INIT("ALTER"),
};

static const struct {
    Slice word;
    Shape shape;
} FORMS[] = {
    {SLICE_INIT("SELECT"), SHAPE_SOLUTIONS},
    {SLICE_INIT("ASK"), SHAPE_BOOLEAN},
    {SLICE_INIT("CONSTRUCT"), SHAPE_GRAPH},
    {SLICE_INIT("DESCRIBE"), SHAPE_GRAPH},
};

static bool is_among(const Token *token, const Slice *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (token_is(token, words[i])) {
            return true;
        }
    }
    return false;
}

/* A store without a lexer finds the keyword in `trueSERVICESILENT` too. */
static bool holds_word(Slice text, Slice word)
{
    for (size_t i = 0; i + word.length <= text.length; i++) {
        if (slice_equal_ignoring_case((Slice){text.data + i, word.length}, word)) {
            return true;
        }
    }
    return false;
}

static void note_word(Prescan *prescan, const Token *word)
{
    for (size_t i = 0; i < COUNT_OF(FORMS) && !prescan->has_form; i++) {
        prescan->has_form = token_is(word, FORMS[i].word);
        prescan->shape = prescan->has_form ? FORMS[i].shape : SHAPE_SOLUTIONS;
    }
    prescan->has_diachron |= is_among(word, DIACHRON_WORDS, COUNT_OF(DIACHRON_WORDS));
    prescan->has_update |= is_among(word, UPDATE_WORDS, COUNT_OF(UPDATE_WORDS));
    prescan->has_service |= holds_word(word->text, SLICE("SERVICE"));
    prescan->has_load |= holds_word(word->text, SLICE("LOAD"));
}

/* `SERVICE:x {` and `LOAD:x` are keyword and name to a store without a lexer. */
static void note_name(Prescan *prescan, const Token *before, const Token *name, const Token *after)
{
    Slice local = name->text;
    Slice prefix = slice_split(&local, ':');
    bool names_graph = token_is(before, SLICE("GRAPH")) || token_is(before, SLICE("FROM")) ||
                       token_is(before, SLICE("NAMED"));
    if (token_is(after, SLICE("{")) && !names_graph) {
        prescan->has_service |= holds_word(name->text, SLICE("SERVICE"));
    }
    if (!token_is(before, SLICE("PREFIX"))) {
        prescan->has_load |= slice_equal_ignoring_case(slice_take(prefix, 4), SLICE("LOAD"));
    }
}

/* An expression cannot hold "//", which spares the IRIs that people really write. */
static bool could_be_comparison(const Token *iri)
{
    for (size_t i = 0; i < iri->text.length; i++) {
        if (slice_starts_with(slice_drop(iri->text, i), SLICE("//"))) {
            return false;
        }
        if (strchr(")'#", iri->text.data[i])) {
            return true;
        }
    }
    return false;
}

/* Where an IRI that starts at this "<" would end if it could hold anything but a line break. */
static size_t find_loose_iri_end(const Lexer *lexer)
{
    Slice rest = slice_drop(lexer->text, lexer->offset);
    for (size_t i = 0; i < rest.length && is_letter(rest.data[0]); i++) {
        if (rest.data[i] == '<' || rest.data[i] == '\n') {
            break;
        }
        if (rest.data[i] == '>') {
            return lexer->offset + i + 1;
        }
    }
    return 0;
}

static void read_tokens(Findings *findings, Slice text, Tokenisation tokenisation)
{
    Prescan *prescan = &findings->prescan;
    Lexer lexer = lexer_new(text);
    Token before = {0};
    Token previous = {0};
    for (Token token; (token = lexer_next(&lexer)).kind != TOKEN_END;) {
        if (previous.kind == TOKEN_PREFIXED_NAME) {
            note_name(prescan, &before, &previous, &token);
        }
        size_t loose_end = token_is(&token, SLICE("<")) ? find_loose_iri_end(&lexer) : 0;
        bool is_comparison = token.kind == TOKEN_IRI && could_be_comparison(&token);
        findings->is_ambiguous |= loose_end || is_comparison;
        if (token.kind == TOKEN_WORD) {
            note_word(prescan, &token);
        } else if (token.kind == TOKEN_IRI && slice_equal(token.text, SLICE(DICTIONARY_ALIAS))) {
            prescan->has_diachron = true;
        } else if (is_comparison && tokenisation == TOKENISE_OPERATOR) {
            lexer_seek(&lexer, token.span.offset + 1);
        } else if (loose_end && tokenisation == TOKENISE_LOOSE_IRI) {
            lexer_seek(&lexer, loose_end);
        }
        before = previous;
        previous = token;
    }
    if (previous.kind == TOKEN_PREFIXED_NAME) {
        note_name(prescan, &before, &previous, &(Token){0});
    }
}

/* These count if any store might see them. The form and DIACHRON's keywords are for us to read. */
static void add_guarded_keywords(Prescan *prescan, const Prescan *other)
{
    prescan->has_update |= other->has_update;
    prescan->has_service |= other->has_service;
    prescan->has_load |= other->has_load;
}

static Prescan prescan_each_way(Slice text)
{
    Findings standard = {0};
    read_tokens(&standard, text, TOKENISE_STANDARD);
    if (standard.is_ambiguous) {
        Findings other = {0};
        read_tokens(&other, text, TOKENISE_OPERATOR);
        read_tokens(&other, text, TOKENISE_LOOSE_IRI);
        add_guarded_keywords(&standard.prescan, &other.prescan);
    }
    return standard.prescan;
}

Prescan prescan_text(Slice text)
{
    if (!characters_have_escape(text)) {
        return prescan_each_way(text);
    }
    Arena arena = {0};
    Prescan prescan = prescan_each_way(characters_unescape(&arena, text, false));
    Prescan raw = prescan_each_way(text);
    Prescan decoded = prescan_each_way(characters_unescape(&arena, text, true));
    add_guarded_keywords(&prescan, &raw);
    add_guarded_keywords(&prescan, &decoded);
    arena_free(&arena);
    return prescan;
}
