/* The list of names that --columns takes. */
#include "fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    char list[256];
    span_copy((span){(const char *)bytes, (const char *)bytes + length}, list, sizeof list);
    stokeslet_layout layout;
    if (!fuzz_succeeded(stokeslet_layout_parse(list, &layout)))
        return 0;
    FUZZ_CHECK(layout.has_axes && layout.size_count <= 1);
    for (int axis = 0; axis < 3; axis++)
        FUZZ_CHECK(layout.axes[axis] < layout.width &&
                   (!layout.size_count || layout.axes[axis] != layout.sizes[0].column));
    return 0;
}
