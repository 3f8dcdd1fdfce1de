/* All that sets one store product apart. No other file asks which product it talks to. */
#pragma once

#include "store/dialect.h"

typedef struct {
    const char *name;
    const Dialect *dialect;
} StoreProfile;
