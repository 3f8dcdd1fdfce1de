#include "archive/write/process_id.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* Process numbers mean the same only within one boot and one namespace. Empty if unknown. */
static Slice identify_machine(Arena *arena)
{
    char boot[64];
    struct stat namespace;
    FILE *file = fopen("/proc/sys/kernel/random/boot_id", "re");
    bool is_known =
        file && fgets(boot, sizeof boot, file) && stat("/proc/self/ns/pid", &namespace) == 0;
    if (file) {
        fclose(file);
    }
    if (!is_known) {
        return SLICE("");
    }
    return arena_format(arena, " %.*s/%lu", SLICE_ARGS(slice_trim(slice_of(boot))),
                        (unsigned long)namespace.st_ino);
}

Slice process_describe(Arena *arena)
{
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, sizeof host - 1);
    return arena_format(arena, "process %ld on %s;%s", (long)getpid(), host,
                        identify_machine(arena).data);
}

Slice process_title(Slice description)
{
    return slice_split(&description, ';');
}

bool process_has_ended(Slice description, Slice own)
{
    Slice title = slice_split(&description, ';');
    slice_split(&own, ';');
    slice_split(&title, ' ');
    uint64_t number;
    return own.length && slice_equal(description, own) &&
           slice_to_unsigned(slice_split(&title, ' '), &number) && number > 0 &&
           number <= INT_MAX && kill((pid_t)number, 0) != 0 && errno == ESRCH;
}
