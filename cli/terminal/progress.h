/* One line of progress on standard error. It shows only on a terminal. */
#pragma once

#include "base/slice.h"

/* Shows a bar, or just the count if `total` is 0. Cheap to call often, from any thread. */
void progress_show(const char *stage, uint64_t done, uint64_t total);

/* Wipes the line. The functions of output.h, and the end of a command, do this themselves. */
void progress_clear(void);

/* Shows nothing from now on. */
void progress_disable(void);
