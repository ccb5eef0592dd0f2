#include "load.h"

#include "message.h"

#include <string.h>

#define BOLTZMANN 1.380649e-23

static void add_weight(const body *loaded, stokeslet_load *load) {
    load->force[2] = -loaded->weight.force;
    if (loaded->at_force_center)
        return;
    if (!loaded->placement.placed)
        memcpy(load->dipole, loaded->weight.dipole, sizeof load->dipole);
    for (size_t i = 0; i < 3 && loaded->placement.placed; i++)
        load->torque[i] += loaded->settling.load[3 + i];
}

stokeslet_load load_on(const body *loaded) {
    const arguments *given = loaded->given;
    stokeslet_load load;
    stokeslet_load_defaults(&load, sizeof load);
    take_numbers(given, OPT_FORCE, load.force);
    take_numbers(given, OPT_TORQUE, load.torque);
    take_numbers(given, OPT_DIPOLE, load.dipole);
    take_numbers(given, OPT_FIELD, load.field);
    if (loaded->weighed)
        add_weight(loaded, &load);
    take_numbers(given, OPT_ROTATE, load.rotation);
    take_numbers(given, OPT_SWITCH_PERIOD, &load.switch_period);
    for (size_t i = 0; i < 3 && has(given, OPT_SWITCH_PERIOD); i++)
        load.switched_force[i] = -load.force[i];
    take_numbers(given, OPT_SWITCHED_FORCE, load.switched_force);
    memcpy(load.gradient, given->lab->gradient, sizeof load.gradient);
    return load;
}

stokeslet_trajectory_options path_options(const body *loaded) {
    const arguments *given = loaded->given;
    stokeslet_trajectory_options options;
    stokeslet_trajectory_options_defaults(&options, sizeof options);
    take_numbers(given, OPT_TIME, &options.duration);
    take_numbers(given, OPT_DT, &options.step);
    take_numbers(given, OPT_STEP_TOL, &options.tolerance);
    take_numbers(given, OPT_INTERVAL, &options.interval);
    memcpy(options.start, loaded->pose, sizeof options.start);
    options.thermal_energy = thermal_energy(given);
    options.seed = given->values[OPT_SEED].whole;
    options.stream = given->values[OPT_STREAM].whole;
    options.surroundings = loaded->surroundings;
    take_scaled(given, OPT_CONTACT_GAP, loaded->length, &options.contact_gap);
    return options;
}

double thermal_energy(const arguments *given) {
    double energy = 0;
    take_scaled(given, OPT_TEMPERATURE, BOLTZMANN, &energy);
    take_numbers(given, OPT_KT, &energy);
    return energy;
}

int net_weight(const body *loaded, double *weight) {
    *weight = loaded->weighed ? loaded->weight.force : 1;
    take_numbers(loaded->given, OPT_WEIGHT, weight);
    if (*weight == 0)
        return FAIL(loaded->path, "the body is neutrally buoyant, so it has no force center");
    return EXIT_DONE;
}
