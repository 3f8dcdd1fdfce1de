/* The check that a reply in JSON is whole, before it is handed on unread. */
#include "store/inspect.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static void json_that_is_cut_anywhere_is_not_whole(void **state)
{
    (void)state;
    Slice json = SLICE("{\"a\":[\"}]}\",\"\",\"\\\"]}\",\"\\\\\",\"\\\\\\\"]}\"],\"b\":{}}");
    assert_true(json_is_whole(json));
    for (size_t length = 0; length < json.length; length++) {
        assert_false(json_is_whole(slice_take(json, length)));
    }
}

static void json_that_an_error_follows_is_not_whole(void **state)
{
    (void)state;
    assert_true(json_is_whole(SLICE("{\"a\":1}\n")));
    assert_false(json_is_whole(SLICE("{\"a\":1}\nout of memory {}")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(json_that_is_cut_anywhere_is_not_whole),
        cmocka_unit_test(json_that_an_error_follows_is_not_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
