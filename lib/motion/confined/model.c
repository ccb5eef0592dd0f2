#include "motion/confined/model.h"

/* The distances over which the hindrance is expected to change by about its size: in the gap's
 * coordinate, in distances from the boundary, and in radians when the body is close. */
#define GAP_LENGTH 6.0
#define PLACE_LENGTH 4.0
#define TURN_LENGTH 2.0
/* H changes by half as much as M. Solves scatter by half their estimate, and by no less than a
 * tenth of the tolerance. */
#define ROOT_SHARE 0.5
#define SCATTER 0.5
#define LEAST_SCATTER 0.1
/* Solves that agree say nothing of what lies ahead in a tank. This many distances from the boundary
 * away from the nearest, the error counts as all that is allowed. */
#define UNSEEN_DISTANCE 1.5

/* From the boundary to about the far side of the body: the hindrance goes as the radius over it. */
static double distance_of(const stokeslet_course *course, const stokeslet_pose *pose, double gap) {
    double height = vec3_dot(stokeslet_centroid_at(course, pose), course->normal);
    return course->radius + (course->in_tank ? gap : fmax(height, 0));
}

/* Beside a plane only the gap and the normal in body axes matter. The centroid's height follows
 * from them, but unlike the gap it has no kink where another corner comes nearest. */
static stokeslet_coordinates coordinates_of(const stokeslet_model *model,
                                            const stokeslet_pose *pose, double gap) {
    const stokeslet_course *course = model->course;
    stokeslet_coordinates at = {.gap = stokeslet_gap_coordinate(course, gap) / GAP_LENGTH};
    double turn = course->symmetry == STOKESLET_SPHERICAL
                      ? 0
                      : sqrt(course->radius / model->distance) / TURN_LENGTH;
    if (!course->in_tank) {
        at.place.x = course->radius / distance_of(course, pose, gap);
        at.attitude[0] = vec3_scale(quat_unrotate(pose->orientation, course->normal), turn);
        return at;
    }
    at.place =
        vec3_scale(stokeslet_centroid_at(course, pose), 1 / (PLACE_LENGTH * model->distance));
    if (course->symmetry == STOKESLET_AXISYMMETRIC)
        at.attitude[0] = vec3_scale(quat_rotate(pose->orientation, course->axis), turn);
    for (size_t k = 0; k < 3 && course->symmetry == STOKESLET_ASYMMETRIC; k++)
        at.attitude[k] = vec3_scale(quat_rotate(pose->orientation, (vec3){k == 0, k == 1, k == 2}),
                                    M_SQRT1_2 * turn);
    return at;
}

/* The lab's axes, turned about a plane's normal as far as the body is since the anchor. */
static quat axes_of(const stokeslet_model *model, const stokeslet_pose *pose) {
    const stokeslet_course *course = model->course;
    quat turn = quat_multiply(pose->orientation, quat_conjugate(model->anchor.orientation));
    turn.v = vec3_scale(course->normal, vec3_dot(turn.v, course->normal));
    if (course->in_tank || course->symmetry == STOKESLET_SPHERICAL ||
        !isnormal(quat_squared_norm(turn)))
        return (quat){.w = 1};
    return quat_unit(turn);
}

/* Nearest first. */
static size_t find_nearest(const stokeslet_model *model, const stokeslet_samples *samples,
                           const size_t *known, size_t count, double gap, size_t *nearest) {
    stokeslet_coordinates anchor = coordinates_of(model, &model->anchor, gap);
    double distances[STOKESLET_KRIGING_NODES + 1];
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        const stokeslet_sample *sample = samples->all + known[i];
        stokeslet_coordinates there = coordinates_of(model, &sample->pose, sample->gap);
        double distance = stokeslet_coordinates_apart(&anchor, &there);
        size_t place = found;
        for (; place > 0 && distances[place - 1] > distance; place--)
            distances[place] = distances[place - 1], nearest[place] = nearest[place - 1];
        distances[place] = distance, nearest[place] = known[i];
        found += found < STOKESLET_KRIGING_NODES;
    }
    return found;
}

static void add_node(stokeslet_model *model, const stokeslet_sample *sample, double tolerance) {
    const stokeslet_course *course = model->course;
    stokeslet_kriging *kriging = &model->kriging;
    size_t node = kriging->count++;
    double scale = distance_of(course, &sample->pose, sample->gap) / course->radius;
    stokeslet_hindrance turned =
        stokeslet_hindrance_in_axes(&sample->hindrance, axes_of(model, &sample->pose));
    kriging->nodes[node] = coordinates_of(model, &sample->pose, sample->gap);
    kriging->noise[node] =
        scale * ROOT_SHARE * fmax(SCATTER * fmin(sample->error, 1), LEAST_SCATTER * tolerance);
    for (size_t k = 0; k < kriging->size; k++)
        kriging->values[node * kriging->size + k] = scale * turned.values[k];
}

void stokeslet_model_fit(const stokeslet_samples *samples, const size_t *known, size_t count,
                         const stokeslet_pose *pose, double gap, stokeslet_model *model) {
    const stokeslet_course *course = samples->course;
    double tolerance = stokeslet_samples_tolerance(samples);
    size_t nearest[STOKESLET_KRIGING_NODES + 1] = {0};
    model->course = course, model->anchor = *pose;
    model->distance = distance_of(course, pose, gap);
    model->kriging.count = 0, model->kriging.size = stokeslet_hindrance_size(course);
    count = find_nearest(model, samples, known, count, gap, nearest);
    for (size_t i = 0; i < count; i++)
        add_node(model, samples->all + nearest[i], tolerance);
    model->allowed = ROOT_SHARE * fmax(tolerance, fmin(samples->all[nearest[0]].error, 1));
    stokeslet_kriging_fit(&model->kriging);
}

static double unseen_excess(const stokeslet_model *model, const stokeslet_coordinates *at,
                            double distance) {
    double least = INFINITY;
    for (size_t i = 0; i < model->kriging.count; i++)
        least = fmin(least, vec3_distance(at->place, model->kriging.nodes[i].place));
    double ratio = least * PLACE_LENGTH * model->distance / (UNSEEN_DISTANCE * distance);
    return ratio * ratio * ratio * ratio;
}

double stokeslet_model_respond(const stokeslet_model *model, const stokeslet_pose *pose, double gap,
                               stokeslet_response *response) {
    const stokeslet_course *course = model->course;
    stokeslet_coordinates at = coordinates_of(model, pose, gap);
    stokeslet_hindrance hindrance;
    double distance = distance_of(course, pose, gap), size = course->radius / distance;
    double error = size * stokeslet_kriging_predict(&model->kriging, &at, hindrance.values);
    for (size_t k = 0; k < model->kriging.size; k++)
        hindrance.values[k] *= size;
    stokeslet_response_of(course, pose, &hindrance, axes_of(model, pose), response);
    double excess = error / model->allowed;
    return course->in_tank && size > model->allowed
               ? fmax(excess, unseen_excess(model, &at, distance))
               : excess;
}
