/* Random bits from the operating system. */
#pragma once

#include <stdint.h>

uint64_t chance_draw(void);
