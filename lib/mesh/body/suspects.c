/* The cells of a grid in which a part's normals surround "up", and the contacts in them. */
#include "mesh/body/suspects.h"

#include "core/memory.h"

/* The side of a cell, in widths of a triangle. */
#define CELL_SIDE 2

/* Each part has its own cells. Those that fall in one slot share a set of normals, which can only
 * add to the places that are searched. */
typedef struct grid {
    const stokeslet_body *body;
    uint8_t *normals; /* one set a triangle */
    uint8_t *slots;
    uint32_t mask;
    box3 origin; /* widened by the contact distance */
    double scale;
    struct member {
        uint32_t slot, triangle;
    } * members; /* of the cells that surround "up" */
    size_t member_count, member_capacity;
} grid;

/* The cells that a triangle's box meets. */
typedef struct block {
    uint32_t first, more_x, more_y, more_z;
} block;

/* Any large odd numbers will do. */
static const uint32_t STRIDE_Y = 0x85ebca6b, STRIDE_Z = 0x9e3779b1, STRIDE_PART = 0xc2b2ae35;

static void release_grid(grid *g) {
    free(g->normals);
    free(g->slots);
    free(g->members);
}

/* The level directions are the shadows of the axes, and their opposites: one lies well inside each
 * octant that is neither up nor down. */
static uint8_t normal_set(vec3 normal) {
    double rise = vec3_dot(normal, STOKESLET_UP) * (1 / vec3_dot(STOKESLET_UP, STOKESLET_UP));
    vec3 level = vec3_add_scaled(normal, -rise, STOKESLET_UP);
    return (uint8_t)((level.x <= 0) | (level.x >= 0) << 1 | (level.y <= 0) << 2 |
                     (level.y >= 0) << 3 | (level.z <= 0) << 4 | (level.z >= 0) << 5 |
                     (rise >= 0) << 6);
}

/* Returns the cubic mean of the triangles' widths: on average they meet only a few cells of that
 * size, however unequal they are. */
static double classify_normals(const stokeslet_body *body, uint8_t *restrict normals) {
    const stokeslet_soup *soup = body->draft->soup;
    double sum = 0;
    for (size_t t = 0; t < soup->triangle_count; t++) {
        if (body->owners[t] == STOKESLET_NO_GROUP)
            continue;
        vec3 a = stokeslet_soup_corner(soup, 3 * t), b = stokeslet_soup_corner(soup, 3 * t + 1),
             c = stokeslet_soup_corner(soup, 3 * t + 2);
        normals[t] = normal_set(vec3_area_normal(a, b, c));
        box3 box = box3_add(box3_add((box3){a, a}, b), c);
        vec3 size = vec3_sub(box.upper, box.lower);
        double width = real_max(size.x, real_max(size.y, size.z));
        sum += width * width * width;
    }
    return cbrt(sum / (double)soup->triangle_count);
}

static stokeslet_status lay_out(grid *g) {
    const stokeslet_draft *draft = g->body->draft;
    for (g->mask = 1023; g->mask < 2 * draft->soup->triangle_count;)
        g->mask = 2 * g->mask + 1;
    STOKESLET_NEW(g->slots, (size_t)g->mask + 1);
    STOKESLET_NEW(g->normals, draft->soup->triangle_count);
    box3 all = {vec3_load(draft->mesh->info.lower), vec3_load(draft->mesh->info.upper)};
    /* The second term keeps the number of a cell within an integer. */
    double side = CELL_SIDE * classify_normals(g->body, g->normals) + 1e-12 * box3_diagonal(all) +
                  4 * draft->mesh->contact;
    /* Off the body's corner by an odd share of a cell, since faces often lie a whole one away. */
    vec3 origin = box3_widen(all, 0.382 * side).lower;
    g->origin = box3_widen((box3){origin, origin}, draft->mesh->contact);
    g->scale = 1 / side;
    return STOKESLET_OK;
}

__attribute__((always_inline)) static inline block block_of(const grid *g, size_t t) {
    const stokeslet_soup *soup = g->body->draft->soup;
    vec3 a = stokeslet_soup_corner(soup, 3 * t);
    box3 box = box3_add(box3_add((box3){a, a}, stokeslet_soup_corner(soup, 3 * t + 1)),
                        stokeslet_soup_corner(soup, 3 * t + 2));
    vec3 from = vec3_scale(vec3_sub(box.lower, g->origin.upper), g->scale);
    vec3 to = vec3_scale(vec3_sub(box.upper, g->origin.lower), g->scale);
    uint32_t x = (uint32_t)(int64_t)from.x, y = (uint32_t)(int64_t)from.y,
             z = (uint32_t)(int64_t)from.z;
    return (block){x + y * STRIDE_Y + z * STRIDE_Z + g->body->owners[t] * STRIDE_PART,
                   (uint32_t)(int64_t)to.x - x, (uint32_t)(int64_t)to.y - y,
                   (uint32_t)(int64_t)to.z - z};
}

static uint32_t cell_count(block b) {
    return (b.more_x + 1) * (b.more_y + 1) * (b.more_z + 1);
}

static uint32_t slot_of(const grid *g, block b, uint32_t cell) {
    uint32_t row = cell / (b.more_x + 1);
    return (b.first + cell % (b.more_x + 1) + row % (b.more_y + 1) * STRIDE_Y +
            row / (b.more_y + 1) * STRIDE_Z) &
           g->mask;
}

