#include "motion/confined/course.h"

#include "core/matrix.h"
#include "mesh/symmetry.h"

#include <string.h>

#define POINT_METHOD_TOLERANCE 1e-3
#define TIGHTEST_TOLERANCE 1e-5
#define BROWNIAN_TOLERANCE 1e-2
/* Contact gaps, in radii. Tolerances over COARSE_TOLERANCE have the wider default. */
#define DEFAULT_GAP 0.01
#define COARSE_GAP 0.02
#define COARSE_TOLERANCE 5e-3
#define NARROWEST_GAP 1e-6
#define NARROWEST_IN_TANK 1e-4 /* where no step is longer than the gap */
/* The resolution is this share of the contact gap, or of COARSE_GAP if that is less. */
#define RESOLVED_SHARE 4e-3

stokeslet_tensor stokeslet_tensor_for_paths(const stokeslet_tensor *tensor, vec3 offset,
                                            double radius) {
    stokeslet_tensor scaled = stokeslet_tensor_shift(tensor, offset);
    for (size_t i = 0; i < 36; i++)
        scaled.matrix[i] *= (i < 18 ? 1 : radius) * (i % 6 < 3 ? 1 : radius);
    for (size_t i = 0; i < 3 * (size_t)STOKESLET_STRAIN_MODES; i++)
        scaled.coupling[3 * STOKESLET_STRAIN_MODES + i] *= radius;
    return scaled;
}

void stokeslet_raise_to_power(double matrix[36], double power, double least) {
    double values[6], vectors[36];
    stokeslet_matrix_eigen(6, matrix, values, vectors);
    for (size_t i = 0; i < 36; i++)
        vectors[i] *= pow(fmax(values[i / 6], least), power / 2);
    stokeslet_matrix_transpose_multiply(6, vectors, vectors, matrix);
}

static void describe_body(const stokeslet_mobility *mobility, stokeslet_course *course) {
    const stokeslet_mesh *mesh = mobility->solution->mesh;
    course->radius = stokeslet_clearance_ball(course->confinement.clearance, &course->centroid);
    if (mesh && stokeslet_is_sphere(mesh))
        course->symmetry = STOKESLET_SPHERICAL;
    else if (mesh && stokeslet_find_axis(mesh, &course->axis))
        course->symmetry = STOKESLET_AXISYMMETRIC;
    course->has_equal_ends = mesh && course->symmetry == STOKESLET_AXISYMMETRIC &&
                             stokeslet_has_equal_ends(mesh, course->axis);
    stokeslet_tensor endless = stokeslet_tensor_for_paths(
        &mobility->central, vec3_sub(course->centroid, mobility->center), course->radius);
    memcpy(course->root, endless.matrix, sizeof course->root);
    memcpy(course->inverse_root, endless.matrix, sizeof course->root);
    memcpy(course->coupling, endless.coupling, sizeof course->coupling);
    stokeslet_raise_to_power(course->root, 0.5, 0);
    stokeslet_raise_to_power(course->inverse_root, -0.5, 0);
}

static stokeslet_status choose_accuracy(const stokeslet_mobility *mobility,
                                        stokeslet_course *course) {
    const stokeslet_trajectory_options *options = &course->plan->options;
    double radius = course->radius, gap = options->contact_gap;
    double tolerance = mobility->record.method == STOKESLET_METHOD_PANEL
                           ? fmax(mobility->tolerance, TIGHTEST_TOLERANCE)
                           : POINT_METHOD_TOLERANCE;
    if (isnan(gap))
        gap = radius * (tolerance > COARSE_TOLERANCE ? COARSE_GAP : DEFAULT_GAP);
    double narrowest = course->in_tank ? NARROWEST_IN_TANK : NARROWEST_GAP;
    course->narrowest_gap = narrowest * radius;
    STOKESLET_REQUIRE(gap >= course->narrowest_gap && isfinite(gap),
                      "the contact gap is %g: it must be finite and at least %.3g, which is %g of "
                      "the body's radius",
                      gap, course->narrowest_gap, narrowest);
    course->contact_gap = gap;
    course->resolution = RESOLVED_SHARE * fmin(gap, COARSE_GAP * radius);
    course->tolerance = options->thermal_energy > 0 ? BROWNIAN_TOLERANCE : tolerance;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_course_start(const stokeslet_plan *plan, stokeslet_run *run,
                                        stokeslet_course *course) {
    const stokeslet_surroundings *around = plan->options.surroundings;
    const stokeslet_mobility *mobility = plan->drive.mobility;
    *course = (stokeslet_course){plan, .in_tank = around->tank, .normal = around->normal};
    if (plan->drive.flows)
        STOKESLET_TRY(stokeslet_check_ambient_flow(around->boundary, around->normal,
                                                   plan->drive.load.gradient));
    STOKESLET_TRY(stokeslet_confinement_start(mobility, around, run, &course->confinement));
    describe_body(mobility, course);
    return choose_accuracy(mobility, course);
}

stokeslet_pose stokeslet_moved(const stokeslet_course *course, const stokeslet_pose *pose,
                               double share, const double motion[6]) {
    quat turn = quat_from_turn(vec3_scale(vec3_load(motion + 3), share / course->radius));
    vec3 arm = quat_rotate(pose->orientation, course->centroid);
    vec3 shift = vec3_add_scaled(vec3_sub(arm, quat_rotate(turn, arm)), share, vec3_load(motion));
    return (stokeslet_pose){vec3_add(pose->position, shift),
                            quat_unit(quat_multiply(turn, pose->orientation))};
}

void stokeslet_unit_load(const stokeslet_course *course, const stokeslet_pose *pose, vec3 point,
                         vec3 normal, double load[6]) {
    vec3 arm = vec3_sub(point, stokeslet_centroid_at(course, pose));
    vec3_store(load, normal);
    vec3_store(load + 3, vec3_scale(vec3_cross(arm, normal), 1 / course->radius));
}

double stokeslet_motion_reach(const stokeslet_course *course, const double motion[6]) {
    return vec3_norm(vec3_load(motion)) +
           (course->symmetry == STOKESLET_SPHERICAL ? 0 : vec3_norm(vec3_load(motion + 3)));
}

/* A share of the gap changes the mobility by about that share of radius / (gap + radius). Contact
 * forces act at a point that is off by the root of the precision, so they need more. */
stokeslet_approach stokeslet_approach_at(const stokeslet_course *course, const stokeslet_pose *pose,
                                         double expected) {
    stokeslet_precision precision = {0.01 * fmin(course->resolution, expected), 0, true};
    if (course->plan->options.thermal_energy > 0 || expected > 2 * course->contact_gap)
        precision.share = fmin(course->tolerance / 4 * (1 + expected / course->radius), 0.01);
    return stokeslet_clearance_approach(course->confinement.clearance, pose, precision);
}
