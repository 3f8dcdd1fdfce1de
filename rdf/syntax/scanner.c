#include "rdf/syntax/scanner.h"

#include "rdf/text.h"
#include "rdf/vocabulary.h"

typedef struct {
    Scanner *scanner;
    Slice rest;
    uint64_t line;
    bool is_cut; /* The token goes on in text that has not come yet. */
    Error *error;
} Scan;

static char peek(const Scan *scan, size_t offset)
{
    return (char)(offset < scan->rest.length ? scan->rest.data[offset] : 0);
}

static Slice advance(Scan *scan, size_t length)
{
    Slice passed = {scan->rest.data, length};
    scan->rest = (Slice){scan->rest.data + length, scan->rest.length - length};
    return passed;
}

static bool fail_here(Scan *scan, size_t offset, const char *problem)
{
    Slice excerpt = text_excerpt(slice_drop(scan->rest, offset), 40);
    scan->line += text_count_lines(slice_take(scan->rest, offset));
    return FAIL(scan->error, ERROR_INPUT, "%s%s%.*s", problem, excerpt.length ? ": " : "",
                SLICE_ARGS(excerpt));
}

static bool run_out(Scan *scan, const char *problem)
{
    scan->is_cut = scan->scanner->is_partial;
    return !scan->is_cut && fail_here(scan, 0, problem);
}

/* Stops before a comment that may go on, and then returns false. */
static bool skip_space(Scan *scan)
{
    while (scan->rest.length) {
        char c = scan->rest.data[0];
        size_t length = 1;
        if (c == '\n' || c == '\r') {
            scan->line += c == '\n' || peek(scan, 1) != '\n';
        } else if (c == '#') {
            while (length < scan->rest.length && peek(scan, length) != '\n' &&
                   peek(scan, length) != '\r') {
                length++;
            }
            if (length == scan->rest.length && scan->scanner->is_partial) {
                return false;
            }
        } else if (c == '\xEF' && slice_starts_with(scan->rest, TEXT_BYTE_ORDER_MARK)) {
            /* Files that were joined with cat have one in the middle. */
            length = TEXT_BYTE_ORDER_MARK.length;
        } else if (c != ' ' && c != '\t') {
            break;
        }
        advance(scan, length);
    }
    return true;
}

static size_t read_escape(Slice text, bool is_in_string, int32_t *character)
{
    *character =
        is_in_string && text.length > 1 ? (unsigned char)text_unescape_letter(text.data[1]) : 0;
    return *character ? 2 : text_decode_escape(text, character);
}

/* The value of the bytes from `start` to `end`, which hold an escape or a byte beyond ASCII. */
static bool decode(Scan *scan, size_t start, size_t end, bool is_in_string, Slice *value)
{
    Slice rest = {scan->rest.data + start, end - start};
    size_t valid = text_valid_length(rest);
    if (valid < rest.length) {
        return fail_here(scan, start + valid, "the text is not UTF-8");
    }
    if (!memchr(rest.data, '\\', rest.length)) {
        return true;
    }
    /* No escape is shorter than what it stands for, so this buffer never grows. */
    size_t size = rest.length + 1;
    Buffer out = {ARENA_ARRAY(scan->scanner->arena, char, size), 0, size, rest.length, false};
    while (rest.length) {
        Slice plain = slice_take(rest, slice_find(rest, SLICE("\\")));
        buffer_append(&out, plain);
        rest = slice_drop(rest, plain.length);
        if (!rest.length) {
            break;
        }
        int32_t character = 0;
        size_t length = read_escape(rest, is_in_string, &character);
        if (!length) {
            return fail_here(scan, end - rest.length, "this escape stands for no character");
        }
        text_encode(&out, character);
        rest = slice_drop(rest, length);
    }
    *value = buffer_slice(&out);
    return true;
}

