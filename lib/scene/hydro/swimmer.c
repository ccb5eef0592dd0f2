#include "scene/hydro/swimmer.h"

#include "core/memory.h"
#include "scene/hydro/model.h"
#include "solve/swim.h"

#include <string.h>

enum { SQUIRMER_MODES = 2 };

/* A slip is smooth if its dissipation is within this many tolerances once the motion has met one.
 */
#define SMOOTH 2

/* Any other is left out of the refinement. */
#define UNJUDGED 1e9

/* The squirmer's modes are taken as their sum and their difference. The second alone vanishes on a
 * box, and its rounding would then be scaled up to a slip. */
static int all_slips(void *user, size_t count, const double *points, const double *normals,
                     double *velocities) {
    const stokeslet_swimmer *swimmer = user;
    for (int mode = 0; swimmer->squirms && mode < SQUIRMER_MODES; mode++, velocities += 3 * count)
        if (stokeslet_squirmer_slip((double[]){1, mode ? -1 : 1}, count, points, normals,
                                    velocities))
            return 1;
    return swimmer->own.slips &&
           swimmer->own.callback(swimmer->own.user, count, points, normals, velocities);
}

stokeslet_status stokeslet_swimmer_solve(const stokeslet_solution *alone, bool squirms,
                                         const stokeslet_slip *own, stokeslet_run *run,
                                         stokeslet_swimmer *swimmer) {
    size_t count = (squirms ? SQUIRMER_MODES : 0) + own->slips;
    *swimmer = (stokeslet_swimmer){count, squirms, .own = *own};
    if (!count)
        return STOKESLET_OK;
    swimmer->columns = (stokeslet_slip_columns){
        .solution = alone, .slip = {sizeof(stokeslet_slip), count, all_slips, swimmer}};
    STOKESLET_SCOPED_BY(stokeslet_continuation_release) stokeslet_continuation further = {0};
    stokeslet_continuation_start(&further, &swimmer->columns, alone->tolerance,
                                 STOKESLET_SOLVER_AUTO);
    STOKESLET_TRY(stokeslet_swim(&further, alone->tolerance, run));
    STOKESLET_NEW(swimmer->responses, count * STOKESLET_ALL_MODES);
    for (size_t k = 0; k < count; k++)
        STOKESLET_TRY(stokeslet_swimming_response(further.level, STOKESLET_ALL_MODES, k,
                                                  swimmer->responses + k * STOKESLET_ALL_MODES));
    swimmer->columns.speeds = further.columns.speeds, further.columns.speeds = NULL;
    swimmer->error = further.motion_error, swimmer->obstacle = further.obstacle;
    if (further.level->error > SMOOTH * alone->tolerance)
        swimmer->roughness = further.level->error;
    return STOKESLET_OK;
}

void stokeslet_swimmer_release(stokeslet_swimmer *swimmer) {
    free(swimmer->columns.speeds);
    free(swimmer->responses);
    *swimmer = (stokeslet_swimmer){0};
}

double stokeslet_slip_amplitude(const stokeslet_swimmer *swimmer, const stokeslet_body_slip *slip,
                                size_t index) {
    size_t first_own = swimmer->count - swimmer->own.slips;
    if (!slip)
        return 0;
    return swimmer->columns.speeds[index] *
           (index < first_own ? (slip->squirmer[0] + (index ? -1 : 1) * slip->squirmer[1]) / 2
                              : slip->amplitudes[index - first_own]);
}

double stokeslet_slip_speed(const stokeslet_swimmer *swimmer, const stokeslet_body_slip *slip) {
    double speed = 0;
    for (size_t k = 0; k < swimmer->count; k++)
        speed += fabs(stokeslet_slip_amplitude(swimmer, slip, k));
    return speed;
}

double stokeslet_slip_leniency(double roughness) {
    return roughness > 0 ? UNJUDGED : 0;
}

double stokeslet_adopt_swimming(const stokeslet_swimmer *swimmer, const double factor[36],
                                double *drifts) {
    enum { RIGID = STOKESLET_RIGID_MODES };
    double most = 0;
    for (size_t slip = 0; slip < swimmer->count; slip++) {
        double missed = 0;
        for (size_t i = 0; i < RIGID; i++) {
            double drift = 0,
                   *own = drifts + (i + 1) * STOKESLET_STRAINS + i * swimmer->count + slip;
            for (size_t j = i; j < RIGID; j++)
                drift += factor[j * RIGID + i] * swimmer->responses[slip * STOKESLET_ALL_MODES + j];
            missed = hypot(missed, drift - *own), *own = drift;
        }
        most = fmax(most, missed / factor[0]);
    }
    return most;
}

stokeslet_status stokeslet_swimmer_evaluate(const stokeslet_swimmer *swimmer,
                                            const stokeslet_surface_points *where, size_t step,
                                            double *velocities) {
    if (!swimmer->count)
        return STOKESLET_OK;
    stokeslet_boundary_velocities all = stokeslet_modes_and_slips(&swimmer->columns);
    STOKESLET_SCOPED double *values = NULL;
    STOKESLET_NEW_UNSET(values, 3 * where->count * all.columns);
    STOKESLET_TRY(all.evaluate(all.context, where, values));
    for (size_t row = 0; row < 3 * where->count; row++)
        memcpy(velocities + row * step, values + row * all.columns + STOKESLET_ALL_MODES,
               swimmer->count * sizeof *values);
    return STOKESLET_OK;
}
