/* The memory that requests share, and how much of it there is. */
#include "base/buffer.h"
#include "base/memory.h"
#include "base/memory_cap.h"

#include <ftw.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include <cmocka.h>

static void reservations_share_one_ceiling(void **state)
{
    (void)state;
    Error error = {0};
    Reservation first = {0};
    Reservation second = {0};
    assert_false(reservation_cover(&first, reservation_ceiling() + 1, &error));
    assert_int_equal(error.kind, ERROR_LIMIT);

    assert_true(reservation_cover(&first, reservation_ceiling() - MIB, &error));
    assert_true(reservation_cover(&second, MIB, &error));
    assert_false(reservation_cover(&second, MIB + 1, &error));
    assert_int_equal(error.kind, ERROR_BUSY);
    assert_true(reservation_cover(&(Reservation){0}, UNRESERVED_BYTES, &error));

    reservation_release(&first);
    reservation_release(&second);
    assert_true(reservation_cover(&second, reservation_ceiling(), &error));
    reservation_release(&second);
}

static void an_arena_gives_its_reservation_back(void **state)
{
    (void)state;
    void (*const ends[])(Arena *) = {arena_reset, arena_free};
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        Error error = {0};
        Reservation all = {0};
        arena_allocate(&arena, MIB, 1);
        assert_true(arena_reserve(&arena, &error));
        arena_allocate(&arena, MIB, 1);
        assert_false(reservation_cover(&all, reservation_ceiling(), &error));
        reservation_release(&all);
        ends[i](&arena);
        assert_true(reservation_cover(&all, reservation_ceiling(), &error));
        reservation_release(&all);
    }
}

static const char *write_file(Arena *arena, const char *root, const char *name, const char *text)
{
    Slice path = arena_format(arena, "%s/%s", root, name);
    for (size_t end = strlen(root); end < path.length; end++) {
        if (path.data[end] == '/') {
            mkdir(arena_copy(arena, slice_take(path, end)).data, S_IRWXU);
        }
    }
    FILE *file = fopen(path.data, "we");
    if (!file || fputs(text, file) < 0 || fclose(file) != 0) {
        fail_msg("cannot write %s", path.data);
    }
    return path.data;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void the_tightest_group_counts(void **state)
{
    (void)state;
    static const struct {
        const char *membership;
        uint64_t cap;
    } examples[] = {
        {"0::/\n", UINT64_MAX},
        {"0::/system.slice/diachron.service\n", 2000},
        {"0::/system.slice/tight.service\n", 1000},
        {"5:pids:/system.slice\n4:memory:/docker/unseen\n0::/\n", 3000},
    };
    Arena arena = {0};
    char root[] = "/tmp/diachron-groups-XXXXXX";
    assert_non_null(mkdtemp(root));
    write_file(&arena, root, "memory.max", "max\n");
    write_file(&arena, root, "system.slice/memory.max", "2000\n");
    write_file(&arena, root, "system.slice/diachron.service/memory.max", "max\n");
    write_file(&arena, root, "system.slice/tight.service/memory.max", "1000\n");
    write_file(&arena, root, "memory/memory.limit_in_bytes", "3000\n");
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        const char *membership = write_file(&arena, root, "cgroup", examples[i].membership);
        assert_int_equal(memory_cap_of_groups(membership, root), examples[i].cap);
    }
    assert_int_equal(nftw(root, remove_entry, 4, FTW_DEPTH), 0);
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reservations_share_one_ceiling),
        cmocka_unit_test(an_arena_gives_its_reservation_back),
        cmocka_unit_test(the_tightest_group_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
