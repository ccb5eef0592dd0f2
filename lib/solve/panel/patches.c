/* A panel is a rectangle of a patch's coordinates. It lies where the bilinear map through four
 * Gauss points does, so that its departure from the surface has no mean, across it or at a rim, and
 * costs resistance only to second order. */
#include "solve/panel/patches.h"

#include "core/memory.h"

/* No first panel is longer, in radii, or turns by more radians. */
#define LONGEST 0.6
#define WIDEST_TURN 0.42

/* Less is rounding. */
#define LEAST_TURN 1e-7

/* A step of this share of a panel's width is blamed for half of its error. Less wastes panels on
 * a cylinder, and with no blame a disk stalls at 2e-4. */
#define TELLING_STEP 0.08

static vec3 patch_point(const stokeslet_curved_surface *surface, const stokeslet_panel *panel,
                        double u, double v) {
    const float(*range)[2] = panel->range;
    return stokeslet_curved_point(surface, panel->facet, (1 - u) * range[0][0] + u * range[0][1],
                                  (1 - v) * range[1][0] + v * range[1][1]);
}

/* The angle that a coordinate line turns by, and its length. */
static double turn_along(const stokeslet_curved_surface *surface, const stokeslet_panel *panel,
                         int direction, double *length) {
    vec3 points[3];
    for (int k = 0; k < 3; k++)
        points[k] = patch_point(surface, panel, direction ? 0.5 : 0.5 * k, direction ? 0.5 * k : 0);
    vec3 first = vec3_sub(points[1], points[0]), second = vec3_sub(points[2], points[1]);
    *length = vec3_norm(first) + vec3_norm(second);
    return 2 * atan2(vec3_norm(vec3_cross(first, second)), vec3_dot(first, second));
}

/* How far the surface departs from the chord along a direction, in radii. */
static double sag_along(const stokeslet_curved_surface *surface, const stokeslet_panel *panel,
                        int direction) {
    double length, turn = turn_along(surface, panel, direction, &length);
    return turn > LEAST_TURN ? turn * length / 8 : 0;
}

static void fit_panel(const stokeslet_placed_body *body, stokeslet_panel *panel) {
    const stokeslet_curved_surface *surface = body->mesh->curved;
    const double near = (1 - 1 / sqrt(3.0)) / 2, out = (1 + sqrt(3.0)) / 2;
    vec3 nodes[4], *c = panel->corners;
    for (int k = 0; k < 4; k++)
        nodes[k] =
            stokeslet_place(body, patch_point(surface, panel, k == 1 || k == 2 ? 1 - near : near,
                                              k >= 2 ? 1 - near : near));
    for (int k = 0; k < 4; k++)
        c[k] =
            stokeslet_panel_point(nodes, k == 1 || k == 2 ? out : 1 - out, k >= 2 ? out : 1 - out);
    if (panel->range[1][1] == 1 &&
        surface->patches[panel->facet].sides[1][1] == STOKESLET_SIDE_POLE)
        c[2] = c[3] = vec3_mix(c[2], c[3], 0.5);
    vec3 normal = vec3_unit(vec3_cross(vec3_sub(c[2], c[0]), vec3_sub(c[3], c[1])));
    vec3 middle = stokeslet_panel_point(c, 0.5, 0.5);
    for (int k = 0; k < 4; k++)
        c[k] = vec3_add_scaled(c[k], -vec3_dot(vec3_sub(c[k], middle), normal), normal);
    double length = fmax(vec3_distance(c[0], c[1]), vec3_distance(c[0], c[3]));
    double sag = body->radius * (sag_along(surface, panel, 0) + sag_along(surface, panel, 1));
    panel->curvature = (float)(8 * sag / (length * length));
}

void stokeslet_fit_to_patches(const stokeslet_problem *problem, stokeslet_panel_list *list) {
    for (stokeslet_panel *panel = list->panels; panel < list->panels + list->count; panel++)
        if (problem->bodies[panel->body].mesh->curved)
            fit_panel(problem->bodies + panel->body, panel);
}

