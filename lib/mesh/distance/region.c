#include "mesh/distance/region.h"

#include "mesh/box.h"
#include "mesh/curved.h"

#include <float.h>

/* A parabola's middle control point lies twice as far from its chord as the parabola does. The rest
 * is a margin for the terms of higher order. */
#define CONTROL_DISTANCE 2.5
/* In its patch. Under this a cell's bend is rounding. */
#define NARROWEST_CELL 1e-8

static vec3 placed(const stokeslet_outline *outline, vec3 point) {
    return vec3_scale(vec3_sub(point, outline->origin), outline->scale);
}

static void sample_cell(const stokeslet_outline *outline, stokeslet_cell *cell, size_t i,
                        size_t j) {
    const stokeslet_mesh *mesh = outline->mesh;
    vec3 point = stokeslet_curved_point(mesh->curved, cell->patch,
                                        cell->lower[0] + cell->width[0] * (double)i / 2,
                                        cell->lower[1] + cell->width[1] * (double)j / 2);
    cell->points[i][j] = vec3_add_scaled(placed(outline, vec3_load(mesh->info.centroid)),
                                         outline->scale * mesh->info.radius, point);
}

/* Turns the middle one of three points into their control point, and gives its rise. */
static vec3 to_control_point(vec3 *points, size_t stride) {
    vec3 middle = vec3_mix(points[0], points[2 * stride], 0.5);
    vec3 rise = vec3_scale(vec3_sub(points[stride], middle), CONTROL_DISTANCE);
    points[stride] = vec3_add(middle, rise);
    return rise;
}

/* A Bezier patch lies in the hull of its control points. */
static void enclose_cell(stokeslet_region *region) {
    stokeslet_cell *cell = &region->cell;
    vec3 *net = region->hull.points;
    region->node = NULL, region->is_cell = true, region->hull.count = 9, region->hull.radius = 0;
    region->hull.has_axes = false;
    for (size_t k = 0; k < 9; k++)
        net[k] = cell->points[k / 3][k % 3];
    cell->twist = vec3_scale(vec3_sub(vec3_sub(net[8], net[6]), vec3_sub(net[2], net[0])), 0.25);
    for (size_t k = 0; k < 3; k++)
        cell->rises[0][k] = to_control_point(net + k, 3);
    for (size_t k = 0; k < 3; k++)
        cell->rises[1][k] = to_control_point(net + 3 * k, 1);
}

/* An offset across the normal changes a distance only to second order. So a ring that lies flat
 * needs few cells around it. */
static double effect_of(vec3 offset, vec3 normal, double distance) {
    double length = vec3_norm(offset);
    if (length >= 2 * distance)
        return length;
    return fabs(vec3_dot(offset, normal)) + length * length / (2 * distance);
}

stokeslet_excess stokeslet_region_excess(const stokeslet_region *region, vec3 normal,
                                         double distance) {
    if (region->node || !region->is_cell)
        return (stokeslet_excess){region->node ? real_max(region->node->excess, DBL_MIN) : 0, 0};
    const stokeslet_cell *cell = &region->cell;
    double bends[2] = {0, 0}, warp = effect_of(cell->twist, normal, distance);
    for (size_t k = 0; k < 6; k++)
        bends[k / 3] =
            real_max(bends[k / 3], effect_of(cell->rises[k / 3][k % 3], normal, distance));
    double bend = real_max(bends[0], bends[1]);
    size_t direction = bend >= warp ? bends[1] > bends[0]
                                    : vec3_distance(cell->points[1][0], cell->points[1][2]) >
                                          vec3_distance(cell->points[0][1], cell->points[2][1]);
    return (stokeslet_excess){cell->width[direction] < NARROWEST_CELL ? 0 : real_max(bend, warp),
                              direction};
}

static void region_of_cell(const stokeslet_outline *outline, size_t number,
                           stokeslet_region *region) {
    size_t cells = outline->cells, row = number / cells;
    double width = 1 / (double)cells;
    region->cell = (stokeslet_cell){
        .patch = row / cells,
        .lower = {width * (double)(row % cells), width * (double)(number % cells)},
        .width = {width, width},
    };
    for (size_t k = 0; k < 9; k++)
        sample_cell(outline, &region->cell, k / 3, k % 3);
    enclose_cell(region);
}

void stokeslet_region_of_piece(const stokeslet_outline *outline, size_t piece,
                               stokeslet_region *region) {
    size_t number = outline->pieces[piece];
    stokeslet_hull *hull = &region->hull;
    region->node = NULL, region->is_cell = false, hull->has_axes = false;
    if (outline->convex.count) {
        *hull = outline->convex;
    } else if (outline->cells) {
        region_of_cell(outline, number, region);
    } else if (outline->mesh) {
        hull->count = 3, hull->radius = 0;
        for (size_t k = 0; k < 3; k++)
            hull->points[k] = placed(outline, stokeslet_corner(outline->mesh, 3 * number + k));
    } else {
        const stokeslet_spheres *spheres = &outline->spheres;
        hull->count = 1;
        hull->radius = outline->scale * (spheres->radii ? spheres->radii[number] : spheres->radius);
        hull->points[0] = placed(outline, vec3_load(spheres->centers + 3 * number));
    }
}

static void region_of_rest(const stokeslet_outline *outline, const stokeslet_outline_node *node,
                           size_t begin, stokeslet_region *region) {
    if (begin + 1 == node->end) {
        stokeslet_region_of_piece(outline, begin, region);
        return;
    }
    stokeslet_hull *hull = &region->hull;
    region->node = node, region->begin = begin, hull->has_axes = false;
    hull->count = 8, hull->radius = node->radius, hull->points[0] = node->corner;
    for (size_t k = 0, known = 1; k < 3; k++, known *= 2)
        for (size_t i = 0; i < known; i++)
            hull->points[known + i] = vec3_add(hull->points[i], node->edges[k]);
}

void stokeslet_region_of_node(const stokeslet_outline *outline, const stokeslet_outline_node *node,
                              stokeslet_region *region) {
    region_of_rest(outline, node, node->begin, region);
}

static void halve_cell(const stokeslet_outline *outline, const stokeslet_cell *whole, size_t halved,
                       size_t side, stokeslet_region *half) {
    stokeslet_cell *cell = &half->cell;
    *cell = *whole;
    cell->width[halved] /= 2;
    cell->lower[halved] += (double)side * cell->width[halved];
    for (size_t k = 0; k < 3; k++) {
        if (halved == 0)
            cell->points[2 - 2 * side][k] = whole->points[1][k];
        else
            cell->points[k][2 - 2 * side] = whole->points[k][1];
        sample_cell(outline, cell, halved ? k : 1, halved ? 1 : k);
    }
    enclose_cell(half);
}

void stokeslet_region_halve(const stokeslet_outline *outline, const stokeslet_region *region,
                            size_t direction, stokeslet_region halves[2]) {
    const stokeslet_outline_node *node = region->node;
    if (node && !node->child) {
        stokeslet_region_of_piece(outline, region->begin, &halves[0]);
        region_of_rest(outline, node, region->begin + 1, &halves[1]);
        return;
    }
    for (size_t side = 0; side < 2; side++) {
        const stokeslet_outline_node *child = node ? outline->nodes + node->child + side : NULL;
        if (child)
            region_of_rest(outline, child, child->begin, &halves[side]);
        else
            halve_cell(outline, &region->cell, direction, side, &halves[side]);
    }
}
