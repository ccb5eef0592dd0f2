/* Which parts are cavities in others. */
#include "core/memory.h"
#include "mesh/body/body.h"
#include "mesh/body/contact.h"

/* Winding counts as deliberate while no more than this share of the triangles goes against it. One
 * face of a cube is just over. */
#define STRAY_WINDING 0.15

typedef enum contact {
    APART,   /* from all other parts */
    JOINED,  /* to some, at vertices and edges that both have */
    TOUCHING /* in any other way */
} contact;

typedef struct evidence {
    contact contact;
    int depth;        /* in the others, beside its first triangle */
    bool is_measured; /* that depth */
    bool sticks_out;  /* of the others */
} evidence;

/* How the file winds a solid. */
typedef struct convention {
    bool is_inward, is_kept;
} convention;

/* The largest part is no cavity, so it shows that. */
static convention find_convention(const stokeslet_body *body) {
    const stokeslet_part *largest = body->parts;
    size_t strays = 0, triangles = 0;
    for (const stokeslet_part *part = body->parts; part < body->parts + body->part_count; part++) {
        if (!part->is_inner &&
            (largest->is_inner || box3_diagonal(part->box) > box3_diagonal(largest->box)))
            largest = part;
        strays +=
            2 * part->flipped > part->triangles ? part->triangles - part->flipped : part->flipped;
        triangles += part->triangles;
    }
    return (convention){2 * largest->flipped > largest->triangles,
                        (double)strays <= STRAY_WINDING * (double)triangles};
}

static double share_wound_as_solid(const stokeslet_part *part, convention solids) {
    double flipped = (double)part->flipped / (double)part->triangles;
    return solids.is_inward ? flipped : 1 - flipped;
}

static int depth_beside(const stokeslet_body *body, size_t triangle) {
    vec3 p[3];
    stokeslet_soup_triangle(body->draft->soup, triangle, p);
    vec3 outside = vec3_add_scaled(stokeslet_middle(p), body->draft->mesh->contact,
                                   vec3_unit(vec3_area_normal(p[0], p[1], p[2])));
    return stokeslet_depth_at(body, outside, body->owners[triangle], NULL).material;
}

typedef struct meeting {
    const stokeslet_body *body;
    size_t triangle;
    bool touches;
} meeting;

static stokeslet_status test_contact(void *context, size_t other) {
    meeting *m = context;
    m->touches =
        m->touches || (m->body->owners[other] != STOKESLET_NO_GROUP &&
                       stokeslet_triangles_touch_if_welded(m->body->draft, m->triangle, other));
    return STOKESLET_OK;
}

static contact contact_of(const stokeslet_body *body, size_t triangle) {
    vec3 p[3];
    stokeslet_soup_triangle(body->draft->soup, triangle, p);
    meeting m = {body, triangle, false};
    stokeslet_bvh_visit(body->tree, box3_widen(box3_of_triangle(p), body->draft->mesh->contact),
                        body->owners[triangle], test_contact, &m);
    return m.touches ? TOUCHING : JOINED;
}

/* Stops looking at a part once it is known to stick out. */
static stokeslet_status gather_evidence(const stokeslet_body *body, const bool *touched,
                                        evidence *all) {
    size_t count = body->draft->soup->triangle_count;
    for (size_t t = 0; t < count; t++) {
        STOKESLET_TRY(stokeslet_report_step(body->draft->run, "finding cavities", t, count));
        if (body->owners[t] == STOKESLET_NO_GROUP || all[body->owners[t]].sticks_out)
            continue;
        evidence *it = all + body->owners[t];
        if (touched[t] && it->contact != TOUCHING)
            it->contact = contact_of(body, t);
        if (t >= body->triangle_count || (it->is_measured && !touched[t]))
            continue;
        int depth = depth_beside(body, t);
        it->sticks_out = depth <= 0;
        it->depth = it->is_measured ? it->depth : depth;
        it->is_measured = true;
    }
    return STOKESLET_OK;
}

/* A part that is apart from the others is a cavity if an odd number hold it. So is one that is only
 * joined to them, unless it is deliberately wound as a solid. Nesting says nothing of one that
 * touches: it is a cavity only if the file winds it as one and others surround all of it. */
static stokeslet_status judge_part(stokeslet_body *body, stokeslet_part *part, evidence it,
                                   convention solids) {
    double as_solid = share_wound_as_solid(part, solids);
    bool wound_as_cavity = (2 * part->flipped > part->triangles) != solids.is_inward;
    if (it.sticks_out)
        return STOKESLET_OK;
    if (it.contact != TOUCHING && it.depth % 2 != 1) {
        if (!solids.is_kept || as_solid > STRAY_WINDING)
            return STOKESLET_OK;
        return stokeslet_warn(&body->draft->mesh->warnings,
                              "a part is wound like a cavity, but is taken as solid: it lies in "
                              "another cavity, or where solids overlap");
    }
    if (it.contact == TOUCHING) {
        part->is_cavity = wound_as_cavity;
    } else if (it.contact == JOINED) {
        part->is_cavity = !solids.is_kept || as_solid < 1 - STRAY_WINDING;
        body->has_doubtful_solid |= !part->is_cavity;
        body->has_doubtful_cavity |= part->is_cavity && as_solid > 0.25;
    } else {
        part->is_cavity = true;
        if (!wound_as_cavity)
            return stokeslet_warn(&body->draft->mesh->warnings,
                                  "a part inside another is wound like a solid, but is taken as a "
                                  "cavity, which lowers the volume");
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_find_cavities(stokeslet_body *body, const bool *touched) {
    stokeslet_draft *draft = body->draft;
    stokeslet_mesh_info *info = &draft->mesh->info;
    STOKESLET_SCOPED evidence *all = NULL;
    STOKESLET_NEW(all, body->part_count);
    convention solids = find_convention(body);
    STOKESLET_TRY(gather_evidence(body, touched, all));
    for (size_t i = 0; i < body->part_count; i++) {
        stokeslet_part *part = body->parts + i;
        STOKESLET_TRY(judge_part(body, part, all[i], solids));
        if (!part->is_cavity)
            continue;
        info->cavities += part->rooms ? part->rooms : 1;
        info->flipped_triangles += part->triangles - 2 * part->flipped;
    }
    for (size_t t = 0; t < draft->soup->triangle_count; t++)
        if (body->owners[t] != STOKESLET_NO_GROUP && body->parts[body->owners[t]].is_cavity)
            stokeslet_flip(draft->soup, t);
    return STOKESLET_OK;
}
