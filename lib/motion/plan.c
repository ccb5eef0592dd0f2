#include "motion/plan.h"

#include "core/matrix.h"
#include "mobility/respond.h"
#include "mobility/surroundings.h"

#define MOST_STEPS 1e12
#define FEWEST_STEPS 100
#define DEFAULT_TURNS 5
#define DEFAULT_FALL 100
/* In sizes: a boundary farther away is not waited for. */
#define FARTHEST_LANDING 1e4
/* RK4's error per radian stays under (rate step)^4 divided by this. */
#define RK4_ACCURACY 20
#define WIDEST_AUTOMATIC_TURN 0.25
/* The root-mean-square Brownian turn about the fastest axis in an automatic step. */
#define BROWNIAN_TURN 0.1
/* Looser error control lets an unstable step pass after a kick up a steep slope. */
#define LOOSEST_BROWNIAN_TOLERANCE 1e-4

static const stokeslet_trajectory_options default_options = {
    .size = sizeof default_options,
    .duration = NAN,
    .step = NAN,
    .tolerance = STOKESLET_DEFAULT_STEP_TOLERANCE,
    .start = {0, 0, 0, 1, 0, 0, 0},
    .contact_gap = NAN,
};

stokeslet_status stokeslet_trajectory_options_defaults(stokeslet_trajectory_options *options,
                                                       size_t size) {
    return stokeslet_struct_defaults(options, size, &default_options, sizeof default_options);
}

static stokeslet_status check_options(const stokeslet_trajectory_options *options) {
    STOKESLET_REQUIRE(!(options->duration < 0) && !isinf(options->duration),
                      "the duration is %g: it must be finite and not negative", options->duration);
    STOKESLET_REQUIRE(!(options->step <= 0) && !isinf(options->step),
                      "the step is %g: it must be finite and positive", options->step);
    STOKESLET_REQUIRE(options->tolerance >= 1e-14 && options->tolerance <= 0.1,
                      "the trajectory's tolerance is %g: it must lie between 1e-14 and 0.1",
                      options->tolerance);
    STOKESLET_REQUIRE(options->interval >= 0 && isfinite(options->interval),
                      "the interval between rows is %g: it must be finite and not negative",
                      options->interval);
    STOKESLET_REQUIRE(options->thermal_energy >= 0 && isfinite(options->thermal_energy),
                      "the thermal energy is %g: it must be finite and not negative",
                      options->thermal_energy);
    return STOKESLET_OK;
}

/* Bounds over all orientations and times. */
typedef struct rates {
    double speed, spin;
    double spurious_spin; /* what the tensor's error alone could give */
    double flow;          /* the ambient gradient */
    double diffusion;     /* rotational, about the fastest axis */
    double relaxation;    /* the decay of a small displacement */
} rates;

static double block_gain(const double matrix[36], stokeslet_block which) {
    double block[9];
    stokeslet_block_of(matrix, which, block);
    return stokeslet_largest_gain(3, block);
}

static rates bound_rates(const stokeslet_drive *drive, double thermal_energy) {
    const stokeslet_load *load = &drive->load;
    const stokeslet_record *record = &drive->mobility->record;
    const double *m = record->tensor.matrix;
    double a = block_gain(m, STOKESLET_BLOCK_A), b = block_gain(m, STOKESLET_BLOCK_B),
           c = block_gain(m, STOKESLET_BLOCK_C);
    double force = vec3_norm(vec3_load(load->force));
    if (load->switch_period > 0)
        force = fmax(force, vec3_norm(vec3_load(load->switched_force)));
    double torque = vec3_norm(vec3_load(load->torque));
    double velocity[9], spin[9], strain[STOKESLET_STRAIN_MODES], strain_rate = 0;
    vec3 dipole = vec3_scale(vec3_load(load->dipole), vec3_norm(vec3_load(load->field)));
    stokeslet_directed_response(m, 0, dipole, velocity, spin);
    stokeslet_strain_amplitudes(load->gradient, strain);
    for (size_t k = 0; k < STOKESLET_STRAIN_MODES; k++)
        strain_rate = hypot(strain_rate, strain[k]);
    const double *strain_spin = record->tensor.coupling + 3 * (size_t)STOKESLET_STRAIN_MODES;
    double righting = stokeslet_largest_gain(3, spin), coupling[9];
    double straining = stokeslet_largest_gain(STOKESLET_STRAIN_MODES, strain_spin) * strain_rate;
    /* The two decay rates at a fixed point add up to this; a symmetric B only turns the body. */
    stokeslet_block_of(m, STOKESLET_BLOCK_B, coupling);
    double contraction = vec3_norm(stokeslet_axial_vector(coupling));
    return (rates){
        .speed = a * force + b * torque + stokeslet_largest_gain(3, velocity),
        .spin = b * force + c * torque + righting +
                vec3_norm(stokeslet_axial_vector(load->gradient)) / 2 + straining,
        .relaxation = fmax(fmin(b, contraction) * force + righting + 2 * straining, strain_rate),
        .spurious_spin = stokeslet_mobility_error(drive->mobility) * sqrt(a) * sqrt(c) * force,
        .flow = stokeslet_largest_gain(3, load->gradient),
        .diffusion = thermal_energy * c,
    };
}