/* Nearly every block is no more than its corners, which take no branches to visit. */
static bool has_only_corners(block b) {
    return (b.more_x | b.more_y | b.more_z) <= 1;
}

static inline uint32_t corner_slot(block b, uint32_t corner, uint32_t mask) {
    return (b.first + (corner & 1) * b.more_x + (corner >> 1 & 1) * b.more_y * STRIDE_Y +
            (corner >> 2) * b.more_z * STRIDE_Z) &
           mask;
}

static stokeslet_status fill_cells(const grid *g) {
    const stokeslet_draft *draft = g->body->draft;
    uint8_t *slots = g->slots;
    for (size_t t = 0, count = draft->soup->triangle_count; t < count; t++) {
        STOKESLET_TRY(stokeslet_report_step(draft->run, "finding overlaps", t, 2 * count));
        uint8_t normals = g->normals[t];
        if (!normals)
            continue;
        block b = block_of(g, t);
        uint32_t mask = g->mask;
#pragma GCC unroll 8
        for (uint32_t corner = 0; corner < 8; corner++)
            slots[corner_slot(b, corner, mask)] |= normals;
        for (uint32_t cell = 0; !has_only_corners(b) && cell < cell_count(b); cell++)
            slots[slot_of(g, b, cell)] |= normals;
    }
    return STOKESLET_OK;
}

static inline bool may_meet_summit(const grid *g, block b) {
    bool surrounds = !has_only_corners(b);
#pragma GCC unroll 8
    for (uint32_t corner = 0; corner < 8; corner++)
        surrounds |= g->slots[corner_slot(b, corner, g->mask)] == STOKESLET_SURROUNDS_UP;
    return surrounds;
}

/* Empties the normals of the triangles that are no members. */
static stokeslet_status list_members(grid *g) {
    const stokeslet_draft *draft = g->body->draft;
    for (size_t t = 0, count = draft->soup->triangle_count; t < count; t++) {
        STOKESLET_TRY(stokeslet_report_step(draft->run, "finding overlaps", count + t, 2 * count));
        if (!g->normals[t])
            continue;
        size_t before = g->member_count;
        block b = block_of(g, t);
        for (uint32_t cell = may_meet_summit(g, b) ? cell_count(b) : 0; cell-- > 0;) {
            uint32_t slot = slot_of(g, b, cell);
            if (g->slots[slot] != STOKESLET_SURROUNDS_UP)
                continue;
            STOKESLET_TRY(stokeslet_reserve(&g->members, &g->member_capacity, g->member_count + 1,
                                            sizeof *g->members));
            g->members[g->member_count++] = (struct member){slot, (uint32_t)t};
        }
        if (g->member_count == before)
            g->normals[t] = 0;
    }
    return STOKESLET_OK;
}

/* Each bucket of slots has two lists, one for each side that a triangle may face. */
static size_t list_of(const grid *g, size_t member, size_t buckets) {
    const struct member *it = g->members + member;
    return 2 * (it->slot & (buckets - 1)) + (g->normals[it->triangle] & STOKESLET_FACES_LEFT);
}

static stokeslet_status search_cells(const grid *g, const stokeslet_marking *marking) {
    size_t buckets = 1;
    while (buckets < g->member_count / 2)
        buckets *= 2;
    STOKESLET_SCOPED uint32_t *starts = NULL, *triangles = NULL;
    STOKESLET_NEW(starts, 2 * buckets + 1);
    STOKESLET_NEW(triangles, g->member_count);
    for (size_t i = 0; i < g->member_count; i++)
        starts[list_of(g, i, buckets)]++;
    for (size_t list = 0; list < 2 * buckets; list++)
        starts[list + 1] += starts[list];
    for (size_t i = 0; i < g->member_count; i++)
        triangles[--starts[list_of(g, i, buckets)]] = g->members[i].triangle;
    for (size_t bucket = 0; bucket < buckets; bucket++) {
        STOKESLET_TRY(
            stokeslet_report_step(g->body->draft->run, "finding contacts", bucket, buckets));
        const uint32_t *at = starts + 2 * bucket;
        stokeslet_triangle_list right = {triangles + at[0], at[1] - at[0]};
        stokeslet_triangle_list left = {triangles + at[1], at[2] - at[1]};
        STOKESLET_TRY(stokeslet_mark_touching(marking, left, right));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_find_suspects(const stokeslet_body *body, bool *suspects) {
    STOKESLET_SCOPED_BY(release_grid) grid g = {.body = body};
    STOKESLET_TRY(lay_out(&g));
    STOKESLET_TRY(fill_cells(&g));
    STOKESLET_TRY(list_members(&g));
    free(g.slots), g.slots = NULL;
    STOKESLET_SCOPED bool *is_plain = NULL;
    STOKESLET_NEW(is_plain, body->draft->soup->vertex_count);
    STOKESLET_TRY(stokeslet_find_plain_vertices(body->draft->soup, g.normals, is_plain));
    const stokeslet_marking marking = {body->draft, is_plain, suspects};
    STOKESLET_TRY(search_cells(&g, &marking));
    free(g.members), g.members = NULL;
    return stokeslet_probe_summits(body, g.normals, &marking);
}
