/* The cells of a cubed sphere are trimmed along great circles that stay inside the caps: chords of
 * a cap smaller than a hemisphere, and tangents to a larger one. So nothing exposed is ever lost,
 * and what is kept besides lies inside a neighbor, where it does not change the body. */
#include "mesh/beads/cover.h"

#include "mesh/beads/exposure.h"

/* Along an edge of the cube. An odd number keeps the belt between two neighbors in one row. */
#define CELLS 3
#define MOST_HALVINGS 4

/* How far, in radians, a polygon may reach into a cap: this share of its width, within these
 * bounds. More would stack panels of different beads where the crease between them is shallow. */
#define OVERLAP_SHARE 0.5
#define LEAST_OVERLAP 0.004
#define MOST_OVERLAP 0.08

/* A flat panel lies up to width^2 / 8 radii off its sphere. Beside a smaller bead, that stays below
 * this share of the smaller radius, lest the panel swallow the bead. */
#define SAG_SHARE 0.1

#define TRIMMING_PASSES 4
#define SAME_CORNER 1e-12

typedef stokeslet_spherical_polygon polygon;

typedef struct covering {
    const stokeslet_bead_index *index;
    size_t bead;
    const stokeslet_caps *caps;
    stokeslet_polygon_visitor visitor;
    void *context;
    vec3 face[3]; /* the normal of the cube's face, and its two directions */
} covering;

static vec3 corner_at(const polygon *p, int k) {
    return p->corners[(k + p->count) % p->count];
}

vec3 stokeslet_polygon_middle(const polygon *p) {
    vec3 sum = {0, 0, 0};
    for (int k = 0; k < p->count; k++)
        sum = vec3_add(sum, p->corners[k]);
    return vec3_unit(sum);
}

static double allowed_overlap(const polygon *p) {
    double twice_area = 0, perimeter = 0;
    for (int k = 0; k < p->count; k++) {
        twice_area +=
            vec3_norm(vec3_area_normal(p->corners[0], p->corners[k], corner_at(p, k + 1)));
        perimeter += vec3_distance(p->corners[k], corner_at(p, k + 1));
    }
    return fmin(fmax(OVERLAP_SHARE * twice_area / perimeter, LEAST_OVERLAP), MOST_OVERLAP);
}

/* The sine of the angle by which a direction with this cosine to the axis lies inside the rim. */
static double depth_at(const stokeslet_cap *cap, double cosine) {
    if (cosine <= cap->cosine)
        return 0;
    double sine = sqrt(fmax(0, 1 - cosine * cosine));
    if (cosine * cap->cosine + sine * cap->sine < 0)
        return 1;
    return cap->sine * cosine - cap->cosine * sine;
}

static void add_corner(polygon *p, vec3 corner) {
    if (!p->count || (vec3_distance(corner, p->corners[p->count - 1]) > SAME_CORNER &&
                      vec3_distance(corner, p->corners[0]) > SAME_CORNER))
        p->corners[p->count++] = corner;
}

/* Takes away the side of a great circle that `normal` points to. False if there is no room. */
static bool cut_off(polygon *p, vec3 normal) {
    polygon kept = {0};
    for (int k = 0; k < p->count; k++) {
        vec3 from = p->corners[k], to = corner_at(p, k + 1);
        double start = vec3_dot(from, normal), end = vec3_dot(to, normal);
        bool crosses = (start > 0) != (end > 0);
        if (kept.count + (start <= 0) + crosses > STOKESLET_MOST_CORNERS)
            return false;
        if (start <= 0)
            add_corner(&kept, from);
        if (crosses)
            add_corner(&kept, vec3_unit(vec3_mix(from, to, start / (start - end))));
    }
    *p = kept;
    if (p->count < 3)
        p->count = 0;
    return true;
}

static bool is_buried(const stokeslet_cap *cap, vec3 direction) {
    return vec3_dot(cap->axis, direction) > cap->cosine;
}

static vec3 last_buried(const stokeslet_cap *cap, vec3 buried, vec3 exposed) {
    for (int step = 0; step < 30; step++) {
        vec3 middle = vec3_unit(vec3_add(buried, exposed));
        *(is_buried(cap, middle) ? &buried : &exposed) = middle;
    }
    return buried;
}

/* A convex cap holds the whole of a run of buried corners, up to the chord across it. */
static bool cut_along_chord(polygon *p, const stokeslet_cap *cap, int corner) {
    int first = corner, last = corner;
    while (is_buried(cap, corner_at(p, first - 1)))
        first--;
    while (is_buried(cap, corner_at(p, last + 1)))
        last++;
    vec3 entry = last_buried(cap, corner_at(p, first), corner_at(p, first - 1));
    vec3 exit = last_buried(cap, corner_at(p, last), corner_at(p, last + 1));
    return cut_off(p, vec3_cross(vec3_sub(exit, entry), entry));
}

/* The normal of the great circle that touches the rim nearest to a direction. */
static vec3 tangent_near(const stokeslet_cap *cap, vec3 direction) {
    vec3 radial = vec3_add_scaled(direction, -vec3_dot(direction, cap->axis), cap->axis);
    radial = vec3_norm(radial) > 1e-6 ? vec3_unit(radial) : vec3_perpendicular(cap->axis);
    return vec3_add_scaled(vec3_scale(cap->axis, cap->sine), -cap->cosine, radial);
}