static bool scan_iri(Scan *scan, Slice *iri)
{
    bool is_plain = true;
    size_t end = 1;
    for (;; end++) {
        end += text_find(slice_drop(scan->rest, end), BYTES_ESCAPED_IN_IRI | BYTES_NOT_ASCII);
        if (end == scan->rest.length) {
            return run_out(scan, "this IRI has no \">\"");
        }
        char c = peek(scan, end);
        if (c == '>') {
            break;
        }
        if (c != ' ' && c != '\\' && !byte_is_in(c, BYTES_NOT_ASCII)) {
            return fail_here(scan, 0,
                             c == '<' && end == 1
                                 ? "quoted triples (RDF-star) are not read"
                                 : "this IRI lacks its \">\", or holds a character that must be "
                                   "percent-encoded");
        }
        is_plain = false;
    }
    *iri = (Slice){scan->rest.data + 1, end - 1};
    TRY(is_plain || decode(scan, 1, end, false, iri));
    advance(scan, end + 1);
    return true;
}

static bool scan_string(Scan *scan, Lexeme *lexeme)
{
    char quote = peek(scan, 0);
    size_t quotes = peek(scan, 1) == quote && peek(scan, 2) == quote ? 3 : 1;
    unsigned stops =
        BYTES_ESCAPED_IN_STRING | BYTES_NOT_ASCII | (quote == '"' ? 0 : BYTES_APOSTROPHE);
    bool is_plain = true;
    size_t end = quotes;
    for (;; end++) {
        end += text_find(slice_drop(scan->rest, end), stops);
        if (end >= scan->rest.length) {
            return run_out(scan, "this string has no closing quote");
        }
        char c = peek(scan, end);
        if (c == quote &&
            (quotes == 1 || (peek(scan, end + 1) == quote && peek(scan, end + 2) == quote))) {
            break;
        }
        if (quotes == 1 && (c == '\n' || c == '\r')) {
            return fail_here(scan, 0, "this string has no closing quote on its line");
        }
        end += c == '\\';
        is_plain = false;
    }
    lexeme->value = (Slice){scan->rest.data + quotes, end - quotes};
    lexeme->is_shorthand = quotes == 3 || quote == '\'';
    TRY(is_plain || decode(scan, quotes, end, true, &lexeme->value));
    Slice source = advance(scan, end + quotes);
    scan->line += quotes == 3 ? text_count_lines(source) : 0;
    return true;
}

/* The length of the character or escape at `offset` if a name may hold it, else 0. */
static size_t name_step(const Scan *scan, size_t offset, bool is_local)
{
    char c = peek(scan, offset);
    char next = peek(scan, offset + 1);
    if (!byte_is_in(c, BYTES_NOT_ALPHANUMERIC) || (is_local && c == ':')) {
        return 1;
    }
    if (is_local && c == '%') {
        return byte_is_hex(next) && byte_is_hex(peek(scan, offset + 2)) ? 3 : 0;
    }
    if (is_local && c == '\\') {
        return next && strchr("_~.-!$&'()*+,;=/?#@%", next) ? 2 : 0;
    }
    int32_t character = 0;
    size_t length = text_decode(slice_drop(scan->rest, offset), &character);
    bool fits = offset ? character_continues_name(character) : character_starts_name(character);
    return fits ? length : 0;
}

/* A prefix, a local name or a label: full stops may stand inside it, but not at either end. */
static Slice scan_name_part(Scan *scan, bool is_local)
{
    size_t end = 0;
    for (size_t at = 0, length = 0;; at += length) {
        length = name_step(scan, at, is_local);
        if (length) {
            end = at + length;
        } else if (at && peek(scan, at) == '.') {
            length = 1;
        } else {
            return advance(scan, end);
        }
    }
}

static Slice scan_local_name(Scan *scan)
{
    Slice name = scan_name_part(scan, true);
    if (!memchr(name.data, '\\', name.length)) {
        return name;
    }
    char *bare = ARENA_ARRAY(scan->scanner->arena, char, name.length);
    size_t length = 0;
    for (size_t i = 0; i < name.length; i++) {
        if (name.data[i] != '\\') {
            bare[length++] = name.data[i];
        }
    }
    return (Slice){bare, length};
}

