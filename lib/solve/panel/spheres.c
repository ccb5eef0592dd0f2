/* A panel is the central projection of a polygon on its sphere. A straight cut of the panel is a
 * great circle there, so however panels are cut they cover the same true surface, and only their
 * flatness departs from it. That error falls with refinement, and the estimate counts it. */
#include "solve/panel/spheres.h"

#include "core/gauss.h"
#include "core/memory.h"
#include "mesh/beads/cover.h"
#include "solve/panel/seed.h"

#define ORDER 3

/* In radii of the body: the panels of a smaller bead would be narrower than any cut may make. */
#define SMALLEST_BEAD 1e-6

/* A small bead adds at most its own Stokes drag, but for its effect on its neighbors. */
#define SMALL_BEAD_SAFETY 2

typedef struct sphere {
    vec3 center;
    double radius;
} sphere;

/* About the centroid, in radii of the body. */
static sphere sphere_of(const stokeslet_mesh *beads, size_t bead) {
    double scale = 1 / beads->info.radius;
    vec3 center = vec3_sub(vec3_load(beads->vertices + 3 * bead), vec3_load(beads->info.centroid));
    return (sphere){vec3_scale(center, scale), scale * beads->radii[bead]};
}

static sphere placed_sphere(const stokeslet_placed_body *body, size_t bead) {
    sphere own = sphere_of(body->mesh, bead);
    return (sphere){stokeslet_place(body, own.center), body->radius * own.radius};
}

/* Where the line through a direction meets the plane that touches the unit sphere at `normal`. */
static vec3 project(vec3 direction, vec3 normal) {
    return vec3_scale(direction, 1 / vec3_dot(direction, normal));
}

typedef struct seeding {
    stokeslet_panel_list *list;
    size_t bead;
    sphere shape;
} seeding;

static stokeslet_status seed_polygon(void *context, const stokeslet_spherical_polygon *polygon) {
    const seeding *s = context;
    vec3 normal = stokeslet_polygon_middle(polygon), corners[STOKESLET_MOST_CORNERS];
    for (int k = 0; k < polygon->count; k++)
        corners[k] =
            vec3_add_scaled(s->shape.center, s->shape.radius, project(polygon->corners[k], normal));
    return stokeslet_seed_polygon(corners, polygon->count, s->bead, s->list);
}

stokeslet_status stokeslet_seed_beads(const stokeslet_mesh *beads, size_t most, stokeslet_run *run,
                                      stokeslet_panel_list *list) {
    size_t count = beads->info.beads, first = list->count;
    STOKESLET_SCOPED_BY(stokeslet_bead_index_release) stokeslet_bead_index index = {0};
    STOKESLET_SCOPED_BY(stokeslet_caps_release) stokeslet_caps caps = {0};
    STOKESLET_TRY(stokeslet_bead_index_build(beads->vertices, beads->radii, count, run, &index));
    for (size_t i = 0; i < count && list->count <= most; i++) {
        seeding s = {list, i, sphere_of(beads, i)};
        if (s.shape.radius < SMALLEST_BEAD)
            continue;
        STOKESLET_TRY(stokeslet_run_report(run, "covering the beads", (double)i / (double)count));
        STOKESLET_TRY(stokeslet_find_caps(&index, i, &caps));
        STOKESLET_TRY(stokeslet_cover_bead(&index, i, &caps, seed_polygon, &s));
    }
    if (list->count == first && first <= most)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "every bead is smaller than %g of the body's radius: check the unit "
                              "of the radii, or use the rpy method",
                              SMALLEST_BEAD);
    for (size_t i = first; i < list->count; i++)
        list->panels[i].solid = list->panels[i].facet + 1;
    return STOKESLET_OK;
}

/* The plane faces the panel's centroid, at the distance where the pyramid from the center to the
 * panel has the volume of the sector of the sphere. The departure then has no mean, and costs
 * resistance only to second order. */
static void fit_panel(sphere shape, const double *nodes, const double *weights,
                      stokeslet_panel *panel) {
    stokeslet_panel_geometry g;
    stokeslet_panel_measure(panel, &g);
    vec3 normal = vec3_unit(vec3_sub(g.centroid, shape.center));
    for (int k = 0; k < 4; k++)
        panel->corners[k] = project(vec3_sub(panel->corners[k], shape.center), normal);
    stokeslet_panel_measure(panel, &g);
    double solid_angle_per_area = 0;
    for (int i = 0; i < ORDER; i++)
        for (int j = 0; j < ORDER; j++) {
            double distance = vec3_norm(stokeslet_panel_point(panel->corners, nodes[i], nodes[j]));
            double area = stokeslet_panel_density(&g, nodes[i], nodes[j]);
            solid_angle_per_area +=
                weights[i] * weights[j] * area / (distance * distance * distance);
        }
    double height = shape.radius * cbrt(solid_angle_per_area);
    for (int k = 0; k < 4; k++)
        panel->corners[k] = vec3_add_scaled(shape.center, height, panel->corners[k]);
    panel->curvature = (float)(1 / shape.radius);
}

void stokeslet_fit_to_beads(const stokeslet_problem *problem, stokeslet_panel_list *list) {
    double nodes[ORDER], weights[ORDER];
    stokeslet_gauss_legendre(ORDER, nodes, weights);
    for (stokeslet_panel *panel = list->panels; panel < list->panels + list->count; panel++)
        if (problem->bodies[panel->body].mesh->radii)
            fit_panel(placed_sphere(problem->bodies + panel->body, panel->facet), nodes, weights,
                      panel);
}

stokeslet_status stokeslet_small_bead_error(const stokeslet_panel_work *work, double *error) {
    const stokeslet_problem *problem = work->problem;
    size_t m = problem->velocities.columns;
    STOKESLET_SCOPED double *drag = NULL;
    STOKESLET_SCOPED double *velocity = NULL;
    STOKESLET_NEW(drag, m * m);
    STOKESLET_NEW(velocity, 3 * m);
    for (uint32_t b = 0; b < problem->body_count; b++)
        for (size_t i = 0; i < problem->bodies[b].mesh->info.beads; i++) {
            sphere shape = placed_sphere(problem->bodies + b, i);
            if (!(shape.radius > 0 && sphere_of(problem->bodies[b].mesh, i).radius < SMALLEST_BEAD))
                continue;
            double top[3] = {shape.center.x, shape.center.y, shape.center.z + shape.radius};
            stokeslet_surface_points where = {1, top, (double[]){0, 0, 1}, &b};
            STOKESLET_TRY(
                problem->velocities.evaluate(problem->velocities.context, &where, velocity));
            for (size_t k = 0; k < m * m; k++)
                for (size_t axis = 0; axis < 3; axis++)
                    drag[k] += 6 * M_PI * shape.radius * velocity[axis * m + k / m] *
                               velocity[axis * m + k % m];
        }
    *error = SMALL_BEAD_SAFETY * stokeslet_yardstick_measure(work->yardstick, drag);
    return STOKESLET_OK;
}
