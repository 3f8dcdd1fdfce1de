/* The edges of buffers, maps, errors and times. */
#include "base/buffer.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/set.h"
#include "base/suggest.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static void a_buffer_holds_its_maximum_and_no_more(void **state)
{
    (void)state;
    Error error = {0};
    Buffer buffer = buffer_new(4);
    buffer_format(&buffer, "%d", 123);
    buffer_append_char(&buffer, '4');
    assert_true(buffer_check(&buffer, "it", &error));
    assert_string_equal(buffer_string(&buffer), "1234");
    buffer_append_char(&buffer, '5');
    assert_false(buffer_check(&buffer, "it", &error));
    assert_string_equal(error.message, "it is longer than 4 bytes");

    buffer_clear(&buffer);
    buffer_append(&buffer, SLICE("too long"));
    buffer_append_char(&buffer, 'x');
    assert_int_equal(buffer.length, 0);
    buffer_free(&buffer);
}

static void percent_encoding_goes_both_ways(void **state)
{
    (void)state;
    Buffer encoded = buffer_new(KIB);
    Buffer decoded = buffer_new(KIB);
    buffer_append_percent_encoded(&encoded, SLICE("a b/\xC3\xA9~"));
    assert_string_equal(buffer_string(&encoded), "a%20b%2F%C3%A9~");
    assert_true(buffer_append_percent_decoded(&decoded, buffer_slice(&encoded)));
    assert_string_equal(buffer_string(&decoded), "a b/\xC3\xA9~");
    assert_false(buffer_append_percent_decoded(&decoded, SLICE("%2")));
    assert_false(buffer_append_percent_decoded(&decoded, SLICE("%zz")));
    buffer_free(&encoded);
    buffer_free(&decoded);
}

static void a_set_keeps_its_order_as_it_grows(void **state)
{
    (void)state;
    Arena arena = {0};
    Set set = {0};
    for (int i = 0; i < 2000; i++) {
        assert_int_equal(set_add(&arena, &set, arena_format(&arena, "%d", i % 1000)), i < 1000);
    }
    assert_int_equal(set.members.count, 1000);
    assert_string_equal(set.members.items[999].data, "999");
    assert_false(set_contains(&set, SLICE("1000")));
    arena_free(&arena);
}

static void a_long_message_is_cut_between_characters(void **state)
{
    (void)state;
    Error error = {0};
    error_set(&error, ERROR_INPUT, "x");
    for (int i = 0; i < 1000; i++) {
        error_prefix(&error, "\xF0\x9F\x98\x80");
    }
    Slice message = slice_of(error.message);
    assert_true(slice_ends_with(message, SLICE(": ...")) ||
                slice_ends_with(message, SLICE("\x80...")));
}

static void times_are_read_in_their_zone(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"2024-02-29", "2024-02-29T00:00:00Z", "2024-02-29T23:59:59.999Z"},
        {"2024-03-01+02:00", "2024-02-29T22:00:00Z", "2024-03-01T21:59:59.999Z"},
        {"2016-01-10T08:55-0130", "2016-01-10T10:25:00Z", "2016-01-10T10:25:00Z"},
        {"0000-01-01", "0000-01-01T00:00:00Z", "0000-01-01T23:59:59.999Z"},
        {"9999-12-31", "9999-12-31T00:00:00Z", "9999-12-31T23:59:59.999Z"},
        {"1969-12-31T23:59:59.5", "1969-12-31T23:59:59.500Z", "1969-12-31T23:59:59.500Z"},
    };
    static const char *const wrong[] = {
        "2023-02-29",  "2023-00-10", "2023-1-1",         "2023-01-01T",     "2023-01-01T24:01:00",
        "2023-01-01x", "",           "9999-12-31T24:00", "0000-01-01+01:00"};
    Arena arena = {0};
    Instant first = 0;
    Instant last = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(instant_parse(slice_of(cases[i][0]), &first, &last));
        assert_string_equal(instant_format(&arena, first).data, cases[i][1]);
        assert_string_equal(instant_format(&arena, last).data, cases[i][2]);
    }
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        assert_false(instant_parse(slice_of(wrong[i]), &first, &last));
    }
    arena_free(&arena);
}

static void the_nearest_names_come_first(void **state)
{
    (void)state;
    Arena arena = {0};
    Slice names[] = {SLICE("zoo"), SLICE("roads"), SLICE("maps"), SLICE("schemaorg")};
    assert_string_equal(suggest_nearest(&arena, SLICE("Road"), &(Slices){names, 4, 0}).data,
                        "\"roads\", \"zoo\" or \"maps\"");
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_buffer_holds_its_maximum_and_no_more),
        cmocka_unit_test(percent_encoding_goes_both_ways),
        cmocka_unit_test(a_set_keeps_its_order_as_it_grows),
        cmocka_unit_test(a_long_message_is_cut_between_characters),
        cmocka_unit_test(times_are_read_in_their_zone),
        cmocka_unit_test(the_nearest_names_come_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
