#include "rdf/iri.h"

#include "base/memory.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static void references_resolve(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"http://h/a/b?q#f", "", "http://h/a/b?q"},
        {"http://h/a/b?q", "#g", "http://h/a/b?q#g"},
        {"http://h/a/b?q", "?", "http://h/a/b?"},
        {"http://h/a/b", "c/./d/..", "http://h/a/c/"},
        {"http://h/a/b", "../../../c?x/../y", "http://h/c?x/../y"},
        {"http://h/a/b", "//other", "http://other"},
        {"http://h", "c", "http://h/c"},
        {"http://h/a/b", "x:/../y", "x:/../y"},
        {"urn:a:b", "c", "urn:c"},
        {"", "c", "c"},
    };
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Slice iri = iri_resolve(&arena, slice_of(cases[i][0]), slice_of(cases[i][1]));
        assert_string_equal(arena_copy(&arena, iri).data, cases[i][2]);
    }
    arena_free(&arena);
}

static void only_what_is_invalid_is_repaired(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"http://u:p@[::1]:80/\xC3\xA5%20?a=/?#/?", NULL},
        {"a+b:", NULL},
        {"x://[v1f.a:b]", NULL},
        {"x:?\xEE\x80\x80", NULL},
        {"x:\xEE\x80\x80", "x:%EE%80%80"},
        {"http://e/a b", "http://e/a%20b"},
        {"http://e/100%", "http://e/100%25"},
        {"http://e/a[1]#b#c", "http://e/a%5B1%5D#b%23c"},
        {"http://a@b@e:port/", "http://a%40b@e%3Aport/"},
        {"http://[no]/", "http://%5Bno%5D/"},
        {"x:\xFF\xEF\xBF\xBD", "x:%FF%EF%BF%BD"},
        {"1 a:b", "invalid:1%20a:b"},
    };
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Slice repaired = iri_repair(&arena, slice_of(cases[i][0]));
        assert_int_equal(iri_is_valid(slice_of(cases[i][0])), !cases[i][1]);
        assert_string_equal(repaired.data, cases[i][cases[i][1] != NULL]);
        assert_true(iri_is_valid(repaired));
    }
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(references_resolve),
        cmocka_unit_test(only_what_is_invalid_is_repaired),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