/* Whether it changed the polygon. */
static bool trim(polygon *p, const stokeslet_cap *cap) {
    int deepest = 0, buried = 0;
    for (int k = 0; k < p->count; k++) {
        buried += is_buried(cap, p->corners[k]);
        if (vec3_dot(cap->axis, p->corners[k]) > vec3_dot(cap->axis, p->corners[deepest]))
            deepest = k;
    }
    if (!buried)
        return false;
    if (buried == p->count && cap->cosine >= 0) {
        p->count = 0;
        return true;
    }
    vec3 corner = p->corners[deepest];
    double allowed = allowed_overlap(p);
    if (buried < p->count && depth_at(cap, vec3_dot(cap->axis, corner)) <= allowed)
        return false;
    if (cap->cosine >= 0)
        return cut_along_chord(p, cap, deepest);
    vec3 normal = tangent_near(cap, stokeslet_polygon_middle(p));
    return cut_off(p,
                   vec3_dot(normal, corner) > LEAST_OVERLAP ? normal : tangent_near(cap, corner));
}

static void trim_by_all(polygon *p, const stokeslet_caps *caps) {
    bool changed = true;
    for (int pass = 0; pass < TRIMMING_PASSES && changed; pass++) {
        changed = false;
        for (size_t k = 0; k < caps->count && p->count; k++)
            changed |= trim(p, caps->items + k);
    }
}

/* The largest cosine between a direction and any point of the polygon. */
static double nearest_cosine(const polygon *p, vec3 direction) {
    double best = -1;
    bool inside = true;
    for (int k = 0; k < p->count; k++) {
        vec3 from = p->corners[k], to = corner_at(p, k + 1);
        vec3 pole = vec3_unit(vec3_cross(from, vec3_sub(to, from)));
        double sine = vec3_dot(pole, direction);
        inside &= sine >= 0;
        best = real_max(best, vec3_dot(from, direction));
        if (vec3_dot(vec3_cross(pole, from), direction) > 0 &&
            vec3_dot(vec3_cross(pole, to), direction) < 0)
            best = real_max(best, sqrt(fmax(0, 1 - sine * sine)));
    }
    return inside ? 1 : best;
}

static bool is_too_coarse(const covering *c, const polygon *p, double width) {
    const double *radii = c->index->radii;
    double allowed = allowed_overlap(p), sag = radii[c->bead] * width * width / 8;
    for (size_t k = 0; k < c->caps->count; k++) {
        const stokeslet_cap *cap = c->caps->items + k;
        double depth = depth_at(cap, nearest_cosine(p, cap->axis));
        if (depth > 2 * allowed || (depth > 0 && sag > SAG_SHARE * radii[cap->neighbor]))
            return true;
    }
    return false;
}

/* The cell from angles u and v on the face. */
static stokeslet_status cover_cell(const covering *c, double u, double v, double width,
                                   int halvings) {
    polygon p = {.count = 4};
    for (int k = 0; k < 4; k++) {
        vec3 point = vec3_add_scaled(c->face[0], tan(k == 1 || k == 2 ? u + width : u), c->face[1]);
        p.corners[k] = vec3_unit(vec3_add_scaled(point, tan(k >= 2 ? v + width : v), c->face[2]));
    }
    trim_by_all(&p, c->caps);
    if (!p.count)
        return STOKESLET_OK;
    if (halvings == MOST_HALVINGS || !is_too_coarse(c, &p, width))
        return c->visitor(c->context, &p);
    double half = width / 2;
    for (int k = 0; k < 4; k++)
        STOKESLET_TRY(
            cover_cell(c, k % 2 ? u + half : u, k / 2 ? v + half : v, half, halvings + 1));
    return STOKESLET_OK;
}

/* The cube faces the largest cap, whose rim then runs along the cells. */
static void choose_axes(const stokeslet_caps *caps, vec3 axes[3]) {
    axes[0] = caps->count ? caps->items[0].axis : (vec3){1, 0, 0};
    axes[1] = vec3_perpendicular(axes[0]);
    for (size_t k = caps->count; k-- > 1;) {
        vec3 normal = vec3_cross(axes[0], caps->items[k].axis);
        if (vec3_norm(normal) > 1e-3)
            axes[1] = vec3_unit(normal);
    }
    axes[2] = vec3_cross(axes[0], axes[1]);
}

stokeslet_status stokeslet_cover_bead(const stokeslet_bead_index *index, size_t bead,
                                      const stokeslet_caps *caps, stokeslet_polygon_visitor visitor,
                                      void *context) {
    stokeslet_exposure exposure;
    STOKESLET_TRY(stokeslet_measure_exposure(caps, &exposure));
    if (exposure.solid_angle == 0)
        return STOKESLET_OK;
    covering c = {
        .index = index, .bead = bead, .caps = caps, .visitor = visitor, .context = context};
    vec3 axes[3];
    choose_axes(caps, axes);
    const double width = M_PI / 2 / CELLS;
    for (int face = 0; face < 6; face++) {
        double sign = face < 3 ? 1 : -1;
        c.face[0] = vec3_scale(axes[face % 3], sign);
        c.face[1] = vec3_scale(axes[(face + 1) % 3], sign);
        c.face[2] = axes[(face + 2) % 3];
        for (int row = 0; row < CELLS; row++)
            for (int column = 0; column < CELLS; column++)
                STOKESLET_TRY(
                    cover_cell(&c, column * width - M_PI / 4, row * width - M_PI / 4, width, 0));
    }
    return STOKESLET_OK;
}
