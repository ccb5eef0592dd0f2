/* All but the box are turned about an axis, so that their patches' lines cross at about right
 * angles however long or flat the body is. */
#include "mesh/shape/exact.h"

#include "core/memory.h"
#include "mesh/curved.h"

#include <string.h>

enum { MOST_PATCHES = 16 };

#define SMOOTH STOKESLET_SIDE_SMOOTH
#define EDGE STOKESLET_SIDE_EDGE
#define RIM STOKESLET_SIDE_RIM
#define POLE STOKESLET_SIDE_POLE
#define UPRIGHT .axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}

static vec3 revolution_point(const stokeslet_curved_patch *patch, double u, double v) {
    const stokeslet_revolution *r = &patch->revolution;
    double out = r->from[0] + v * (r->to[0] - r->from[0]);
    double height = r->from[1] + v * (r->to[1] - r->from[1]);
    if (r->tube > 0)
        height = r->tube * sin(out), out = r->ring + r->tube * cos(out);
    vec3 around =
        vec3_add_scaled(vec3_scale(r->axes[0], cos(M_PI_2 * u)), sin(M_PI_2 * u), r->axes[1]);
    vec3 point = vec3_add_scaled(vec3_scale(around, out), height, r->axes[2]);
    if (r->bend == 0)
        return point;
    double angle = point.x / r->bend, half_sine = sin(angle / 2);
    return (vec3){r->bend * sin(angle), point.y, 2 * r->bend * half_sine * half_sine};
}

/* A whole turn of a profile, whose ends are `first` and `last`. */
static void add_turn(stokeslet_curved_surface *surface, stokeslet_revolution turn,
                     stokeslet_side first, stokeslet_side last) {
    surface->revolved = true;
    for (int quarter = 0; quarter < 4; quarter++) {
        surface->patches[surface->count++] = (stokeslet_curved_patch){
            revolution_point, {turn}, {{SMOOTH, SMOOTH}, {first, last}}, (uint32_t)surface->solids};
        vec3 start = turn.axes[0];
        turn.axes[0] = turn.axes[1], turn.axes[1] = vec3_scale(start, -1);
    }
}

/* The same with its mirror image across the axis. */
static void add_turn_and_image(stokeslet_curved_surface *surface, stokeslet_revolution turn,
                               stokeslet_side first, stokeslet_side last) {
    add_turn(surface, turn, first, last);
    turn.axes[1] = vec3_scale(turn.axes[1], -1), turn.axes[2] = vec3_scale(turn.axes[2], -1);
    add_turn(surface, turn, first, last);
}

static void make_solid(stokeslet_curved_surface *surface, bool (*contains)(const double[3], vec3),
                       vec3 sizes, vec3 extent) {
    surface->solids = 1, surface->contains = contains;
    surface->thickness = fmin(extent.x, fmin(extent.y, extent.z));
    surface->width = fmax(fmin(extent.x, extent.y), fmin(fmax(extent.x, extent.y), extent.z));
    vec3_store(surface->sizes, sizes);
}

static bool in_ellipsoid(const double sizes[3], vec3 p) {
    return vec3_norm((vec3){p.x / sizes[0], p.y / sizes[1], p.z / sizes[2]}) < 1;
}

/* The poles end the shortest axis of a flat body, or else the longest. The lines about a flat
 * body's pole cross at 28 degrees if it is four times as long as wide. */
static void add_ellipsoid(const stokeslet_dimensions *d, stokeslet_curved_surface *surface) {
    const vec3 axes[3] = {{d->x, 0, 0}, {0, d->y, 0}, {0, 0, d->z}};
    const double sizes[3] = {d->x, d->y, d->z};
    int shortest = d->z <= fmin(d->x, d->y) ? 2 : d->y < d->x;
    int next = (shortest + 1) % 3, last = (shortest + 2) % 3;
    int longest = sizes[next] < sizes[last] ? last : next;
    double middle = fmin(sizes[next], sizes[last]);
    int pole = sizes[longest] / middle <= fmin(middle / sizes[shortest], 4) ? shortest : longest;
    make_solid(surface, in_ellipsoid, (vec3){d->x, d->y, d->z}, vec3_scale(vec3_load(sizes), 2));
    surface->ellipsoid = true;
    surface->convex = (stokeslet_hull){1, .has_axes = true, .axes = {axes[0], axes[1], axes[2]}};
    stokeslet_revolution half = {
        {axes[(pole + 1) % 3], axes[(pole + 2) % 3], axes[pole]}, .to = {M_PI_2}, .tube = 1};
    add_turn_and_image(surface, half, SMOOTH, POLE);
}

static void add_sphere(const stokeslet_dimensions *d, stokeslet_curved_surface *surface) {
    add_ellipsoid(&(stokeslet_dimensions){.x = d->radius, .y = d->radius, .z = d->radius}, surface);
}