static bool scan_name_or_word(Scan *scan, Lexeme *lexeme)
{
    Slice start = scan->rest;
    Slice word = scan_name_part(scan, false);
    if (peek(scan, 0) == ':' && start.data[0] != '_' && !byte_is_digit(start.data[0])) {
        advance(scan, 1);
        lexeme->kind = LEXEME_NAME;
        lexeme->prefix = word;
        lexeme->has_prefix = true;
        lexeme->value = scan_local_name(scan);
        return true;
    }
    scan->rest = start;
    if (!word.length) {
        return fail_here(scan, 0, "unexpected character");
    }
    lexeme->value = advance(scan, slice_split(&word, '.').length);
    lexeme->kind = LEXEME_WORD;
    if (slice_equal(lexeme->value, SLICE("true")) || slice_equal(lexeme->value, SLICE("false"))) {
        lexeme->kind = LEXEME_LITERAL;
        lexeme->datatype = SLICE(XSD "boolean");
    }
    return true;
}

/* What follows "@". */
static bool scan_tag(Scan *scan, Slice *tag)
{
    size_t end = 1;
    while (peek(scan, end) == '-' || peek(scan, end) == '_' ||
           !byte_is_in(peek(scan, end), BYTES_NOT_ALPHANUMERIC)) {
        end++;
    }
    *tag = (Slice){scan->rest.data + 1, end - 1};
    TRY(text_is_language_tag(*tag) || fail_here(scan, 0, "this is not a language tag"));
    advance(scan, end);
    return true;
}

/* Inside a literal, where the end of partial text leaves open what follows. */
static bool skip_space_within(Scan *scan)
{
    scan->is_cut = !skip_space(scan) || (!scan->rest.length && scan->scanner->is_partial);
    return !scan->is_cut;
}

static bool scan_datatype(Scan *scan, Lexeme *lexeme)
{
    advance(scan, 2);
    TRY(skip_space_within(scan));
    lexeme->has_datatype = true;
    if (peek(scan, 0) == '<') {
        return scan_iri(scan, &lexeme->datatype);
    }
    Lexeme name = {0};
    TRY((scan->rest.length && scan_name_or_word(scan, &name) && name.has_prefix) ||
        FAIL(scan->error, ERROR_INPUT, "expected a datatype after \"^^\""));
    lexeme->datatype = name.value;
    lexeme->prefix = name.prefix;
    lexeme->has_prefix = lexeme->is_shorthand = true;
    return true;
}

static bool scan_literal(Scan *scan, Lexeme *lexeme)
{
    lexeme->kind = LEXEME_LITERAL;
    TRY(scan_string(scan, lexeme));
    Scan after_string = *scan;
    TRY(skip_space_within(scan));
    if (peek(scan, 0) == '@') {
        return scan_tag(scan, &lexeme->language);
    }
    if (peek(scan, 0) == '^' && peek(scan, 1) == '^') {
        return scan_datatype(scan, lexeme);
    }
    *scan = after_string;
    return true;
}

static size_t skip_digits(const Scan *scan, size_t offset)
{
    while (byte_is_digit(peek(scan, offset))) {
        offset++;
    }
    return offset;
}

static size_t skip_exponent(const Scan *scan, size_t offset)
{
    if ((peek(scan, offset) | 0x20) != 'e') {
        return offset;
    }
    size_t digits = offset + 1 + (peek(scan, offset + 1) == '+' || peek(scan, offset + 1) == '-');
    return byte_is_digit(peek(scan, digits)) ? skip_digits(scan, digits) : offset;
}

