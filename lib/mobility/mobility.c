/* What a handle tells, its shifted copies, and its end. */
#include "mobility/mobility.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "mobility/surroundings.h"

#include <string.h>

/* A tensor has been through some arithmetic, or text of fewer than 17 digits, before it gets here.
 */
#define ROUNDING_MARGIN 64

stokeslet_status stokeslet_mobility_shift(const stokeslet_mobility *mobility,
                                          const double offset[3], stokeslet_mobility **shifted) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(shifted);
    *shifted = NULL;
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE_POINTER(offset);
    STOKESLET_REQUIRE(stokeslet_all_finite(offset, 3), "the offset is not finite");
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *made = NULL;
    STOKESLET_NEW(made, 1);
    *made = *mobility;
    made->solution = stokeslet_solution_share(mobility->solution);
    made->warnings = (stokeslet_warnings){0};
    STOKESLET_TRY(stokeslet_surroundings_copy(mobility->surroundings, &made->surroundings));
    STOKESLET_TRY(stokeslet_warnings_append(&made->warnings, &mobility->warnings));
    STOKESLET_TRY(stokeslet_mobility_move(made, vec3_load(offset)));
    *shifted = made;
    made = NULL;
    return STOKESLET_OK;
}

static void describe_tensor(const stokeslet_mobility *mobility, stokeslet_mobility_info *info) {
    memcpy(info->matrix, mobility->record.tensor.matrix, sizeof info->matrix);
    stokeslet_block_of(info->matrix, STOKESLET_BLOCK_A, info->a);
    stokeslet_block_of(info->matrix, STOKESLET_BLOCK_B, info->b);
    stokeslet_block_of(info->matrix, STOKESLET_BLOCK_C, info->c);
    const double *resistance = mobility->central_resistance;
    stokeslet_resistance_shift(resistance, vec3_scale(mobility->center, -1), info->resistance);
    vec3_store(info->center_of_mobility, mobility->center);
    vec3_store(info->center_of_resistance,
               vec3_add(mobility->center, stokeslet_center_of_resistance(resistance)));
}

stokeslet_status stokeslet_mobility_get_info(const stokeslet_mobility *mobility,
                                             stokeslet_mobility_info *info) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    const stokeslet_record *record = &mobility->record;
    stokeslet_mobility_info ours = {
        .error_estimate = record->error_estimate,
        .scale = record->scale,
        .unit = record->unit,
        .viscosity = record->viscosity,
        .volume = record->volume,
        .area = record->area,
        .radius = record->radius,
        .stokeslet_radius = NAN,
        .method = record->method,
        .points = record->points,
        .has_strain = record->has_strain,
    };
    memcpy(ours.origin, record->origin, sizeof ours.origin);
    memcpy(ours.centroid, record->centroid, sizeof ours.centroid);
    describe_tensor(mobility, &ours);
    const stokeslet_solution *solution = mobility->solution;
    if (solution) {
        ours.stokeslet_radius = solution->stokeslet_radius * solution->length * record->scale;
        ours.solver = solution->solver;
        ours.iterations = solution->iterations;
        ours.elements = solution->count;
    }
    return stokeslet_struct_out(info, &ours, sizeof ours, "info");
}

double stokeslet_mobility_rounding(const stokeslet_mobility *mobility) {
    return ROUNDING_MARGIN * mobility->rounding;
}

double stokeslet_mobility_error(const stokeslet_mobility *mobility) {
    return fmax(mobility->record.error_estimate, stokeslet_mobility_rounding(mobility));
}

double stokeslet_mobility_size(const stokeslet_mobility *mobility) {
    if (!isnan(mobility->record.radius))
        return mobility->record.radius;
    const double *matrix = mobility->central.matrix;
    return sqrt(0.75 * stokeslet_block_mean(matrix, STOKESLET_BLOCK_A) /
                stokeslet_block_mean(matrix, STOKESLET_BLOCK_C));
}

const char *stokeslet_mobility_warning(const stokeslet_mobility *mobility, size_t index) {
    return mobility ? stokeslet_warnings_get(&mobility->warnings, index) : NULL;
}

void stokeslet_mobility_free(stokeslet_mobility *mobility) {
    if (!mobility)
        return;
    stokeslet_solution_free_at(&mobility->solution);
    stokeslet_surroundings_free(mobility->surroundings);
    stokeslet_warnings_release(&mobility->warnings);
    free(mobility);
}

void stokeslet_mobility_free_at(stokeslet_mobility **mobility) {
    stokeslet_mobility_free(*mobility);
    *mobility = NULL;
}
