/* The algorithm of Gilbert, Johnson and Keerthi (1988): the point nearest to 0 among the
 * differences of two hulls, from simplices that come ever nearer. */
#include "mesh/distance/hull.h"

enum { MOST_ITERATIONS = 32, MOST_CURVED_ITERATIONS = 96, MOST_LEVEL_STEPS = 3 };

/* The squared sine of an angle under which a triangle's normal is mostly rounding. */
#define COLLINEAR 1e-24
#define CONVERGED 1e-14
/* Beside a long edge a step may gain less than rounding, and yet lead to one that gains much. So a
 * few are taken that lose up to this share of the squared distance. */
#define LEVEL 1e-6

typedef struct simplex {
    size_t count;
    vec3 differences[4], firsts[4];
    double weights[4]; /* of `nearest` */
    vec3 nearest;      /* to 0, in the simplex's line, plane or space */
} simplex;

vec3 stokeslet_ellipsoid_lowest(const vec3 axes[3], vec3 direction) {
    vec3 weights = vec3_unit((vec3){-vec3_dot(axes[0], direction), -vec3_dot(axes[1], direction),
                                    -vec3_dot(axes[2], direction)});
    return vec3_add_scaled(vec3_add_scaled(vec3_scale(axes[0], weights.x), weights.y, axes[1]),
                           weights.z, axes[2]);
}

static vec3 weighted_sum(const simplex *s, const vec3 *points) {
    vec3 sum = points[0];
    for (size_t i = 1; i < s->count; i++)
        sum = vec3_add_scaled(sum, s->weights[i], vec3_sub(points[i], points[0]));
    return sum;
}

static void project_on_line(simplex *s) {
    vec3 along = vec3_sub(s->differences[1], s->differences[0]);
    s->weights[1] = -vec3_dot(s->differences[0], along) / vec3_dot(along, along);
    s->nearest = weighted_sum(s, s->differences);
}

/* Along the normal, whose direction stays exact however large the triangle is. */
static void project_on_plane(simplex *s) {
    vec3 a = s->differences[0];
    vec3 b = vec3_sub(s->differences[1], a), c = vec3_sub(s->differences[2], a);
    vec3 third = vec3_sub(s->differences[2], s->differences[1]);
    /* The two long sides of a sliver would cancel. */
    vec3 normal = vec3_cross(vec3_dot(b, b) < vec3_dot(c, c) ? b : c, third);
    if (vec3_dot(third, third) > vec3_dot(b, b) && vec3_dot(third, third) > vec3_dot(c, c))
        normal = vec3_cross(b, c);
    double squared = vec3_dot(normal, normal);
    if (!(squared > COLLINEAR * vec3_dot(b, b) * vec3_dot(c, c)))
        squared = NAN;
    s->weights[1] = vec3_dot(vec3_cross(c, a), normal) / squared;
    s->weights[2] = vec3_dot(vec3_cross(a, b), normal) / squared;
    s->nearest = vec3_scale(normal, vec3_dot(a, normal) / squared);
}

static void project_in_space(simplex *s) {
    vec3 a = s->differences[0], edges[3];
    for (size_t k = 0; k < 3; k++)
        edges[k] = vec3_sub(s->differences[k + 1], a);
    double volume = vec3_dot(edges[0], vec3_cross(edges[1], edges[2]));
    for (size_t k = 0; k < 3; k++)
        s->weights[k + 1] =
            -vec3_dot(a, vec3_cross(edges[(k + 1) % 3], edges[(k + 2) % 3])) / volume;
    s->nearest = weighted_sum(s, s->differences);
}

/* Whether the projection of 0 falls inside. */
static bool project(simplex *s) {
    if (s->count == 2)
        project_on_line(s);
    else if (s->count == 3)
        project_on_plane(s);
    else if (s->count == 4)
        project_in_space(s);
    double sum = 0;
    for (size_t i = 1; i < s->count; i++) {
        if (!(s->weights[i] > 0))
            return false;
        sum += s->weights[i];
    }
    return sum < 1;
}

/* Takes the nearest of the simplices that a new point forms with some of the old, if it is about as
 * near as the old or nearer. */
static bool improve(simplex *s, vec3 first, vec3 difference) {
    for (size_t i = 0; i < s->count; i++)
        if (vec3_distance(s->differences[i], difference) == 0)
            return false;
    const simplex old = *s;
    double least = (1 + LEVEL) * vec3_dot(s->nearest, s->nearest);
    simplex trial = {.differences = {difference}, .firsts = {first}};
    bool improved = false;
    for (unsigned subset = 0; subset < 1u << old.count; subset++) {
        trial.count = 1, trial.nearest = difference;
        for (size_t i = 0; i < old.count; i++)
            if (subset >> i & 1) {
                trial.differences[trial.count] = old.differences[i];
                trial.firsts[trial.count++] = old.firsts[i];
            }
        if (project(&trial) && vec3_dot(trial.nearest, trial.nearest) < least)
            *s = trial, least = vec3_dot(trial.nearest, trial.nearest), improved = true;
    }
    return improved;
}

stokeslet_approach stokeslet_hull_approach(const stokeslet_hull *first,
                                           const stokeslet_hull *second, vec3 guess, double reach,
                                           double share) {
    vec3 lowest = stokeslet_hull_lowest(first, guess);
    vec3 start = vec3_sub(lowest, stokeslet_hull_lowest(second, vec3_scale(guess, -1)));
    double radii = first->radius + second->radius;
    if (vec3_dot(start, guess) > fmax(reach + radii, 0))
        return (stokeslet_approach){.gap = INFINITY};
    simplex s = {1, {start}, {lowest}, .nearest = start};
    bool curved = first->has_axes || second->has_axes;
    bool parted = !curved; /* a plane between them is known, or not needed */
    int most = curved ? MOST_CURVED_ITERATIONS : MOST_ITERATIONS;
    for (int i = 0, level = 0; i < most && level < MOST_LEVEL_STEPS && s.count < 4; i++) {
        vec3 point = stokeslet_hull_lowest(first, s.nearest);
        vec3 difference = vec3_sub(point, stokeslet_hull_lowest(second, vec3_scale(s.nearest, -1)));
        double squared = vec3_dot(s.nearest, s.nearest), along = vec3_dot(s.nearest, difference);
        if (along > (reach + radii) * sqrt(squared))
            return (stokeslet_approach){.gap = INFINITY};
        parted |= along > 0;
        double allowed = CONVERGED * squared;
        if (curved)
            allowed += share * fabs(squared - radii * sqrt(squared));
        if (squared - along <= allowed || !improve(&s, point, difference))
            break;
        level = vec3_dot(s.nearest, s.nearest) < (1 - CONVERGED) * squared ? 0 : level + 1;
    }
    if (!parted)
        s.nearest = (vec3){0, 0, 0};
    vec3 normal = s.count < 4 ? vec3_unit(s.nearest) : (vec3){0, 0, 0};
    return (stokeslet_approach){vec3_norm(s.nearest) - radii,
                                vec3_add_scaled(weighted_sum(&s, s.firsts), -first->radius, normal),
                                normal};
}
