/* Functions and value rules, at the edges that the W3C tests leave out. */
#include "base/memory.h"
#include "executor/functions/compiled_expression.h"
#include "grammar/parse.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* An expression, and a constant that must be the same term; UNDEF stands for an error. */
typedef const char *const Example[2];

static Term evaluate(Arena *arena, const char *text, size_t memory, Error *error)
{
    Slice query_text = arena_format(arena, "DIACHRON SELECT (%s AS ?result) {}", text);
    Query *query = parse_query(arena, query_text, NULL, error);
    assert_string_equal(error->message, "");
    Slices none = {0};
    CompiledExpression *compiled =
        expression_compile(arena, query->projection.items[0].expression, &none, &none, error);
    Environment environment = {.budget = {.limit = memory}, .base = SLICE("http://a/b/c")};
    Term result = {0};
    if (compiled) {
        compiled_evaluate(compiled, &(Evaluation){&environment, .arena = arena}, &result, error);
        compiled_close(compiled);
    }
    budget_close(&environment.budget);
    return result;
}

static void check(const Example *examples, size_t count)
{
    Arena arena = {0};
    Buffer found = buffer_new(MIB);
    Buffer wanted = buffer_new(MIB);
    for (size_t i = 0; i < count; i++) {
        Buffer *sides[] = {&found, &wanted};
        for (size_t side = 0; side < 2; side++) {
            Error error = {0};
            const char *text = strcmp(examples[i][side], "UNDEF") ? examples[i][side] : "?unbound";
            Term term = evaluate(&arena, text, MIB, &error);
            buffer_clear(sides[side]);
            buffer_format(sides[side], "%s is %s", examples[i][0], error.message);
            term_write(sides[side], &term);
        }
        assert_string_equal(buffer_string(&found), buffer_string(&wanted));
    }
    buffer_free(&found);
    buffer_free(&wanted);
    arena_free(&arena);
}

static void numbers_are_exact_at_any_length(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"9223372036854775807 + 1", "9223372036854775808"},
        {"999999999 * 999999999", "999999998000000001"},
        {"99999999999 * -99999999999", "-9999999999800000000001"},
        {"0.1 + 0.2", "0.3"},
        {"0.001 * 0.001", "0.000001"},
        {"1.5 - 1.5", "'0'^^xsd:decimal"},
        {"-(0)", "0"},
        {"1 / 3", "0.333333333333333333"},
        {"-1 / 0.008", "'-125'^^xsd:decimal"},
        {"1 / 0", "UNDEF"},
        {"1 / 0e0", "'INF'^^xsd:double"},
        {"0.1e0 + 0.2e0", "'0.30000000000000004'^^xsd:double"},
        {"1e3 * 1e4", "1.0E7"},
        {"'0.1'^^xsd:float + 1", "'1.1'^^xsd:float"},
        {"'5'^^xsd:byte + '5'^^xsd:long", "10"},
        {"'300'^^xsd:byte + 1", "UNDEF"},
        {"isNumeric('1e'^^xsd:double) || isNumeric('.INF'^^xsd:double)", "false"},
        {"100000000000000000001 > 100000000000000000000", "true"},
        {"-0.5 < -0.45", "true"},
        {"'NaN'^^xsd:double = 'NaN'^^xsd:double", "false"},
        {"'NaN'^^xsd:double != 1", "true"},
        {"ROUND(2.5)", "'3'^^xsd:decimal"},
        {"ROUND(-2.5)", "'-2'^^xsd:decimal"},
        {"ROUND(-2.51)", "'-3'^^xsd:decimal"},
        {"ROUND(0.49999999999999994e0)", "'0'^^xsd:double"},
        {"CEIL(-0.5)", "'0'^^xsd:decimal"},
        {"FLOOR(-0.5)", "'-1'^^xsd:decimal"},
    };
    check(examples, COUNT_OF(examples));
}

