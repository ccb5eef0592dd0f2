#include "solve/panel/panel.h"

static stokeslet_capsule enclose(const stokeslet_panel_geometry *g) {
    vec3 start = stokeslet_panel_point_along(g->corners, g->along, 0, 0.5);
    vec3 end = stokeslet_panel_point_along(g->corners, g->along, 1, 0.5);
    /* Shortened by the width, so that a square gets its circumscribed sphere. */
    stokeslet_capsule capsule = {
        .middle = vec3_mix(start, end, 0.5),
        .axis = vec3_unit(vec3_sub(end, start)),
        .half_length = fmax(0, vec3_distance(start, end) - g->lengths[!g->along]) / 2,
    };
    for (int k = 0; k < 4; k++)
        capsule.radius = fmax(capsule.radius, stokeslet_axis_distance(&capsule, g->corners[k]));
    return capsule;
}

static void lay_flat(stokeslet_panel_geometry *g, const double halves[2]) {
    stokeslet_panel_plane *plane = &g->plane;
    vec3 second = vec3_unit(vec3_cross(g->normal, g->capsule.axis)),
         first = vec3_cross(second, g->normal);
    vec3_store(plane->axes, first), vec3_store(plane->axes + 3, second),
        vec3_store(plane->axes + 6, g->normal);
    double shrink = plane->shrink = 1 / g->lengths[g->along];
    plane->halves[0] = halves[0] * shrink * shrink, plane->halves[1] = halves[1] * shrink * shrink;
    plane->scale = 1 / (8 * M_PI * g->area * shrink);
    plane->sides = g->side_lengths[2] > 0 ? 4 : 3;
    for (int k = 0; k < 4; k++) {
        int own = k == 2 && plane->sides == 3 ? 3 : k;
        vec3 arm = vec3_scale(vec3_sub(g->corners[own], g->centroid), shrink);
        plane->corners[k][0] = vec3_dot(arm, first), plane->corners[k][1] = vec3_dot(arm, second);
        plane->tangents[k][0] = vec3_dot(g->tangents[own], first);
        plane->tangents[k][1] = vec3_dot(g->tangents[own], second);
        plane->lengths[k] = g->side_lengths[own] * shrink;
    }
}

static void round_plane(const stokeslet_panel_plane *plane, stokeslet_single_plane *single) {
    for (int k = 0; k < 9; k++)
        single->axes[k] = (float)plane->axes[k];
    for (int k = 0; k < 8; k++) {
        single->corners[k / 2][k % 2] = (float)plane->corners[k / 2][k % 2];
        single->tangents[k / 2][k % 2] = (float)plane->tangents[k / 2][k % 2];
        single->lengths[k / 2] = (float)plane->lengths[k / 2];
        single->halves[k % 2] = (float)plane->halves[k % 2];
    }
    single->shrink = (float)plane->shrink, single->scale = (float)plane->scale;
    single->sides = plane->sides;
}

void stokeslet_panel_measure(const stokeslet_panel *panel, stokeslet_panel_geometry *g) {
    const vec3 *c = panel->corners;
    vec3 first = vec3_area_normal(c[0], c[1], c[2]), second = vec3_area_normal(c[0], c[2], c[3]);
    g->normal = vec3_unit(vec3_add(first, second));
    const double halves[2] = {vec3_norm(first), vec3_norm(second)};
    g->area = (halves[0] + halves[1]) / 2;
    double at_corner[4];
    for (int k = 0; k < 4; k++) {
        vec3 side = vec3_sub(c[(k + 1) % 4], c[k]);
        g->corners[k] = c[k];
        g->side_lengths[k] = vec3_norm(side);
        g->tangents[k] = vec3_unit(side);
        at_corner[k] = vec3_norm(vec3_area_normal(c[k], c[(k + 1) % 4], c[(k + 3) % 4]));
    }
    g->tapers[0] = stokeslet_clamp((at_corner[1] - at_corner[0]) / (2 * g->area), 1);
    g->tapers[1] = stokeslet_clamp((at_corner[3] - at_corner[0]) / (2 * g->area), 1);
    g->lengths[0] = fmax(g->side_lengths[0], g->side_lengths[2]);
    g->lengths[1] = fmax(g->side_lengths[1], g->side_lengths[3]);
    g->along = g->lengths[1] > g->lengths[0];
    vec3 rest = vec3_mix(c[1], c[3], halves[1] / (2 * g->area));
    g->centroid = vec3_scale(vec3_add(vec3_add(c[0], c[2]), rest), 1.0 / 3);
    g->capsule = enclose(g);
    lay_flat(g, halves);
    round_plane(&g->plane, &g->single_plane);
}

stokeslet_panel stokeslet_panel_slice(const stokeslet_panel *panel, int direction, double from,
                                      double to) {
    stokeslet_panel slice = *panel;
    const double cuts[2] = {from, to};
    for (int end = 0; end < 2; end++) {
        if (cuts[end] == end)
            continue;
        int side = stokeslet_panel_side(direction, end);
        slice.powers[side] = STOKESLET_SMOOTH;
        for (int k = 0; k < 2; k++) {
            int corner = (side + k) % 4;
            double across = direction ? corner == 1 || corner == 2 : corner >= 2;
            slice.corners[corner] =
                stokeslet_panel_point_along(panel->corners, direction, cuts[end], across);
        }
    }
    return slice;
}
