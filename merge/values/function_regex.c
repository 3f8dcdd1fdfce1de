/* REGEX and REPLACE: XPath's regular expressions, run by PCRE2. */
#include "base/memory.h"
#include "merge/values/function.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>

enum {
    MATCH_MEMORY_KIB = 64 * 1024,
};

struct Regex {
    Arena arena;
    Slice pattern;
    Slice flags;
    bool is_literal;
    pcre2_code *code; /* NULL if the pattern or the flags are wrong. */
    pcre2_match_data *match;
    pcre2_match_context *limits;
};

void regex_free(Regex *regex)
{
    if (regex) {
        pcre2_match_context_free(regex->limits);
        pcre2_match_data_free(regex->match);
        pcre2_code_free(regex->code);
        arena_free(&regex->arena);
        free(regex);
    }
}

static bool read_flags(Slice flags, uint32_t *options)
{
    static const uint32_t meanings[256] = {
        ['i'] = PCRE2_CASELESS, ['s'] = PCRE2_DOTALL,  ['m'] = PCRE2_MULTILINE,
        ['x'] = PCRE2_EXTENDED, ['q'] = PCRE2_LITERAL,
    };
    for (size_t i = 0; i < flags.length; i++) {
        uint32_t meaning = meanings[(unsigned char)flags.data[i]];
        TRY(meaning);
        *options |= meaning;
    }
    return true;
}

/* Where XPath differs: "x" only drops white space, \i and \c are the characters of XML names, and
 * [a-z-[aeiou]] subtracts one class from another. */
static Slice translate(Arena *arena, Slice pattern, bool drops_space)
{
    Buffer out = buffer_new(SIZE_MAX);
    size_t depth = 0;
    for (size_t i = 0; i < pattern.length; i++) {
        char c = pattern.data[i];
        char next = (char)(i + 1 < pattern.length ? pattern.data[i + 1] : '\0');
        if (c == '\\' && next && strchr(depth ? "ic" : "icIC", next)) {
            buffer_append_text(&out, depth ? "" : next < 'a' ? "[^" : "[");
            buffer_append_text(&out,
                               (next | ' ') == 'i' ? "\\p{L}_:" : "\\p{L}\\p{M}\\p{Nd}_:.\\-");
            buffer_append_text(&out, depth ? "" : "]");
            i++;
        } else if (c == '\\') {
            buffer_append(&out, slice_take(slice_drop(pattern, i++), 2));
        } else if (depth && c == '-' && next == '[') {
            buffer_append_text(&out, "](?<!(?:[");
            depth++;
            i++;
        } else if (!depth && c == '[') {
            buffer_append_text(&out, "(?:[");
            depth = 1;
        } else if (depth && c == ']') {
            buffer_append_text(&out, "])");
            for (; depth > 1 && i + 1 < pattern.length && pattern.data[i + 1] == ']';
                 depth--, i++) {
                buffer_append_text(&out, "))");
            }
            depth = 0;
        } else if (depth || !drops_space || !c || !strchr(" \t\r\n", c)) {
            buffer_append_char(&out, c);
        }
    }
    return buffer_finish(&out, arena);
}

static Regex *compile(Slice pattern, Slice flags)
{
    Regex *regex = memory_allocate(1, sizeof *regex);
    regex->pattern = arena_copy(&regex->arena, pattern);
    regex->flags = arena_copy(&regex->arena, flags);
    uint32_t options = 0;
    if (!read_flags(flags, &options)) {
        return regex;
    }
    regex->is_literal = options & PCRE2_LITERAL;
    if (regex->is_literal) {
        pattern = regex->pattern;
        options &= PCRE2_LITERAL | PCRE2_CASELESS;
    } else {
        pattern = translate(&regex->arena, pattern, options & PCRE2_EXTENDED);
        options = (options & ~PCRE2_EXTENDED) | PCRE2_UCP | PCRE2_DOLLAR_ENDONLY |
                  PCRE2_NEVER_BACKSLASH_C;
    }
    int reason = 0;
    size_t offset = 0;
    regex->code = pcre2_compile((PCRE2_SPTR)pattern.data, pattern.length, options | PCRE2_UTF,
                                &reason, &offset, NULL);
    if (regex->code) {
        regex->match = pcre2_match_data_create_from_pattern(regex->code, NULL);
        regex->limits = pcre2_match_context_create(NULL);
        pcre2_set_heap_limit(regex->limits, MATCH_MEMORY_KIB);
    }
    return regex;
}

