#include "motion/drive.h"

#include "core/matrix.h"
#include "mobility/respond.h"

#define MOST_SWITCHES_IN_A_STEP 1000

static const stokeslet_load default_load = {
    .size = sizeof default_load,
    .force = {0, 0, -1},
    .field = {0, 0, -1},
};

stokeslet_status stokeslet_load_defaults(stokeslet_load *load, size_t size) {
    return stokeslet_struct_defaults(load, size, &default_load, sizeof default_load);
}

static bool any_nonzero(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (values[i] != 0)
            return true;
    return false;
}

stokeslet_status stokeslet_drive_prepare(const stokeslet_mobility *mobility,
                                         const stokeslet_load *load, stokeslet_drive *drive) {
    STOKESLET_REQUIRE_POINTER(mobility);
    *drive = (stokeslet_drive){.mobility = mobility, .load = default_load};
    stokeslet_load *given = &drive->load;
    STOKESLET_TRY(stokeslet_struct_in(given, sizeof *given, load, "load"));
    const struct {
        const char *name;
        const double *values;
    } vectors[] = {
        {"force", given->force},       {"torque", given->torque},
        {"dipole", given->dipole},     {"field", given->field},
        {"rotation", given->rotation}, {"switched force", given->switched_force},
    };
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        STOKESLET_REQUIRE(isfinite(vec3_norm(vec3_load(vectors[i].values))),
                          "the load's %s is not finite, or too large", vectors[i].name);
    STOKESLET_REQUIRE(given->switch_period >= 0 && isfinite(given->switch_period),
                      "the switch period is %g: it must be finite and not negative",
                      given->switch_period);
    drive->rotates = any_nonzero(given->rotation, 3);
    drive->flows = any_nonzero(given->gradient, 9);
    return drive->flows ? stokeslet_check_gradient(mobility, given->gradient) : STOKESLET_OK;
}

typedef struct lab_load {
    vec3 force, torque, field;
} lab_load;

stokeslet_status stokeslet_drive_call(const stokeslet_drive *drive, double time,
                                      const stokeslet_pose *pose, vec3 *force, vec3 *torque) {
    double state[7], given[6] = {0};
    stokeslet_pose_out(&(stokeslet_pose){pose->position, quat_unit(pose->orientation)}, state);
    if (drive->load.callback(drive->load.user, time, state, given, given + 3))
        return STOKESLET_FAIL(STOKESLET_ERROR_CANCELLED,
                              "cancelled by the load's callback at time %g", time);
    STOKESLET_REQUIRE(stokeslet_all_finite(given, 6),
                      "the load's callback gave a force or torque that is not finite at time %g",
                      time);
    *force = vec3_load(given), *torque = vec3_load(given + 3);
    return STOKESLET_OK;
}