/* controls: a corner and the two sides from it. */
static vec3 face_point(const stokeslet_curved_patch *patch, double u, double v) {
    const vec3 *c = patch->controls;
    return vec3_add_scaled(vec3_add_scaled(c[0], u, c[1]), v, c[2]);
}

static bool in_box(const double sizes[3], vec3 p) {
    return 2 * fabs(p.x) < sizes[0] && 2 * fabs(p.y) < sizes[1] && 2 * fabs(p.z) < sizes[2];
}

static void add_box(const stokeslet_dimensions *d, stokeslet_curved_surface *surface) {
    const vec3 sides[3] = {{d->x, 0, 0}, {0, d->y, 0}, {0, 0, d->z}}, all = {d->x, d->y, d->z};
    make_solid(surface, in_box, all, all);
    for (int k = 0; k < 8; k++)
        surface->convex.points[surface->convex.count++] = (vec3){
            (k & 1 ? 0.5 : -0.5) * d->x, (k & 2 ? 0.5 : -0.5) * d->y, (k & 4 ? 0.5 : -0.5) * d->z};
    for (int face = 0; face < 6; face++) {
        int upper = face / 3;
        double sign = upper ? -1 : 1;
        surface->patches[surface->count++] =
            (stokeslet_curved_patch){.map = face_point,
                                     .controls = {vec3_scale(all, -sign / 2),
                                                  vec3_scale(sides[(face + 2 - upper) % 3], sign),
                                                  vec3_scale(sides[(face + 1 + upper) % 3], sign)},
                                     .sides = {{EDGE, EDGE}, {EDGE, EDGE}},
                                     .solid = 1};
    }
}

static bool in_cylinder(const double sizes[3], vec3 p) {
    return hypot(p.x, p.y) < sizes[0] && fabs(p.z) < sizes[1];
}

static void add_cylinder(const stokeslet_dimensions *d, stokeslet_curved_surface *surface) {
    double r = d->radius, z = d->height / 2;
    make_solid(surface, in_cylinder, (vec3){r, z, 0}, (vec3){2 * r, 2 * r, 2 * z});
    surface->convex = (stokeslet_hull){2, 0, {{0, 0, -z}, {0, 0, z}}, true, {{r, 0, 0}, {0, r, 0}}};
    add_turn(surface, (stokeslet_revolution){UPRIGHT, .from = {r, -z}, .to = {r, z}}, EDGE, EDGE);
    add_turn_and_image(surface, (stokeslet_revolution){UPRIGHT, .from = {r, z}, .to = {0, z}}, EDGE,
                       POLE);
}

static bool in_torus(const double sizes[3], vec3 p) {
    return hypot(hypot(p.x, p.y) - sizes[0], p.z) < sizes[1];
}

static void add_torus(const stokeslet_dimensions *d, stokeslet_curved_surface *surface) {
    make_solid(surface, in_torus, (vec3){d->radius, d->tube, 0},
               (vec3){2 * d->tube, 2 * d->tube, 2 * d->radius});
    for (int k = 0; k < 2; k++) {
        stokeslet_revolution arc = {UPRIGHT, .from = {k * M_PI_2}, .to = {(k + 1) * M_PI_2},
                                    .ring = d->radius, .tube = d->tube};
        add_turn_and_image(surface, arc, SMOOTH, SMOOTH);
    }
}

/* A flat disk has no bend. */
static void add_disk(const stokeslet_dimensions *d, stokeslet_curved_surface *surface) {
    if (d->bend == 0)
        surface->convex =
            (stokeslet_hull){1, .has_axes = true, .axes = {{d->radius, 0, 0}, {0, d->radius, 0}}};
    add_turn(surface, (stokeslet_revolution){UPRIGHT, .from = {d->radius}, .bend = d->bend}, RIM,
             POLE);
}

static void add_cap(const stokeslet_dimensions *d, stokeslet_curved_surface *surface) {
    stokeslet_revolution arc = {UPRIGHT, .from = {M_PI_2 - d->angle}, .to = {M_PI_2},
                                .tube = d->radius};
    add_turn(surface, arc, RIM, POLE);
}

stokeslet_status stokeslet_exact_surface(const char *name, const stokeslet_dimensions *dimensions,
                                         stokeslet_curved_surface **surface) {
    static const struct {
        const char *name;
        void (*add)(const stokeslet_dimensions *, stokeslet_curved_surface *);
    } exact[] = {{"sphere", add_sphere},  {"ellipsoid", add_ellipsoid},
                 {"box", add_box},        {"cylinder", add_cylinder},
                 {"torus", add_torus},    {"disk", add_disk},
                 {"bent-disk", add_disk}, {"cap", add_cap}};
    *surface = NULL;
    for (size_t i = 0; i < sizeof exact / sizeof *exact; i++) {
        if (strcmp(name, exact[i].name) != 0)
            continue;
        *surface = stokeslet_allocate(1, stokeslet_curved_bytes(MOST_PATCHES));
        if (!*surface)
            return STOKESLET_ERROR_MEMORY;
        exact[i].add(dimensions, *surface);
    }
    return STOKESLET_OK;
}
