#include "rdf/results/reader.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static bool is_accepted(Format format, Shape shape, Slice reply)
{
    Error error = {0};
    ResultReader *reader = result_reader_new(format, shape, &error);
    bool is_whole =
        result_reader_feed(reader, reply, &error) && result_reader_finish(reader, &error);
    assert_int_equal(error.kind, is_whole ? ERROR_NONE : ERROR_STORE);
    result_reader_free(reader);
    return is_whole;
}

/* A cut after a line feed is one that the line formats cannot show. */
static void check_cuts(Format format, Shape shape, Slice reply)
{
    assert_true(is_accepted(format, shape, reply));
    for (size_t length = 1; length < reply.length; length++) {
        if (reply.data[length - 1] != '\n') {
            assert_false(is_accepted(format, shape, slice_take(reply, length)));
        }
    }
}

static void a_cut_is_an_error_wherever_it_falls(void **state)
{
    (void)state;
    check_cuts(FORMAT_JSON, SHAPE_SOLUTIONS,
               SLICE("{\"head\":{\"vars\":[\"a\"]},\"results\":{\"bindings\":"
                     "[{\"a\":{\"type\":\"uri\",\"value\":\"x:y\"}}]}}"));
    check_cuts(FORMAT_JSON, SHAPE_BOOLEAN, SLICE("{\"head\":{},\"boolean\":true}"));
    check_cuts(
        FORMAT_XML, SHAPE_SOLUTIONS,
        SLICE("<?xml version='1.0'?><sparql><head><variable name='a'/></head><results><result>"
              "<binding name='a'><uri>x:y</uri></binding></result></results></sparql>"));
    check_cuts(FORMAT_TSV, SHAPE_SOLUTIONS, SLICE("?a\t?b\n\"x\"@en-GB\t123\n"));
    check_cuts(FORMAT_NTRIPLES, SHAPE_GRAPH, SLICE("_:a <x:p> \"x\"^^<x:t> ."));
    assert_false(is_accepted(FORMAT_JSON, SHAPE_SOLUTIONS, SLICE("")));
    assert_false(is_accepted(FORMAT_XML, SHAPE_SOLUTIONS, SLICE("")));
    assert_false(is_accepted(FORMAT_TSV, SHAPE_SOLUTIONS, SLICE("")));
}

static void a_row_outlives_what_is_fed_after_it(void **state)
{
    (void)state;
    Error error = {0};
    ResultReader *reader = result_reader_new(FORMAT_TSV, SHAPE_SOLUTIONS, &error);
    assert_null(result_reader_variables(reader));
    assert_true(result_reader_feed(reader, SLICE("?a\n<x:first>\n"), &error));
    const Term *row = result_reader_next(reader);
    for (int i = 0; i < 10000; i++) {
        assert_true(result_reader_feed(reader, SLICE("<x:later>\n"), &error));
    }
    assert_true(slice_equal(row->value, SLICE("x:first")));
    for (int i = 0; i < 10000; i++) {
        assert_true(slice_equal(result_reader_next(reader)->value, SLICE("x:later")));
    }
    assert_null(result_reader_next(reader));
    result_reader_free(reader);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cut_is_an_error_wherever_it_falls),
        cmocka_unit_test(a_row_outlives_what_is_fed_after_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
