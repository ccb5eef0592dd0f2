/* Which parts hold a point, by the winding number of each along a ray. */
#include "mesh/body/body.h"
#include "mesh/ray.h"

typedef struct probe {
    const stokeslet_body *body;
    vec3 start;
    const bool *ignored;
    stokeslet_depth depth;
    /* Parts that cross themselves need a sum each, and so a pass each. This pass is for the lowest
     * that the ray meets from `first` on. */
    uint32_t first, current;
    int winding;
    bool has_more;
} probe;

static int crossing_sign(const probe *p, size_t triangle) {
    const stokeslet_soup *soup = p->body->draft->soup;
    return stokeslet_ray_crossing(p->start, soup->vertices, soup->triangles + 3 * triangle);
}

static stokeslet_status count_any_part(void *context, size_t triangle) {
    probe *p = context;
    uint32_t owner = p->body->owners[triangle];
    if (owner == STOKESLET_NO_GROUP || (p->ignored && p->ignored[owner]))
        return STOKESLET_OK;
    const stokeslet_part *part = p->body->parts + owner;
    if (!box3_meets(part->box, (box3){p->start, p->start}))
        return STOKESLET_OK;
    if (!part->crosses_itself && !p->first) {
        int sign = crossing_sign(p, triangle);
        p->depth.winding += sign;
        p->depth.material += sign;
        p->depth.sealed += stokeslet_is_sealed(part) ? sign : 0;
    } else if (part->crosses_itself && owner >= p->first) {
        p->has_more |= p->current != STOKESLET_NO_GROUP && owner != p->current;
        if (owner < p->current)
            p->current = owner, p->winding = 0;
        if (owner == p->current)
            p->winding += crossing_sign(p, triangle);
    }
    return STOKESLET_OK;
}

/* Only parts whose boxes hold the point count, so the ray can end once it has left them. */
stokeslet_depth stokeslet_depth_at(const stokeslet_body *body, vec3 point, uint32_t skipped,
                                   const bool *ignored) {
    double contact = body->draft->mesh->contact;
    probe p = {body, stokeslet_ray_start(point, contact), .ignored = ignored};
    do {
        p.current = STOKESLET_NO_GROUP, p.has_more = false;
        stokeslet_bvh_visit(body->tree, stokeslet_ray_box(p.start, body->widest_part + contact),
                            skipped, count_any_part, &p);
        if (p.current != STOKESLET_NO_GROUP)
            p.depth = stokeslet_depth_with(p.depth, body->parts + p.current, p.winding);
        p.first = p.current + 1;
    } while (p.has_more);
    return p.depth;
}

static stokeslet_status count_one_part(void *context, size_t triangle) {
    probe *p = context;
    if (p->body->owners[triangle] == p->current)
        p->winding += crossing_sign(p, triangle);
    return STOKESLET_OK;
}

int stokeslet_winding_at(const stokeslet_body *body, vec3 point, uint32_t part) {
    probe p = {body, stokeslet_ray_start(point, body->draft->mesh->contact), .current = part};
    double length = real_max(body->parts[part].box.upper.x - p.start.x, 0);
    stokeslet_bvh_visit(body->tree, stokeslet_ray_box(p.start, length + body->draft->mesh->contact),
                        STOKESLET_NO_GROUP, count_one_part, &p);
    return p.winding;
}
