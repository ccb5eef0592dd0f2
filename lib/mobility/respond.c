#include "mobility/respond.h"

#include "core/matrix.h"
#include "mobility/confinement.h"

#include <string.h>

/* Shares of the gradient's size: a trace left by typed digits, and a strain left by rounding. */
#define TYPED_TRACE 1e-5
#define NO_STRAIN 1e-12

static double length_of(const double *values, size_t count) {
    double length = 0;
    for (size_t i = 0; i < count; i++)
        length = hypot(length, values[i]);
    return length;
}

/* Column j of the matrix of strain mode k. */
static vec3 strain_column(size_t k, size_t j) {
    return stokeslet_mode_velocity(STOKESLET_RIGID_MODES + k, (vec3){j == 0, j == 1, j == 2});
}

void stokeslet_strain_amplitudes(const double gradient[9], double strain[STOKESLET_STRAIN_MODES]) {
    memset(strain, 0, STOKESLET_STRAIN_MODES * sizeof *strain);
#pragma GCC unroll 5
    for (size_t k = 0; k < STOKESLET_STRAIN_MODES; k++)
#pragma GCC unroll 3
        for (size_t j = 0; j < 3; j++)
            strain[k] += vec3_dot(strain_column(k, j), vec3_load(gradient + 3 * j));
}

stokeslet_status stokeslet_check_incompressible(const double gradient[9]) {
    STOKESLET_REQUIRE(stokeslet_all_finite(gradient, 9), "the flow's gradient is not finite");
    double size = length_of(gradient, 9), trace = gradient[0] + gradient[4] + gradient[8];
    STOKESLET_REQUIRE(fabs(trace) <= TYPED_TRACE * size,
                      "the flow's gradient has the trace %g: an incompressible flow has none",
                      trace);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_check_gradient(const stokeslet_mobility *mobility,
                                          const double gradient[9]) {
    STOKESLET_TRY(stokeslet_check_incompressible(gradient));
    double size = length_of(gradient, 9);
    const stokeslet_site *site = &mobility->record.site;
    STOKESLET_TRY(stokeslet_check_ambient_flow(site->boundary, vec3_load(site->normal), gradient));
    double strain[STOKESLET_STRAIN_MODES];
    stokeslet_strain_amplitudes(gradient, strain);
    STOKESLET_REQUIRE(mobility->record.has_strain ||
                          length_of(strain, STOKESLET_STRAIN_MODES) <= NO_STRAIN * size,
                      "the flow has a rate of strain, but the tensor has no coupling to strain: "
                      "compute it with the strain option");
    return STOKESLET_OK;
}

void stokeslet_relative_motion(const stokeslet_tensor *tensor, const double load[6],
                               const double strain[STOKESLET_STRAIN_MODES], double motion[6]) {
    for (size_t i = 0; i < 6; i++) {
        double sum = 0;
        for (size_t j = 0; j < 6; j++)
            sum += tensor->matrix[6 * i + j] * load[j];
        for (size_t k = 0; k < STOKESLET_STRAIN_MODES; k++)
            sum += tensor->coupling[STOKESLET_STRAIN_MODES * i + k] * strain[k];
        motion[i] = sum;
    }
}

static stokeslet_status take_inputs(const stokeslet_mobility *mobility, const double load[6],
                                    const double gradient[9],
                                    double strain[STOKESLET_STRAIN_MODES]) {
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE_POINTER(load);
    STOKESLET_REQUIRE(stokeslet_all_finite(load, 6), "the force or the torque is not finite");
    memset(strain, 0, STOKESLET_STRAIN_MODES * sizeof *strain);
    if (gradient) {
        STOKESLET_TRY(stokeslet_check_gradient(mobility, gradient));
        stokeslet_strain_amplitudes(gradient, strain);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_surface_motion(const stokeslet_mobility *mobility, const double load[6],
                                          const double gradient[9], vec3 point,
                                          double amplitudes[STOKESLET_ALL_MODES]) {
    double strain[STOKESLET_STRAIN_MODES], moved[6];
    STOKESLET_TRY(take_inputs(mobility, load, gradient, strain));
    stokeslet_tensor there =
        stokeslet_tensor_shift(&mobility->central, vec3_sub(point, mobility->center));
    vec3 force = vec3_load(load);
    vec3_store(moved, force);
    vec3_store(moved + 3, vec3_sub(vec3_load(load + 3), vec3_cross(point, force)));
    stokeslet_relative_motion(&there, moved, strain, amplitudes);
    for (size_t k = 0; k < STOKESLET_STRAIN_MODES; k++)
        amplitudes[STOKESLET_RIGID_MODES + k] = -strain[k];
    STOKESLET_REQUIRE(stokeslet_all_finite(amplitudes, 6),
                      "the load is so large that it overflows");
    return STOKESLET_OK;
}

static void find_stresslet(const stokeslet_tensor *tensor, const double load[6],
                           const double strain[STOKESLET_STRAIN_MODES], double stresslet[9]) {
    double strained[STOKESLET_STRAIN_MODES], loaded[STOKESLET_STRAIN_MODES];
    stokeslet_matrix_multiply(1, STOKESLET_STRAIN_MODES, STOKESLET_STRAIN_MODES, strain,
                              tensor->stresslet, strained);
    stokeslet_matrix_multiply(1, 6, STOKESLET_STRAIN_MODES, load, tensor->coupling, loaded);
    for (size_t j = 0; j < 3; j++) {
        vec3 row = {0, 0, 0};
        for (size_t k = 0; k < STOKESLET_STRAIN_MODES; k++)
            row = vec3_add_scaled(row, strained[k] - loaded[k], strain_column(k, j));
        vec3_store(stresslet + 3 * j, row);
    }
}

stokeslet_status stokeslet_mobility_respond(const stokeslet_mobility *mobility,
                                            const double load[6], const double gradient[9],
                                            double motion[6], double stresslet[9]) {
    STOKESLET_GUARD;
    double strain[STOKESLET_STRAIN_MODES], found[6];
    STOKESLET_TRY(take_inputs(mobility, load, gradient, strain));
    STOKESLET_REQUIRE_POINTER(motion);
    STOKESLET_REQUIRE(!stresslet || mobility->record.has_strain, STOKESLET_STRESSLET_NEEDS_STRAIN);
    stokeslet_relative_motion(&mobility->record.tensor, load, strain, found);
    if (gradient)
        vec3_store(found + 3,
                   vec3_add_scaled(vec3_load(found + 3), 0.5, stokeslet_axial_vector(gradient)));
    const stokeslet_site *site = &mobility->record.site;
    if (gradient && site->placed)
        vec3_store(found, vec3_add(vec3_load(found), mat3_apply(gradient, vec3_load(site->pose))));
    STOKESLET_REQUIRE(stokeslet_all_finite(found, 6), "the load is so large that it overflows");
    if (stresslet)
        find_stresslet(&mobility->record.tensor, load, strain, stresslet);
    memcpy(motion, found, sizeof found);
    return STOKESLET_OK;
}