/* Of a callback, only the start is known. */
static stokeslet_status add_start(const stokeslet_plan *plan, rates *bounds) {
    double motion[6];
    STOKESLET_TRY(
        stokeslet_drive_motion(&plan->drive, (stokeslet_moment){0}, &plan->start, motion));
    bounds->speed = fmax(bounds->speed, vec3_norm(vec3_load(motion)));
    bounds->spin = fmax(bounds->spin, vec3_norm(vec3_load(motion + 3)));
    return STOKESLET_OK;
}

/* The time that the speed at the start would take to a plane, or across a tank. */
static stokeslet_status time_to_boundary(const stokeslet_plan *plan, double *time) {
    const stokeslet_surroundings *around = plan->options.surroundings;
    double motion[6];
    STOKESLET_TRY(
        stokeslet_drive_motion(&plan->drive, (stokeslet_moment){0}, &plan->start, motion));
    vec3 velocity = quat_rotate(plan->start.orientation, vec3_load(motion));
    double speed = vec3_norm(velocity);
    *time = around->tank ? 2 * around->tank->info.radius *
                               stokeslet_tank_scale(&plan->drive.mobility->record) / speed
                         : -vec3_dot(plan->start.position, around->normal) /
                               vec3_dot(velocity, around->normal);
    if (!(*time > 0 && *time * speed < FARTHEST_LANDING * plan->size))
        *time = 0;
    return STOKESLET_OK;
}

/* Leaves time for a fall at half the speed, and for a landing. */
static stokeslet_status wait_for_rest(stokeslet_plan *plan, rates bounds) {
    double time;
    STOKESLET_TRY(time_to_boundary(plan, &time));
    plan->ends_at_rest = true;
    if (time > 0 && !plan->drive.flows)
        plan->options.duration =
            fmax(plan->options.duration, 2 * time + DEFAULT_FALL * plan->size / bounds.speed);
    return STOKESLET_OK;
}

static stokeslet_status choose_duration(stokeslet_plan *plan, rates bounds) {
    const stokeslet_load *load = &plan->drive.load;
    if (load->callback)
        STOKESLET_TRY(add_start(plan, &bounds));
    double duration = bounds.spin > bounds.spurious_spin ? DEFAULT_TURNS * 2 * M_PI / bounds.spin
                                                         : DEFAULT_FALL * plan->size / bounds.speed;
    duration = fmin(duration, DEFAULT_TURNS * 2 * M_PI / fmax(bounds.flow, bounds.diffusion));
    STOKESLET_REQUIRE(isfinite(duration), "nothing moves the body at the start: give a duration");
    if (plan->drive.rotates)
        duration = fmax(duration, 2 * M_PI / vec3_norm(vec3_load(load->rotation)));
    plan->options.duration = fmax(duration, load->switch_period);
    return plan->options.surroundings && stokeslet_plan_is_constant(plan)
               ? wait_for_rest(plan, bounds)
               : STOKESLET_OK;
}

static stokeslet_status choose_step(stokeslet_plan *plan, rates bounds) {
    const stokeslet_trajectory_options *options = &plan->options;
    const stokeslet_load *load = &plan->drive.load;
    double rate = fmax(bounds.spin, bounds.flow) + vec3_norm(vec3_load(load->rotation));
    plan->rate = rate, plan->relaxation = bounds.relaxation, plan->diffusion = bounds.diffusion;
    /* In surroundings a path chooses its own steps, but a Brownian one turns by this one. */
    bool only_spaces_rows = options->surroundings && options->thermal_energy == 0;
    if (!isnan(options->step)) {
        plan->step = options->step;
        if (only_spaces_rows)
            return STOKESLET_OK;
        double taken = fmin(options->step, options->duration);
        if (options->interval > 0)
            taken = fmin(taken, options->interval);
        plan->full_step = taken;
        plan->checked = load->callback || rate * taken > STOKESLET_SHORT_STEP;
        STOKESLET_TRY(stokeslet_check_turn(taken, rate * taken));
        /* A random turn grows as the root of the step: half a radian counts as the widest. */
        return stokeslet_check_turn(taken, 8 * bounds.diffusion * taken);
    }
    double turn = fmin(sqrt(sqrt(RK4_ACCURACY * options->tolerance)), WIDEST_AUTOMATIC_TURN);
    plan->step = fmin(turn / rate, BROWNIAN_TURN * BROWNIAN_TURN / (2 * bounds.diffusion));
    if (options->thermal_energy > 0)
        plan->step = fmin(plan->step, STOKESLET_SHORT_STEP / bounds.relaxation);
    plan->step = fmin(plan->step, options->duration / FEWEST_STEPS);
    if (only_spaces_rows && options->interval > 0)
        plan->step = options->duration / FEWEST_STEPS;
    plan->controlled = load->callback != NULL;
    if (plan->controlled && options->thermal_energy > 0)
        plan->options.tolerance = fmin(options->tolerance, LOOSEST_BROWNIAN_TOLERANCE);
    return STOKESLET_OK;
}

