/* The whole pipeline, from a file of any kind to a tensor. */
#include "core/memory.h"
#include "io/read/detect.h"
#include "io/read/formats.h"
#include "io/tensor_file.h"
#include "mobility/mobility.h"

static stokeslet_status compute(const stokeslet_mesh *mesh,
                                const stokeslet_mobility_options *options, const stokeslet_run *run,
                                stokeslet_mobility **mobility) {
    stokeslet_control rest = stokeslet_run_remainder(run);
    return stokeslet_mobility_compute(mesh, options, &rest, mobility);
}

static stokeslet_status load(stokeslet_input *input, const stokeslet_mobility_options *options,
                             stokeslet_mobility **mobility) {
    stokeslet_kind kind;
    stokeslet_hints hints;
    STOKESLET_TRY(stokeslet_hints_from(NULL, input->name, &hints));
    STOKESLET_TRY(stokeslet_detect(input, &hints, &kind));
    if (kind == STOKESLET_KIND_TENSOR)
        return stokeslet_tensor_load(input, options, mobility);
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *mesh = NULL;
    STOKESLET_TRY(stokeslet_mesh_load(input, &hints, &mesh));
    return compute(mesh, options, input->run, mobility);
}

/* Bad options are refused before a long file is read. */
static stokeslet_status start(const stokeslet_mobility_options *options,
                              const stokeslet_control *control, stokeslet_run *run,
                              stokeslet_mobility **mobility) {
    STOKESLET_REQUIRE_POINTER(mobility);
    *mobility = NULL;
    stokeslet_mobility_options checked;
    STOKESLET_TRY(stokeslet_mobility_options_in(options, &checked));
    return stokeslet_run_start(run, control);
}

stokeslet_status stokeslet_mobility_read(const char *path,
                                         const stokeslet_mobility_options *options,
                                         const stokeslet_control *control,
                                         stokeslet_mobility **mobility) {
    STOKESLET_GUARD;
    stokeslet_run run;
    STOKESLET_TRY(start(options, control, &run, mobility));
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *named = NULL;
    STOKESLET_TRY(stokeslet_mesh_named(path, &run, &named));
    if (named)
        return compute(named, options, &run, mobility);
    STOKESLET_SCOPED_BY(stokeslet_input_release) stokeslet_input input = {0};
    STOKESLET_TRY(stokeslet_input_open(&input, path, &run));
    return stokeslet_input_blame(&input, load(&input, options, mobility));
}

stokeslet_status stokeslet_mobility_parse(const void *bytes, size_t length,
                                          const stokeslet_mobility_options *options,
                                          const stokeslet_control *control,
                                          stokeslet_mobility **mobility) {
    STOKESLET_GUARD;
    stokeslet_run run;
    STOKESLET_TRY(start(options, control, &run, mobility));
    stokeslet_input input;
    STOKESLET_TRY(stokeslet_input_borrow(&input, bytes, length, &run));
    return load(&input, options, mobility);
}
