/* Mobility tensors as text: six rows, which a saved one has under `# key: value` lines. */
#ifndef STOKESLET_IO_TENSOR_FILE_H
#define STOKESLET_IO_TENSOR_FILE_H

#include "io/read/input.h"

/* Reads a fresh input. options is a caller's sized struct, or NULL. */
stokeslet_status stokeslet_tensor_load(stokeslet_input *input,
                                       const stokeslet_mobility_options *options,
                                       stokeslet_mobility **mobility);

#endif