static stokeslet_status add_panel(const stokeslet_curved_surface *surface,
                                  const stokeslet_panel *panel, stokeslet_panel_list *list) {
    for (int d = 0; d < 2; d++) {
        double length, turn = turn_along(surface, panel, d, &length);
        bool narrow = panel->range[d][1] - panel->range[d][0] < 1e-3;
        if (narrow || (turn <= WIDEST_TURN && length <= LONGEST))
            continue;
        for (int half = 0; half < 2; half++) {
            stokeslet_panel slice = stokeslet_panel_slice(panel, d, 0.5 * half, 0.5 * half + 0.5);
            STOKESLET_TRY(add_panel(surface, &slice, list));
        }
        return STOKESLET_OK;
    }
    return stokeslet_panel_list_add(list, panel);
}

stokeslet_status stokeslet_seed_patches(const stokeslet_placed_body *body,
                                        stokeslet_panel_list *list) {
    const stokeslet_curved_surface *surface = body->mesh->curved;
    for (uint32_t p = 0; p < surface->count; p++) {
        stokeslet_panel panel = {
            .facet = p, .solid = surface->patches[p].solid, .range = {{0, 1}, {0, 1}}};
        for (int k = 0; k < 4; k++) {
            stokeslet_side side = stokeslet_patch_side(body, p, k / 2, k % 2);
            /* An edge is taken as a right angle. */
            panel.powers[stokeslet_panel_side(k / 2, k % 2)] = side == STOKESLET_SIDE_RIM ? 1
                                                               : side == STOKESLET_SIDE_EDGE
                                                                   ? 4.0f / 3
                                                                   : STOKESLET_SMOOTH;
        }
        STOKESLET_TRY(add_panel(surface, &panel, list));
    }
    return STOKESLET_OK;
}

/* Itself, or a neighbor that touches it. */
static size_t most_bent(const stokeslet_panel_set *set, const stokeslet_sparse *near,
                        const stokeslet_indicator *sags, size_t i) {
    size_t found = i;
    for (size_t k = 0, count = stokeslet_sparse_degree(near, i); k < count; k++) {
        size_t other = stokeslet_sparse_neighbor(near, i, k);
        if (sags[other][0] + sags[other][1] > 1.5 * (sags[found][0] + sags[found][1]) &&
            set->panels[other].body == set->panels[i].body &&
            stokeslet_capsule_gap(&set->geometry[i].capsule, &set->geometry[other].capsule, NULL) <
                0)
            found = other;
    }
    return found;
}

stokeslet_status stokeslet_blame_steps(const stokeslet_problem *problem,
                                       const stokeslet_panel_set *set, const stokeslet_sparse *near,
                                       stokeslet_indicator *parts) {
    STOKESLET_SCOPED stokeslet_indicator *sags = NULL;
    STOKESLET_SCOPED float *passed = NULL;
    STOKESLET_NEW(sags, set->count);
    STOKESLET_NEW(passed, set->count);
    for (size_t k = 0; k < 2 * set->count; k++) {
        const stokeslet_panel *panel = set->panels + k / 2;
        const stokeslet_placed_body *body = problem->bodies + panel->body;
        if (body->mesh->curved)
            sags[k / 2][k % 2] =
                (float)(body->radius * sag_along(body->mesh->curved, panel, k % 2));
    }
    for (size_t i = 0; i < set->count; i++) {
        if (!problem->bodies[set->panels[i].body].mesh->curved)
            continue;
        size_t bent = most_bent(set, near, (const stokeslet_indicator *)sags, i);
        for (int d = 0; d < 2; d++) {
            double step =
                (sags[bent][0] + sags[bent][1]) / (TELLING_STEP * set->geometry[i].lengths[d]);
            float moved = parts[i][d] * (float)(step * step / (1 + step * step));
            parts[i][d] -= moved, passed[bent] += moved;
        }
    }
    for (size_t i = 0; i < set->count; i++)
        for (int d = 0; d < 2 && passed[i] > 0; d++)
            parts[i][d] += passed[i] * sags[i][d] / (sags[i][0] + sags[i][1]);
    return STOKESLET_OK;
}
