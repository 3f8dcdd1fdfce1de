#include "base/sorter.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

enum {
    LINE_COUNT = 5003, /* A prime, so that any stride visits every line. */
    LONG_LINE = 200 * 1024,
};

/* Lines rise with their number. They hold zero bytes, and a few are longer than a disk block. */
static Slice line_of(unsigned number)
{
    static char bytes[LONG_LINE];
    bytes[0] = (char)(number >> 8);
    bytes[1] = (char)number;
    return (Slice){bytes, !number ? 0 : number % 1000 ? 2 + number % 50 : LONG_LINE};
}

static void check_sorting(size_t memory)
{
    Error error = {0};
    Sorter *sorter = sorter_new(memory);
    for (unsigned i = 0; i < 2 * LINE_COUNT; i++) {
        assert_true(sorter_add(sorter, line_of(i * 1234 % LINE_COUNT), &error));
    }
    Slice line;
    assert_int_equal(sorter_next(sorter, &line, &error), STEP_ROW);
    for (int pass = 0; pass < 2; pass++) {
        sorter_rewind(sorter);
        for (unsigned i = 0; i < LINE_COUNT; i++) {
            assert_int_equal(sorter_next(sorter, &line, &error), STEP_ROW);
            assert_true(slice_equal(line, line_of(i)));
        }
        assert_int_equal(sorter_next(sorter, &line, &error), STEP_END);
    }
    sorter_free(sorter);
}

static void lines_come_once_and_in_order(void **state)
{
    (void)state;
    check_sorting(GIB);
    check_sorting(16 * KIB);
}

static void a_folder_that_cannot_be_written_is_named(void **state)
{
    (void)state;
    Error error = {0};
    Sorter *sorter = sorter_new(KIB);
    setenv("TMPDIR", "/dev/null/absent", true);
    assert_false(sorter_add(sorter, line_of(1000), &error));
    assert_non_null(strstr(error.message, "temporary file in /dev/null/absent"));
    sorter_free(sorter);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_come_once_and_in_order),
        cmocka_unit_test(a_folder_that_cannot_be_written_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
