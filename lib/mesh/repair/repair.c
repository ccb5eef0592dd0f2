#include "mesh/repair/repair.h"

#include "core/memory.h"
#include "mesh/box.h"

#include <string.h>

/* The widest gap that is closed, as a share of the size: text with six digits is off by half. */
#define WIDEST_SEAM 1e-5

/* A round splits one edge of each triangle, and a split can expose another junction. */
enum { MOST_SPLITTING_ROUNDS = 8 };

static bool is_empty(const vec3 p[3]) {
    vec3 a = vec3_sub(p[1], p[0]), b = vec3_sub(p[2], p[0]), normal = vec3_cross(a, b);
    double longest = real_max(vec3_dot(a, a), vec3_dot(b, b));
    return vec3_dot(normal, normal) <= 1e-26 * longest * longest;
}

void stokeslet_move_triangle(stokeslet_draft *draft, size_t from, size_t to) {
    uint32_t *triangles = draft->soup->triangles;
    memmove(triangles + 3 * to, triangles + 3 * from, sizeof(uint32_t[3]));
    if (draft->edges.copies)
        draft->edges.copies[to] = draft->edges.copies[from];
}

static stokeslet_status drop_empty(stokeslet_draft *draft) {
    stokeslet_soup *soup = draft->soup;
    size_t kept = 0;
    for (size_t t = 0; t < soup->triangle_count; t++) {
        vec3 p[3];
        stokeslet_soup_triangle(soup, t, p);
        if (!is_empty(p))
            stokeslet_move_triangle(draft, t, kept++);
    }
    draft->mesh->info.empty_triangles += soup->triangle_count - kept;
    soup->triangle_count = kept;
    return kept ? STOKESLET_OK
                : STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                                 "the shape has no area: every triangle is a line or a point");
}

/* The two corners are on one edge. */
static stokeslet_status count_copy(stokeslet_draft *draft, size_t original, size_t copy) {
    if (!draft->edges.copies)
        STOKESLET_NEW(draft->edges.copies, draft->soup->triangle_count);
    int8_t *copies = draft->edges.copies;
    int sign = draft->soup->triangles[original] == draft->soup->triangles[copy] ? 1 : -1;
    int sum = copies[original / 3] + sign * (1 + copies[copy / 3]);
    copies[original / 3] = (int8_t)(sum < INT8_MIN ? INT8_MIN : sum > INT8_MAX ? INT8_MAX : sum);
    return STOKESLET_OK;
}

/* Two triangles on one edge are the same if their third vertex is. The first of them stays. */
static stokeslet_status mark_doubled(stokeslet_draft *draft, bool *doubled, size_t *count) {
    const uint32_t *ring = draft->edges.ring, *triangles = draft->soup->triangles;
    STOKESLET_SCOPED struct { uint32_t edge, corner; } *firsts = NULL; /* by third vertex */
    STOKESLET_NEW(firsts, draft->soup->vertex_count);
    for (uint32_t last = 0; last < 3 * draft->soup->triangle_count; last++) {
        if (ring[last] >= last)
            continue;
        uint32_t corner = last;
        do {
            corner = ring[corner];
            uint32_t third = triangles[stokeslet_opposite_corner(corner)];
            if (firsts[third].edge != last) {
                firsts[third].edge = last, firsts[third].corner = corner;
            } else if (!doubled[corner / 3]) {
                doubled[corner / 3] = true, ++*count;
                STOKESLET_TRY(count_copy(draft, firsts[third].corner, corner));
            }
        } while (corner != last);
    }
    return STOKESLET_OK;
}

static stokeslet_status drop_doubled(stokeslet_draft *draft) {
    stokeslet_soup *soup = draft->soup;
    STOKESLET_SCOPED bool *doubled = NULL;
    STOKESLET_NEW(doubled, soup->triangle_count);
    size_t count = 0;
    STOKESLET_TRY(mark_doubled(draft, doubled, &count));
    if (!count)
        return STOKESLET_OK;
    for (size_t t = 0, kept = 0; t < soup->triangle_count; t++)
        if (!doubled[t])
            stokeslet_move_triangle(draft, t, kept++);
    soup->triangle_count -= count;
    draft->mesh->info.doubled_triangles += count;
    return stokeslet_edges_link(&draft->edges, soup, draft->run);
}

