#include "archive/layout/layouts.h"

const LayoutMethods *layout_methods(Layout layout)
{
    static const LayoutMethods *const methods[] = {
        [LAYOUT_PACKED] = &PACKED_LAYOUT,
        [LAYOUT_SNAPSHOT] = &SNAPSHOT_LAYOUT,
        [LAYOUT_REIFIED] = &REIFIED_LAYOUT,
    };
    return methods[layout];
}
