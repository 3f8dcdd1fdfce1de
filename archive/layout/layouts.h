/* The table of layouts. */
#pragma once

#include "archive/layout/placement.h"

const LayoutMethods *layout_methods(Layout layout);
