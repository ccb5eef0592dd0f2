/* Which patches enclose a volume, and which way is out. Sides that face the same space form a
 * shell. A shell is a cell if it lies around that space and its holes are small. A patch with a
 * cell on just one side bounds a part; any other is a sheet, such as a fin or an inner wall. */
#include "mesh/body/body.h"
#include "mesh/body/patches.h"
#include "mesh/body/sets.h"

/* The most area that a cell's lids may have, as a share of its own. A cube that lacks a face has a
 * fifth, and a hemisphere a half. */
#define LARGEST_HOLES 0.19

typedef struct shell {
    double area, volume, lid_area;
} shell;

typedef struct sorting {
    stokeslet_body *body;
    stokeslet_patches patches;
    uint32_t *labels; /* one a side: its shell, and later its part */
    shell *shells;
    size_t owner_capacity;
} sorting;

static void release_sorting(sorting *s) {
    stokeslet_patches_release(&s->patches);
    free(s->labels);
    free(s->shells);
}

static vec3 vertex_at(const sorting *s, uint32_t vertex) {
    return vec3_load(s->body->draft->soup->vertices + 3 * (size_t)vertex);
}

/* The centroid of the loop as a wire, from which its lid is a fan. */
static vec3 lid_apex(const sorting *s, const uint32_t *loop, size_t count) {
    vec3 first = vertex_at(s, loop[0]), sum = {0, 0, 0};
    double perimeter = 0;
    for (size_t i = 0; i < count; i++) {
        vec3 a = vertex_at(s, loop[i]), b = vertex_at(s, loop[(i + 1) % count]);
        sum = vec3_add_scaled(sum, vec3_distance(a, b), vec3_sub(vec3_mix(a, b, 0.5), first));
        perimeter += vec3_distance(a, b);
    }
    return perimeter > 0 ? vec3_add_scaled(first, 1 / perimeter, sum) : first;
}

static stokeslet_status measure_lid(void *context, uint32_t label, const uint32_t *loop,
                                    size_t count) {
    sorting *s = context;
    vec3 apex = lid_apex(s, loop, count);
    for (size_t i = 0; i < count; i++) {
        vec3 normal =
            vec3_area_normal(apex, vertex_at(s, loop[i]), vertex_at(s, loop[(i + 1) % count]));
        s->shells[label].lid_area += vec3_norm(normal) / 2;
        s->shells[label].volume += vec3_dot(vec3_sub(apex, s->body->draft->center), normal) / 6;
    }
    return STOKESLET_OK;
}

static stokeslet_status find_shells(sorting *s) {
    size_t sides = 2 * s->patches.count;
    STOKESLET_TRY(stokeslet_sets_create(&s->labels, sides));
    STOKESLET_TRY(stokeslet_join_facing_sides(&s->patches, s->labels));
    STOKESLET_NEW(s->shells, sides);
    for (uint32_t side = 0; side < sides; side++) {
        const stokeslet_patch *patch = s->patches.all + side / 2;
        s->labels[side] = stokeslet_sets_root(s->labels, side);
        s->shells[s->labels[side]].area += patch->area;
        s->shells[s->labels[side]].volume += side % 2 ? -patch->volume : patch->volume;
    }
    return stokeslet_visit_loops(&s->patches, s->labels, measure_lid, s);
}

/* Less than this is no more than the noise in its coordinates. */
static double least_volume(const sorting *s, uint32_t label) {
    return 0.25 * s->body->draft->mesh->contact * s->shells[label].area;
}

/* The space between coincident patches is a cell too, though it has no volume. So a flat sheet with
 * triangles on both faces has a cell on each side, and stays a sheet. */
static bool is_cell(const sorting *s, uint32_t label) {
    const shell *it = s->shells + label;
    return it->lid_area <= LARGEST_HOLES * it->area && it->volume >= -least_volume(s, label);
}

static bool has_room(const sorting *s, uint32_t label) {
    return is_cell(s, label) && s->shells[label].volume > least_volume(s, label);
}

/* A patch with no rim that parts no room from another space is a web between solids, or else
 * belongs to parts that pass through each other and share edges too, so that their inside leaks
 * into their outside. One with a cell on each side is a wall, whose burial is checked later. */
static stokeslet_status find_tangles(const sorting *s) {
    stokeslet_body *body = s->body;
    if (!body->draft->edges.nonmanifold)
        return STOKESLET_OK;
    STOKESLET_NEW(body->walls, body->triangle_count);
    for (size_t t = 0; t < body->triangle_count; t++) {
        size_t p = s->patches.of_triangle[t];
        uint32_t back = s->labels[2 * p], front = s->labels[2 * p + 1];
        if (!s->patches.all[p].leans || s->patches.all[p].has_rim)
            continue;
        body->is_tangled |= back == front || !(has_room(s, back) || has_room(s, front));
        body->walls[t] = has_room(s, back) && has_room(s, front) && !s->shells[back].lid_area &&
                         !s->shells[front].lid_area;
    }
    return STOKESLET_OK;
}

