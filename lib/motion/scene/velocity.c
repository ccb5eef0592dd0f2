/* One solve along a path, and what it tells. */
#include "motion/confined/samples.h"
#include "motion/scene/stepper.h"
#include "motion/scene/tension.h"
#include "scene/linkage.h"

/* A film in which a body all but stands still need not be resolved to its own small speed. */
#define UNBOUNDED_SHARE 0.05
/* At rest, no speed can be told from the solve's error, which counts as at least this share of the
 * tolerance. And each body has under that share of the speed that its load gives a free sphere. */
#define LEAST_NOISE 0.1
#define HELD_BACK 0.01

double stokeslet_stepper_tolerance(const stokeslet_scene_stepper *stepper) {
    return stepper->state.is_late != 0 ? STOKESLET_LATE_TOLERANCE
                                       : stepper->scene->options.tolerance;
}

static void find_torques(stokeslet_scene_stepper *stepper, const double *values,
                         const double *predicted_rates, double gain) {
    for (size_t body = 0; body < stepper->scene->count; body++) {
        double stiffness = stepper->scene->members[body].link.stiffness;
        size_t at = stepper->coordinates.offsets[body];
        double unmoved = values[at] - (predicted_rates ? gain * predicted_rates[at] : 0);
        stepper->torques[body] = (stokeslet_hinge_torque){-stiffness * unmoved, stiffness * gain};
    }
}

stokeslet_status stokeslet_stepper_solve(stokeslet_scene_stepper *stepper,
                                         const stokeslet_snapshot *at,
                                         const stokeslet_prediction *prediction,
                                         double spring_gain) {
    stokeslet_equations *equations = &stepper->equations;
    stokeslet_motion_request request = {at->poses, &at->gaps, stokeslet_stepper_tolerance(stepper),
                                        UNBOUNDED_SHARE};
    find_torques(stepper, at->values, prediction->gain > 0 ? stepper->predicted_rates : NULL,
                 spring_gain);
    STOKESLET_TRY(
        stokeslet_equations_set_up(equations, stepper->scene, at->poses, stepper->torques));
    STOKESLET_TRY(stokeslet_add_contacts(&stepper->least, prediction, stepper->run,
                                         &stepper->contact_points, equations));
    STOKESLET_TRY(stokeslet_add_tension(stepper->scene, prediction, equations));
    stepper->accuracy = (stokeslet_accuracy){0};
    STOKESLET_TRY(stokeslet_equations_solve(equations, stepper->scene, &request, stepper->run,
                                            stepper->motions, &stepper->accuracy));
    stepper->state.solves++;
    stokeslet_coordinates_rates(&stepper->coordinates, at->poses, stepper->motions, stepper->rates);
    stepper->contacts = stokeslet_summarize_contacts(&stepper->least, prediction,
                                                     &stepper->contact_points.constrained,
                                                     equations, stepper->motions);
    return stokeslet_track_bearing(equations, at->poses, &stepper->contact_points);
}

double stokeslet_stepper_pace(const stokeslet_scene_stepper *stepper, const stokeslet_pose *poses) {
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(stepper->scene, poses);
    double pace = 0;
    for (size_t body = 0; body < bodies.count; body++)
        pace = fmax(pace, stokeslet_body_speed(&bodies, stepper->motions, body) /
                              stokeslet_scene_radius(stepper->scene, body));
    return pace;
}

/* Stokes's laws for the sphere that encloses the body. */
static double free_speed(const stokeslet_scene *scene, size_t body) {
    const stokeslet_member *member = scene->members + body;
    double radius = stokeslet_scene_radius(scene, body);
    double force = vec3_distance(vec3_load(member->load), (vec3){0, 0, member->weight});
    double torque = vec3_norm(vec3_load(member->load + 3));
    return (force / 6 + torque / (8 * radius)) / (M_PI * scene->options.viscosity * radius);
}

/* A motor, a slip or an ambient flow stirs the fluid, however slowly that moves the bodies. */
static bool is_at_rest(const stokeslet_scene_stepper *stepper, const stokeslet_pose *poses) {
    const stokeslet_scene *scene = stepper->scene;
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, poses);
    double tolerance = stokeslet_stepper_tolerance(stepper);
    double error = fmin(fmax(stepper->accuracy.error, LEAST_NOISE * tolerance), tolerance);
    bool is_stirred = scene->has_gradient || stokeslet_scene_has_slip(scene);
    double noise = is_stirred ? 0 : error * stepper->accuracy.speed;
    for (size_t body = 0; body < scene->count; body++) {
        double speed = stokeslet_body_speed(&bodies, stepper->motions, body);
        double unhindered = free_speed(scene, body);
        if (stokeslet_is_turning(&scene->members[body].link) || speed > noise ||
            (unhindered > 0 && speed > HELD_BACK * unhindered))
            return false;
    }
    return true;
}

void stokeslet_stepper_note_solve(stokeslet_scene_stepper *stepper, const stokeslet_pose *poses) {
    stokeslet_path_state *state = &stepper->state;
    const stokeslet_gap *example = &stepper->contacts.example;
    if (stepper->contacts.bearing && state->has_touched == 0) {
        state->has_touched = 1, state->contact_time = state->elapsed;
        state->contact_gap = example->width;
        state->contact_bodies[0] = example->bodies[0],
        state->contact_bodies[1] = example->bodies[1];
    }
    if (stepper->accuracy.obstacle)
        state->miss = fmax(state->miss, fmin(stepper->accuracy.error, 1));
    state->touching = (double)stepper->contacts.touching;
    state->is_at_rest = is_at_rest(stepper, poses);
}
