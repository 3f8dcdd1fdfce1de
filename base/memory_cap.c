#include "base/memory_cap.h"

#include "base/arena.h"

#include <limits.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* The file may be missing, or say "max". */
static uint64_t read_limit(const char *path)
{
    FILE *file = fopen(path, "re");
    if (!file) {
        return UINT64_MAX;
    }
    char line[32];
    uint64_t limit = 0;
    bool is_read =
        fgets(line, sizeof line, file) && slice_to_unsigned(slice_trim(slice_of(line)), &limit);
    fclose(file);
    return is_read ? limit : UINT64_MAX;
}

/* A container may see its own group at the root, whatever the path says. */
static uint64_t read_upwards(const char *root, const char *mount, Slice group, const char *name)
{
    Arena arena = {0};
    uint64_t cap = UINT64_MAX;
    for (size_t end = 0; end <= group.length; end++) {
        if (end == group.length || group.data[end] == '/') {
            Slice path = arena_format(&arena, "%s%s%.*s/%s", root, mount,
                                      SLICE_ARGS(slice_take(group, end)), name);
            cap = least(cap, read_limit(path.data));
        }
    }
    arena_free(&arena);
    return cap;
}

/* A line is "NUMBER:CONTROLLER:PATH", with no controller in cgroup v2.
 */
uint64_t memory_cap_of_groups(const char *membership, const char *root)
{
    uint64_t cap = UINT64_MAX;
    FILE *file = fopen(membership, "re");
    if (!file) {
        return cap;
    }
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);) {
        Slice group = slice_trim(slice_of(line));
        slice_split(&group, ':');
        Slice controller = slice_split(&group, ':');
        if (!controller.length) {
            cap = least(cap, read_upwards(root, "", group, "memory.max"));
        } else if (slice_equal(controller, SLICE("memory"))) {
            cap = least(cap, read_upwards(root, "/memory", group, "memory.limit_in_bytes"));
        }
    }
    fclose(file);
    return cap;
}

static uint64_t read_resource_limit(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
}

uint64_t memory_cap(void)
{
    long pages = sysconf(_SC_PHYS_PAGES);
    uint64_t machine = pages > 0 ? (uint64_t)pages * (uint64_t)sysconf(_SC_PAGESIZE) : UINT64_MAX;
    return least(least(machine, memory_cap_of_groups("/proc/self/cgroup", "/sys/fs/cgroup")),
                 least(read_resource_limit(RLIMIT_DATA), read_resource_limit(RLIMIT_AS)));
}
