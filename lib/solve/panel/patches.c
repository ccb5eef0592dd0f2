/* The facets lie on a grid of the patches' coordinates whose lines run all the way round, so that
 * they leave no cracks: what leaks through one is in no residual. Like those of a coarsened mesh,
 * they stay as they are when panels are cut, and their departure is a part of the estimate. */
#include "solve/panel/patches.h"

#include "core/memory.h"
#include "solve/panel/seed.h"

/* No facet spans a greater angle. On a body, its corners then stay within 1% of the radius. */
#define WIDEST_BODY_TURN 0.23
#define WIDEST_TANK_TURN 0.42

/* Of a parabola less its mean: the mean size over the sag, and the mean slope under it over the
 * angle turned. */
#define MEAN_DEPARTURE 0.26
#define MEAN_SLOPE 0.3

/* A strip of the grid is halved if a facet is this many times too rough, or departs by the second
 * share of its distance from the body. */
#define TOO_ROUGH 2
#define LARGEST_DEPARTURE 0.05

/* The shear in a film, squared, is to the resistance as one over the gap, and fades where the film
 * widens. The roughness at its narrowest is this many times the gap in radii times the usual one.
 */
#define FILM_ROUGHNESS 3

/* The facets of a bent disk fold along their diagonals too, and the shear on its two sides cancels
 * in its forces. Both hide roughness, by this factor in the calibration. */
#define BENT_ROUGHNESS 3

/* Less is rounding. */
#define LEAST_TURN 1e-7

/* From 0 to 1 on each patch; but the angle of a revolution goes on to 4. */
typedef struct knots {
    double *at;
    bool *halved; /* one an interval */
    size_t intervals;
} knots;

/* A sheet of the grid is a patch, or the four of a whole turn. */
typedef struct grid {
    const stokeslet_placed_body *body;
    const stokeslet_curved_surface *surface;
    const stokeslet_proximity *facing;
    double roughness, gap; /* in radii of the surface */
    size_t patches_a_sheet;
    knots lines[2];
} grid;

static void grid_release(grid *g) {
    for (int d = 0; d < 2; d++)
        free(g->lines[d].at), free(g->lines[d].halved);
}

/* A mirrored turn runs the other way. */
static bool is_reversed(const grid *g, size_t patch) {
    const stokeslet_curved_patch *patches = g->surface->patches;
    return g->surface->revolved &&
           vec3_dot(patches[patch].revolution.axes[1], patches->revolution.axes[1]) < 0;
}

/* A revolution's map holds for any angle. */
static vec3 point_at(const grid *g, size_t patch, double u, double v) {
    return stokeslet_curved_point(g->surface, patch, is_reversed(g, patch) ? -u : u, v);
}

static double step_at(const knots *line, size_t k, bool closed) {
    size_t n = line->intervals, before = k ? k - 1 : closed ? n - 1 : 0;
    size_t after = k < n ? k : closed ? 0 : n - 1;
    double a = line->at[before + 1] - line->at[before], b = line->at[after + 1] - line->at[after];
    return sqrt((a * a * a + b * b * b) / (a + b));
}

/* On a revolution, less a twelfth of its second differences: the facets' departure then has no
 * mean, across the surface or at a rim. Other patches meet only through their own points. */
static vec3 vertex_at(const grid *g, size_t patch, size_t i, size_t j) {
    static const double weights[3] = {-1.0 / 12, 14.0 / 12, -1.0 / 12};
    if (j == g->lines[1].intervals && g->surface->patches[patch].sides[1][1] == STOKESLET_SIDE_POLE)
        i = 0;
    double u = g->lines[0].at[i], v = g->lines[1].at[j];
    if (!g->surface->revolved)
        return point_at(g, patch, u, v);
    double du = step_at(g->lines, i, true), dv = step_at(g->lines + 1, j, false);
    vec3 sum = {0, 0, 0};
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            sum = vec3_add_scaled(sum, weights[a] * weights[b],
                                  point_at(g, patch, u + (a - 1) * du, v + (b - 1) * dv));
    return sum;
}

