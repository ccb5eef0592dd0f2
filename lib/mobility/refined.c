#include "mobility/refined.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "mobility/swim.h"
#include "solve/flow_control.h"
#include "solve/methods.h"
#include "solve/swim.h"

#include <string.h>

#define LOOSEST_TOLERANCE 1e-1

/* Of the flow's tolerance, what the swimming motion may take. */
#define MOTION_SHARE 0.5

/* What the iteration and the integrals are set for. Their errors are first order in a velocity and
 * second order in the resistance, and are smooth, so they reach far. Less costs iterations. */
#define SOLVER_SHARE 0.25

static const stokeslet_flow_options default_options = {
    .size = sizeof default_options, .tolerance = NAN, .effort = 8};

stokeslet_status stokeslet_flow_options_defaults(stokeslet_flow_options *options, size_t size) {
    return stokeslet_struct_defaults(options, size, &default_options, sizeof default_options);
}

static stokeslet_status check_accuracy(const stokeslet_mobility *mobility,
                                       stokeslet_flow_options *options) {
    STOKESLET_REQUIRE(options->effort >= 1, "the effort is %g: it must be at least 1",
                      options->effort);
    if (isnan(options->tolerance)) {
        options->tolerance = mobility->tolerance;
        return STOKESLET_OK;
    }
    const stokeslet_element *element = mobility->solution->level.element;
    STOKESLET_REQUIRE(element, "a tolerance for the flow needs the panel method");
    STOKESLET_REQUIRE(options->tolerance >= element->least_tolerance &&
                          options->tolerance <= LOOSEST_TOLERANCE,
                      "the flow's tolerance is %g: for this body it must be from %g to %g",
                      options->tolerance, element->least_tolerance, LOOSEST_TOLERANCE);
    return STOKESLET_OK;
}

static stokeslet_status take_sum_of_slips(const stokeslet_mobility *mobility,
                                          const stokeslet_flow_options *options,
                                          stokeslet_slip_columns *columns) {
    STOKESLET_TRY(stokeslet_take_slip(mobility, options->slip, columns));
    columns->summed = true, columns->amplitudes = options->amplitudes;
    STOKESLET_REQUIRE(!options->amplitudes ||
                          stokeslet_all_finite(options->amplitudes, columns->slip.slips),
                      "the amplitudes of the slips are not finite");
    return STOKESLET_OK;
}

stokeslet_status stokeslet_refined_body_start(const stokeslet_mobility *mobility,
                                              const stokeslet_flow_options *options,
                                              const stokeslet_flow_info *info,
                                              stokeslet_refined_body *body) {
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE(!info || info->size >= sizeof info->size,
                      "info.size is %zu: set it to sizeof the struct", info->size);
    stokeslet_flow_options *given = &body->options;
    *given = default_options;
    STOKESLET_TRY(stokeslet_struct_in(given, sizeof *given, options, "options"));
    stokeslet_slip_columns columns = {.solution = mobility->solution};
    if (given->slip)
        STOKESLET_TRY(take_sum_of_slips(mobility, given, &columns));
    STOKESLET_REQUIRE(given->slip || !given->amplitudes, "there are amplitudes, but no slip");
    STOKESLET_TRY(stokeslet_load_body(mobility, given->load, given->gradient, &body->loaded));
    STOKESLET_TRY(check_accuracy(mobility, given));
    if (mobility->refinable)
        stokeslet_continuation_start(&body->continuation, &columns, SOLVER_SHARE * given->tolerance,
                                     mobility->solver);
    memcpy(body->passive, body->loaded.amplitudes, sizeof body->passive);
    body->info =
        (stokeslet_flow_info){.speed = NAN,
                              .error_estimate = mobility->record.error_estimate,
                              .elements = mobility->refinable ? mobility->solution->level.count
                                                              : mobility->solution->count};
    for (size_t k = 0; k < 9; k++)
        body->info.stresslet[k] = NAN;
    return stokeslet_mobility_respond(mobility, given->load, given->gradient, body->info.motion,
                                      mobility->record.has_strain ? body->info.stresslet : NULL);
}

void stokeslet_refined_body_release(stokeslet_refined_body *body) {
    stokeslet_continuation_release(&body->continuation);
    stokeslet_solution_free_at(&body->with_slip);
}

/* The slip's amplitude comes after those of the tensor's modes. */
static stokeslet_status solve_slip(stokeslet_refined_body *body, double tolerance,
                                   stokeslet_run *run) {
    stokeslet_continuation *continuation = &body->continuation;
    const stokeslet_solution *solution = body->loaded.solution;
    double *amplitudes = body->loaded.amplitudes, load[6], motion[6] = {0};
    if (!body->options.slip)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_swim(continuation, tolerance, run));
    STOKESLET_TRY(
        stokeslet_add_swimming(continuation, &body->loaded, 0, motion, body->info.stresslet));
    stokeslet_matrix_multiply(6, solution->modes, 1, solution->resistance, amplitudes, load);
    amplitudes[solution->modes] = continuation->columns.speeds[0];
    body->info.error_estimate = continuation->motion_error;
    body->info.elements = continuation->level->count;
    return stokeslet_free_rigid_motion(continuation->level, load, amplitudes);
}

