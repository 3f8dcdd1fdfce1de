/* Three lines, as texts that come out of a store. The first two are read as literals of each known
 * datatype, compared and combined; all three are the arguments of REGEX and REPLACE. */
#include "base/memory.h"
#include "executor/functions/compiled_expression.h"
#include "grammar/parse.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"
#include "store/http/reason.h"
#include "store/inspect.h"
#include "store/profiles/encoding.h"
#include "tests/fuzz/fuzz.h"

#include <jansson.h>

static const char *const DATATYPES[] = {
    XSD "string",
    XSD "boolean",
    XSD "integer",
    XSD "byte",
    XSD "decimal",
    XSD "float",
    XSD "double",
    XSD "unsignedLong",
    XSD "dateTime",
    XSD "date",
    XSD "time",
    XSD "dateTimeStamp",
    XSD "gYear",

    XSD "gYearMonth",

    XSD "duration",
    XSD "dayTimeDuration",
    XSD "yearMonthDuration",
};

static const Slice OF_VALUES = SLICE_INIT(
    "DIACHRON ASK {} ORDER BY (?a + ?b) (?a - ?b) (?a * ?b) (?a / ?b) (-?a) ROUND(?a) CEIL(?a) "
    "xsd:string(?a) xsd:integer(?a) xsd:decimal(?a) xsd:float(?a) xsd:boolean(?a) xsd:date(?a) "
    "xsd:dateTime(?a) xsd:duration(?a) SECONDS(?a) TIMEZONE(?a) SUBSTR(?c, ?a, ?b)");

static const Slice OF_TEXTS = SLICE_INIT(
    "DIACHRON ASK {} ORDER BY REGEX(?a, ?b) REGEX(?a, ?b, ?c) REPLACE(?a, ?b, ?c) "
    "REPLACE(?a, ?b, ?c, 'ix') UCASE(?a) LCASE(?a) STRBEFORE(?a, ?b) LANGMATCHES(?a, ?b) IRI(?a) "
    "STRLANG(?a, ?b) ENCODE_FOR_URI(?a)");

static bool is_utf8(Slice text)
{
    return text_valid_length(text) == text.length;
}

/* Evaluates each key of the query's ORDER BY on the row ?a ?b ?c. */
static void evaluate_all(Arena *arena, const Query *query, const Term *row)
{
    Slice names[] = {SLICE("a"), SLICE("b"), SLICE("c")};
    Slices columns = {names, COUNT_OF(names), 0};
    for (size_t i = 0; i < query->order_by.count; i++) {
        Error error = {0};
        CompiledExpression *compiled = expression_compile(
            arena, query->order_by.items[i].expression, &columns, &(Slices){0}, &error);
        REQUIRE(compiled);
        Environment environment = {.budget.limit = 16 * MIB, .base = SLICE("http://e/a")};
        Evaluation evaluation = {.environment = &environment, .arena = arena, .row = row};
        Term result = {0};
        if (compiled_evaluate(compiled, &evaluation, &result, &error)) {
            REQUIRE(is_utf8(result.value));
            REQUIRE(value_of(arena, &result).kind != VALUE_OTHER);
        } else {
            REQUIRE(error.kind == ERROR_QUERY || error.kind == ERROR_LIMIT);
        }
        compiled_close(compiled);
        budget_close(&environment.budget);
    }
}

/* The literals of a known value that `text` spells. The shortest spelling has the same value. */
static Terms read_literals(Arena *arena, Slice text)
{
    const StoreProfile *const profiles[] = {&OXIGRAPH_PROFILE, &FUSEKI_PROFILE, &VIRTUOSO_PROFILE};
    Terms literals = {0};
    for (size_t i = 0; i < COUNT_OF(DATATYPES); i++) {
        Term literal = term_typed(text, slice_of(DATATYPES[i]));
        for (size_t j = 0; j < COUNT_OF(profiles); j++) {
            REQUIRE(term_to_stored(arena, profiles[j], &literal).kind == TERM_LITERAL);
        }
        Value value = value_of(arena, &literal);
        if (value.kind != VALUE_OTHER) {
            Term shortest = term_typed(value_format(arena, &value), literal.datatype);
            Value again = value_of(arena, &shortest);
            REQUIRE(again.kind == value.kind);
            REQUIRE(slice_equal(value_format(arena, &again), shortest.value));
            REQUIRE(value_equal(&value, &again) == value_equal(&value, &value));
            LIST_PUSH(arena, &literals, literal);
        }
    }
    return literals;
}

static void check_order(Arena *arena, const Term *first, const Term *second)
{
    Value a = value_of(arena, first);
    Value b = value_of(arena, second);
    Comparison order = value_order(&a, &b);
    Comparison by_rank = rank_order(value_rank(&a), value_rank(&b));
    REQUIRE((int)order == -(int)value_order(&b, &a));
    REQUIRE(by_rank == COMPARISON_EQUAL || by_rank == order);
    REQUIRE(value_equal(&a, &b) == value_equal(&b, &a));
}

static void check_texts(Arena *arena, Slice lines)
{
    static Arena lasting;
    static const Query *of_values;
    static const Query *of_texts;
    if (!of_values) {
        of_values = parse_query(&lasting, OF_VALUES, NULL, &(Error){0});
        of_texts = parse_query(&lasting, OF_TEXTS, NULL, &(Error){0});
    }
    Term row[3];
    for (size_t i = 0; i < COUNT_OF(row); i++) {
        row[i] = term_string(slice_split(&lines, '\n'));
    }
    evaluate_all(arena, of_texts, row);

    Term tagged = term_tagged(row[0].value, row[1].value);
    Term stored = term_to_stored(arena, &OXIGRAPH_PROFILE, &tagged);
    REQUIRE(slice_equal(term_from_stored(&stored).value, tagged.value));

    Terms firsts = read_literals(arena, row[0].value);
    Terms seconds = read_literals(arena, row[1].value);
    for (size_t i = 0; i < firsts.count * seconds.count; i++) {
        row[0] = firsts.items[i / seconds.count];
        row[1] = seconds.items[i % seconds.count];
        check_order(arena, &row[0], &row[1]);
        evaluate_all(arena, of_values, row);
    }
}

/* The whole input, as the body of a reply. */
static void check_body(Arena *arena, Slice body)
{
    BackendConfig backend = {.user = SLICE("me"), .password = SLICE("secret")};
    Slice reason = reason_from_body(arena, &backend, body);
    REQUIRE(is_utf8(reason) && slice_find(reason, backend.password) == SLICE_NOT_FOUND);

    json_t *json = json_loadb(body.data, body.length, 0, NULL);
    if (json_is_object(json) && !memchr(body.data, '\0', body.length)) {
        REQUIRE(json_is_whole(body));
        REQUIRE(!json_is_whole(slice_take(body, slice_trim(body).length - 1)));
    } else {
        json_is_whole(body);
    }
    json_decref(json);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Slice input = fuzz_input(data, size);
    check_body(&arena, input);
    /* The readers of queries and replies let no other text through. */
    if (is_utf8(input)) {
        check_texts(&arena, input);
    }
    arena_free(&arena);
    return 0;
}
