/* Diffusion, and the single numbers that stand for a tumbling body. */
#include "core/matrix.h"
#include "mobility/mobility.h"

/* The decay rates of an asymmetric rotor's second-rank correlations are 6 D - 2 Delta, 3 (D + D_i)
 * and 6 D + 2 Delta, in this order for ascending D_i. */
static void relaxation_times(const double diffusion[36], double times[5]) {
    double rotational[9], d[3];
    stokeslet_block_of(diffusion, STOKESLET_BLOCK_C, rotational);
    stokeslet_matrix_eigen(3, rotational, d, NULL);
    double mean = (d[0] + d[1] + d[2]) / 3;
    double delta = M_SQRT1_2 * vec3_norm((vec3){d[1] - d[0], d[2] - d[1], d[2] - d[0]});
    times[0] = 1 / (6 * mean - 2 * delta);
    for (size_t i = 0; i < 3; i++)
        times[1 + i] = 1 / (3 * (mean + d[i]));
    times[4] = 1 / (6 * mean + 2 * delta);
}

/* Over all orientations the stresslet averages to 2 mu V [eta] E. */
static double intrinsic_viscosity(const stokeslet_record *record) {
    if (!record->has_strain || !(record->volume > 0))
        return NAN;
    double trace = 0;
    for (size_t k = 0; k < STOKESLET_STRAIN_MODES; k++)
        trace += record->tensor.stresslet[k * (STOKESLET_STRAIN_MODES + 1)];
    return trace / STOKESLET_STRAIN_MODES / (2 * record->viscosity * record->volume);
}

/* Averages over orientations have no meaning at one pose. */
static stokeslet_transport at_pose(const stokeslet_record *record, double thermal_energy) {
    stokeslet_transport ours = {.translational_diffusion = NAN,
                                .rotational_diffusion = NAN,
                                .translational_radius = NAN,
                                .rotational_radius = NAN,
                                .relaxation_times = {NAN, NAN, NAN, NAN, NAN},
                                .mean_mobility = NAN,
                                .intrinsic_viscosity = NAN};
    for (size_t i = 0; i < 36; i++)
        ours.diffusion[i] = thermal_energy * record->tensor.matrix[i];
    return ours;
}

stokeslet_status stokeslet_mobility_transport(const stokeslet_mobility *mobility,
                                              double thermal_energy,
                                              stokeslet_transport *transport) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE(thermal_energy > 0 && isfinite(thermal_energy),
                      "the thermal energy is %g: it must be finite and positive", thermal_energy);
    const stokeslet_record *record = &mobility->record;
    double translation = stokeslet_block_mean(mobility->central.matrix, STOKESLET_BLOCK_A);
    double rotation = stokeslet_block_mean(mobility->central.matrix, STOKESLET_BLOCK_C);
    stokeslet_transport ours = {
        .translational_diffusion = thermal_energy * translation,
        .rotational_diffusion = thermal_energy * rotation,
        .translational_radius = 1 / (6 * M_PI * record->viscosity * translation),
        .rotational_radius = 1 / cbrt(8 * M_PI * record->viscosity * rotation),
        .mean_mobility = stokeslet_block_mean(record->tensor.matrix, STOKESLET_BLOCK_A),
        .intrinsic_viscosity = intrinsic_viscosity(record),
    };
    for (size_t i = 0; i < 36; i++)
        ours.diffusion[i] = thermal_energy * mobility->central.matrix[i];
    relaxation_times(ours.diffusion, ours.relaxation_times);
    if (record->site.placed)
        ours = at_pose(record, thermal_energy);
    return stokeslet_struct_out(transport, &ours, sizeof ours, "transport");
}
