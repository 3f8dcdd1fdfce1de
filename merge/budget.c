#include "merge/budget.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <pthread.h>
#include <stdio.h>
#include <sys/resource.h>

static uint64_t process_limit = UINT64_MAX;

static void lower_process_limit(uint64_t limit)
{
    process_limit = limit < process_limit ? limit : process_limit;
}

/* The file may be missing, or say "max". */
static void read_container_limit(const char *path)
{
    char line[32];
    uint64_t limit = 0;
    FILE *file = fopen(path, "re");
    if (!file) {
        return;
    }
    if (fgets(line, sizeof line, file) && slice_to_unsigned(slice_trim(slice_of(line)), &limit)) {
        lower_process_limit(limit);
    }
    fclose(file);
}

static void find_process_limit(void)
{
    static const int resources[] = {RLIMIT_DATA, RLIMIT_AS};
    for (size_t i = 0; i < COUNT_OF(resources); i++) {
        struct rlimit limit;
        if (getrlimit(resources[i], &limit) == 0) {
            lower_process_limit(limit.rlim_cur);
        }
    }
    read_container_limit("/sys/fs/cgroup/memory.max");
    read_container_limit("/sys/fs/cgroup/memory/memory.limit_in_bytes");
}

Budget budget_new(size_t setting)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_process_limit);
    uint64_t most = process_limit / 4 * 3;
    return (Budget){.limit = most < setting ? most : setting, .is_lowered = most < setting};
}

bool budget_check(const Budget *budget, size_t size, Error *error)
{
    if (budget->used <= budget->limit && size <= budget->limit - budget->used) {
        return true;
    }
    bool is_large = budget->limit >= MIB;
    return FAIL(error, ERROR_LIMIT,
                "merging the stores' answers needs more than the %zu %s of limits.merge_memory; "
                "make the query more selective, or %s",
                budget->limit / (is_large ? MIB : KIB), is_large ? "MiB" : "KiB",
                budget->is_lowered ? "let the process have more memory" : "raise that setting");
}
