#include "mesh/body/pieces.h"

#include "core/memory.h"
#include "core/random.h"
#include "mesh/body/contact.h"

/* Cuts in random order make about n log n pieces from n blades. The budget is well above that. */
enum { CUTS_A_BLADE = 200 };

/* With fewer blades than this, cutting costs less than asking whether it is needed. */
enum { MANY_BLADES = 4 };

typedef struct plane {
    vec3 normal; /* unit */
    double offset;
} plane;

/* A triangle that touches: its plane, and the box of the bit that touches. */
typedef struct stokeslet_blade {
    plane plane;
    box3 box;
    uint32_t owner;
} blade;

typedef struct stokeslet_fragment {
    stokeslet_polygon polygon;
    size_t first, count; /* its list of blades */
} fragment;

typedef struct search {
    stokeslet_cutter *cutter;
    plane walls[5]; /* of a thin prism around the triangle, facing out */
    bool any_other_part;
} search;

static double height(plane p, vec3 point) {
    return vec3_dot(p.normal, point) - p.offset;
}

static plane reversed(plane p) {
    return (plane){vec3_scale(p.normal, -1), -p.offset};
}

static void append(stokeslet_polygon *polygon, vec3 corner) {
    if (polygon->count < STOKESLET_MOST_CORNERS)
        polygon->corners[polygon->count++] = corner;
}

/* Keeps what lies below the plane. */
static void clip(const stokeslet_polygon *polygon, plane p, stokeslet_polygon *kept) {
    kept->count = 0;
    for (size_t i = 0; i < polygon->count; i++) {
        vec3 a = polygon->corners[i], b = polygon->corners[i + 1 < polygon->count ? i + 1 : 0];
        double from = height(p, a), to = height(p, b);
        if (from <= 0)
            append(kept, a);
        if ((from < 0 && to > 0) || (from > 0 && to < 0))
            append(kept, vec3_mix(a, b, from / (from - to)));
    }
}

static box3 polygon_box(const stokeslet_polygon *polygon) {
    box3 box = box3_empty();
    for (size_t i = 0; i < polygon->count; i++)
        box = box3_add(box, polygon->corners[i]);
    return box;
}

static stokeslet_status test_triangle(void *context, size_t triangle) {
    const search *s = context;
    stokeslet_cutter *cutter = s->cutter;
    if (cutter->body->owners[triangle] == STOKESLET_NO_GROUP ||
        (s->any_other_part && cutter->blade_count))
        return STOKESLET_OK;
    if (cutter->body->owners[triangle] == cutter->owner &&
        (triangle == cutter->triangle ||
         !stokeslet_triangles_touch(cutter->body->draft, cutter->triangle, triangle)))
        return STOKESLET_OK;
    vec3 p[3];
    stokeslet_polygon bits[2];
    stokeslet_soup_triangle(cutter->body->draft->soup, triangle, p);
    bits[0].count = 3, bits[1].count = 0;
    for (size_t k = 0; k < 3; k++)
        bits[0].corners[k] = p[k] = vec3_sub(p[k], cutter->origin);
    stokeslet_polygon *from = bits, *to = bits + 1;
    for (size_t wall = 0; wall < 5; wall++) {
        clip(from, s->walls[wall], to);
        if (!to->count)
            return STOKESLET_OK;
        stokeslet_polygon *spare = from;
        from = to, to = spare;
    }
    STOKESLET_TRY(stokeslet_reserve(&cutter->blades, &cutter->blade_capacity,
                                    cutter->blade_count + 1, sizeof(blade)));
    vec3 normal = vec3_unit(vec3_area_normal(p[0], p[1], p[2]));
    cutter->blades[cutter->blade_count++] =
        (blade){{normal, vec3_dot(normal, p[0])},
                box3_widen(polygon_box(from), 2 * cutter->body->draft->mesh->contact),
                cutter->body->owners[triangle]};
    cutter->grazed |= fabs(vec3_dot(normal, cutter->normal)) > 0.9999;
    return STOKESLET_OK;
}

