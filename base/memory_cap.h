/* How much memory this process may have before the system refuses more, or ends it. */
#pragma once

#include <stdint.h>

/* The least of the machine's memory, the `ulimit`s and the limits of the process's control groups.
 */
uint64_t memory_cap(void);

/* The least limit of the groups that the file `membership` lists, and of the groups above them, in
 * the hierarchy at `root`; UINT64_MAX if there is none. */
uint64_t memory_cap_of_groups(const char *membership, const char *root);