static stokeslet_status load_at(const stokeslet_drive *drive, stokeslet_moment moment,
                                const stokeslet_pose *pose, lab_load *lab) {
    const stokeslet_load *load = &drive->load;
    *lab = (lab_load){vec3_load(moment.switched ? load->switched_force : load->force),
                      vec3_load(load->torque), vec3_load(load->field)};
    if (drive->rotates) {
        quat turned = quat_from_turn(vec3_scale(vec3_load(load->rotation), moment.time));
        *lab = (lab_load){quat_rotate(turned, lab->force), quat_rotate(turned, lab->torque),
                          quat_rotate(turned, lab->field)};
    }
    if (!load->callback)
        return STOKESLET_OK;
    vec3 force, torque;
    STOKESLET_TRY(stokeslet_drive_call(drive, moment.time, pose, &force, &torque));
    lab->force = vec3_add(lab->force, force);
    lab->torque = vec3_add(lab->torque, torque);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_drive_direction(const stokeslet_drive *drive, stokeslet_moment moment,
                                           const stokeslet_pose *pose, vec3 *direction) {
    lab_load lab;
    STOKESLET_TRY(load_at(drive, moment, pose, &lab));
    vec3 along = vec3_dot(lab.force, lab.force) > 0 ? lab.force : lab.field;
    *direction = quat_unrotate(pose->orientation, vec3_unit(along));
    return STOKESLET_OK;
}

void stokeslet_strain_in_axes(const double gradient[9], quat orientation,
                              double strain[STOKESLET_STRAIN_MODES]) {
    double transposed[9];
    for (size_t j = 0; j < 3; j++) {
        vec3 axis = quat_rotate(orientation, (vec3){j == 0, j == 1, j == 2});
        vec3_store(transposed + 3 * j, quat_unrotate(orientation, mat3_apply(gradient, axis)));
    }
    stokeslet_strain_amplitudes(transposed, strain);
}

stokeslet_status stokeslet_drive_load(const stokeslet_drive *drive, stokeslet_moment moment,
                                      const stokeslet_pose *pose, vec3 *force, vec3 *torque) {
    lab_load lab;
    STOKESLET_TRY(load_at(drive, moment, pose, &lab));
    vec3 dipole = quat_rotate(pose->orientation, vec3_load(drive->load.dipole));
    *force = lab.force, *torque = vec3_add(lab.torque, vec3_cross(dipole, lab.field));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_drive_motion(const stokeslet_drive *drive, stokeslet_moment moment,
                                        const stokeslet_pose *pose, double motion[6]) {
    lab_load lab;
    STOKESLET_TRY(load_at(drive, moment, pose, &lab));
    quat q = pose->orientation;
    double load[6], strain[STOKESLET_STRAIN_MODES] = {0};
    vec3 righting = vec3_cross(vec3_load(drive->load.dipole), quat_unrotate(q, lab.field));
    vec3_store(load, quat_unrotate(q, lab.force));
    vec3_store(load + 3, vec3_add(quat_unrotate(q, lab.torque), righting));
    if (drive->flows)
        stokeslet_strain_in_axes(drive->load.gradient, q, strain);
    stokeslet_relative_motion(&drive->mobility->record.tensor, load, strain, motion);
    return STOKESLET_OK;
}

/* The pose's rate of change, and the angular speed. */
static stokeslet_status slope_at(const stokeslet_drive *drive, stokeslet_moment moment,
                                 const stokeslet_pose *pose, stokeslet_pose *slope, double *speed) {
    double motion[6];
    STOKESLET_TRY(stokeslet_drive_motion(drive, moment, pose, motion));
    quat q = pose->orientation;
    vec3 velocity = quat_rotate(q, vec3_load(motion)), spin = vec3_load(motion + 3);
    if (drive->flows) {
        const double *gradient = drive->load.gradient;
        velocity = vec3_add(velocity, mat3_apply(gradient, pose->position));
        spin = vec3_add_scaled(spin, 0.5, quat_unrotate(q, stokeslet_axial_vector(gradient)));
    }
    *slope = (stokeslet_pose){velocity, quat_times_vector(q, vec3_scale(spin, 0.5))};
    *speed = vec3_norm(spin) / quat_squared_norm(q);
    return STOKESLET_OK;
}

static stokeslet_pose advanced(const stokeslet_pose *pose, double step,
                               const stokeslet_pose *slope) {
    return (stokeslet_pose){vec3_add_scaled(pose->position, step, slope->position),
                            quat_add_scaled(pose->orientation, step, slope->orientation)};
}

stokeslet_status stokeslet_drive_try_step(const stokeslet_drive *drive, stokeslet_moment moment,
                                          double step, stokeslet_pose *pose,
                                          stokeslet_stages *stages) {
    static const double nodes[4] = {0, 0.5, 0.5, 1}, weights[4] = {1, 2, 2, 1};
    stokeslet_pose slope = {0}, sum = {0};
    stages->turn = 0;
    for (size_t stage = 0; stage < 4; stage++) {
        stokeslet_pose trial = advanced(pose, nodes[stage] * step, &slope);
        stokeslet_moment then = {moment.time + nodes[stage] * step, moment.switched};
        double speed;
        STOKESLET_TRY(slope_at(drive, then, &trial, &slope, &speed));
        if (!(speed * fabs(step) <= stages->turn))
            stages->turn = speed * fabs(step);
        if (!(stages->turn <= STOKESLET_WIDEST_TURN))
            return STOKESLET_OK;
        stages->slopes[stage] = slope;
        sum = advanced(&sum, weights[stage], &slope);
    }
    *pose = advanced(pose, step / 6, &sum);
    pose->orientation = quat_unit(pose->orientation);
    if (!isfinite(pose->position.x + pose->position.y + pose->position.z))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL, "the position overflows at time %g",
                              moment.time);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_check_turn(double step, double turn) {
    if (turn <= STOKESLET_WIDEST_TURN)
        return STOKESLET_OK;
    return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                          "a step of %g cannot resolve the rotation, which reaches %.3g radians in "
                          "that time: use a step of %.2g or less",
                          step, turn, 0.1 * fabs(step) / turn);
}

stokeslet_status stokeslet_drive_step(const stokeslet_drive *drive, stokeslet_moment moment,
                                      double step, stokeslet_pose *pose, stokeslet_stages *stages) {
    STOKESLET_TRY(stokeslet_drive_try_step(drive, moment, step, pose, stages));
    return stokeslet_check_turn(step, stages->turn);
}

/* One step for each stretch between switches, forward or back in time. */
static stokeslet_status step_across_switches(const stokeslet_drive *drive, double time, double step,
                                             stokeslet_pose *pose) {
    double half = drive->load.switch_period / 2, end = time + step;
    double first = floor(time / half), switches = fabs(floor(end / half) - first);
    STOKESLET_REQUIRE(switches <= MOST_SWITCHES_IN_A_STEP,
                      "a step of %g spans %g switches of the force: use a shorter one", step,
                      switches);
    for (int i = 0; i <= (int)switches; i++) {
        double phase = first + copysign(i, step);
        double stop = i == (int)switches ? end : (phase + (step > 0)) * half;
        stokeslet_moment moment = {time, fmod(phase, 2) != 0};
        stokeslet_stages stages;
        STOKESLET_TRY(stokeslet_drive_step(drive, moment, stop - time, pose, &stages));
        time = stop;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_step(const stokeslet_mobility *mobility, const stokeslet_load *load,
                                double time, double step, double state[7]) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(state);
    STOKESLET_REQUIRE(isfinite(time + step), "the time (%g) and the step (%g) must be finite", time,
                      step);
    stokeslet_drive drive;
    stokeslet_pose pose;
    stokeslet_stages stages;
    STOKESLET_TRY(stokeslet_drive_prepare(mobility, load, &drive));
    STOKESLET_TRY(stokeslet_require_unplaced(mobility, "a step"));
    STOKESLET_TRY(stokeslet_pose_in(state, state + 3, &pose));
    STOKESLET_TRY(
        stokeslet_check_turn(step, fabs(step) * vec3_norm(vec3_load(drive.load.rotation))));
    STOKESLET_TRY(
        drive.load.switch_period > 0
            ? step_across_switches(&drive, time, step, &pose)
            : stokeslet_drive_step(&drive, (stokeslet_moment){time, false}, step, &pose, &stages));
    stokeslet_pose_out(&pose, state);
    return STOKESLET_OK;
}
