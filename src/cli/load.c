#include "load.h"

#include "message.h"

#include <string.h>

#define BOLTZMANN 1.380649e-23

stokeslet_load load_on(const body *loaded) {
    const arguments *given = loaded->given;
    stokeslet_load load;
    stokeslet_load_defaults(&load, sizeof load);
    take_numbers(given, OPT_FORCE, load.force);
    take_numbers(given, OPT_TORQUE, load.torque);
    take_numbers(given, OPT_DIPOLE, load.dipole);
    take_numbers(given, OPT_FIELD, load.field);
    if (loaded->weighed)
        load.force[2] = -loaded->weight.force;
    if (loaded->weighed && !loaded->at_force_center)
        memcpy(load.dipole, loaded->weight.dipole, sizeof load.dipole);
    take_numbers(given, OPT_ROTATE, load.rotation);
    take_numbers(given, OPT_SWITCH_PERIOD, &load.switch_period);
    for (size_t i = 0; i < 3 && has(given, OPT_SWITCH_PERIOD); i++)
        load.switched_force[i] = -load.force[i];
    take_numbers(given, OPT_SWITCHED_FORCE, load.switched_force);
    take_numbers(given, OPT_SHEAR, &load.gradient[1]);
    take_numbers(given, OPT_GRADIENT, load.gradient);
    return load;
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