/* Point methods have no estimate. Spheres that stand in for beads have only the tensor's. */
static stokeslet_status flow_unrefined(stokeslet_refined_body *body, const double *points,
                                       stokeslet_run *run, double *velocities, double *pressures,
                                       double *errors) {
    bool panels = body->loaded.solution->level.element;
    if (!panels)
        body->info.error_estimate = NAN;
    for (size_t i = 0; i < body->points && errors; i++)
        errors[i] = body->info.error_estimate;
    if (body->info.error_estimate > body->options.tolerance)
        body->info.missed = body->points, body->continuation.obstacle = STOKESLET_OUT_OF_TIME;
    return stokeslet_body_flow(&body->loaded, points, body->points, run, velocities, pressures);
}

stokeslet_status stokeslet_refined_flow(stokeslet_refined_body *body, const double *points,
                                        size_t count, stokeslet_run *run, double *velocities,
                                        double *pressures, double *errors) {
    double tolerance = body->options.tolerance;
    body->points = count;
    if (!count)
        return solve_slip(body, tolerance, run);
    if (!body->continuation.level)
        return flow_unrefined(body, points, run, velocities, pressures, errors);
    STOKESLET_SCOPED_BY(stokeslet_fluid_points_release) stokeslet_fluid_points fluid = {0};
    STOKESLET_SCOPED double *unwanted = NULL;
    STOKESLET_NEW(unwanted, errors ? 0 : count);
    STOKESLET_TRY(stokeslet_points_to_solver(&body->loaded, points, count, run, &fluid));
    STOKESLET_TRY(solve_slip(body, MOTION_SHARE * tolerance, run));
    stokeslet_controlled_flow flow = {.points = fluid.scaled,
                                      .count = fluid.count,
                                      .tolerance = tolerance,
                                      .effort = body->options.effort,
                                      .amplitudes = body->loaded.amplitudes,
                                      .velocities = velocities,
                                      .pressures = pressures,
                                      .errors = errors ? errors : unwanted};
    STOKESLET_TRY(stokeslet_control_flow(&body->continuation, &flow, run));
    stokeslet_flow_from_solver(&body->loaded, &fluid, velocities, pressures, errors);
    body->info.speed = flow.speed, body->info.error_estimate = flow.largest_error;
    body->info.missed = flow.missed, body->info.elements = flow.elements;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_refined_forces(stokeslet_refined_body *body, stokeslet_run *run) {
    if (!body->options.slip)
        return STOKESLET_OK;
    STOKESLET_TRY(solve_slip(body, body->options.tolerance, run));
    STOKESLET_NEW(body->with_slip, 1);
    atomic_init(&body->with_slip->references, 1);
    body->with_slip->modes = body->continuation.level->columns;
    body->loaded.solution = body->with_slip;
    return stokeslet_store_tractions(&body->continuation.problem, body->continuation.level, run,
                                     body->with_slip);
}

stokeslet_status stokeslet_refined_body_finish(stokeslet_refined_body *body,
                                               stokeslet_flow_info *info) {
    stokeslet_flow_info ours = body->info;
    double change[STOKESLET_RIGID_MODES];
    for (size_t i = 0; i < STOKESLET_RIGID_MODES; i++)
        change[i] = body->loaded.amplitudes[i] - body->passive[i];
    stokeslet_add_rigid_motion(&body->loaded, change, ours.motion);
    if (info)
        STOKESLET_TRY(stokeslet_struct_out(info, &ours, sizeof ours, "info"));
    if (!body->points && body->options.slip)
        return stokeslet_judge_swimming(&body->continuation, body->options.tolerance);
    if (!ours.missed)
        return STOKESLET_OK;
    return STOKESLET_FAIL(STOKESLET_INEXACT,
                          "the tolerance %g was not reached by the flow at %zu of %zu points: the "
                          "largest error estimate is %.2g of the body's speed with %zu panels, "
                          "and %s",
                          body->options.tolerance, ours.missed, body->points, ours.error_estimate,
                          ours.elements, body->continuation.obstacle);
}

stokeslet_status stokeslet_mobility_flow_with(const stokeslet_mobility *mobility,
                                              const stokeslet_flow_options *options,
                                              const double *points, size_t count,
                                              const stokeslet_control *control, double *velocities,
                                              double *pressures, double *errors,
                                              stokeslet_flow_info *info) {
    STOKESLET_GUARD;
    STOKESLET_SCOPED_BY(stokeslet_refined_body_release) stokeslet_refined_body body = {0};
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_refined_body_start(mobility, options, info, &body));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_REQUIRE(!count || points, "points is null");
    STOKESLET_REQUIRE(!count || velocities, "velocities is null");
    STOKESLET_TRY(stokeslet_run_afford(&run, 32.0 * (double)count, "the flow at that many points"));
    STOKESLET_TRY(
        stokeslet_refined_flow(&body, points, count, &run, velocities, pressures, errors));
    return stokeslet_refined_body_finish(&body, info);
}

stokeslet_status stokeslet_mobility_forces_with(const stokeslet_mobility *mobility,
                                                const stokeslet_flow_options *options,
                                                const stokeslet_control *control,
                                                stokeslet_table **forces,
                                                stokeslet_flow_info *info) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(forces);
    *forces = NULL;
    STOKESLET_SCOPED_BY(stokeslet_refined_body_release) stokeslet_refined_body body = {0};
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_refined_body_start(mobility, options, info, &body));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(stokeslet_refined_forces(&body, &run));
    stokeslet_status status = stokeslet_refined_body_finish(&body, info);
    STOKESLET_TRY(status);
    STOKESLET_TRY(stokeslet_tabulate_forces(&body.loaded, forces));
    return status;
}
