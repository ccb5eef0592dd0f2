#include "fuzz/target.h"

static stokeslet_status read_binary(stokeslet_text *text, stokeslet_reading *reading) {
    return stokeslet_read_binary_stl(text->input, reading);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    fuzz_read(bytes, length, read_binary);
    fuzz_read(bytes, length, stokeslet_read_text_stl);
    return 0;
}
