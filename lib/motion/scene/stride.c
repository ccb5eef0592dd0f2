#include "motion/scene/stride.h"

#include "core/memory.h"
#include "motion/scene/coordinates.h"

#define OPEN_SHARE 0.7 /* of the gap between enclosing balls */

typedef struct ball {
    vec3 center, velocity;
    double radius, rim_speed;
} ball;

static double time_to_cover(double radius, double gap, double speed) {
    return fmax(2 * radius, OPEN_SHARE * gap) / speed;
}

static double pair_time(const ball *a, const ball *b) {
    return time_to_cover(fmax(a->radius, b->radius),
                         vec3_distance(a->center, b->center) - a->radius - b->radius,
                         vec3_distance(a->velocity, b->velocity) + a->rim_speed + b->rim_speed);
}

/* The gap to a tank is always listed. */
static double own_time(const ball *body, const stokeslet_surroundings *surroundings) {
    double time = body->radius / body->rim_speed;
    if (!surroundings || surroundings->tank)
        return time;
    vec3 normal = surroundings->normal;
    return fmin(time, time_to_cover(body->radius, vec3_dot(body->center, normal) - body->radius,
                                    fabs(vec3_dot(body->velocity, normal)) + body->rim_speed));
}

stokeslet_status stokeslet_longest_stride(const stokeslet_arrangement *bodies,
                                          const double *motions, double horizon, double *time) {
    STOKESLET_SCOPED ball *balls = NULL;
    STOKESLET_NEW(balls, bodies->count);
    vec3 mean = {0, 0, 0};
    *time = horizon;
    for (size_t i = 0; i < bodies->count; i++) {
        double radius = stokeslet_shape_of(bodies, i)->radius;
        balls[i] = (ball){stokeslet_centroid_of(bodies, i),
                          stokeslet_centroid_velocity(bodies, motions, i), radius,
                          radius * vec3_norm(vec3_load(motions + 6 * i + 3))};
        mean = vec3_add_scaled(mean, 1 / (double)bodies->count, balls[i].velocity);
        *time = fmin(*time, own_time(balls + i, bodies->surroundings));
    }
    /* Two bodies that each keep within their radius of the mean motion need no look. */
    for (size_t i = 0; i < bodies->count; i++) {
        const ball *body = balls + i;
        if (*time * (vec3_distance(body->velocity, mean) + body->rim_speed) <= body->radius)
            continue;
        for (size_t j = 0; j < bodies->count; j++)
            if (j != i)
                *time = fmin(*time, pair_time(body, balls + j));
    }
    return STOKESLET_OK;
}