/* The call's pattern, or NULL if an argument is wrong. */
static Regex *prepare(Call *call, size_t flags_index)
{
    for (size_t i = 0; i < call->count; i++) {
        if (i ? !is_plain_string(&call->arguments[i]) : !is_string(&call->arguments[i])) {
            return NULL;
        }
    }
    Slice pattern = call->arguments[1].value;
    Slice flags = call->count > flags_index ? call->arguments[flags_index].value : SLICE("");
    Regex *regex = *call->regex;
    if (!regex || !slice_equal(regex->pattern, pattern) || !slice_equal(regex->flags, flags)) {
        regex_free(regex);
        *call->regex = regex = compile(pattern, flags);
    }
    return regex->code ? regex : NULL;
}

/* A search that PCRE2 gives up on fails the query: to call it no match would drop rows. Only a
 * search from the start checks the text's UTF-8, since that takes a pass over all of it. */
static bool search(Call *call, Regex *regex, Slice text, size_t from)
{
    int found = pcre2_match(regex->code, (PCRE2_SPTR)(text.length ? text.data : ""), text.length,
                            from, from ? PCRE2_NO_UTF_CHECK : 0, regex->match, regex->limits);
    if (found < PCRE2_ERROR_NOMATCH) {
        PCRE2_UCHAR reason[128];
        pcre2_get_error_message(found, reason, sizeof reason);
        error_set(call->error, ERROR_QUERY, "the regular expression \"%.200s\" cannot be run: %s",
                  regex->pattern.data, (const char *)reason);
        call->has_failed = true;
    }
    return found >= 0;
}

Term function_regex(Call *call)
{
    Regex *regex = prepare(call, 2);
    return regex ? term_boolean(search(call, regex, call->arguments[0].value, 0)) : NO_VALUE;
}

static bool is_digit_at(Slice text, size_t i)
{
    return i < text.length && text.data[i] >= '0' && text.data[i] <= '9';
}

/* Appends the replacement with its groups filled in. False if it holds a stray "$" or "\". */
static bool expand(Buffer *out, const Regex *regex, Slice text, Slice replacement)
{
    const size_t *spans = pcre2_get_ovector_pointer(regex->match);
    size_t groups = pcre2_get_ovector_count(regex->match);
    for (size_t i = 0; i < replacement.length; i++) {
        char c = replacement.data[i];
        if (regex->is_literal || (c != '$' && c != '\\')) {
            buffer_append_char(out, c);
        } else if (c == '\\') {
            TRY(++i < replacement.length &&
                (replacement.data[i] == '$' || replacement.data[i] == '\\'));
            buffer_append_char(out, replacement.data[i]);
        } else {
            TRY(is_digit_at(replacement, ++i));
            size_t group = (size_t)(replacement.data[i] - '0');
            while (is_digit_at(replacement, i + 1) &&
                   group * 10 + (size_t)(replacement.data[i + 1] - '0') < groups) {
                group = group * 10 + (size_t)(replacement.data[++i] - '0');
            }
            if (group < groups && spans[2 * group] != PCRE2_UNSET) {
                buffer_append(out,
                              slice_drop(slice_take(text, spans[2 * group + 1]), spans[2 * group]));
            }
        }
    }
    return true;
}

Term function_replace(Call *call)
{
    Regex *regex = prepare(call, 3);
    if (!regex || search(call, regex, SLICE(""), 0)) {
        return NO_VALUE;
    }
    Term text = call->arguments[0];
    const size_t *match = pcre2_get_ovector_pointer(regex->match);
    Buffer out = buffer_new(call->environment->budget.limit);
    size_t done = 0;
    bool is_valid = true;
    while (is_valid && search(call, regex, text.value, done)) {
        buffer_append(&out, slice_drop(slice_take(text.value, match[0]), done));
        is_valid = match[1] > done && expand(&out, regex, text.value, call->arguments[2].value);
        done = match[1];
    }
    buffer_append(&out, slice_drop(text.value, done));
    if (!is_valid || !call_reserve(call, out.overflowed ? out.maximum + 1 : out.length)) {
        buffer_free(&out);
        return NO_VALUE;
    }
    text.value = buffer_finish(&out, call->arena);
    return text;
}
