#include "scene/hydro/lubrication.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "scene/hydro/drained.h"
#include "scene/hydro/elements.h"

#include <string.h>

/* A damper that adds less than this share of the nodes' resistance changes nothing. */
#define WEAKEST_DAMPER 1e-6

/* Of the sums and the iteration on the pair's nodes, over the scene's tolerance. */
#define ITERATION_SHARE 0.01

/* A turn of the two sides against each other pumps the film. What that changes is within this share
 * of their speed at the edge of the part that nodes do not resolve: 0.006 between hinged
 * ellipsoids.
 */
#define TURNING_SHARE 0.015

/* The two sides of a gap as a scene of their own. It points into itself. */
typedef struct pair {
    stokeslet_arrangement bodies;
    stokeslet_gap_list gaps;
    stokeslet_drive drive;
    uint32_t shape_of[2];
    stokeslet_pose poses[2];
    stokeslet_gap gap;
    stokeslet_body_slip slips[2];
    stokeslet_solved_shape *shapes[2];
    const stokeslet_swimmer *swimmers[2];
    stokeslet_levers levers[2];
    int ranks[2];
    size_t degrees[2];
    double softness;
    double rows[6 * 12], ambient[12]; /* the rows have 6 numbers for each body */
    bool driven;
} pair;

static void isolate(const stokeslet_resolution *r, const stokeslet_narrow_gap *narrow, bool fine,
                    pair *p) {
    size_t sides[2] = {narrow->gap->bodies[0], stokeslet_far_side(r, narrow->gap)};
    size_t count = narrow->gap->bodies[1] == STOKESLET_NO_BODY ? 1 : 2;
    *p = (pair){*r->bodies, {&p->gap, 1, 1}, {NULL, r->drive.gradient}, .gap = *narrow->gap};
    p->bodies.count = count, p->bodies.shape_of = p->shape_of, p->bodies.poses = p->poses;
    p->softness = r->softness[narrow->gap - r->gaps->gaps], p->gap.bodies[0] = 0,
    p->driven = r->drive.gradient != NULL;
    if (count == 2)
        p->bodies.surroundings = NULL, p->gap.bodies[1] = 1;
    for (size_t k = 0; k < 2 && sides[k] < r->count; k++)
        p->shapes[k] = r->shapes[sides[k]], p->ranks[k] = r->ranks[fine][sides[k]],
        p->degrees[k] = r->degrees[fine][sides[k]];
    for (size_t k = 0; k < count; k++) {
        p->shape_of[k] = r->bodies->shape_of[sides[k]], p->poses[k] = r->bodies->poses[sides[k]];
        p->swimmers[k] = &p->shapes[k]->swimmer, p->levers[k] = r->levers[sides[k]];
        if (r->drive.slips)
            p->slips[k] = r->drive.slips[sides[k]], p->drive.slips = p->slips;
        p->driven |= stokeslet_slip_speed(p->swimmers[k], stokeslet_slip_of(p->drive, k)) > 0;
        if (r->drive.gradient)
            stokeslet_ambient_motion(&p->bodies, k, r->drive.gradient, p->ambient + 6 * k);
        for (size_t i = 0; i < 6; i++)
            memcpy(p->rows + 6 * (i * count + k), narrow->relative[i].coefficients[k],
                   sizeof(double[6]));
    }
}

static double spin_length(const stokeslet_resolution *r, const stokeslet_gap *gap) {
    double width = fmax(gap->width, stokeslet_narrow_width(r, gap, false));
    double radius = stokeslet_shape_of(r->bodies, gap->bodies[0])->radius;
    if (gap->bodies[1] != STOKESLET_NO_BODY)
        radius = fmin(radius, stokeslet_shape_of(r->bodies, gap->bodies[1])->radius);
    return sqrt(radius * width);
}

