/* Which parts hold a point, and which parts are cavities in others. */
#include "core/memory.h"
#include "mesh/body/body.h"
#include "mesh/ray.h"

typedef struct probe {
    const stokeslet_body *body;
    const bool *ignored;
    vec3 start;
    stokeslet_depth depth;
} probe;

static stokeslet_status count_crossing(void *context, size_t triangle) {
    probe *p = context;
    uint32_t owner = p->body->owners[triangle];
    if (owner == STOKESLET_NO_GROUP || (p->ignored && p->ignored[owner]))
        return STOKESLET_OK;
    const stokeslet_part *part = p->body->parts + owner;
    if (!box3_meets(part->box, (box3){p->start, p->start}))
        return STOKESLET_OK;
    const stokeslet_soup *soup = p->body->draft->soup;
    int sign = stokeslet_ray_crossing(p->start, soup->vertices, soup->triangles + 3 * triangle);
    p->depth.material += sign;
    p->depth.sealed += stokeslet_is_sealed(part) ? sign : 0;
    return STOKESLET_OK;
}

/* Only parts whose boxes hold the point count, so the ray can end once it has left them. */
stokeslet_depth stokeslet_depth_at(const stokeslet_body *body, vec3 point, uint32_t skipped,
                                   const bool *ignored) {
    double contact = body->draft->mesh->contact;
    probe p = {body, ignored, stokeslet_ray_start(point, contact), {0, 0}};
    stokeslet_bvh_visit(body->tree, stokeslet_ray_box(p.start, body->widest_part + contact),
                        skipped, count_crossing, &p);
    return p.depth;
}

static bool was_inward(const stokeslet_part *part) {
    return 2 * part->flipped > part->triangles;
}

/* The largest part is no cavity, so it shows how the file winds a solid. */
static bool solids_were_inward(const stokeslet_body *body) {
    const stokeslet_part *largest = body->parts;
    for (size_t i = 1; i < body->part_count; i++)
        if (box3_diagonal(body->parts[i].box) > box3_diagonal(largest->box))
            largest = body->parts + i;
    return was_inward(largest);
}

typedef struct verdict {
    bool touched, tested, refuted;
} verdict;

static int depth_beside(const stokeslet_body *body, size_t triangle) {
    vec3 p[3];
    stokeslet_soup_triangle(body->draft->soup, triangle, p);
    vec3 outside = vec3_add_scaled(stokeslet_middle(p), body->draft->mesh->contact,
                                   vec3_unit(vec3_area_normal(p[0], p[1], p[2])));
    return stokeslet_depth_at(body, outside, body->owners[triangle], NULL).material;
}

/* A part that touches no other is a cavity if an odd number hold it. Nesting says nothing of one
 * that does: it is a cavity only if the file winds it as one and others surround all of it. */
static stokeslet_status judge_parts(const stokeslet_body *body, const bool *touched, bool inward,
                                    verdict *verdicts) {
    size_t count = body->draft->soup->triangle_count;
    for (size_t t = 0; t < count; t++)
        if (touched[t] && body->owners[t] != STOKESLET_NO_GROUP)
            verdicts[body->owners[t]].touched = true;
    for (size_t t = 0; t < body->triangle_count; t++) {
        STOKESLET_TRY(stokeslet_report_step(body->draft->run, "finding cavities", t, count));
        if (body->owners[t] == STOKESLET_NO_GROUP)
            continue;
        verdict *v = verdicts + body->owners[t];
        if (v->touched && !v->refuted)
            v->refuted =
                was_inward(body->parts + body->owners[t]) == inward || depth_beside(body, t) <= 0;
        else if (!v->tested)
            v->refuted = depth_beside(body, t) % 2 != 1;
        v->tested = true;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_find_cavities(stokeslet_body *body, const bool *touched) {
    stokeslet_draft *draft = body->draft;
    stokeslet_mesh_info *info = &draft->mesh->info;
    STOKESLET_SCOPED verdict *verdicts = NULL;
    STOKESLET_NEW(verdicts, body->part_count);
    bool inward = solids_were_inward(body);
    STOKESLET_TRY(judge_parts(body, touched, inward, verdicts));
    for (size_t i = 0; i < body->part_count; i++) {
        stokeslet_part *part = body->parts + i;
        part->is_cavity = !verdicts[i].refuted;
        if (!part->is_cavity)
            continue;
        info->cavities++;
        info->flipped_triangles += part->triangles - 2 * part->flipped;
        if (was_inward(part) == inward)
            STOKESLET_TRY(stokeslet_warn(
                &draft->mesh->warnings, "a part inside another is wound like a solid, but is taken "
                                        "as a cavity, which lowers the volume"));
    }
    for (size_t t = 0; t < draft->soup->triangle_count; t++)
        if (body->owners[t] != STOKESLET_NO_GROUP && body->parts[body->owners[t]].is_cavity)
            stokeslet_flip(draft->soup, t);
    return STOKESLET_OK;
}
