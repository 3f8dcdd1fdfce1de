#include "base/memory.h"
#include "proxy/http/accept.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static void the_accept_header_decides(void **state)
{
    (void)state;
    static const struct {
        const char *accept;
        Format solutions;
        Format graph;
    } cases[] = {
        {"", FORMAT_JSON, FORMAT_TURTLE},
        {"*/*", FORMAT_JSON, FORMAT_TURTLE},
        {"text/*", FORMAT_CSV, FORMAT_TURTLE},
        {"text/html", FORMAT_NONE, FORMAT_NONE},
        {"application/xml", FORMAT_XML, FORMAT_RDFXML},
        {"text/csv", FORMAT_CSV, FORMAT_CSV},
        {"text/csv, */*", FORMAT_CSV, FORMAT_TURTLE},
        {"text/csv;q=0.45, text/tab-separated-values; q=.5", FORMAT_TSV, FORMAT_TSV},
        {"*/*, application/sparql-results+json;q=0, text/turtle;q=0.0", FORMAT_XML,
         FORMAT_NTRIPLES},
        {"application/sparql-results+xml, application/rdf+xml;q=0.9", FORMAT_XML, FORMAT_RDFXML},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Slice accept = slice_of(cases[i].accept);
        assert_int_equal(accept_format(accept, SHAPE_SOLUTIONS), cases[i].solutions);
        assert_int_equal(accept_format(accept, SHAPE_GRAPH), cases[i].graph);
    }
}

static void the_closest_range_gives_the_quality(void **state)
{
    (void)state;
    assert_int_equal(accept_quality(SLICE("*;q=0.2, GZIP;q=0.75"), SLICE("gzip")), 750);
    assert_int_equal(accept_quality(SLICE("gzip;q=0, *"), SLICE("gzip")), 0);
    assert_int_equal(accept_quality(SLICE("*/*, text/*;q=0.5"), SLICE("text/html")), 500);
    assert_int_equal(accept_quality(SLICE("text/html"), SLICE("text/plain")), 0);
    assert_true(accept_names_json(SLICE("text/csv, application/sparql-results+json;q=0.1")));
    assert_false(accept_names_json(SLICE("*/*")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_accept_header_decides),
        cmocka_unit_test(the_closest_range_gives_the_quality),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
