#include "mesh/distance/region.h"

#include "mesh/box.h"
#include "mesh/curved.h"

/* A parabola's middle control point lies twice as far from its chord as the parabola does. The rest
 * is a margin for the terms of higher order. */
#define CONTROL_DISTANCE 2.5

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

/* Turns the middle one of three points into their control point, and gives its squared distance
 * from the chord's middle. */
static double to_control_point(vec3 *points, size_t stride) {
    vec3 middle = vec3_mix(points[0], points[2 * stride], 0.5);
    vec3 rise = vec3_scale(vec3_sub(points[stride], middle), CONTROL_DISTANCE);
    points[stride] = vec3_add(middle, rise);
    return vec3_dot(rise, rise);
}

/* A Bezier patch lies in the hull of its control points. */
static void enclose_cell(stokeslet_region *region) {
    vec3 *net = region->hull.points;
    region->node = NULL, region->hull.count = 9, region->hull.radius = 0;
    for (size_t k = 0; k < 9; k++)
        net[k] = region->cell.points[k / 3][k % 3];
    vec3 along_u = vec3_sub(net[7], net[1]), along_v = vec3_sub(net[5], net[3]);
    vec3 twist = vec3_scale(vec3_sub(vec3_sub(net[8], net[6]), vec3_sub(net[2], net[0])), 0.25);
    double bend_u = 0, bend_v = 0, warp = vec3_dot(twist, twist);
    for (size_t k = 0; k < 3; k++)
        bend_u = real_max(bend_u, to_control_point(net + k, 3));
    for (size_t k = 0; k < 3; k++)
        bend_v = real_max(bend_v, to_control_point(net + 3 * k, 1));
    double bend = real_max(bend_u, bend_v);
    region->cell.halved =
        bend >= warp ? bend_v > bend_u : vec3_dot(along_v, along_v) > vec3_dot(along_u, along_u);
    region->excess = sqrt(real_max(bend, warp));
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
    region->node = NULL, region->excess = 0;
    if (outline->cells) {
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

static void region_of_node(const stokeslet_outline *outline, const stokeslet_outline_node *node,
                           size_t begin, stokeslet_region *region) {
    if (begin + 1 == node->end) {
        stokeslet_region_of_piece(outline, begin, region);
        return;
    }
    stokeslet_hull *hull = &region->hull;
    region->node = node, region->begin = begin, region->excess = node->excess;
    hull->count = 8, hull->radius = node->radius, hull->points[0] = node->corner;
    for (size_t k = 0, known = 1; k < 3; k++, known *= 2)
        for (size_t i = 0; i < known; i++)
            hull->points[known + i] = vec3_add(hull->points[i], node->edges[k]);
}

void stokeslet_region_of_all(const stokeslet_outline *outline, stokeslet_region *region) {
    region_of_node(outline, outline->nodes, 0, region);
}

static void halve_cell(const stokeslet_outline *outline, const stokeslet_cell *whole, size_t side,
                       stokeslet_region *half) {
    stokeslet_cell *cell = &half->cell;
    size_t halved = whole->halved;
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
                            stokeslet_region halves[2]) {
    const stokeslet_outline_node *node = region->node;
    if (node && !node->child) {
        stokeslet_region_of_piece(outline, region->begin, &halves[0]);
        region_of_node(outline, node, region->begin + 1, &halves[1]);
        return;
    }
    for (size_t side = 0; side < 2; side++) {
        const stokeslet_outline_node *child = node ? outline->nodes + node->child + side : NULL;
        if (child)
            region_of_node(outline, child, child->begin, &halves[side]);
        else
            halve_cell(outline, &region->cell, side, &halves[side]);
    }
}
