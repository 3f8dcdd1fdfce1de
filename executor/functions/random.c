#include "executor/functions/random.h"

#include "base/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/random.h>

uint64_t random_draw(void)
{
    static _Thread_local uint64_t drawn[32];
    static _Thread_local size_t left;
    while (!left) {
        if (getrandom(drawn, sizeof drawn, 0) == sizeof drawn) {
            left = COUNT_OF(drawn);
        } else if (errno != EINTR) {
            abort();
        }
    }
    return drawn[--left];
}
