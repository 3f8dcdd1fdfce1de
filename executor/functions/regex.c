/* REGEX and REPLACE: XPath's regular expressions, run by PCRE2. */
#include "base/memory.h"
#include "executor/functions/function.h"
#include "rdf/text.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdalign.h>
#include <stdlib.h>

enum {
    MATCH_MEMORY_KIB = 64 * 1024,
};

struct Regex {
    Arena arena;
    Slice pattern;
    Slice flags;
    bool is_literal;
    size_t held;
    Budget *budget;
    pcre2_general_context *memory;
    pcre2_code *code; /* NULL if the pattern or the flags are wrong. */
    pcre2_match_data *match;
    pcre2_match_context *limits;
};

/* PCRE2 keeps a search's memory for the next, so each of a query's patterns may hold much. */
typedef struct {
    alignas(max_align_t) size_t held;
} BlockHeader;

static void *allocate_counted(size_t size, void *context)
{
    Budget *budget = context;
    BlockHeader *header = memory_resize(NULL, 1, sizeof *header + size);
    header->held = size;
    budget->used += size;
    return header + 1;
}

static void free_counted(void *memory, void *budget)
{
    if (memory) {
        BlockHeader *header = (BlockHeader *)memory - 1;
        budget_release(budget, &header->held);
        free(header);
    }
}

void regex_free(Regex *regex)
{
    if (regex) {
        pcre2_match_context_free(regex->limits);
        pcre2_match_data_free(regex->match);
        pcre2_code_free(regex->code);
        pcre2_general_context_free(regex->memory);
        budget_release(regex->budget, &regex->held);
        arena_free(&regex->arena);
        free(regex);
    }
}