static stokeslet_status tidy(stokeslet_draft *draft) {
    STOKESLET_TRY(drop_empty(draft));
    STOKESLET_TRY(stokeslet_edges_link(&draft->edges, draft->soup, draft->run));
    if (draft->edges.nonmanifold && !draft->edges.open)
        STOKESLET_TRY(stokeslet_separate_runs(draft));
    return drop_doubled(draft);
}

/* An STL file repeats every corner, which is no fault. A file with indices keeps its own
 * connectivity unless much of it is open, so that parts that merely touch stay apart. */
static stokeslet_status connect(stokeslet_draft *draft) {
    stokeslet_soup *soup = draft->soup;
    size_t merged = 0;
    bool indexed = soup->vertex_count < 3 * soup->triangle_count;
    if (!indexed)
        STOKESLET_TRY(stokeslet_merge_identical(soup, draft->run, &merged));
    STOKESLET_TRY(stokeslet_draft_survey(draft));
    STOKESLET_TRY(tidy(draft));
    if (!indexed || 8 * draft->edges.open <= soup->triangle_count)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_merge_identical(soup, draft->run, &merged));
    draft->mesh->info.welded_vertices += merged;
    return merged ? tidy(draft) : STOKESLET_OK;
}

/* Never more than a small share of the open pieces' width, so that a narrow strip stays a strip. */
static double seam_tolerance(const stokeslet_draft *draft) {
    const stokeslet_soup *soup = draft->soup;
    double perimeter = 0;
    for (size_t corner = 0; corner < 3 * soup->triangle_count; corner++)
        if (draft->edges.ring[corner] == corner)
            perimeter += vec3_distance(stokeslet_soup_corner(soup, corner),
                                       stokeslet_soup_corner(soup, stokeslet_next_corner(corner)));
    return fmin(fmax(WIDEST_SEAM * draft->size, 4 * draft->resolution),
                0.1 * draft->area / perimeter);
}

/* Round-off gaps go first, so that the wider tolerance meets only the edges that are still open. */
static stokeslet_status close_seams(stokeslet_draft *draft, size_t *welded) {
    double tolerance = seam_tolerance(draft);
    for (int wide = 0; wide < 2 && draft->edges.open; wide++) {
        size_t before = *welded;
        STOKESLET_TRY(stokeslet_weld_seams(draft, wide ? tolerance : tolerance / 50, welded));
        if (*welded > before)
            STOKESLET_TRY(tidy(draft));
    }
    size_t *split = &draft->mesh->info.t_junctions;
    for (int round = 0; round < MOST_SPLITTING_ROUNDS && draft->edges.open; round++) {
        size_t before = *split;
        STOKESLET_TRY(stokeslet_split_t_junctions(draft, tolerance, split));
        if (*split == before)
            break;
        STOKESLET_TRY(tidy(draft));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_repair(stokeslet_draft *draft) {
    stokeslet_mesh_info *info = &draft->mesh->info;
    size_t welded = 0, orphans = 0;
    STOKESLET_TRY(stokeslet_drop_unused(draft->soup, &info->unused_vertices));
    STOKESLET_TRY(connect(draft));
    /* A stray empty triangle must not set the scale. */
    STOKESLET_TRY(stokeslet_drop_unused(draft->soup, &orphans));
    if (orphans)
        STOKESLET_TRY(stokeslet_draft_survey(draft));
    if (draft->edges.open) {
        STOKESLET_TRY(close_seams(draft, &welded));
        STOKESLET_TRY(stokeslet_drop_unused(draft->soup, &orphans));
    }
    info->welded_vertices += welded;
    info->unused_vertices += orphans - welded;
    bool changed = welded || info->t_junctions || info->doubled_triangles;
    return changed ? stokeslet_draft_survey(draft) : STOKESLET_OK;
}