static void casts_follow_xpath(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"xsd:integer(' +012 ')", "12"},
        {"xsd:integer('1.0')", "UNDEF"},
        {"xsd:integer(-1.9e0)", "-1"},
        {"xsd:integer(1e20)", "100000000000000000000"},
        {"xsd:integer(-4611686018427387904e0)", "-4611686018427387904"},
        {"xsd:integer('123456792'^^xsd:float)", "123456792"},
        {"xsd:integer(-0.5e0)", "0"},
        {"xsd:integer('INF'^^xsd:double)", "UNDEF"},
        {"xsd:decimal(1.5e-8)", "0.000000015"},
        {"xsd:decimal(true)", "'1'^^xsd:decimal"},
        {"xsd:byte(128)", "UNDEF"},
        {"xsd:boolean('yes')", "UNDEF"},
        {"xsd:boolean(0.0)", "false"},
        {"xsd:string(01.50)", "'1.5'"},
        {"xsd:string(<urn:a>)", "'urn:a'"},
        {"xsd:string(BNODE())", "UNDEF"},
        {"xsd:dateTime('2023-02-29T00:00:00')", "UNDEF"},
        {"xsd:dateTime('2023-12-31T24:00:00+00:00')", "'2024-01-01T00:00:00Z'^^xsd:dateTime"},
        {"xsd:date('2024-02-10T23:00:00-05:00'^^xsd:dateTime)", "'2024-02-10-05:00'^^xsd:date"},
        {"xsd:duration('P14MT90M')", "'P1Y2MT1H30M'^^xsd:duration"},
    };
    check(examples, COUNT_OF(examples));
}

static void times_compare_and_shift(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"xsd:dateTime('2024-01-01T01:00:00+01:00') = xsd:dateTime('2024-01-01T00:00:00Z')",
         "true"},
        {"xsd:dateTime('2024-01-01T00:00:00') < xsd:dateTime('2024-01-01T13:00:00Z')", "UNDEF"},
        {"xsd:dateTime('2024-01-01T00:00:00') < xsd:dateTime('2024-01-01T15:00:00Z')", "true"},
        {"xsd:date('-0044-03-15') < xsd:date('0001-01-01')", "true"},
        {"SECONDS(xsd:dateTime('2024-01-01T00:00:07.250Z'))", "7.25"},
        {"TIMEZONE(xsd:dateTime('2024-01-01T00:00:00-05:30'))", "'-PT5H30M'^^xsd:dayTimeDuration"},
        {"HOURS(xsd:date('2024-01-01'))", "UNDEF"},
        {"xsd:date('2024-03-01') - xsd:date('2024-02-01')", "'P29D'^^xsd:dayTimeDuration"},
        {"xsd:date('2024-01-31') + xsd:duration('P1M')", "'2024-02-29'^^xsd:date"},
        {"xsd:dateTime('2024-01-01T00:00:00Z') - xsd:duration('PT0.5S')",
         "'2023-12-31T23:59:59.5Z'^^xsd:dateTime"},
        {"xsd:duration('P1M') < xsd:duration('P30D')", "UNDEF"},
        {"xsd:duration('P1M') < xsd:duration('P32D')", "true"},
        {"xsd:duration('P1Y') > xsd:duration('P364D')", "true"},
        {"xsd:duration('P1Y') > xsd:duration('P365D')", "UNDEF"},
        {"xsd:duration('P1Y') < xsd:duration('P367D')", "true"},
        {"xsd:duration('-P401Y') < xsd:duration('-P146461D')", "true"},
        {"xsd:duration('P1Y') > xsd:duration('P11M')", "true"},
    };
    check(examples, COUNT_OF(examples));
}

static void strings_count_code_points(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"STRLEN('a😀\\u0000b')", "4"},
        {"SUBSTR('a😀bc'@en, 2, 2)", "'😀b'@en"},
        {"SUBSTR('abc', -1, 3)", "'a'"},
        {"SUBSTR('abc', 2, -1)", "''"},
        {"SUBSTR('abc', '-INF'^^xsd:double)", "'abc'"},
        {"LCASE('ΟΔΟΣ, Σ ΣΑΣ. ΑΣ.Α İ')", "'οδος, σ σας. ασ.α i\\u0307'"},
        {"UCASE('straße')", "'STRASSE'"},
        {"STRBEFORE('abc'@en, '')", "''@en"},
        {"STRAFTER('abc'@en, 'x')", "''"},
        {"CONTAINS('abc', 'b'@en)", "UNDEF"},
        {"CONCAT('a'@en, 'b'@EN)", "'ab'@en"},
        {"LANGMATCHES('english', 'en')", "false"},
        {"STRLANG('a', 'not a tag')", "UNDEF"},
        {"IRI('../d')", "<http://a/d>"},
        {"IRI('a b')", "UNDEF"},
        {"REGEX('É', '^é$', 'i')", "true"},
        {"REGEX('a\\n', 'a$')", "false"},
        {"REGEX('a#b', 'a #b', 'x')", "true"},
        {"REGEX('a', '(')", "UNDEF"},
        {"REGEX('a', 'a', 'z')", "UNDEF"},
        {"REPLACE('bead', '[a-z-[aeiou]]+', '_')", "'_ea_'"},
        {"REPLACE('1a-b', '\\\\i\\\\c*', '_')", "'1_'"},
        {"REPLACE('ab', '(a)|(b)', '[$2$10\\\\$]')", "'[a0$][b0$]'"},
        {"REPLACE('a.b', '.', '$', 'q')", "'a$b'"},
        {"REPLACE('ab', 'x*', '')", "UNDEF"},
        {"REPLACE('ab', 'a', '$')", "UNDEF"},
    };
    check(examples, COUNT_OF(examples));
}

