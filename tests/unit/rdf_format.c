#include "rdf/format.h"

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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formats_are_known_by_their_aliases),

    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