static stokeslet_status find_blades(stokeslet_cutter *cutter, const stokeslet_body *body,
                                    size_t triangle, bool any_other_part) {
    double contact = body->draft->mesh->contact;
    vec3 p[3];
    stokeslet_soup_triangle(body->draft->soup, triangle, p);
    cutter->body = body;
    cutter->triangle = triangle;
    cutter->owner = body->owners[triangle];
    cutter->origin = p[0];
    cutter->normal = vec3_unit(vec3_area_normal(p[0], p[1], p[2]));
    cutter->whole.count = 3;
    cutter->blade_count = 0;
    cutter->grazed = cutter->gave_up = false;
    search s = {cutter,
                {{cutter->normal, contact}, {vec3_scale(cutter->normal, -1), contact}},
                any_other_part};
    for (size_t k = 0; k < 3; k++) {
        vec3 outward = vec3_unit(vec3_cross(vec3_sub(p[(k + 1) % 3], p[k]), cutter->normal));
        cutter->whole.corners[k] = vec3_sub(p[k], p[0]);
        s.walls[2 + k] = (plane){outward, vec3_dot(outward, cutter->whole.corners[k]) + contact};
    }
    bool with_own = !any_other_part && stokeslet_is_crossed(body, triangle);
    return stokeslet_bvh_visit(body->tree, box3_widen(box3_of_triangle(p), contact),
                               with_own ? STOKESLET_NO_GROUP : cutter->owner, test_triangle, &s);
}

typedef struct contacts {
    const stokeslet_body *body;
    bool *touched;
} contacts;

