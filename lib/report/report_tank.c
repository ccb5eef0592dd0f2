#include "report/report_tank.h"

#include "core/memory.h"
#include "mesh/box.h"
#include "mesh/distance/region.h"

enum { MOST_QUADS = 5000, MOST_ROUNDS = 8 };

/* A curved tank's facets lie about 3e-3 of its radius off it, which shows beside a body that is
 * smaller by this ratio. */
#define SMALL_BODY 0.1

/* A quadrilateral's bound on its distance from the surface, over that from the path. */
#define QUAD_EXCESS 0.01

/* Finer than a body's, since the close-up shows a small part of a large tank. */
#define NODE_LEVELS 1e8

typedef struct tiling {
    const stokeslet_outline *outline; /* in the lab */
    const stokeslet_frames *path;
    double body_radius, excess;
    stokeslet_tank_picture *picture;
} tiling;

static double distance_to_path(const stokeslet_frames *path, vec3 point) {
    double least = INFINITY;
    for (size_t i = 0; i < path->count; i++) {
        vec3 from = vec3_load(path->frames[i - (i > 0)].state),
             to = vec3_load(path->frames[i].state);
        vec3 step = vec3_sub(to, from);
        double share = vec3_dot(vec3_sub(point, from), step) / vec3_dot(step, step);
        vec3 away = vec3_sub(point, vec3_mix(from, to, share > 0 ? real_min(share, 1) : 0));
        least = real_min(least, vec3_dot(away, away));
    }
    return sqrt(least);
}

static bool is_fine_enough(const tiling *work, const stokeslet_region *region) {
    vec3 middle = region->cell.points[1][1];
    double size = 0;
    for (size_t k = 0; k < 9; k++)
        size = real_max(size, vec3_distance(region->cell.points[k / 3][k % 3], middle));
    double distance = distance_to_path(work->path, middle) - size;
    return stokeslet_region_excess(region, (vec3){0, 0, 0}, 0).length <=
           work->excess * real_max(distance, work->body_radius);
}

/* Gives false once there are too many. */
// NOLINTNEXTLINE(misc-no-recursion): each halving leaves a cell less of its excess
static bool tile(const tiling *work, const stokeslet_region *region) {
    stokeslet_tank_picture *picture = work->picture;
    if (!is_fine_enough(work, region)) {
        stokeslet_region halves[2];
        stokeslet_region_halve(work->outline, region,
                               stokeslet_region_excess(region, (vec3){0, 0, 0}, 0).direction,
                               halves);
        return tile(work, &halves[0]) && tile(work, &halves[1]);
    }
    if (picture->quad_count == MOST_QUADS)
        return false;
    double *quad = picture->quads + 12 * picture->quad_count++;
    for (size_t k = 0; k < 4; k++) {
        vec3 corner = region->cell.points[k == 1 || k == 2 ? 2 : 0][k < 2 ? 0 : 2];
        vec3_store(quad + 3 * k,
                   vec3_scale(vec3_sub(corner, picture->center), 1 / picture->radius));
    }
    return true;
}

static bool tile_all(const tiling *work) {
    work->picture->quad_count = 0;
    for (size_t piece = 0; piece < stokeslet_outline_pieces(work->outline); piece++) {
        stokeslet_region region;
        stokeslet_region_of_piece(work->outline, piece, &region);
        if (!tile(work, &region))
            return false;
    }
    return true;
}

/* A box needs no quadrilaterals, as halving none of its cells shows, and a smoothed scan has too
 * many cells for them. */
static stokeslet_status take_quads(const stokeslet_mesh *tank, double scale, tiling work,
                                   stokeslet_run *run) {
    STOKESLET_SCOPED_BY(stokeslet_outline_free_at) stokeslet_outline *outline = NULL;
    STOKESLET_TRY(stokeslet_outline_of_mesh(tank, (vec3){0, 0, 0}, scale, run, &outline));
    STOKESLET_NEW(work.picture->quads, 12 * MOST_QUADS);
    work.outline = outline;
    bool fits = false;
    for (int round = 0; round < MOST_ROUNDS && !fits; round++, work.excess *= 2) {
        STOKESLET_TRY(stokeslet_run_report(run, "drawing", (double)round / MOST_ROUNDS));
        fits = tile_all(&work);
    }
    if (!fits || work.picture->quad_count == stokeslet_outline_pieces(outline))
        work.picture->quad_count = 0;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_tank_picture_make(const stokeslet_mesh *tank, double scale,
                                             const stokeslet_frames *path, double body_radius,
                                             stokeslet_run *run, stokeslet_tank_picture *picture) {
    *picture = (stokeslet_tank_picture){.center = vec3_scale(vec3_load(tank->info.centroid), scale),
                                        .radius = scale * tank->info.radius};
    STOKESLET_TRY(stokeslet_display_tank(tank, run, &picture->surface));
    if (!tank->curved || body_radius > SMALL_BODY * picture->radius)
        return STOKESLET_OK;
    return take_quads(tank, scale, (tiling){NULL, path, body_radius, QUAD_EXCESS, picture}, run);
}

void stokeslet_tank_picture_release(stokeslet_tank_picture *picture) {
    stokeslet_display_release(&picture->surface);
    free(picture->quads);
    *picture = (stokeslet_tank_picture){0};
}

void stokeslet_json_tank(stokeslet_json *json, const stokeslet_tank_picture *picture) {
    const stokeslet_display *surface = &picture->surface;
    double center[3];
    vec3_store(center, picture->center);
    stokeslet_json_open(json, "tank", '{');
    stokeslet_json_numbers(json, "center", center, 3);
    stokeslet_json_number(json, "radius", picture->radius);
    stokeslet_json_flag(json, "simplified", surface->simplified);
    stokeslet_json_rounded(json, "nodes", surface->nodes, 3 * surface->node_count, NODE_LEVELS);
    stokeslet_json_indices(json, "triangles", surface->triangles, 3 * surface->triangle_count);
    stokeslet_json_rounded(json, "quads", picture->quads, 12 * picture->quad_count, NODE_LEVELS);
    stokeslet_json_close(json, '}');
}
