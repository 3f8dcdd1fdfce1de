#include "grammar/lexer.h"

#include "base/memory.h"
#include "grammar/characters.h"
#include "rdf/text.h"

/* Each scanner takes the rest of the text, fills in the token, and returns the length it took. */

Lexer lexer_new(Slice text)
{
    size_t mark = slice_starts_with(text, TEXT_BYTE_ORDER_MARK) ? TEXT_BYTE_ORDER_MARK.length : 0;
    return (Lexer){.text = text, .offset = mark, .line = 1, .column = 1};
}

static int byte_at(Slice text, size_t offset)
{
    return offset < text.length ? (unsigned char)text.data[offset] : NO_CHARACTER;
}

static bool is_one_of(int byte, const char *set)
{
    return byte > 0 && strchr(set, byte);
}

static void advance(Lexer *lexer, size_t count)
{
    for (size_t end = lexer->offset + count; lexer->offset < end; lexer->offset++) {
        int byte = byte_at(lexer->text, lexer->offset);
        if (byte == '\n' || (byte == '\r' && byte_at(lexer->text, lexer->offset + 1) != '\n')) {
            lexer->line++;
            lexer->column = 1;
        } else if ((byte & 0xC0) != 0x80) {
            lexer->column++;
        }
    }
}

static size_t measure_space(Slice rest)
{
    bool in_comment = false;
    size_t length = 0;
    for (; length < rest.length; length++) {
        char c = rest.data[length];
        if (c == '\n' || c == '\r' || c == '#') {
            in_comment = c == '#';
        } else if (!in_comment && c != ' ' && c != '\t') {
            break;
        }
    }
    return length;
}

static size_t found(Token *token, TokenKind kind, Slice rest, size_t start, size_t end)
{
    token->kind = kind;
    token->text = (Slice){rest.data + start, end - start};
    return end;
}

static size_t invalid(Token *token, Slice rest, size_t length, const char *problem)
{
    token->problem = problem;
    return found(token, TOKEN_INVALID, rest, 0, length);
}

static size_t skip_while(Slice rest, size_t offset, bool (*belongs)(int32_t))
{
    size_t length = 0;
    while (belongs(character_read(slice_drop(rest, offset), &length))) {
        offset += length;
    }
    return offset;
}

/* A "<" that starts no IRI is an operator, so this may find nothing. */
static size_t scan_iri(Slice rest, Token *token)
{
    size_t end = 1;
    for (size_t length = 0; byte_at(rest, end) != '>'; end += length) {
        Slice here = slice_drop(rest, end);
        int32_t c = byte_at(here, 0) == '\\' ? character_read_escape(here, &length)
                                             : character_read(here, &length);
        if (!is_iri_part(c)) {
            return 0;
        }
    }
    return found(token, TOKEN_IRI, rest, 1, end) + 1;
}

static size_t unclosed(Token *token, Slice quote)
{
    return invalid(token, quote, quote.length, "this string has no closing quote");
}

/* A string that starts within an unclosed one of its kind is unclosed too. To scan again from each
 * escaped quote would take quadratic time. */
static size_t scan_string(Lexer *lexer, Slice rest, Token *token)
{
    bool is_long = byte_at(rest, 1) == rest.data[0] && byte_at(rest, 2) == rest.data[0];
    Slice quote = slice_take(rest, is_long ? 3 : 1);
    size_t *unclosed_before = &lexer->unclosed_before[rest.data[0] == '"'][is_long];
    if (lexer->offset < *unclosed_before) {
        return unclosed(token, quote);
    }
    const char *problem = NULL;
    size_t end = quote.length;
    for (size_t length = 0; !slice_starts_with(slice_drop(rest, end), quote); end += length) {
        int32_t c = character_read(slice_drop(rest, end), &length);
        if (length == 0 || (!is_long && (c == '\n' || c == '\r'))) {
            *unclosed_before = lexer->offset + end;
            return unclosed(token, quote);
        }
        if (c == NO_CHARACTER) {
            problem = "this string is not UTF-8";
        } else if (c == '\\' && text_unescape_letter((char)byte_at(rest, end + 1))) {
            length = 2;
        } else if (c == '\\' &&
                   character_read_escape(slice_drop(rest, end), &length) == NO_CHARACTER) {
            problem = "this string has a bad escape; a backslash is written \\\\";
            length = 1;
        }
    }
    return problem ? invalid(token, rest, end + quote.length, problem)
                   : found(token, TOKEN_STRING, rest, quote.length, end) + quote.length;
}

