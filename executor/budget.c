#include "executor/budget.h"

#include "base/buffer.h"

bool budget_check(Budget *budget, size_t size, Error *error)
{
    size_t needed = size > SIZE_MAX - budget->used ? SIZE_MAX : budget->used + size;
    /* To raise a limit that is at the process's own would not help, as the reservation says. */
    if (needed <= budget->limit || budget->limit >= reservation_ceiling()) {
        return reservation_cover(&budget->reservation, needed, error);
    }
    bool is_large = budget->limit >= MIB;
    return FAIL(error, ERROR_LIMIT,
                "merging the stores' answers needs more than the %zu %s of limits.merge_memory; "
                "make the query more selective, or raise that setting",
                budget->limit / (is_large ? MIB : KIB), is_large ? "MiB" : "KiB");
}