typedef struct cell {
    size_t patch, at[2];
} cell;

static vec3 point_in(const grid *g, cell c, double s, double t) {
    const double *u = g->lines[0].at + c.at[0], *v = g->lines[1].at + c.at[1];
    return point_at(g, c.patch, u[0] + s * (u[1] - u[0]), v[0] + t * (v[1] - v[0]));
}

/* An edge is taken as a right angle. */
static float power_of(const grid *g, cell c, int direction, int end) {
    bool outermost = c.at[direction] == (end ? g->lines[direction].intervals - 1 : 0);
    stokeslet_side side =
        outermost ? stokeslet_patch_side(g->body, c.patch, direction, end) : STOKESLET_SIDE_SMOOTH;
    return side == STOKESLET_SIDE_RIM    ? 1
           : side == STOKESLET_SIDE_EDGE ? 4.0f / 3
                                         : STOKESLET_SMOOTH;
}

static stokeslet_panel facet_of(const grid *g, cell c) {
    stokeslet_panel facet = {.facet = (uint32_t)c.patch,
                             .solid = g->surface->patches[c.patch].solid};
    bool reversed = is_reversed(g, c.patch);
    for (int k = 0; k < 4; k++) {
        facet.corners[k] =
            vertex_at(g, c.patch, c.at[0] + ((k == 1 || k == 2) != reversed), c.at[1] + (k >= 2));
        facet.powers[stokeslet_panel_side(k / 2, k % 2)] = power_of(g, c, k / 2, k % 2);
    }
    return facet;
}

/* The least that it may be from what faces it. */
static double distance_of(const grid *g, const stokeslet_panel *facet) {
    const stokeslet_problem *problem = g->facing->problem;
    size_t own = (size_t)(g->body - problem->bodies);
    double nearest = INFINITY;
    if (!g->body->is_tank) {
        for (int k = 0; k < 4; k++) {
            vec3 corner = stokeslet_place(g->body, facet->corners[k]);
            nearest = fmin(nearest, stokeslet_proximity_at(g->facing, own, corner));
        }
        return nearest / g->body->radius;
    }
    stokeslet_panel_geometry shape;
    stokeslet_panel_measure(facet, &shape);
    for (const stokeslet_placed_body *other = problem->bodies; other < g->body; other++) {
        vec3 center = vec3_scale(vec3_sub(other->center, g->body->center), 1 / g->body->radius);
        nearest = fmin(nearest, stokeslet_axis_distance(&shape.capsule, center) -
                                    shape.capsule.radius - other->radius / g->body->radius);
    }
    return fmax(nearest, g->gap);
}

/* The departure and the roughness that come of one direction. In a film a ripple that is longer
 * than the gap costs its square over that. Nothing departs within the flat end of a tank. */
static void measure_bending(const grid *g, cell c, int direction, double distance,
                            double *departure, double *roughness) {
    const stokeslet_curved_patch *patch = g->surface->patches + c.patch;
    vec3 points[3];
    for (int k = 0; k < 3; k++)
        points[k] = point_in(g, c, direction ? 0.5 : 0.5 * k, direction ? 0.5 * k : 0);
    vec3 first = vec3_sub(points[1], points[0]), second = vec3_sub(points[2], points[1]);
    double turn = 2 * atan2(vec3_norm(vec3_cross(first, second)), vec3_dot(first, second));
    bool flat_end = g->body->is_tank && g->surface->revolved && patch->revolution.tube == 0 &&
                    patch->sides[1][1] == STOKESLET_SIDE_POLE;
    *departure = turn < LEAST_TURN || flat_end
                     ? 0
                     : MEAN_DEPARTURE * turn * (vec3_norm(first) + vec3_norm(second)) / 8;
    *roughness = *departure * (MEAN_SLOPE * turn + (distance > 0 ? *departure / distance : 0));
    /* Facets through the surface's own points lie under it by two thirds of their sag. */
    if (!g->surface->revolved)
        *roughness += *departure;
    else if (patch->revolution.bend != 0)
        *roughness *= BENT_ROUGHNESS;
}