/* Where an exponent at `offset` ends; `offset` if there is none. */
static size_t skip_exponent(Slice rest, size_t offset)
{
    if (!is_one_of(byte_at(rest, offset), "eE")) {
        return offset;
    }
    size_t digits = offset + 1 + is_one_of(byte_at(rest, offset + 1), "+-");
    return is_digit(byte_at(rest, digits)) ? skip_while(rest, digits, is_digit) : offset;
}

static size_t scan_number(Slice rest, Token *token)
{
    size_t start = is_one_of(rest.data[0], "+-");
    size_t whole = skip_while(rest, start, is_digit);
    size_t fraction = byte_at(rest, whole) == '.' ? skip_while(rest, whole + 1, is_digit) : whole;
    bool has_fraction = fraction > whole + 1;
    if (whole == start && !has_fraction) {
        return 0;
    }
    size_t exponent = skip_exponent(rest, fraction);
    if (exponent > fraction) {
        return found(token, TOKEN_DOUBLE, rest, 0, exponent);
    }
    return has_fraction ? found(token, TOKEN_DECIMAL, rest, 0, fraction)
                        : found(token, TOKEN_INTEGER, rest, 0, whole);
}

static bool is_alphanumeric(int32_t c)
{
    return is_letter(c) || is_digit(c);
}

static size_t scan_language_tag(Slice rest, Token *token)
{
    size_t end = skip_while(rest, 1, is_letter);
    while (end > 1 && byte_at(rest, end) == '-' && is_alphanumeric(byte_at(rest, end + 1))) {
        end = skip_while(rest, end + 1, is_alphanumeric);
    }
    return end > 1 ? found(token, TOKEN_LANGUAGE_TAG, rest, 1, end) : 0;
}

static bool starts_name(Slice rest, size_t offset)
{
    size_t length = 0;
    return is_name_start(character_read(slice_drop(rest, offset), &length));
}

static bool is_name_part_or_dot(int32_t c)
{
    return c == '.' || character_continues_name(c);
}

/* A name may hold dots but not end with one. */
static size_t skip_dotted_name(Slice rest, size_t start)
{
    size_t end = skip_while(rest, start, is_name_part_or_dot);
    while (end > start && rest.data[end - 1] == '.') {
        end--;
    }
    return end;
}

/* PN_LOCAL */
static size_t skip_local_name(Slice rest, size_t start)
{
    size_t end = start;
    for (size_t offset = start, length = 0;; offset += length) {
        int32_t c = character_read(slice_drop(rest, offset), &length);
        if (c == '%' && is_hex_digit(byte_at(rest, offset + 1)) &&
            is_hex_digit(byte_at(rest, offset + 2))) {
            length = 3;
        } else if (c == '\\' && is_one_of(byte_at(rest, offset + 1), "_~.-!$&'()*+,;=/?#@%")) {
            length = 2;
        } else if (c != ':' && !(offset == start ? is_name_start(c) : is_name_part_or_dot(c))) {
            return end;
        }
        end = c == '.' ? end : offset + length;
    }
}

