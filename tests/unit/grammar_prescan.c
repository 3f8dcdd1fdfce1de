/* What the guards are told about a text, however it is disguised. */
#include "base/memory.h"
#include "grammar/prescan.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static void finds_service_in_any_spelling(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "ASK { SERVICE <x:> {} }",
        "ASK { sErViCe#\n<x:> {} }",
        "ASK { #\rSERVICE <x:> {} }",
        "ASK { \\u0053ERVICE <x:> {} }",
        "ASK { ?s ?p \"\\u0022 SERVICE <x:> {} #\" \n}",
        "ASK { ?s ?p 1SERVICE <x:> {} }",
        "ASK { ?s ?p trueSERVICESILENT<x:> {} }",
        "ASK { service:x {} }",
        "ASK { FILTER(?a<1)SERVICE#>\n<x:> {} }",
        "ASK { ?s ?p <a b#> SERVICE <x:> {} }",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_true(prescan_text(slice_of(texts[i])).has_service);
    }
}

static void is_not_alarmed_by_names_strings_and_comments(void **state)
{
    (void)state;
    Prescan prescan = prescan_text(SLICE("PREFIX service: <http://x/service#> # DROP ALL\n"
                                         "SELECT ?load { GRAPH service:g { ?insert service:delete "
                                         "'SERVICE <x:> {}', '''\nLOAD''' } FILTER(?a < 1) }"));
    assert_false(prescan.has_service || prescan.has_update || prescan.has_load ||
                 prescan.has_diachron);
    assert_true(prescan.has_form);
}

static void finds_updates(void **state)
{
    (void)state;
    assert_true(prescan_text(SLICE("ASK {} ; drop all")).has_update);
    assert_true(prescan_text(SLICE("DEFINE sql:log-enable 2 \\u0043LEAR GRAPH <x:>")).has_update);
    assert_true(prescan_text(SLICE("PREFIX : <x:> LOAD:a")).has_load);
}

static void the_first_form_gives_the_shape(void **state)
{
    (void)state;
    assert_int_equal(prescan_text(SLICE("construct {} { SELECT * {} }")).shape, SHAPE_GRAPH);
    assert_int_equal(prescan_text(SLICE("# SELECT\nASK {}")).shape, SHAPE_BOOLEAN);
    assert_false(prescan_text(SLICE("hello")).has_form);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_service_in_any_spelling),
        cmocka_unit_test(is_not_alarmed_by_names_strings_and_comments),
        cmocka_unit_test(finds_updates),
        cmocka_unit_test(the_first_form_gives_the_shape),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