static bool scan_number(Scan *scan, Lexeme *lexeme)
{
    size_t start = peek(scan, 0) == '+' || peek(scan, 0) == '-';
    size_t end = skip_digits(scan, start);
    lexeme->datatype = SLICE(XSD "integer");
    if (peek(scan, end) == '.' && (byte_is_digit(peek(scan, end + 1)) ||
                                   (end > start && skip_exponent(scan, end + 1) > end + 1))) {
        end = skip_digits(scan, end + 1);
        lexeme->datatype = SLICE(XSD "decimal");
    }
    if (end == start) {
        return fail_here(scan, 0, "this number has no digits");
    }
    if (skip_exponent(scan, end) > end) {
        end = skip_exponent(scan, end);
        lexeme->datatype = SLICE(XSD "double");
    }
    lexeme->kind = LEXEME_LITERAL;
    lexeme->value = advance(scan, end);
    return true;
}

static bool scan_token(Scan *scan, Lexeme *lexeme)
{
    char c = peek(scan, 0);
    if (c == '<') {
        lexeme->kind = LEXEME_IRI;
        return scan_iri(scan, &lexeme->value);
    }
    if (c == '"' || c == '\'') {
        return scan_literal(scan, lexeme);
    }
    if (c == '_' && peek(scan, 1) == ':') {
        advance(scan, 2);
        lexeme->kind = LEXEME_BLANK;
        lexeme->value = scan_name_part(scan, false);
        return lexeme->value.length || fail_here(scan, 0, "this blank node has no label");
    }
    lexeme->is_shorthand = true;
    if (byte_is_digit(c) || c == '+' || c == '-' || (c == '.' && byte_is_digit(peek(scan, 1)))) {
        return scan_number(scan, lexeme);
    }
    if (c == '.' || (c && strchr(";,[](){}", c))) {
        lexeme->kind = LEXEME_MARK;
        lexeme->is_shorthand = c != '.';
        lexeme->value = advance(scan, 1);
        return true;
    }
    if (c == '@') {
        lexeme->kind = LEXEME_DIRECTIVE;
        return scan_tag(scan, &lexeme->value);
    }
    return scan_name_or_word(scan, lexeme);
}

bool scanner_next(Scanner *scanner, Lexeme *lexeme, Error *error)
{
    Scan scan = {scanner, scanner->rest, scanner->line, false, error};
    *lexeme = (Lexeme){0};
    bool has_token = skip_space(&scan) && scan.rest.length;
    scanner->rest = scan.rest;
    scanner->line = scan.line;
    if (!has_token) {
        return true;
    }
    bool is_read = scan_token(&scan, lexeme);
    if (scan.is_cut) {
        *lexeme = (Lexeme){0};
        return true;
    }
    lexeme->source = slice_take(scanner->rest, scanner->rest.length - scan.rest.length);
    scanner->rest = scan.rest;
    scanner->line = scan.line;
    return is_read;
}

bool lexeme_reject(const Lexeme *lexeme, const char *expected, Error *error)
{
    if (lexeme->kind == LEXEME_END) {
        return FAIL(error, ERROR_INPUT, "expected %s, but the text ends", expected);
    }
    const char *quote = lexeme->kind == LEXEME_IRI || lexeme->kind == LEXEME_LITERAL ? "" : "\"";
    Slice excerpt = text_excerpt(lexeme->source, 60);
    return FAIL(error, ERROR_INPUT, "expected %s, but found %s%.*s%s%s", expected, quote,
                SLICE_ARGS(excerpt), excerpt.length < lexeme->source.length ? "..." : "", quote);
}

bool lexeme_to_term(const Lexeme *lexeme, Term *term, Error *error)
{
    if (lexeme->kind == LEXEME_IRI) {
        *term = term_iri(lexeme->value);
    } else if (lexeme->kind == LEXEME_BLANK) {
        *term = term_blank(lexeme->value);
    } else if (lexeme->kind == LEXEME_LITERAL && !lexeme->has_prefix) {
        *term = term_typed(lexeme->value, lexeme->datatype);
        term->language = lexeme->language;
    } else {
        return lexeme_reject(lexeme, "an IRI, a blank node or a literal", error);
    }
    return true;
}
