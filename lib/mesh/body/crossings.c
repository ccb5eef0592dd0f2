/* Where a part passes through itself. The search spreads from the suspects, across edges and
 * contacts, until it comes to triangles that are on the outside and touch nothing. Its cost goes
 * with the size of the overlap, not of the part. */
#include "core/memory.h"
#include "mesh/body/body.h"
#include "mesh/body/contact.h"

typedef struct search {
    stokeslet_body *body;
    bool *reached;
    uint32_t *pending;
    size_t pending_count;
    size_t triangle; /* the one being examined */
    bool is_crossed;
    uint32_t *neighbors; /* those that touch it or share an edge with it */
    size_t neighbor_count, neighbor_capacity;
} search;

static void release_search(search *s) {
    free(s->pending);
    free(s->neighbors);
}

static bool share_an_edge(const uint32_t *a, const uint32_t *b) {
    int shared = 0;
    for (size_t k = 0; k < 3; k++)
        shared += a[k] == b[0] || a[k] == b[1] || a[k] == b[2];
    return shared >= 2;
}

static stokeslet_status add_neighbor(void *context, size_t other) {
    search *s = context;
    const stokeslet_body *body = s->body;
    const uint32_t *triangles = body->draft->soup->triangles;
    if (other == s->triangle || body->owners[other] != body->owners[s->triangle] ||
        (s->is_crossed && s->reached[other]))
        return STOKESLET_OK;
    bool touches = stokeslet_triangles_touch(body->draft, s->triangle, other);
    s->is_crossed |= touches;
    if (!touches && !share_an_edge(triangles + 3 * s->triangle, triangles + 3 * other))
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_reserve(&s->neighbors, &s->neighbor_capacity, s->neighbor_count + 1,
                                    sizeof *s->neighbors));
    s->neighbors[s->neighbor_count++] = (uint32_t)other;
    return STOKESLET_OK;
}

static bool is_sliver(const vec3 p[3], double contact) {
    return vec3_norm(vec3_area_normal(p[0], p[1], p[2])) <
           contact * box3_diagonal(box3_of_triangle(p));
}

/* A sliver's normal is mostly rounding, so it is on the outside if any side of it is. */
static int winding_around_sliver(const stokeslet_body *body, vec3 middle, uint32_t owner) {
    int least = INT16_MAX;
    for (size_t side = 0; side < 6 && least; side++) {
        double step[3] = {0, 0, 0};
        step[side / 2] = (side % 2 ? 2 : -2) * body->draft->mesh->contact;
        int winding = stokeslet_winding_at(body, vec3_add(middle, vec3_load(step)), owner);
        least = abs(winding) < abs(least) ? winding : least;
    }
    return least;
}

static stokeslet_status examine(search *s) {
    stokeslet_body *body = s->body;
    double contact = body->draft->mesh->contact;
    uint32_t owner = body->owners[s->triangle];
    vec3 p[3];
    stokeslet_soup_triangle(body->draft->soup, s->triangle, p);
    s->neighbor_count = 0;
    s->is_crossed = false;
    STOKESLET_TRY(stokeslet_bvh_visit(body->tree, box3_widen(box3_of_triangle(p), contact),
                                      STOKESLET_NO_GROUP, add_neighbor, s));
    stokeslet_overlap *it = body->overlaps + s->triangle;
    vec3 middle = stokeslet_middle(p);
    if (is_sliver(p, contact))
        it->winding = (int16_t)winding_around_sliver(body, middle, owner);
    else if (s->is_crossed)
        it->is_crossed = true;
    else
        it->winding = (int16_t)stokeslet_winding_at(
            body, stokeslet_just_ahead(body->draft, p, middle), owner);
    if (!s->is_crossed && !it->winding)
        return STOKESLET_OK;
    body->parts[owner].crosses_itself = true;
    for (size_t i = 0; i < s->neighbor_count; i++)
        if (!s->reached[s->neighbors[i]]) {
            s->reached[s->neighbors[i]] = true;
            s->pending[s->pending_count++] = s->neighbors[i];
        }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_trace_crossings(stokeslet_body *body, bool *suspects) {
    size_t count = body->draft->soup->triangle_count;
    STOKESLET_SCOPED_BY(release_search) search s = {.body = body, .reached = suspects};
    STOKESLET_NEW(body->overlaps, count);
    STOKESLET_NEW(s.pending, count);
    for (uint32_t t = 0; t < count; t++)
        if (suspects[t])
            s.pending[s.pending_count++] = t;
    for (size_t done = 0; done < s.pending_count; done++) {
        if (done % 64 == 0)
            STOKESLET_TRY(stokeslet_run_report(body->draft->run, "tracing overlaps",
                                               (double)done / (double)count));
        s.triangle = s.pending[done];
        STOKESLET_TRY(examine(&s));
    }
    return STOKESLET_OK;
}