void stokeslet_narrow_gap_start(const stokeslet_resolution *resolution, const stokeslet_gap *gap,
                                stokeslet_narrow_gap *narrow) {
    *narrow = (stokeslet_narrow_gap){gap, .tolerance = INFINITY};
    vec3 middle = vec3_add_scaled(gap->point, -gap->width / 2, gap->normal);
    vec3 tangent = vec3_perpendicular(gap->normal);
    vec3 axes[3] = {gap->normal, tangent, vec3_cross(gap->normal, tangent)};
    for (size_t i = 0; i < 6; i++) {
        stokeslet_constraint *row = narrow->relative + i;
        memcpy(row->bodies, gap->bodies, sizeof row->bodies);
        for (int end = 0; end < stokeslet_constraint_ends(row); end++) {
            vec3 axis = vec3_scale(axes[i % 3], end ? -1 : 1);
            vec3 arm = vec3_sub(middle, resolution->bodies->poses[gap->bodies[end]].position);
            vec3_store(row->coefficients[end], vec3_scale(axis, i < 3));
            vec3_store(row->coefficients[end] + 3,
                       i < 3 ? vec3_cross(arm, axis)
                             : vec3_scale(axis, spin_length(resolution, gap)));
        }
    }
}

static void find_relative(const stokeslet_narrow_gap *narrow, const double *motions,
                          double relative[6]) {
    for (size_t i = 0; i < 6; i++)
        relative[i] = stokeslet_constraint_rate(narrow->relative + i, motions, 1);
}

double stokeslet_film_speed(const stokeslet_narrow_gap *narrow, const double *motions) {
    double relative[6];
    find_relative(narrow, motions, relative);
    return vec3_norm(vec3_load(relative)) + TURNING_SHARE * vec3_norm(vec3_load(relative + 3));
}

double stokeslet_damped_film_error(const stokeslet_narrow_gap *narrow, const double *motions) {
    double relative[6], taken[6];
    find_relative(narrow, motions, relative);
    stokeslet_matrix_multiply(6, 6, 1, narrow->taken, relative, taken);
    return narrow->error * stokeslet_film_speed(narrow, motions) + vec3_norm(vec3_load(taken)) +
           vec3_norm(vec3_load(taken + 3));
}

