/* The choice between reduced models and boundary elements for a whole scene. */
#include "scene/hydro/refine.h"

#include "scene/hydro/neighbors.h"

/* A few bodies go to boundary elements first only within this many radii of each other. Up to the
 * second number of bodies those are the last resort. */
#define NEAR_RADII 30
#define MOST_ELEMENT_BODIES 12

/* After reduced models have missed, this many solves do not try them. */
#define SKIPPED_SOLVES 8

#define TIGHT_TOLERANCE 2e-4

/* A matrix needs its gaps resolved this many times better than one motion does. */
#define MATRIX_WIDTHS 5

/* Under a time limit, a result to this tolerance is put in hand first. */
#define QUICK_TOLERANCE 1e-2

static bool is_compact(const stokeslet_arrangement *bodies) {
    for (size_t b = 0; b < bodies->count; b++)
        if (vec3_distance(stokeslet_centroid_of(bodies, b), stokeslet_centroid_of(bodies, 0)) >
            NEAR_RADII * stokeslet_shape_of(bodies, b)->radius)
            return false;
    return true;
}

/* A sphere's model costs nothing. A curved body's costs little for one motion to a usual tolerance,
 * with nothing near. */
static bool has_costly_models(const stokeslet_resolution *r) {
    for (size_t b = 0; b < r->count && stokeslet_part_count(r) > 1; b++)
        if (!r->shapes[b]->is_sphere && (r->every_motion || r->tolerance < TIGHT_TOLERANCE ||
                                         !r->shapes[b]->mesh->curved || isfinite(r->nearest[b])))
            return true;
    return false;
}

static bool prefers_elements(const stokeslet_resolution *r, const stokeslet_goal *goal) {
    if (r->fluid->elements_next > 0)
        return r->fluid->elements_next--;
    if (r->bodies->count > STOKESLET_FEW_BODIES || !is_compact(r->bodies))
        return false;
    bool narrow = false;
    for (size_t k = 0; k < r->gaps->count; k++) {
        const stokeslet_gap *gap = r->gaps->gaps + k;
        narrow |= gap->width <
                  (r->every_motion && !stokeslet_is_between_spheres(r->bodies, r->degrees[1], gap)
                       ? MATRIX_WIDTHS
                       : 1) *
                      stokeslet_narrow_width(r, gap, true);
    }
    return (goal->single && has_costly_models(r)) || (narrow && !goal->joined);
}

typedef struct attempt {
    stokeslet_resolution *resolution;
    const stokeslet_goal *goal;
    stokeslet_run *run;
    stokeslet_accuracy *accuracy;
    stokeslet_status failure; /* of the last way; another may not share it */
} attempt;

static stokeslet_status note(attempt *a, stokeslet_status status) {
    const char *obstacle = stokeslet_obstacle(status, a->run);
    a->failure = status;
    if (obstacle)
        a->accuracy->obstacle = status == STOKESLET_ERROR_NUMERICAL
                                    ? "a finer solve is too close to singular"
                                    : obstacle;
    return obstacle ? STOKESLET_OK : status;
}

static bool is_over(const attempt *a) {
    return a->accuracy->error <= a->resolution->tolerance || a->run->expired;
}

static stokeslet_status try_elements(attempt *a) {
    bool in_hand = a->run->may_expire = !isnan(a->accuracy->error);
    stokeslet_status status = stokeslet_solve_shapes_alone(a->resolution, true, a->run);
    a->run->may_expire = in_hand;
    if (status >= 0)
        status =
            a->goal->solve_on_elements(a->goal->context, a->accuracy->error, a->run, a->accuracy);
    return note(a, status);
}

static stokeslet_status try_quickly(attempt *a) {
    stokeslet_resolution *r = a->resolution;
    double tolerance = r->tolerance, time_limit = a->run->time_limit;
    a->run->time_limit = 0;
    r->tolerance = fmax(tolerance, QUICK_TOLERANCE), r->is_quick = true;
    stokeslet_status status = stokeslet_refine_models(r, a->goal, true, a->run, a->accuracy);
    r->tolerance = tolerance, r->is_quick = false, a->run->time_limit = time_limit;
    return note(a, status);
}

static stokeslet_status reach(attempt *a) {
    stokeslet_resolution *r = a->resolution;
    if (a->run->time_limit > 0)
        STOKESLET_TRY(try_quickly(a));
    if (is_over(a))
        return STOKESLET_OK;
    bool elements_first = prefers_elements(r, a->goal);
    if (elements_first)
        STOKESLET_TRY(try_elements(a));
    if (is_over(a) || (elements_first && a->failure >= 0))
        return STOKESLET_OK;
    STOKESLET_TRY(note(a, stokeslet_refine_models(r, a->goal, false, a->run, a->accuracy)));
    if (is_over(a) || elements_first || r->bodies->count > MOST_ELEMENT_BODIES ||
        stokeslet_part_count(r) == 1)
        return STOKESLET_OK;
    STOKESLET_TRY(try_elements(a));
    if (a->accuracy->error <= r->tolerance)
        r->fluid->elements_next = SKIPPED_SOLVES;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_reach_goal(stokeslet_resolution *resolution, const stokeslet_goal *goal,
                                      stokeslet_run *run, stokeslet_accuracy *accuracy) {
    STOKESLET_KEEP_TEAM(run);
    attempt a = {resolution, goal, run, accuracy, STOKESLET_OK};
    bool may_expire = run->may_expire;
    *accuracy = (stokeslet_accuracy){.error = NAN};
    stokeslet_status status = reach(&a);
    run->may_expire = may_expire, run->expired = false, resolution->fluid->has_solved = true;
    STOKESLET_TRY(status);
    if (accuracy->error <= resolution->tolerance)
        accuracy->obstacle = NULL;
    if (!isnan(accuracy->error))
        return STOKESLET_OK;
    return a.failure < 0
               ? a.failure
               : STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL, "the scene's motion is not finite");
}
