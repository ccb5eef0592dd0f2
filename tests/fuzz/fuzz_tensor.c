#include "core/matrix.h"
#include "fuzz/target.h"
#include "io/tensor_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    STOKESLET_GUARD;
    stokeslet_run run;
    stokeslet_input input;
    FUZZ_CHECK(fuzz_succeeded(stokeslet_run_start(&run, &fuzz_control)));
    FUZZ_CHECK(fuzz_succeeded(stokeslet_input_borrow(&input, bytes, length, &run)));
    stokeslet_mobility *mobility = NULL;
    if (!fuzz_succeeded(stokeslet_tensor_load(&input, NULL, &mobility)))
        return 0;
    stokeslet_mobility_info info = {.size = sizeof info};
    FUZZ_CHECK(fuzz_succeeded(stokeslet_mobility_get_info(mobility, &info)));
    FUZZ_CHECK(stokeslet_all_finite(info.matrix, 36));
    stokeslet_placement site = {.size = sizeof site};
    FUZZ_CHECK(fuzz_succeeded(stokeslet_mobility_get_placement(mobility, &site)));
    FUZZ_CHECK(!site.placed ||
               (stokeslet_all_finite(site.pose, 7) && stokeslet_all_finite(site.unbounded, 36)));
    FUZZ_CHECK(!site.boundary || site.gap > 0);
    stokeslet_mobility_free(mobility);
    return 0;
}