/* Labels the inner side of each bounding patch with its part, and every other side with none. Cells
 * on the two sides of a wall are one part. */
static stokeslet_status number_parts(sorting *s) {
    STOKESLET_SCOPED uint32_t *groups = NULL, *numbers = NULL;
    size_t sides = 2 * s->patches.count;
    STOKESLET_TRY(stokeslet_sets_create(&groups, sides));
    STOKESLET_NEW(numbers, sides);
    for (uint32_t *pair = s->labels; pair < s->labels + sides; pair += 2)
        if (is_cell(s, pair[0]) && is_cell(s, pair[1]))
            stokeslet_sets_join(groups, pair[0], pair[1]);
    for (uint32_t *pair = s->labels; pair < s->labels + sides; pair += 2) {
        bool behind = is_cell(s, pair[0]), ahead = is_cell(s, pair[1]);
        uint32_t *number = numbers + stokeslet_sets_root(groups, pair[ahead]);
        pair[0] = pair[1] = STOKESLET_NONE;
        if (behind == ahead) {
            s->body->has_sheets = true;
            continue;
        }
        if (!*number)
            *number = (uint32_t)++s->body->part_count;
        pair[ahead] = *number - 1;
    }
    return STOKESLET_OK;
}

static stokeslet_status add_lid(void *context, uint32_t part, const uint32_t *loop, size_t count) {
    sorting *s = context;
    stokeslet_body *body = s->body;
    stokeslet_soup *soup = body->draft->soup;
    vec3 apex = lid_apex(s, loop, count);
    body->parts[part].has_holes = true;
    body->draft->mesh->info.holes++;
    STOKESLET_TRY(stokeslet_soup_add_vertex(soup, (const double[3]){apex.x, apex.y, apex.z}));
    STOKESLET_TRY(stokeslet_reserve(&body->owners, &s->owner_capacity, soup->triangle_count + count,
                                    sizeof *body->owners));
    for (size_t i = 0; i < count; i++) {
        body->owners[soup->triangle_count] = part;
        STOKESLET_TRY(stokeslet_soup_add_triangle(soup, soup->vertex_count - 1, loop[i],
                                                  loop[(i + 1) % count]));
    }
    return STOKESLET_OK;
}

/* Parts are wound outward, and a sheet the way that most of it was. */
static void orient(sorting *s) {
    stokeslet_body *body = s->body;
    for (size_t t = 0; t < body->triangle_count; t++) {
        size_t patch = s->patches.of_triangle[t];
        bool ahead = s->labels[2 * patch + 1] != STOKESLET_NONE;
        uint32_t part = body->owners[t] = s->labels[2 * patch + ahead];
        bool reversed = part == STOKESLET_NONE ? s->patches.all[patch].agreement < 0 : ahead;
        bool flips = reversed != (s->patches.signs[t] < 0);
        if (flips)
            stokeslet_flip(body->draft->soup, t);
        body->draft->mesh->info.flipped_triangles += flips;
        if (part != STOKESLET_NONE)
            body->parts[part].flipped += flips, body->parts[part].triangles++;
    }
}

static stokeslet_status count_connected(const stokeslet_patches *patches, size_t *count) {
    STOKESLET_SCOPED uint32_t *groups = NULL;
    STOKESLET_TRY(stokeslet_sets_create(&groups, patches->count));
    const uint32_t *ring = patches->draft->edges.ring;
    for (size_t b = 0; b < patches->border_count; b++)
        for (uint32_t last = patches->borders[b], corner = ring[last]; corner != last;
             corner = ring[corner])
            stokeslet_sets_join(groups, patches->of_triangle[last / 3],
                                patches->of_triangle[corner / 3]);
    for (size_t patch = 0; patch < patches->count; patch++)
        *count += groups[patch] == patch;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_find_parts(stokeslet_body *body) {
    STOKESLET_SCOPED_BY(release_sorting) sorting s = {.body = body};
    STOKESLET_TRY(stokeslet_patches_find(&s.patches, body->draft));
    STOKESLET_TRY(count_connected(&s.patches, &body->draft->mesh->info.parts));
    STOKESLET_TRY(find_shells(&s));
    STOKESLET_TRY(find_tangles(&s));
    STOKESLET_TRY(number_parts(&s));
    STOKESLET_NEW(body->parts, body->part_count);
    STOKESLET_NEW(body->owners, body->triangle_count);
    s.owner_capacity = body->triangle_count;
    STOKESLET_TRY(stokeslet_visit_loops(&s.patches, s.labels, add_lid, &s));
    orient(&s);
    return STOKESLET_OK;
}
