/* The exposed region is bounded by arcs of the caps' rims, and each integral over it is one along
 * those arcs. Let v be the tangent of the sphere that points across an arc into its cap, and -p a
 * buried direction. Stokes's theorem gives the first line; the others hold because n and
 * n n - I / 3 are eigenfunctions of the surface Laplacian, with eigenvalues -2 and -6.
 *     solid angle W   = - integral of p . v / (1 + p . n)
 *     integral of n   = - integral of v / 2
 *     integral of n n = W I / 3 - integral of (v n + n v) / 6 */
#include "mesh/beads/exposure.h"

#include "core/gauss.h"
#include "core/memory.h"

/* With -p in the middle of the largest cap, these give eleven digits. */
#define ORDER 8
#define LONGEST_ARC (M_PI / 4)

/* Rims whose axes and cosines agree this well are one circle. */
#define SAME_RIM 1e-9

typedef struct arc {
    double from, to;
} arc;

/* What is left of one rim, by the angle from `across` toward `onward`. */
typedef struct rim {
    const stokeslet_cap *cap;
    vec3 across, onward;
    arc *arcs;
    size_t count;
} rim;

static void remove_angles(rim *r, double from, double to) {
    for (size_t k = r->count; k-- > 0;) {
        arc old = r->arcs[k];
        if (to <= old.from || from >= old.to)
            continue;
        r->arcs[k] = r->arcs[--r->count];
        if (from > old.from)
            r->arcs[r->count++] = (arc){old.from, from};
        if (to < old.to)
            r->arcs[r->count++] = (arc){to, old.to};
    }
}

static void bury_under(rim *r, const stokeslet_cap *other) {
    const stokeslet_cap *own = r->cap;
    double along = vec3_dot(own->axis, other->axis);
    double x = vec3_dot(r->across, other->axis), y = vec3_dot(r->onward, other->axis);
    double tilt = sqrt(x * x + y * y), swing = own->sine * tilt;
    double needed = other->cosine - own->cosine * along;
    if (tilt < SAME_RIM && fabs(needed) < SAME_RIM) {
        /* Of two equal caps the first keeps the rim; two opposite ones leave nothing. */
        if (along < 0 || other < own)
            r->count = 0;
    } else if (needed <= -swing) {
        r->count = 0;
    } else if (needed < swing) {
        double middle = atan2(y, x), half = acos(needed / swing);
        double wrapped = middle - copysign(2 * M_PI, middle);
        remove_angles(r, middle - half, middle + half);
        remove_angles(r, wrapped - half, wrapped + half);
    }
}

static void add_point(const rim *r, vec3 pole, double angle, double weight,
                      stokeslet_exposure *sum) {
    const stokeslet_cap *cap = r->cap;
    vec3 radial = vec3_add_scaled(vec3_scale(r->across, cos(angle)), sin(angle), r->onward);
    vec3 normal = vec3_add_scaled(vec3_scale(cap->axis, cap->cosine), cap->sine, radial);
    vec3 inward = vec3_add_scaled(vec3_scale(cap->axis, cap->sine), -cap->cosine, radial);
    vec3 from_antipode = vec3_add(normal, pole);
    double length = weight * cap->sine, n[3], v[3];
    /* 1 + p . n, without the cancellation beside a small cap. */
    double height = vec3_dot(from_antipode, from_antipode) / 2;
    sum->solid_angle -= length * vec3_dot(pole, inward) / height;
    sum->first = vec3_add_scaled(sum->first, -length / 2, inward);
    vec3_store(n, normal), vec3_store(v, inward);
    for (int k = 0; k < 9; k++)
        sum->second[k] -= length / 6 * (v[k / 3] * n[k % 3] + n[k / 3] * v[k % 3]);
}

static void add_arcs(const rim *r, vec3 pole, stokeslet_exposure *sum) {
    double nodes[ORDER], weights[ORDER];
    stokeslet_gauss_legendre(ORDER, nodes, weights);
    for (const arc *a = r->arcs; a < r->arcs + r->count; a++) {
        int pieces = (int)ceil((a->to - a->from) / LONGEST_ARC);
        double step = (a->to - a->from) / pieces;
        for (int piece = 0; piece < pieces; piece++)
            for (int k = 0; k < ORDER; k++)
                add_point(r, pole, a->from + step * (piece + nodes[k]), step * weights[k], sum);
    }
}

stokeslet_status stokeslet_measure_exposure(const stokeslet_caps *caps,
                                            stokeslet_exposure *exposure) {
    *exposure = (stokeslet_exposure){0};
    if (caps->nested)
        return STOKESLET_OK;
    if (!caps->count)
        exposure->solid_angle = 4 * M_PI;
    STOKESLET_SCOPED arc *arcs = NULL;
    STOKESLET_NEW(arcs, caps->count + 2);
    const stokeslet_cap *end = caps->count ? caps->items + caps->count : caps->items;
    for (const stokeslet_cap *cap = caps->items; cap < end; cap++) {
        vec3 across = vec3_perpendicular(cap->axis);
        rim r = {cap, across, vec3_cross(cap->axis, across), arcs, 1};
        arcs[0] = (arc){-M_PI, M_PI};
        for (const stokeslet_cap *other = caps->items; other < end && r.count; other++)
            if (other != cap)
                bury_under(&r, other);
        if (r.count)
            add_arcs(&r, vec3_scale(caps->items[0].axis, -1), exposure);
    }
    for (size_t k = 0; k < 3; k++)
        exposure->second[4 * k] += exposure->solid_angle / 3;
    return STOKESLET_OK;
}