static size_t scan_name(Lexer *lexer, Slice rest, Token *token)
{
    size_t length = 0;
    if (rest.data[0] != ':' && !is_prefix_start(character_read(rest, &length))) {
        return 0;
    }
    if (lexer->offset >= lexer->no_prefix_before) {
        size_t colon = skip_dotted_name(rest, 0);
        if (byte_at(rest, colon) == ':') {
            return found(token, TOKEN_PREFIXED_NAME, rest, 0, skip_local_name(rest, colon + 1));
        }
        lexer->no_prefix_before = lexer->offset + colon;
    }
    return found(token, TOKEN_WORD, rest, 0, skip_while(rest, 0, is_name_start));
}

static size_t scan_symbol(Slice rest, Token *token)
{
    static const Slice pairs[] = {SLICE_INIT("&&"), SLICE_INIT("||"), SLICE_INIT("!="),
                                  SLICE_INIT("<="), SLICE_INIT(">="), SLICE_INIT("^^")};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (slice_starts_with(rest, pairs[i])) {
            return found(token, TOKEN_SYMBOL, rest, 0, 2);
        }
    }
    if (is_one_of(rest.data[0], "{}()[].,;=<>!+-*/|^?")) {
        return found(token, TOKEN_SYMBOL, rest, 0, 1);
    }
    size_t length = 0;
    bool is_utf8 = character_read(rest, &length) != NO_CHARACTER;
    return invalid(token, rest, length, is_utf8 ? NULL : "the text is not UTF-8 here");
}

static size_t scan_by_first_byte(Lexer *lexer, Slice rest, Token *token)
{
    switch (rest.data[0]) {
    case '<':
        return scan_iri(rest, token);
    case '"':
    case '\'':
        return scan_string(lexer, rest, token);
    case '@':
        return scan_language_tag(rest, token);
    case '?':
    case '$':
        return starts_name(rest, 1)
                   ? found(token, TOKEN_VARIABLE, rest, 1, skip_while(rest, 1, is_variable_part))
                   : 0;
    case '_':
        return byte_at(rest, 1) == ':' && starts_name(rest, 2)
                   ? found(token, TOKEN_BLANK_LABEL, rest, 2, skip_dotted_name(rest, 2))
                   : 0;
    case '+':
    case '-':
    case '.':
        return scan_number(rest, token);
    default:
        return is_digit(rest.data[0]) ? scan_number(rest, token) : scan_name(lexer, rest, token);
    }
}

Token lexer_next(Lexer *lexer)
{
    advance(lexer, measure_space(slice_drop(lexer->text, lexer->offset)));
    Slice rest = slice_drop(lexer->text, lexer->offset);
    Token token = {.span = {(uint32_t)lexer->offset, 0, lexer->line, lexer->column}};
    if (rest.length) {
        size_t length = scan_by_first_byte(lexer, rest, &token);
        token.span.length = (uint32_t)(length ? length : scan_symbol(rest, &token));
        advance(lexer, token.span.length);
    }
    return token;
}

void lexer_seek(Lexer *lexer, size_t offset)
{
    lexer->offset = offset;
}

bool token_is(const Token *token, Slice word)
{
    return token->text.length == word.length &&
           (token->kind == TOKEN_WORD || token->kind == TOKEN_SYMBOL) &&
           slice_equal_ignoring_case(token->text, word);
}

/* In a prefixed name, an escape stands for the character itself. */
static char unescape(char letter)
{
    char meaning = text_unescape_letter(letter);
    return (char)(meaning ? meaning : letter);
}

Slice token_value(Arena *arena, const Token *token)
{
    Slice rest = token->text;
    if (slice_find(rest, SLICE("\\")) == SLICE_NOT_FOUND) {
        return rest;
    }
    char *out = ARENA_ARRAY(arena, char, rest.length);
    size_t written = 0;
    for (size_t length = 0; rest.length; rest = slice_drop(rest, length)) {
        int32_t c = character_read_escape(rest, &length);
        if (c != NO_CHARACTER) {
            written += character_write(out + written, c);
        } else if (rest.data[0] == '\\') {
            out[written++] = unescape(rest.data[1]);
            length = 2;
        } else {
            out[written++] = rest.data[0];
            length = 1;
        }
    }
    return (Slice){out, written};
}
