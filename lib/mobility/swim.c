#include "mobility/swim.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "mobility/respond.h"
#include "solve/swim.h"

#include <string.h>

/* The solver's small matrices go as the square of their number, and its time as the cube. */
#define MOST_SLIPS 1000

stokeslet_status stokeslet_slip_in(const stokeslet_slip *theirs, stokeslet_slip *slip) {
    STOKESLET_TRY(stokeslet_slip_defaults(slip, sizeof *slip));
    STOKESLET_TRY(stokeslet_struct_in(slip, sizeof *slip, theirs, "slip"));
    STOKESLET_REQUIRE(slip->callback, "the slip has no callback");
    STOKESLET_REQUIRE(slip->slips >= 1 && slip->slips <= MOST_SLIPS,
                      "there are %zu slips: one call takes from 1 to %d", slip->slips, MOST_SLIPS);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_take_slip(const stokeslet_mobility *mobility, const stokeslet_slip *slip,
                                     stokeslet_slip_columns *columns) {
    *columns = (stokeslet_slip_columns){.solution = mobility->solution};
    STOKESLET_TRY(stokeslet_slip_in(slip, &columns->slip));
    STOKESLET_TRY(stokeslet_require_unplaced(mobility, "a slip"));
    STOKESLET_REQUIRE(mobility->solution,
                      "a saved or typed tensor has no surface to take a slip: solve the mesh");
    STOKESLET_REQUIRE(mobility->record.method == STOKESLET_METHOD_PANEL,
                      "a slip needs the panel method: point stokeslets have no surface");
    STOKESLET_REQUIRE(mobility->refinable,
                      "a slip needs the body's own surface, which the time limit left unsolved");
    return STOKESLET_OK;
}

stokeslet_status stokeslet_add_swimming(const stokeslet_continuation *continuation,
                                        const stokeslet_loaded_body *body, size_t slip,
                                        double motion[6], double stresslet[9]) {
    double response[STOKESLET_ALL_MODES];
    STOKESLET_TRY(stokeslet_swimming_response(
        continuation->level, continuation->columns.solution->modes, slip, response));
    for (size_t i = 0; i < STOKESLET_ALL_MODES; i++)
        response[i] *= continuation->columns.speeds[slip];
    stokeslet_add_rigid_motion(body, response, motion);
    for (size_t k = STOKESLET_RIGID_MODES; k < STOKESLET_ALL_MODES && stresslet; k++)
        for (size_t j = 0; j < 3; j++) {
            double moment = response[k] * body->viscosity * body->length * body->length;
            vec3 column = stokeslet_mode_velocity(k, (vec3){j == 0, j == 1, j == 2});
            vec3_store(stresslet + 3 * j,
                       vec3_add_scaled(vec3_load(stresslet + 3 * j), -moment, column));
        }
    STOKESLET_REQUIRE(stokeslet_all_finite(motion, 6), "the slip is so large that it overflows");
    return STOKESLET_OK;
}

stokeslet_status stokeslet_judge_swimming(const stokeslet_continuation *continuation,
                                          double tolerance) {
    if (continuation->motion_error <= tolerance)
        return STOKESLET_OK;
    return STOKESLET_FAIL(STOKESLET_INEXACT,
                          "the tolerance %g was not reached by the swimming: its error estimate is "
                          "%.2g with %zu panels, and %s",
                          tolerance, continuation->motion_error, continuation->level->count,
                          continuation->obstacle);
}

stokeslet_status stokeslet_mobility_swim(const stokeslet_mobility *mobility,
                                         const stokeslet_slip *slip,
                                         const stokeslet_control *control, double *motions,
                                         double *stresslets, double *error_estimate) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE_POINTER(slip);
    STOKESLET_REQUIRE_POINTER(motions);
    stokeslet_slip_columns columns;
    stokeslet_loaded_body body;
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_take_slip(mobility, slip, &columns));
    STOKESLET_REQUIRE(!stresslets || mobility->record.has_strain, STOKESLET_STRESSLET_NEEDS_STRAIN);
    STOKESLET_TRY(stokeslet_load_body(mobility, (double[6]){0}, NULL, &body));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_SCOPED_BY(stokeslet_continuation_release) stokeslet_continuation continuation = {0};
    stokeslet_continuation_start(&continuation, &columns, mobility->tolerance, mobility->solver);
    STOKESLET_TRY(stokeslet_swim(&continuation, mobility->tolerance, &run));
    memset(motions, 0, 6 * columns.slip.slips * sizeof *motions);
    if (stresslets)
        memset(stresslets, 0, 9 * columns.slip.slips * sizeof *stresslets);
    for (size_t k = 0; k < columns.slip.slips; k++)
        STOKESLET_TRY(stokeslet_add_swimming(&continuation, &body, k, motions + 6 * k,
                                             stresslets ? stresslets + 9 * k : NULL));
    if (error_estimate)
        *error_estimate = continuation.motion_error;
    return stokeslet_judge_swimming(&continuation, mobility->tolerance);
}
