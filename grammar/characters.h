/* SPARQL's character classes and \u escapes. */
#pragma once

#include "base/arena.h"

#define NO_CHARACTER (-1)

/* The code point that `text` starts with and its length in bytes; NO_CHARACTER at the end, or, with
 * a length of 1, where the bytes are not UTF-8. */
int32_t character_read(Slice text, size_t *length);

/* The code point of the \uXXXX or \UXXXXXXXX escape that `text` starts with, or NO_CHARACTER. */
int32_t character_read_escape(Slice text, size_t *length);

/* Writes UTF-8 at `out` and returns its length, at most 4. */
size_t character_write(char *out, int32_t character);

/* Decodes each \u escape wherever it stands, as SPARQL 1.1 does before it parses. With
 * `decodes_all` false, a doubled backslash and the escapes that would end a string are left alone.
 */
Slice characters_unescape(Arena *arena, Slice text, bool decodes_all);
bool characters_have_escape(Slice text);

static inline bool is_digit(int32_t c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_letter(int32_t c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

bool is_hex_digit(int32_t c);
bool is_prefix_start(int32_t c);  /* PN_CHARS_BASE */
bool is_name_start(int32_t c);    /* PN_CHARS_U or a digit */
bool is_variable_part(int32_t c); /* The rest of VARNAME */
bool is_iri_part(int32_t c);