/* As call_reserve(), for a buffer whose maximum is the memory limit. */
static bool call_reserve_for(Call *call, const Buffer *buffer)
{
    return call_reserve(call, buffer->overflowed ? buffer->maximum + 1 : buffer->length);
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

/* \i and \c are the characters that start and continue an XML name; \I and \C are the others. */
static void write_name_class(Buffer *out, char letter, bool is_in_class)
{
    const char *members = letter == 'i' || letter == 'I' ? "\\p{L}_:" : "\\p{L}\\p{M}\\p{Nd}_:.\\-";
    if (is_in_class) {
        buffer_append_text(out, members);
    } else {
        buffer_format(out, "[%s%s]", letter == 'I' || letter == 'C' ? "^" : "", members);
    }
}

/* `escape` is a backslash and the rest of the pattern. False for what only XPath can say. */
static bool translate_escape(Buffer *out, Slice escape, bool is_in_class)
{
    char letter = (char)(escape.length > 1 ? escape.data[1] : '\0');
    if (letter && strchr("icIC", letter)) {
        write_name_class(out, letter, is_in_class);
        return !is_in_class || letter == 'i' || letter == 'c';
    }
    buffer_append(out, slice_take(escape, 2));
    return !slice_starts_with(escape, SLICE("\\p{Is")) &&
           !slice_starts_with(escape, SLICE("\\P{Is"));
}

/* Where XPath differs: "x" only drops white space, and [a-z-[aeiou]] subtracts one class from
 * another. False as translate_escape() is. */
static bool translate(Buffer *out, Slice pattern, bool drops_space)
{
    size_t depth = 0;
    for (size_t i = 0; i < pattern.length; i++) {
        char c = pattern.data[i];
        if (c == '\\') {
            TRY(translate_escape(out, slice_drop(pattern, i++), depth));
        } else if (depth && slice_starts_with(slice_drop(pattern, i), SLICE("-["))) {
            buffer_append_text(out, "](?<!(?:[");
            depth++;
            i++;
        } else if (!depth && c == '[') {
            buffer_append_text(out, "(?:[");
            depth = 1;
        } else if (depth && c == ']') {
            buffer_append_text(out, "])");
            for (; depth > 1 && i + 1 < pattern.length && pattern.data[i + 1] == ']';
                 depth--, i++) {
                buffer_append_text(out, "))");
            }
            depth = 0;
        } else if (depth || !drops_space || !c || !strchr(" \t\r\n", c)) {
            buffer_append_char(out, c);
        }
    }
    return true;
}

/* A sound pattern that we cannot run fails the query: to call it no match would drop rows. */
static void give_up(Call *call, const Regex *regex, const char *reason)
{
    error_set(call->error, ERROR_QUERY, "the regular expression \"%.*s\" cannot be run: %s",
              SLICE_ARGS(text_excerpt(regex->pattern, 200)), reason);
    call->has_failed = true;
}

static void give_up_with_code(Call *call, const Regex *regex, int code)
{
    PCRE2_UCHAR reason[128];
    pcre2_get_error_message(code, reason, sizeof reason);
    give_up(call, regex, (const char *)reason);
}

static bool is_past_a_limit(int code)
{
    return code == PCRE2_ERROR_QUANTIFIER_TOO_BIG ||
           code == PCRE2_ERROR_PARENTHESES_NEST_TOO_DEEP || code == PCRE2_ERROR_PATTERN_TOO_LARGE ||
           code == PCRE2_ERROR_PATTERN_TOO_COMPLICATED || code == PCRE2_ERROR_TOO_MANY_CAPTURES ||
           code == PCRE2_ERROR_LOOKBEHIND_TOO_COMPLICATED;
}

static void compile_translated(Call *call, Regex *regex, Slice pattern, uint32_t options)
{
    int code = 0;
    size_t offset = 0;
    regex->memory = pcre2_general_context_create(allocate_counted, free_counted, regex->budget);
    pcre2_compile_context *context = pcre2_compile_context_create(regex->memory);
    regex->code = pcre2_compile((PCRE2_SPTR)pattern.data, pattern.length, options | PCRE2_UTF,
                                &code, &offset, context);
    pcre2_compile_context_free(context);
    if (regex->code) {
        regex->match = pcre2_match_data_create_from_pattern(regex->code, regex->memory);
        regex->limits = pcre2_match_context_create(regex->memory);
        pcre2_set_heap_limit(regex->limits, MATCH_MEMORY_KIB);
    } else if (is_past_a_limit(code)) {
        give_up_with_code(call, regex, code);
    }
}

static void compile(Call *call, Regex *regex)
{
    uint32_t options = 0;
    if (!read_flags(regex->flags, &options)) {
        return;
    }
    regex->is_literal = options & PCRE2_LITERAL;
    if (regex->is_literal) {
        compile_translated(call, regex, regex->pattern, options & (PCRE2_LITERAL | PCRE2_CASELESS));
        return;
    }
    Buffer translated = buffer_new(call->environment->budget.limit);
    if (!translate(&translated, regex->pattern, options & PCRE2_EXTENDED)) {
        give_up(call, regex,
                "\\p{IsBlock}, and \\I or \\C in brackets, are not supported; "
                "write the ranges of characters out");
    } else if (call_reserve_for(call, &translated)) {
        compile_translated(call, regex, buffer_slice(&translated),
                           (options & ~PCRE2_EXTENDED) | PCRE2_UCP | PCRE2_DOLLAR_ENDONLY |
                               PCRE2_NEVER_BACKSLASH_C);
    }
    buffer_free(&translated);
}

static Regex *regex_new(Call *call, Slice pattern, Slice flags)
{
    Regex *regex = memory_allocate(1, sizeof *regex);
    regex->pattern = arena_copy(&regex->arena, pattern);
    regex->flags = arena_copy(&regex->arena, flags);
    regex->budget = &call->environment->budget;
    if (budget_hold(regex->budget, &regex->held, regex->arena.size, call->error)) {
        compile(call, regex);
    } else {
        call->has_failed = true;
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
        *call->regex = regex = regex_new(call, pattern, flags);
    }
    return regex->code ? regex : NULL;
}

/* Only a search from the start checks the text's UTF-8, since that takes a pass over all of it. */
static bool search(Call *call, Regex *regex, Slice text, size_t from)
{
    int found = pcre2_match(regex->code, (PCRE2_SPTR)(text.length ? text.data : ""), text.length,
                            from, from ? PCRE2_NO_UTF_CHECK : 0, regex->match, regex->limits);
    if (found < PCRE2_ERROR_NOMATCH) {
        give_up_with_code(call, regex, found);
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
    return i < text.length && byte_is_digit(text.data[i]);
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
    if (!is_valid || !call_reserve_for(call, &out)) {
        buffer_free(&out);
        return NO_VALUE;
    }
    text.value = buffer_finish(&out, call->arena);
    return text;
}
