/* Random bits from the operating system. */
#pragma once

#include <stdint.h>

uint64_t random_draw(void);