static stokeslet_status solve_pair(const pair *p, double tolerance, stokeslet_run *run,
                                   stokeslet_narrow_gap *narrow) {
    stokeslet_element_scene scene = {&p->bodies, &p->gaps, p->drive, p->swimmers, tolerance, 0};
    STOKESLET_SCOPED_BY(stokeslet_solved_elements_release) stokeslet_solved_elements solved = {0};
    STOKESLET_TRY(stokeslet_solve_on_elements(&scene, run, &solved));
    size_t n = 6 * p->bodies.count;
    for (size_t k = 0; k < n; k++)
        solved.drift[k] += p->ambient[k];
    stokeslet_matrix_congruence(6, n, p->rows, solved.mobility, narrow->exact.mobility);
    stokeslet_matrix_multiply(6, n, 1, p->rows, solved.drift, narrow->exact.drift);
    narrow->error = solved.error;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_solve_narrow_gap(const stokeslet_resolution *resolution,
                                            double tolerance, stokeslet_run *run,
                                            stokeslet_narrow_gap *narrow) {
    pair p;
    isolate(resolution, narrow, true, &p);
    STOKESLET_TRY(solve_pair(&p, tolerance, run, narrow));
    narrow->tolerance = tolerance;
    return STOKESLET_OK;
}

/* Under the six relative loads, or with one column under the drive alone. */
static stokeslet_status move_nodes(const pair *p, size_t columns, double tolerance,
                                   stokeslet_run *run, double *relative) {
    stokeslet_reduced_scene scene = {&p->bodies, &p->gaps, p->shapes,   p->ranks,
                                     p->degrees, p->drive, &p->softness};
    STOKESLET_SCOPED_BY(stokeslet_reduced_free_at) stokeslet_reduced *reduced = NULL;
    STOKESLET_SCOPED double *state = NULL;
    STOKESLET_TRY(
        stokeslet_reduced_create(&scene, columns, ITERATION_SHARE * tolerance, run, &reduced));
    const stokeslet_response *response = stokeslet_reduced_response(reduced);
    size_t n = 6 * p->bodies.count;
    double loads[12 * 6] = {0}, motions[12 * 6];
    STOKESLET_NEW(state, (n + response->modes) * columns);
    if (columns > 1)
        stokeslet_matrix_transpose(6, n, p->rows, loads);
    stokeslet_equilibrium problem = {.levers = p->levers,
                                     .loads = loads,
                                     .driven = columns == 1,
                                     .ambient = columns == 1 ? p->ambient : NULL,
                                     .tolerance = ITERATION_SHARE * tolerance,
                                     .state = state,
                                     .motions = motions};
    STOKESLET_TRY(stokeslet_solve_equilibrium(response, &problem, run));
    stokeslet_matrix_multiply(6, n, columns, p->rows, motions, relative);
    return STOKESLET_OK;
}

/* In coordinates where the nodes' mobility is 1 and the exact one is m, a damper of compliance
 * m / (1 - m) gives the exact one. Its rate then sets the drift. */
static void set_damper(const stokeslet_narrow_gap *narrow, const stokeslet_pair_motion *nodal,
                       double mobility, const double direction[6], stokeslet_constraint *damper) {
    *damper = (stokeslet_constraint){{narrow->gap->bodies[0], narrow->gap->bodies[1]},
                                     .compliance = mobility / (1 - mobility)};
    for (size_t i = 0; i < 6; i++) {
        for (size_t k = 0; k < 12; k++)
            damper->coefficients[k / 6][k % 6] +=
                direction[i] * narrow->relative[i].coefficients[k / 6][k % 6];
        damper->rate +=
            direction[i] * (narrow->exact.drift[i] - mobility * nodal->drift[i]) / (1 - mobility);
    }
}

stokeslet_status stokeslet_add_dampers(const stokeslet_resolution *resolution, bool fine,
                                       stokeslet_run *run, stokeslet_narrow_gap *narrow,
                                       stokeslet_constraint *dampers, size_t *count) {
    pair p;
    stokeslet_pair_motion nodal = {0};
    double whitening[36], whitened[36], values[6], vectors[36], directions[36];
    isolate(resolution, narrow, fine, &p);
    STOKESLET_TRY(move_nodes(&p, 6, resolution->tolerance, run, nodal.mobility));
    if (p.driven)
        STOKESLET_TRY(move_nodes(&p, 1, resolution->tolerance, run, nodal.drift));
    stokeslet_matrix_symmetrize(6, nodal.mobility);
    double factor[36], excess[36] = {0};
    if (!stokeslet_matrix_inverse_factor(6, memcpy(factor, nodal.mobility, sizeof factor),
                                         whitening))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the mobility of a pair is not positive definite");
    stokeslet_matrix_congruence(6, 6, whitening, narrow->exact.mobility, whitened);
    stokeslet_matrix_eigen(6, whitened, values, vectors);
    stokeslet_matrix_multiply(6, 6, 6, vectors, whitening, directions);
    for (size_t k = 0; k < 6; k++)
        if (values[k] < 1 - WEAKEST_DAMPER)
            set_damper(narrow, &nodal, values[k], directions + 6 * k, dampers + (*count)++);
    for (size_t k = 0; k < 6; k++)
        for (size_t e = 0; values[k] > 1 && e < 36; e++)
            excess[e] += (values[k] - 1) * directions[6 * k + e / 6] * directions[6 * k + e % 6];
    stokeslet_matrix_multiply(6, 6, 6, nodal.mobility, excess, narrow->taken);
    narrow->excess = fmax(values[5] - 1, 0);
    return STOKESLET_OK;
}
