#include "swimming.h"

#include "message.h"

stokeslet_slip squirmer_slip(const arguments *given) {
    stokeslet_slip slip;
    stokeslet_slip_defaults(&slip, sizeof slip);
    slip.callback = stokeslet_squirmer_slip;
    slip.user = (void *)given->values[OPT_SQUIRMER].numbers;
    return slip;
}

int swim(const body *loaded, swimming *found) {
    stokeslet_slip slip = squirmer_slip(loaded->given);
    stokeslet_control control = remaining_control(loaded);
    stokeslet_status status = stokeslet_mobility_swim(
        loaded->mobility, &slip, &control, found->motion,
        loaded->info.has_strain ? found->stresslet : NULL, &found->error_estimate);
    found->inexact = status == STOKESLET_INEXACT;
    if (found->inexact)
        warn(loaded->path, stokeslet_error_message());
    return check(status, loaded->path);
}

void describe_swimming(record *out, const body *loaded, const swimming *found) {
    record_heading(out, "Swimming with no load, at the origin");
    record_vector(out, "swimming_velocity", found->motion, 3, "m/s");
    record_vector(out, "swimming_angular_velocity", found->motion + 3, 3, "rad/s");
    if (loaded->info.has_strain)
        record_matrix(out, "swimming_stresslet", found->stresslet, 3, 3, "N m");
    record_number(out, "swimming_error_estimate", found->error_estimate, NULL);
}
