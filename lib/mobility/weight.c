/* Weight and buoyancy as one force and one dipole. */
#include "mobility/weight.h"

#include "core/matrix.h"
#include "mobility/mobility.h"

#include <string.h>

#define STOKES_LIMIT 0.1

static const stokeslet_weight_options default_options = {
    .size = sizeof default_options,
    .particle_density = NAN,
    .mass = NAN,
    .gravity = 9.80665,
    .thickness = NAN,
};

stokeslet_status stokeslet_weight_options_defaults(stokeslet_weight_options *options, size_t size) {
    return stokeslet_struct_defaults(options, size, &default_options, sizeof default_options);
}

static stokeslet_status check_options(const stokeslet_weight_options *options) {
    const struct {
        const char *name;
        double value;
        bool optional;
    } figures[] = {
        {"particle density", options->particle_density, true},
        {"mass", options->mass, true},
        {"thickness", options->thickness, true},
        {"fluid density", options->fluid_density, false},
        {"gravity", options->gravity, false},
    };
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++) {
        double value = figures[i].value;
        STOKESLET_REQUIRE(isnan(value) ? figures[i].optional : isfinite(value) && value >= 0,
                          "the %s is %g: it must be finite and not negative", figures[i].name,
                          value);
    }
    STOKESLET_REQUIRE(!isnan(options->particle_density) || !isnan(options->mass),
                      "the weight needs a particle density or a mass");
    STOKESLET_REQUIRE(stokeslet_all_finite(options->mass_offset, 3),
                      "the offset of the center of mass is not finite");
    STOKESLET_REQUIRE(options->masses || !options->mass_count, "masses is null");
    for (size_t i = 0; i < options->mass_count; i++)
        STOKESLET_REQUIRE(stokeslet_all_finite(options->masses + 4 * i, 4),
                          "embedded mass %zu is not finite", i + 1);
    return STOKESLET_OK;
}

static stokeslet_status find_volume(const stokeslet_record *record,
                                    const stokeslet_weight_options *options, double *volume) {
    bool has_density = !isnan(options->particle_density), has_mass = !isnan(options->mass);
    *volume = record->volume;
    if (!isnan(options->thickness)) {
        STOKESLET_REQUIRE(!(record->volume > 0),
                          "a thickness is for sheets: this body encloses a volume");
        STOKESLET_REQUIRE(record->area > 0, "a thickness needs an area, which this body lacks");
        *volume = record->area * options->thickness;
    }
    if (*volume > 0) {
        STOKESLET_REQUIRE(!has_density || !has_mass,
                          "the body has a volume: give a particle density or a mass, not both");
    } else if (has_density) {
        STOKESLET_REQUIRE(has_mass && options->particle_density > 0,
                          "a particle density needs a volume, and this body has none: give %s",
                          record->area > 0 ? "the sheet a thickness or a mass" : "a mass too");
        *volume = options->mass / options->particle_density;
    } else {
        STOKESLET_REQUIRE(record->area > 0 || options->fluid_density == 0,
                          "buoyancy needs a volume, and this body has none: give a particle "
                          "density with the mass");
        *volume = 0;
    }
    return STOKESLET_OK;
}

/* Of the centroid: the force center of a nearly neutral body lies far outside it, and swings. */
static void find_speeds(const double velocity[9], stokeslet_weight *weight) {
    double downward[9], values[3];
    memcpy(downward, velocity, sizeof downward);
    stokeslet_matrix_symmetrize(3, downward);
    stokeslet_matrix_eigen(3, downward, values, NULL);
    weight->speed_mean = (values[0] + values[1] + values[2]) / 3;
    weight->speed_min = values[0], weight->speed_max = values[2];
}

static stokeslet_status weigh(const stokeslet_mobility *mobility,
                              const stokeslet_weight_options *options, double volume,
                              stokeslet_weight *weight) {
    const stokeslet_record *record = &mobility->record;
    double mass = isnan(options->mass) ? options->particle_density * volume : options->mass;
    vec3 moment = vec3_scale(vec3_load(options->mass_offset), mass); /* about the centroid */
    for (size_t i = 0; i < options->mass_count; i++) {
        const double *embedded = options->masses + 4 * i;
        mass += embedded[3];
        moment = vec3_add_scaled(moment, embedded[3], vec3_load(embedded));
    }
    STOKESLET_REQUIRE(mass >= 0, "the embedded masses leave a negative mass of %g kg", mass);
    double excess = mass - options->fluid_density * volume;
    double force = stokeslet_net_weight(mass, excess, options->gravity);
    vec3 centroid = isnan(record->centroid[0]) ? (vec3){0, 0, 0} : vec3_load(record->centroid);
    vec3 dipole = vec3_scale(moment, options->gravity);

    *weight = (stokeslet_weight){.mass = mass, .force = force};
    vec3_store(weight->center_of_mass, vec3_add_scaled(centroid, mass > 0 ? 1 / mass : 0, moment));
    vec3_store(weight->force_center,
               vec3_add_scaled(centroid, force != 0 ? 1 / force : NAN, dipole));
    vec3_store(weight->dipole, vec3_add_scaled(dipole, force, centroid));
    STOKESLET_REQUIRE(isfinite(excess) && stokeslet_all_finite(weight->dipole, 3),
                      "the weight is so large that it overflows");
    stokeslet_tensor there =
        stokeslet_tensor_shift(&mobility->central, vec3_sub(centroid, mobility->center));
    double velocity[9], spin[9], size = stokeslet_mobility_size(mobility);
    stokeslet_directed_response(there.matrix, force, dipole, velocity, spin);
    find_speeds(velocity, weight);
    /* No point of the surface moves faster than this in any orientation. */
    double fastest = stokeslet_largest_gain(3, velocity) + stokeslet_largest_gain(3, spin) * size;
    weight->reynolds = options->fluid_density * fastest * 2 * size / record->viscosity;
    weight->beyond_stokes = !(weight->reynolds <= STOKES_LIMIT);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mobility_weigh(const stokeslet_mobility *mobility,
                                          const stokeslet_weight_options *options,
                                          stokeslet_weight *weight) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_TRY(stokeslet_require_unplaced(mobility, "weighing, which covers all orientations"));
    stokeslet_weight_options given = default_options;
    STOKESLET_TRY(stokeslet_struct_in(&given, sizeof given, options, "options"));
    STOKESLET_TRY(check_options(&given));
    STOKESLET_REQUIRE(!isnan(mobility->record.unit),
                      "a weight needs a tensor in SI: give the length unit of the file");
    double volume;
    stokeslet_weight ours;
    STOKESLET_TRY(find_volume(&mobility->record, &given, &volume));
    STOKESLET_TRY(weigh(mobility, &given, volume, &ours));
    return stokeslet_struct_out(weight, &ours, sizeof ours, "weight");
}