/* Marks the strips that it is too rough for, and says whether there are any. A tank's effect on the
 * resistance falls as the square of the distance. */
static bool judge_facet(grid *g, cell c) {
    stokeslet_panel facet = facet_of(g, c);
    double distance = distance_of(g, &facet);
    double allowed = g->roughness * (g->body->is_tank ? pow(1 + distance * g->body->radius, 2) : 1);
    if (g->gap > 0)
        allowed *= fmin(FILM_ROUGHNESS * g->gap * g->body->radius * pow(distance / g->gap, 1.5), 1);
    bool any = false;
    for (int d = 0; d < 2; d++) {
        double departure, roughness;
        measure_bending(g, c, d, distance, &departure, &roughness);
        if (roughness > TOO_ROUGH * allowed ||
            (distance > 0 && departure > LARGEST_DEPARTURE * distance))
            any = g->lines[d].halved[c.at[d]] = true;
    }
    return any;
}

/* Patches may meet either end to either end, and unless they are revolutions, in either direction.
 */
static void keep_conforming(grid *g) {
    bool *v = g->lines[1].halved;
    size_t n = g->lines[1].intervals;
    if (!g->surface->revolved)
        for (size_t k = 0; k < n; k++)
            v[k] = g->lines[0].halved[k] = true;
    for (size_t k = 0; g->surface->revolved && g->surface->patches->revolution.ring > 0 && k < n;
         k++)
        v[k] |= v[n - 1 - k];
}

static stokeslet_status halve_marked(knots *line) {
    STOKESLET_SCOPED double *old = line->at;
    STOKESLET_SCOPED bool *marks = line->halved;
    size_t count = line->intervals;
    *line = (knots){0};
    STOKESLET_NEW(line->at, 2 * count + 1);
    STOKESLET_NEW(line->halved, 2 * count);
    for (size_t k = 0; k < count; k++) {
        if (marks[k])
            line->at[++line->intervals] = (old[k] + old[k + 1]) / 2;
        line->at[++line->intervals] = old[k + 1];
    }
    return STOKESLET_OK;
}

static stokeslet_status space_evenly(size_t intervals, double end, knots *line) {
    STOKESLET_NEW(line->at, intervals + 1);
    STOKESLET_NEW(line->halved, intervals);
    line->intervals = intervals;
    for (size_t k = 1; k <= intervals; k++)
        line->at[k] = end * (double)k / (double)intervals;
    return STOKESLET_OK;
}

/* As for a circle of the surface's radius; on a tank, for its farthest part. */
static stokeslet_status start_grid(grid *g) {
    double allowed = g->roughness * (g->body->is_tank ? pow(g->body->radius, 2) : 1);
    double turn = fmin(cbrt(8 * allowed / (MEAN_DEPARTURE * MEAN_SLOPE)),
                       g->body->is_tank ? WIDEST_TANK_TURN : WIDEST_BODY_TURN);
    const stokeslet_revolution *first = &g->surface->patches->revolution;
    bool revolved = g->surface->revolved;
    double arc = revolved && first->tube > 0 ? fabs(first->to[0] - first->from[0]) : 0;
    STOKESLET_TRY(space_evenly(revolved ? 4 * (size_t)ceil(M_PI_2 / turn) : 1,
                               (double)g->patches_a_sheet, g->lines));
    return space_evenly((size_t)fmax(ceil(arc / turn), 1), 1, g->lines + 1);
}

static size_t count_cells(const grid *g) {
    return g->surface->count / g->patches_a_sheet * g->lines[0].intervals * g->lines[1].intervals;
}

