#include "merge/budget.h"

#include "base/buffer.h"

bool budget_check(const Budget *budget, size_t size, Error *error)
{
    if (budget->used <= budget->limit && size <= budget->limit - budget->used) {
        return true;
    }
    bool is_large = budget->limit >= MIB;
    return FAIL(error, ERROR_LIMIT,
                "merging the stores' answers needs more than the %zu %s of limits.merge_memory; "
                "make the query more selective, or raise that setting",
                budget->limit / (is_large ? MIB : KIB), is_large ? "MiB" : "KiB");
}
