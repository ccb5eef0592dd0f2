#include "motion/brownian.h"

#include "core/matrix.h"

/* Steps between measurements of a callback's stiffness, each of which calls it 7 times. A fixed
 * step calls it 4 times, and a controlled one at least 12. */
#define FIXED_STEPS_APART 32
#define CONTROLLED_STEPS_APART 8
/* In radians: a smaller displacement would measure rounding. */
#define SMALLEST_PROBE 1e-6
#define SQUARINGS 16
#define EULER_STEP 0.125

/* A screw motion about the center of mobility, given in the body frame. */
static void displace(const stokeslet_plan *plan, const double motion[6], stokeslet_pose *pose) {
    vec3 arm = plan->drive.mobility->center;
    quat half_turn = quat_from_turn(vec3_scale(vec3_load(motion + 3), 0.5));
    quat midway = quat_multiply(pose->orientation, half_turn);
    quat turned = quat_unit(quat_multiply(midway, half_turn));
    vec3 swing = vec3_sub(quat_rotate(pose->orientation, arm), quat_rotate(turned, arm));
    pose->position =
        vec3_add(pose->position, vec3_add(swing, quat_rotate(midway, vec3_load(motion))));
    pose->orientation = turned;
}

void stokeslet_draw_normal(double variance, stokeslet_random_stream *random, double normal[6]) {
    for (size_t i = 0; i < 6; i += 2) {
        double radius = sqrt(-2 * variance * log(stokeslet_random_next(random)));
        double angle = 2 * M_PI * stokeslet_random_next(random);
        normal[i] = radius * cos(angle), normal[i + 1] = radius * sin(angle);
    }
}

/* Rigid motions form a group on which random screw motions are an unbiased walk, so the
 * equilibrium comes out right with no drift term. */
void stokeslet_brownian_kick(const stokeslet_plan *plan, double duration,
                             stokeslet_random_stream *random, stokeslet_pose *pose) {
    double normal[6], motion[6] = {0};
    stokeslet_draw_normal(duration, random, normal);
    for (size_t i = 0; i < 6; i++)
        for (size_t j = 0; j <= i; j++)
            motion[i] += plan->noise[6 * i + j] * normal[j];
    displace(plan, motion, pose);
}

/* The callback's force and torque about the center of mobility, in the axes of `frame`. The arm is
 * that frame's too, so that a constant load gives a constant. */
static stokeslet_status called_load(const stokeslet_plan *plan, double time,
                                    const stokeslet_pose *pose, quat frame, double load[6]) {
    vec3 force, torque;
    STOKESLET_TRY(stokeslet_drive_call(&plan->drive, time, pose, &force, &torque));
    force = quat_unrotate(frame, force);
    vec3_store(load, force);
    vec3_store(load + 3, vec3_sub(quat_unrotate(frame, torque),
                                  vec3_cross(plan->drive.mobility->center, force)));
    return STOKESLET_OK;
}

/* With M = L L^T and the callback's stiffness K, the matrix L^T K L, which has the eigenvalues of
 * M K. The differences span a random displacement, so they also feel a wall that is in reach. */
static stokeslet_status measure_stiffness(const stokeslet_plan *plan, double time,
                                          const stokeslet_pose *pose, double amplitude,
                                          double rates[36]) {
    double here[6], there[6], motion[6];
    STOKESLET_TRY(called_load(plan, time, pose, pose->orientation, here));
    for (size_t j = 0; j < 6; j++) {
        stokeslet_pose moved = *pose;
        for (size_t k = 0; k < 6; k++)
            motion[k] = amplitude * plan->noise[6 * k + j];
        displace(plan, motion, &moved);
        STOKESLET_TRY(called_load(plan, time, &moved, pose->orientation, there));
        for (size_t i = 0; i < 6; i++) {
            double work = 0;
            for (size_t k = 0; k < 6; k++)
                work += plan->noise[6 * k + i] * (here[k] - there[k]);
            rates[6 * i + j] = work / (2 * plan->options.thermal_energy) / amplitude;
        }
    }
    return STOKESLET_OK;
}

static double frobenius_norm(const double matrix[36]) {
    double sum = 0;
    for (size_t i = 0; i < 36; i++)
        sum += matrix[i] * matrix[i];
    return sqrt(sum);
}

/* The largest real part of an eigenvalue, from the spectral radius of 1 + t A for a small t, by
 * repeated squaring. A norm would take a swimmer's thrust, which turns with it, for a stiffness. */
static double fastest_decay(const double rates[36]) {
    double norm = frobenius_norm(rates), power[36], square[36], log_radius = 0;
    if (!isnormal(norm))
        return 0;
    for (size_t i = 0; i < 36; i++)
        power[i] = (i % 7 == 0) + EULER_STEP * rates[i] / norm;
    for (int n = 1; n <= SQUARINGS; n++) {
        stokeslet_matrix_multiply(6, 6, 6, power, power, square);
        double growth = frobenius_norm(square);
        for (size_t i = 0; i < 36; i++)
            power[i] = square[i] / growth;
        log_radius += ldexp(log(growth), -n);
    }
    return fmax(0, expm1(log_radius)) * norm / EULER_STEP;
}

stokeslet_status stokeslet_relaxation_update(stokeslet_relaxation *relaxation,
                                             const stokeslet_plan *plan, stokeslet_moment moment,
                                             const stokeslet_pose *pose, double step) {
    uint64_t apart = plan->controlled ? CONTROLLED_STEPS_APART : FIXED_STEPS_APART;
    if (relaxation->steps % apart)
        return STOKESLET_OK;
    relaxation->rate = plan->relaxation;
    if (!plan->drive.load.callback)
        return STOKESLET_OK;
    double amplitude = fmax(sqrt(step), SMALLEST_PROBE / sqrt(2 * plan->diffusion)), rates[36];
    double side = relaxation->steps / apart % 2 ? -1 : 1;
    stokeslet_status status = measure_stiffness(plan, moment.time, pose, side * amplitude, rates);
    if (status == STOKESLET_OK)
        relaxation->rate += fastest_decay(rates);
    /* The path itself may never go where the callback is not finite. */
    return status == STOKESLET_ERROR_CANCELLED ? status : STOKESLET_OK;
}

void stokeslet_relaxation_add_step(stokeslet_relaxation *relaxation, double step) {
    double squared = relaxation->rate * relaxation->rate * step;
    relaxation->steps++;
    relaxation->time += step;
    relaxation->squared_rates += squared;
    relaxation->squared_decays += squared * step * step;
    if (step > relaxation->longest_step)
        relaxation->longest_step = step;
}

double stokeslet_relaxation_safe_step(const stokeslet_relaxation *relaxation) {
    double usual = relaxation->time > 0 ? sqrt(relaxation->squared_rates / relaxation->time) : 0;
    return STOKESLET_SHORT_STEP / fmax(relaxation->rate, usual);
}

/* In a harmonic well, half a kick, an exact decay by exp(-x) and half a kick settle at the variance
 * v = exp(-2 x) (v + x) + x, in units of the true one: v = x coth x. */
double stokeslet_relaxation_bias(const stokeslet_relaxation *relaxation) {
    if (!(relaxation->squared_decays > 0))
        return 0;
    double decay = sqrt(relaxation->squared_decays / relaxation->time);
    return decay / tanh(decay) - 1;
}
