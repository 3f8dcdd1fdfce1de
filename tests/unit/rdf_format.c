#include "rdf/format.h"

#include "base/memory.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static void formats_are_known_by_their_aliases(void **state)
{
    (void)state;
    assert_int_equal(format_from_name(SLICE("N-Triples")), FORMAT_NTRIPLES);
    assert_int_equal(format_from_name(SLICE("")), FORMAT_NONE);
    assert_int_equal(format_from_media_type(SLICE("Text/Turtle ; charset=x")), FORMAT_TURTLE);
    assert_int_equal(format_from_media_type(SLICE("text/html")), FORMAT_NONE);
    assert_int_equal(format_from_path(SLICE("v1.2/data.NQ.xz")), FORMAT_NQUADS);
    assert_int_equal(format_from_path(SLICE("data.gz")), FORMAT_NONE);
}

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
        assert_int_equal(format_negotiate(accept, SHAPE_SOLUTIONS), cases[i].solutions);
        assert_int_equal(format_negotiate(accept, SHAPE_GRAPH), cases[i].graph);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formats_are_known_by_their_aliases),
        cmocka_unit_test(the_accept_header_decides),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
