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

/* In the solver's frame. */
static sphere sphere_of(const stokeslet_mesh *beads, size_t bead) {
    double scale = 1 / beads->info.radius;
    vec3 center = vec3_sub(vec3_load(beads->vertices + 3 * bead), vec3_load(beads->info.centroid));
    return (sphere){vec3_scale(center, scale), scale * beads->radii[bead]};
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
    size_t count = beads->info.beads;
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
    if (!list->count)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "every bead is smaller than %g of the body's radius: check the unit "
                              "of the radii, or use the rpy method",
                              SMALLEST_BEAD);
    stokeslet_fit_to_beads(beads, list);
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
            double area = 1 + g.tapers[0] * (2 * nodes[i] - 1) + g.tapers[1] * (2 * nodes[j] - 1);
            solid_angle_per_area +=
                weights[i] * weights[j] * area / (distance * distance * distance);
        }
    double height = shape.radius * cbrt(solid_angle_per_area);
    for (int k = 0; k < 4; k++)
        panel->corners[k] = vec3_add_scaled(shape.center, height, panel->corners[k]);
    panel->curvature = (float)(1 / shape.radius);
}

void stokeslet_fit_to_beads(const stokeslet_mesh *beads, stokeslet_panel_list *list) {
    double nodes[ORDER], weights[ORDER];
    stokeslet_gauss_legendre(ORDER, nodes, weights);
    for (stokeslet_panel *panel = list->panels; panel < list->panels + list->count; panel++)
        fit_panel(sphere_of(beads, panel->facet), nodes, weights, panel);
}

double stokeslet_small_bead_error(const stokeslet_mesh *beads, const stokeslet_level *level) {
    size_t m = level->modes;
    double drag[STOKESLET_MODE_MATRIX] = {0};
    for (size_t i = 0; i < beads->info.beads; i++) {
        sphere shape = sphere_of(beads, i);
        for (size_t k = 0; shape.radius > 0 && shape.radius < SMALLEST_BEAD && k < m * m; k++)
            drag[k] += 6 * M_PI * shape.radius *
                       vec3_dot(stokeslet_mode_velocity(k / m, shape.center),
                                stokeslet_mode_velocity(k % m, shape.center));
    }
    return SMALL_BEAD_SAFETY * stokeslet_mode_error(m, drag, level->resistance);
}