static cell cell_number(const grid *g, size_t k) {
    size_t columns = g->lines[0].intervals, rows = g->lines[1].intervals;
    return (cell){k / columns / rows * g->patches_a_sheet, {k % columns, k / columns % rows}};
}

static stokeslet_status refine_grid(grid *g, size_t most) {
    for (;;) {
        if (count_cells(g) > most)
            return STOKESLET_FAIL(
                STOKESLET_ERROR_MEMORY,
                "the true surface needs more than the %zu flat panels that fit in memory", most);
        bool any = false;
        for (size_t k = 0; k < count_cells(g); k++)
            any |= judge_facet(g, cell_number(g, k));
        if (!any)
            return STOKESLET_OK;
        keep_conforming(g);
        STOKESLET_TRY(halve_marked(g->lines));
        STOKESLET_TRY(halve_marked(g->lines + 1));
    }
}

/* Beside a wider strip a facet is lifted too much, so that is measured, by Gauss's points. */
static void describe_facet(const grid *g, cell c, vec3 normal, stokeslet_panel *facet) {
    double distance = distance_of(g, facet), departure, roughness, near = (1 - 1 / sqrt(3.0)) / 2;
    for (int d = 0; d < 2; d++) {
        measure_bending(g, c, d, distance, &departure, &roughness);
        facet->departure += (float)departure, facet->roughness += (float)roughness;
    }
    facet->rim_shift = facet->departure / (float)MEAN_DEPARTURE;
    vec3 middle = stokeslet_panel_point(facet->corners, 0.5, 0.5);
    for (int k = 0; k < 4 && g->surface->revolved && facet->departure > 0; k++) {
        vec3 point = point_in(g, c, k % 2 ? near : 1 - near, k / 2 ? near : 1 - near);
        facet->offset += (float)(vec3_dot(vec3_sub(point, middle), normal) / 4);
    }
}

/* As two triangles, if it is twisted. */
static stokeslet_status add_facet(const grid *g, cell c, stokeslet_panel_list *list) {
    stokeslet_panel facet = facet_of(g, c);
    const vec3 *p = facet.corners;
    vec3 across = vec3_sub(p[2], p[0]),
         normal = vec3_unit(vec3_cross(across, vec3_sub(p[3], p[1])));
    describe_facet(g, c, normal, &facet);
    if (fabs(vec3_dot(vec3_sub(p[1], p[0]), normal)) <= 1e-12)
        return stokeslet_seed_panel(&facet, list);
    for (int half = 0; half < 2; half++) {
        stokeslet_panel triangle = facet;
        for (int k = 0; k < 4; k++)
            triangle.corners[k] = p[(2 * half + (k < 2 ? k : 2)) % 4];
        triangle.powers[0] = facet.powers[half ? 2 : 0],
        triangle.powers[1] = facet.powers[half ? 3 : 1];
        triangle.powers[2] = triangle.powers[3] = STOKESLET_SMOOTH;
        STOKESLET_TRY(stokeslet_seed_panel(&triangle, list));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_seed_patches(const stokeslet_placed_body *body, double roughness,
                                        const stokeslet_proximity *facing, size_t most,
                                        stokeslet_panel_list *list) {
    STOKESLET_SCOPED_BY(grid_release)
    grid g = {.body = body,
              .surface = body->mesh->curved,
              .roughness = roughness / body->radius,
              .facing = facing,
              .gap = facing->problem->gap / body->radius,
              .patches_a_sheet = body->mesh->curved->revolved ? 4 : 1};
    STOKESLET_TRY(start_grid(&g));
    STOKESLET_TRY(refine_grid(&g, most));
    for (size_t k = 0; k < count_cells(&g); k++)
        STOKESLET_TRY(add_facet(&g, cell_number(&g, k), list));
    return STOKESLET_OK;
}
