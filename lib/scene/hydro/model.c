#include "scene/hydro/model.h"

#include "core/memory.h"

stokeslet_status stokeslet_model_allocate(size_t count, size_t width, size_t sources,
                                          stokeslet_reduced_model *model) {
    *model = (stokeslet_reduced_model){.count = count, .width = width, .sources = sources};
    STOKESLET_NEW(model->points, count);
    STOKESLET_NEW(model->forces, 3 * count * width);
    STOKESLET_NEW(model->source_forces, 3 * count * sources);
    STOKESLET_NEW(model->drifts, STOKESLET_RIGID_MODES * sources);
    return STOKESLET_OK;
}

void stokeslet_reduced_model_release(stokeslet_reduced_model *model) {
    free(model->points);
    free(model->forces);
    free(model->source_forces);
    free(model->drifts);
    free(model->doubt);
    *model = (stokeslet_reduced_model){0};
}