static void errors_spread_as_the_standard_says(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"?x || true", "true"},        {"?x || false", "UNDEF"},
        {"?x && false", "false"},      {"1 IN (?x, 1)", "true"},
        {"1 NOT IN (?x, 2)", "UNDEF"}, {"?x NOT IN ()", "true"},
        {"IF(?x, 1, 1)", "UNDEF"},     {"IF('', ?x, 2)", "2"},
        {"COALESCE(1/0, ?x, 3)", "3"}, {"!'x'^^xsd:integer", "true"},
        {"!<urn:a>", "UNDEF"},         {"'a'^^<urn:t> = 'b'^^<urn:t>", "UNDEF"},
    };
    check(examples, COUNT_OF(examples));
}

static void expect_failure(const char *text, size_t memory, ErrorKind kind, const char *words)
{
    Arena arena = {0};
    Error error = {0};
    evaluate(&arena, text, memory, &error);
    assert_int_equal(error.kind, kind);
    assert_non_null(strstr(error.message, words));
    arena_free(&arena);
}

static void what_cannot_be_computed_fails_the_query(void **state)
{
    (void)state;
    expect_failure("COALESCE(<urn:magic>(1), 2)", MIB, ERROR_QUERY, "<urn:magic> is not a SPARQL");
    expect_failure("xsd:integer(1, 2)", MIB, ERROR_QUERY, "takes 1 argument");
    expect_failure("COALESCE(REGEX('aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa!', '^(a+)+$'), 1)",
                   MIB, ERROR_QUERY, "cannot be run");
    expect_failure(
        "REPLACE(REPLACE(REPLACE(SHA512(''), '.', SHA512('')), '.', SHA512('')), 'x', '')", MIB,
        ERROR_LIMIT, "limits.merge_memory");
    expect_failure("REGEX('a', '\\\\p{IsBasicLatin}')", MIB, ERROR_QUERY, "not supported");
    expect_failure("REGEX('1', '[\\\\I]')", MIB, ERROR_QUERY, "not supported");
    expect_failure("REGEX('a', 'a{1,70000}')", MIB, ERROR_QUERY, "cannot be run");
    /* The text is 16 KiB, and the search keeps a frame for each of its characters. */
    expect_failure("REGEX(REPLACE(SHA512(''), '.', SHA512('')), '^(.|x)*$')", MIB, ERROR_LIMIT,
                   "limits.merge_memory");
}

static void numbers_of_one_double_are_in_one_order(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        int place;
    } numbers[] = {
        {"'-INF'^^xsd:double", 0},
        {"0.1", 1},
        {"0.1e0", 1},
        {"0.10000000000000000001", 2},
        {"'0.5'^^xsd:float", 3},
        {"0.5", 3},
        {"9007199254740992", 4},
        {"9007199254740992e0", 4},
        {"9007199254740993", 5},
        {"'INF'^^xsd:float", 6},
        {"'NaN'^^xsd:double", 7},
    };
    Arena arena = {0};
    Term terms[COUNT_OF(numbers)];
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        terms[i] = evaluate(&arena, numbers[i].text, MIB, &(Error){0});
    }
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        for (size_t k = 0; k < COUNT_OF(numbers); k++) {
            Value pair[] = {value_of(&arena, &terms[i]), value_of(&arena, &terms[k])};
            assert_int_equal(value_order(&pair[0], &pair[1]),
                             COMPARE(numbers[i].place, numbers[k].place));
        }
    }
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_exact_at_any_length),
        cmocka_unit_test(numbers_of_one_double_are_in_one_order),
        cmocka_unit_test(casts_follow_xpath),
        cmocka_unit_test(times_compare_and_shift),
        cmocka_unit_test(strings_count_code_points),
        cmocka_unit_test(errors_spread_as_the_standard_says),
        cmocka_unit_test(what_cannot_be_computed_fails_the_query),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
