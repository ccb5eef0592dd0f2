#include "mesh/body/contact.h"

#include "mesh/box.h"

/* A triangle, and which of its corners the other one has too. */
typedef struct facet {
    vec3 corners[3];
    bool shared[3];
} facet;

static inline vec3 unit_normal(const facet *it) {
    return vec3_unit(vec3_area_normal(it->corners[0], it->corners[1], it->corners[2]));
}

/* Whether a plane across the line between their centroids parts them: most neighbors, and cheaply.
 */
static inline bool are_apart(const facet *a, const facet *b, double contact) {
    vec3 axis = {0, 0, 0};
    for (size_t k = 0; k < 3; k++)
        axis = vec3_add(axis, vec3_sub(b->corners[k], a->corners[k]));
    double ahead[3], behind[3], end = -INFINITY, start = INFINITY;
    for (size_t k = 0; k < 3; k++) {
        behind[k] = vec3_dot(axis, vec3_sub(a->corners[k], a->corners[0]));
        ahead[k] = vec3_dot(axis, vec3_sub(b->corners[k], a->corners[0]));
        end = real_max(end, behind[k]), start = real_min(start, ahead[k]);
    }
    double margin = 2 * contact * (fabs(axis.x) + fabs(axis.y) + fabs(axis.z));
    bool apart = true;
    for (size_t k = 0; k < 3; k++)
        apart &= (a->shared[k] | (behind[k] + margin < start)) &
                 (b->shared[k] | (ahead[k] - margin > end));
    return apart;
}

/* Whether the corners of `other` that are its own all lie well to one side of the plane of `it`. */
static inline bool clears_plane(const facet *it, const facet *other, vec3 normal, double contact) {
    bool above = true, below = true;
    for (size_t k = 0; k < 3; k++) {
        double height = vec3_dot(normal, vec3_sub(other->corners[k], it->corners[0]));
        above &= other->shared[k] | (height > contact);
        below &= other->shared[k] | (height < -contact);
    }
    return above | below;
}

/* Shortens a segment to where a function that is linear along it is not positive. Returns whether
 * any is left. */
static inline bool clip(vec3 ends[2], double first, double second) {
    if ((first > 0) != (second > 0))
        ends[second > 0] = vec3_mix(ends[0], ends[1], first / (first - second));
    return !(first > 0 && second > 0);
}

/* The ends are from the first corner of `it`. */
static bool segment_meets(const facet *it, vec3 normal, vec3 ends[2], double contact) {
    if (!clip(ends, vec3_dot(normal, ends[0]) - contact, vec3_dot(normal, ends[1]) - contact) ||
        !clip(ends, -vec3_dot(normal, ends[0]) - contact, -vec3_dot(normal, ends[1]) - contact))
        return false;
    for (size_t k = 0, last = 2; k < 3; last = k++) {
        vec3 outward = vec3_cross(vec3_sub(it->corners[k], it->corners[last]), normal);
        double limit = vec3_dot(outward, vec3_sub(it->corners[k], it->corners[0])) +
                       contact * vec3_norm(outward);
        if (!clip(ends, vec3_dot(outward, ends[0]) - limit, vec3_dot(outward, ends[1]) - limit))
            return false;
    }
    /* Lines beside the edges of a sliver meet far beyond its tip. */
    vec3 a = vec3_add(ends[0], it->corners[0]), b = vec3_add(ends[1], it->corners[0]);
    return box3_meets(box3_widen(box3_of_triangle(it->corners), contact),
                      box3_add((box3){a, a}, b));
}

/* Where two triangles meet, an edge of one meets the other. If they share a vertex, it is an edge
 * that does not end there. */
static bool is_met_by_edge(const facet *it, const facet *other, vec3 normal, double contact) {
    for (size_t k = 0, last = 2; k < 3; last = k++) {
        if (other->shared[k] || other->shared[last])
            continue;
        vec3 ends[2] = {vec3_sub(other->corners[last], it->corners[0]),
                        vec3_sub(other->corners[k], it->corners[0])};
        if (segment_meets(it, normal, ends, contact))
            return true;
    }
    return false;
}

static size_t own_corner(const facet *it) {
    return !it->shared[0] ? 0 : !it->shared[1] ? 1 : 2;
}

/* Triangles on one edge touch only if they are folded flat against each other. */
static bool is_folded(const facet *a, const facet *b, double contact) {
    size_t k = own_corner(a);
    vec3 start = a->corners[(k + 1) % 3], end = a->corners[(k + 2) % 3];
    return vec3_dot(vec3_area_normal(start, end, a->corners[k]),
                    vec3_area_normal(start, end, b->corners[own_corner(b)])) > 0 &&
           !(clears_plane(a, b, unit_normal(a), contact) &&
             clears_plane(b, a, unit_normal(b), contact));
}

static bool facets_touch(const facet *a, const facet *b, double contact) {
    int shared = a->shared[0] + a->shared[1] + a->shared[2];
    if (shared >= 2)
        return shared == 3 || is_folded(a, b, contact);
    if (are_apart(a, b, contact))
        return false;
    vec3 of_a = unit_normal(a);
    if (clears_plane(a, b, of_a, contact))
        return false;
    vec3 of_b = unit_normal(b);
    return !clears_plane(b, a, of_b, contact) &&
           (is_met_by_edge(a, b, of_a, contact) || is_met_by_edge(b, a, of_b, contact));
}

bool stokeslet_triangles_touch(const stokeslet_draft *draft, size_t first, size_t second) {
    const uint32_t *u = draft->soup->triangles + 3 * first;
    const uint32_t *v = draft->soup->triangles + 3 * second;
    facet a, b;
    stokeslet_soup_triangle(draft->soup, first, a.corners);
    stokeslet_soup_triangle(draft->soup, second, b.corners);
    for (size_t k = 0; k < 3; k++) {
        a.shared[k] = (u[k] == v[0]) | (u[k] == v[1]) | (u[k] == v[2]);
        b.shared[k] = (v[k] == u[0]) | (v[k] == u[1]) | (v[k] == u[2]);
    }
    return facets_touch(&a, &b, draft->mesh->contact);
}

bool stokeslet_triangles_touch_if_welded(const stokeslet_draft *draft, size_t first,
                                         size_t second) {
    facet a = {0}, b = {0};
    stokeslet_soup_triangle(draft->soup, first, a.corners);
    stokeslet_soup_triangle(draft->soup, second, b.corners);
    for (size_t i = 0; i < 3; i++)
        for (size_t j = 0; j < 3; j++) {
            vec3 gap = vec3_sub(a.corners[i], b.corners[j]);
            if (vec3_dot(gap, gap) == 0)
                a.shared[i] = b.shared[j] = true;
        }
    return facets_touch(&a, &b, draft->mesh->contact);
}