static stokeslet_status mark_touched(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const contacts *c = context;
    STOKESLET_SCOPED_BY(stokeslet_cutter_release) stokeslet_cutter cutter = {0};
    for (size_t t = begin; t < end; t++) {
        STOKESLET_TRY(find_blades(&cutter, c->body, t, true));
        c->touched[t] = cutter.blade_count > 0;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_find_contacts(const stokeslet_body *body, bool *touched) {
    contacts c = {body, touched};
    STOKESLET_TRY(stokeslet_run_report(body->draft->run, "finding overlaps", 0));
    return stokeslet_parallel_for(body->draft->run, body->draft->soup->triangle_count, 2048,
                                  mark_touched, &c);
}

static stokeslet_status make_room(stokeslet_cutter *cutter, size_t list_end) {
    STOKESLET_TRY(
        stokeslet_reserve(&cutter->lists, &cutter->list_capacity, list_end, sizeof *cutter->lists));
    return stokeslet_reserve(&cutter->pending, &cutter->pending_capacity, cutter->pending_count + 2,
                             sizeof(fragment));
}

stokeslet_status stokeslet_cutter_start(stokeslet_cutter *cutter, const stokeslet_body *body,
                                        size_t triangle) {
    STOKESLET_TRY(find_blades(cutter, body, triangle, false));
    if (!cutter->crossing)
        STOKESLET_NEW(cutter->crossing, body->part_count);
    cutter->pending_count = 0;
    cutter->budget = CUTS_A_BLADE * cutter->blade_count;
    STOKESLET_TRY(make_room(cutter, cutter->blade_count));
    for (size_t i = 0; i < cutter->blade_count; i++) {
        size_t place = stokeslet_scramble(i) % (i + 1);
        cutter->lists[i] = place < i ? cutter->lists[place] : 0;
        cutter->lists[place] = (uint32_t)i;
    }
    cutter->pending[cutter->pending_count++] = (fragment){cutter->whole, 0, cutter->blade_count};
    return STOKESLET_OK;
}

static bool crosses(const stokeslet_polygon *polygon, plane p, double tolerance) {
    bool above = false, below = false;
    for (size_t i = 0; i < polygon->count; i++) {
        above |= height(p, polygon->corners[i]) > tolerance;
        below |= height(p, polygon->corners[i]) < -tolerance;
    }
    return above && below;
}

static bool reaches_below(box3 box, plane p) {
    vec3 lowest = {p.normal.x > 0 ? box.lower.x : box.upper.x,
                   p.normal.y > 0 ? box.lower.y : box.upper.y,
                   p.normal.z > 0 ? box.lower.z : box.upper.z};
    return height(p, lowest) <= 0;
}

/* Pushes the parent's share below a plane, with its list at *list_end. */
static void push_half(stokeslet_cutter *cutter, const fragment *parent, plane p, size_t *list_end) {
    fragment *half = cutter->pending + cutter->pending_count++;
    clip(&parent->polygon, p, &half->polygon);
    box3 box = polygon_box(&half->polygon);
    half->first = *list_end;
    for (size_t i = parent->first; i < parent->first + parent->count; i++) {
        box3 touching = cutter->blades[cutter->lists[i]].box;
        if (box3_meets(touching, box) && reaches_below(touching, p))
            cutter->lists[(*list_end)++] = cutter->lists[i];
    }
    half->count = *list_end - half->first;
}

/* Uses up the piece's blades until one crosses it. A piece with many corners is halved instead. */
static bool choose_cut(const stokeslet_cutter *cutter, fragment *it, plane *cut) {
    const stokeslet_polygon *polygon = &it->polygon;
    if (it->count && polygon->count + 2 > STOKESLET_MOST_CORNERS) {
        vec3 diagonal = vec3_sub(polygon->corners[polygon->count / 2], polygon->corners[0]);
        cut->normal = vec3_unit(vec3_cross(diagonal, cutter->normal));
        cut->offset = vec3_dot(cut->normal, polygon->corners[0]);
        if (crosses(polygon, *cut, 1e-3 * cutter->body->draft->mesh->contact))
            return true;
    }
    while (it->count) {
        *cut = cutter->blades[cutter->lists[it->first + --it->count]].plane;
        if (crosses(polygon, *cut, cutter->body->draft->mesh->contact))
            return true;
    }
    return false;
}

static vec3 point_inside(const stokeslet_cutter *cutter, const stokeslet_polygon *polygon) {
    vec3 inside = {0, 0, 0};
    for (size_t i = 0; i < polygon->count; i++)
        inside = vec3_add_scaled(inside, 1 / (double)polygon->count, polygon->corners[i]);
    return vec3_add(inside, cutter->origin);
}

static void probe_others(const stokeslet_cutter *cutter, const stokeslet_polygon *polygon,
                         stokeslet_piece *piece) {
    const stokeslet_body *body = cutter->body;
    stokeslet_surroundings *around = &piece->around;
    vec3 inside = point_inside(cutter, polygon);
    vec3 step = vec3_scale(cutter->normal, cutter->grazed ? body->draft->mesh->contact : 0);
    piece->polygon = *polygon;
    around->ahead =
        stokeslet_depth_at(body, vec3_add(inside, step), cutter->owner, cutter->crossing);
    around->behind = cutter->grazed ? stokeslet_depth_at(body, vec3_sub(inside, step),
                                                         cutter->owner, cutter->crossing)
                                    : around->ahead;
    stokeslet_set_own_windings(body, cutter->triangle, around);
}

static void probe_own(const stokeslet_cutter *cutter, stokeslet_piece *piece) {
    const stokeslet_body *body = cutter->body;
    stokeslet_surroundings *around = &piece->around;
    vec3 inside = point_inside(cutter, &piece->polygon);
    vec3 step = vec3_scale(cutter->normal, (cutter->grazed ? 1 : STOKESLET_SHORT_STEP) *
                                               body->draft->mesh->contact);
    around->own_ahead = stokeslet_winding_at(body, vec3_add(inside, step), cutter->owner);
    around->own_behind = cutter->grazed
                             ? stokeslet_winding_at(body, vec3_sub(inside, step), cutter->owner)
                             : around->own_ahead + 1;
}

/* A fragment inside a part that does not cross it is buried whatever the others do, unless they are
 * cavities. That spares nearly all the cuts in a dense aggregate. */
static bool is_submerged(const stokeslet_cutter *cutter, const fragment *it,
                         stokeslet_piece *piece) {
    if (it->count < MANY_BLADES || cutter->body->draft->mesh->info.cavities)
        return false;
    const uint32_t *list = cutter->lists + it->first;
    for (size_t i = 0; i < it->count; i++)
        cutter->crossing[cutter->blades[list[i]].owner] = true;
    probe_others(cutter, &it->polygon, piece);
    for (size_t i = 0; i < it->count; i++)
        cutter->crossing[cutter->blades[list[i]].owner] = false;
    return piece->around.ahead.sealed > 0 && piece->around.behind.sealed > 0;
}

stokeslet_status stokeslet_cutter_next(stokeslet_cutter *cutter, stokeslet_piece *finished) {
    while (cutter->pending_count) {
        fragment it = cutter->pending[--cutter->pending_count];
        if (is_submerged(cutter, &it, finished))
            return STOKESLET_OK;
        plane cut;
        bool crossed = choose_cut(cutter, &it, &cut);
        if (!crossed || !cutter->budget) {
            cutter->gave_up |= crossed;
            probe_others(cutter, &it.polygon, finished);
            if (stokeslet_is_crossed(cutter->body, cutter->triangle))
                probe_own(cutter, finished);
            return STOKESLET_OK;
        }
        cutter->budget--;
        size_t list_end = it.first + it.count;
        STOKESLET_TRY(make_room(cutter, list_end + 2 * it.count));
        push_half(cutter, &it, cut, &list_end);
        push_half(cutter, &it, reversed(cut), &list_end);
    }
    finished->polygon.count = 0;
    return STOKESLET_OK;
}

void stokeslet_cutter_release(stokeslet_cutter *cutter) {
    free(cutter->crossing);
    free(cutter->blades);
    free(cutter->pending);
    free(cutter->lists);
}