static stokeslet_status count_rows(stokeslet_plan *plan) {
    double duration = plan->options.duration, period = plan->drive.load.switch_period;
    plan->rows = 1;
    if (duration == 0)
        return STOKESLET_OK;
    double samples = plan->options.interval > 0 ? duration / plan->options.interval : 0;
    double steps = duration / plan->step + samples + (period > 0 ? 2 * duration / period : 0);
    STOKESLET_REQUIRE(steps <= MOST_STEPS,
                      "a duration of %g would take %.2g steps, over the limit of %g", duration,
                      steps, MOST_STEPS);
    plan->rows = ceil(plan->options.interval > 0 ? samples : steps) + 2;
    return STOKESLET_OK;
}

/* A quadratic form is fixed by its values at the unit vectors and at their sums in pairs. */
static stokeslet_status fill_form(const stokeslet_drive *drive, bool switched,
                                  stokeslet_steady_form *form) {
    double values[4][4][6];
    for (size_t i = 0; i < 4; i++)
        for (size_t j = i; j < 4; j++) {
            double q[4] = {0};
            q[i] = q[j] = 1;
            stokeslet_pose pose = {.orientation = quat_load(q)};
            STOKESLET_TRY(stokeslet_drive_motion(drive, (stokeslet_moment){0, switched}, &pose,
                                                 values[i][j]));
        }
    for (size_t i = 0, row = 0; i < 4; i++)
        for (size_t j = i; j < 4; j++, row++)
            for (size_t k = 0; k < 6; k++) {
                double term = values[i][j][k] - (i == j ? 0 : values[i][i][k] + values[j][j][k]);
                form->rows[row][k < 3 ? k + 4 : k - 3] = k < 3 ? term : term / 2;
            }
    return STOKESLET_OK;
}

static void factor_noise(stokeslet_plan *plan) {
    double *noise = plan->noise;
    for (size_t i = 0; i < 36; i++)
        noise[i] = plan->drive.mobility->central.matrix[i];
    stokeslet_matrix_cholesky(6, noise);
    for (size_t i = 0; i < 36; i++)
        noise[i] *= sqrt(2 * plan->options.thermal_energy);
}

stokeslet_status stokeslet_plan_make(const stokeslet_mobility *mobility, const stokeslet_load *load,
                                     const stokeslet_trajectory_options *options, stokeslet_isa isa,
                                     stokeslet_plan *plan) {
    *plan = (stokeslet_plan){.options = default_options};
    stokeslet_drive *drive = &plan->drive;
    STOKESLET_TRY(stokeslet_drive_prepare(mobility, load, drive));
    STOKESLET_TRY(stokeslet_require_unplaced(mobility, "a trajectory"));
    STOKESLET_TRY(stokeslet_struct_in(&plan->options, sizeof plan->options, options, "options"));
    STOKESLET_TRY(check_options(&plan->options));
    STOKESLET_TRY(stokeslet_pose_in(plan->options.start, plan->options.start + 3, &plan->start));
    plan->size = stokeslet_mobility_size(mobility);
    rates bounds = bound_rates(drive, plan->options.thermal_energy);
    STOKESLET_REQUIRE(isfinite(bounds.speed + bounds.spin + bounds.flow + bounds.diffusion),
                      "the load is so large that it overflows");
    if (isnan(plan->options.duration))
        STOKESLET_TRY(choose_duration(plan, bounds));
    STOKESLET_REQUIRE(isfinite(FEWEST_STEPS * bounds.speed * plan->options.duration),
                      "the position would overflow in a duration of %g", plan->options.duration);
    STOKESLET_TRY(choose_step(plan, bounds));
    STOKESLET_TRY(count_rows(plan));
    factor_noise(plan);
    if (drive->rotates || drive->flows || drive->load.callback)
        return STOKESLET_OK;
    plan->steady = STOKESLET_PICK_VARIANT(stokeslet_steady, isa);
    STOKESLET_TRY(fill_form(drive, false, &plan->forms[0]));
    return fill_form(drive, true, &plan->forms[1]);
}
