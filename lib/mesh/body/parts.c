/* Which patches enclose a volume, and which way is out. A patch between shells of different depths
 * bounds a part; any other is a sheet, such as a fin or an inner wall. */
#include "mesh/body/body.h"
#include "mesh/body/sets.h"
#include "mesh/body/shells.h"

#include <string.h>

typedef struct sorting {
    stokeslet_body *body;
    stokeslet_shells shells;
    int *depths;     /* one a shell */
    uint32_t *parts; /* one a side: the part that it faces into, if its patch bounds that part */
    size_t part_capacity, owner_capacity;
} sorting;

static void release_sorting(sorting *s) {
    stokeslet_shells_release(&s->shells);
    free(s->depths);
    free(s->parts);
}

/* A patch with no rim that parts no room from another space is a web between solids, or else
 * belongs to parts that pass through each other and share edges too, so that their inside leaks
 * into their outside. One with a cell on each side is a wall, whose burial is checked later. */
static stokeslet_status find_tangles(const sorting *s) {
    stokeslet_body *body = s->body;
    const stokeslet_shells *shells = &s->shells;
    STOKESLET_NEW(body->walls, body->triangle_count);
    body->wall_count = body->triangle_count;
    for (size_t t = 0; t < body->triangle_count; t++) {
        size_t p = shells->patches.of_triangle[t];
        const stokeslet_patch *patch = shells->patches.all + p;
        uint32_t back = shells->labels[2 * p], front = shells->labels[2 * p + 1];
        if (!patch->leans)
            continue;
        int rooms = stokeslet_has_room(shells, back) + stokeslet_has_room(shells, front);
        if (patch->has_rim) {
            /* Among parts that overlap or share faces, a fin may be a part that has a hole. */
            const stokeslet_shell *behind = shells->all + back;
            body->walls[t] = patch->is_merged
                                 ? !patch->layers
                                 : body->draft->edges.copies && !rooms && back != front &&
                                       2 * behind->lid_area < behind->area;
            continue;
        }
        if (!patch->layers)
            continue;
        body->walls[t] = rooms == 2 && s->depths[back] == s->depths[front] &&
                         !shells->all[back].lid_area && !shells->all[front].lid_area;
        if (!stokeslet_net_winding(patch) && (!rooms || back == front))
            body->walls[t] = true; /* where a solid lies against itself */
        else
            body->is_tangled |= !rooms || back == front;
    }
    return STOKESLET_OK;
}

/* A patch that is closed by itself can cross itself along its edges. */
static stokeslet_status find_pinches(const sorting *s) {
    const stokeslet_patches *patches = &s->shells.patches;
    const stokeslet_draft *draft = s->body->draft;
    STOKESLET_NEW(s->body->pinched, s->body->vertex_count);
    for (size_t corner = 0; corner < 3 * s->body->triangle_count; corner++) {
        const stokeslet_patch *patch = patches->all + patches->of_triangle[corner / 3];
        if (patch->leans || !stokeslet_is_crowded(&draft->edges, corner))
            continue;
        s->body->pinched[draft->soup->triangles[corner]] = true;
        s->body->pinched[draft->soup->triangles[stokeslet_next_corner(corner)]] = true;
    }
    return STOKESLET_OK;
}

/* A part of some depth is a connected group of the cells that are at least so deep. `groups` holds
 * those of the next depth, and `numbers` is scratch space. */
static stokeslet_status number_parts_at(sorting *s, int depth, uint32_t *groups,
                                        uint32_t *numbers) {
    stokeslet_body *body = s->body;
    const uint32_t *labels = s->shells.labels;
    size_t sides = 2 * s->shells.patches.count;
    memset(numbers, 0, sides * sizeof *numbers);
    for (size_t side = 0; side < sides; side += 2)
        if (s->depths[labels[side]] >= depth && s->depths[labels[side + 1]] >= depth)
            stokeslet_sets_join(groups, labels[side], labels[side + 1]);
    for (size_t side = 0; side < sides; side++) {
        if (s->depths[labels[side]] != depth || s->depths[labels[side ^ 1]] >= depth)
            continue;
        uint32_t *number = numbers + stokeslet_sets_root(groups, labels[side]);
        if (!*number) {
            STOKESLET_TRY(stokeslet_reserve(&body->parts, &s->part_capacity, body->part_count + 1,
                                            sizeof *body->parts));
            body->parts[body->part_count] = (stokeslet_part){.is_inner = depth > 1};
            *number = (uint32_t)++body->part_count;
        }
        s->parts[side] = *number - 1;
        body->parts[*number - 1].crosses_itself |= s->shells.patches.all[side / 2].is_merged;
    }
    for (uint32_t shell = 0; shell < sides; shell++)
        if (s->depths[shell] == depth && stokeslet_has_room(&s->shells, shell)) {
            uint32_t number = numbers[stokeslet_sets_root(groups, shell)];
            if (number)
                body->parts[number - 1].rooms++;
        }
    return STOKESLET_OK;
}

static stokeslet_status number_parts(sorting *s) {
    STOKESLET_SCOPED uint32_t *groups = NULL, *numbers = NULL;
    size_t sides = 2 * s->shells.patches.count;
    STOKESLET_TRY(stokeslet_sets_create(&groups, sides));
    STOKESLET_NEW(numbers, sides);
    STOKESLET_NEW(s->parts, sides);
    memset(s->parts, 0xff, sides * sizeof *s->parts);
    int deepest = 0;
    for (size_t shell = 0; shell < sides; shell++)
        deepest = s->depths[shell] > deepest ? s->depths[shell] : deepest;
    for (int depth = deepest; depth > 0; depth--) {
        STOKESLET_TRY(
            stokeslet_run_report(s->body->draft->run, "orienting", 1 - (double)depth / deepest));
        STOKESLET_TRY(number_parts_at(s, depth, groups, numbers));
    }
    for (size_t side = 0; side < sides; side += 2)
        s->body->has_sheets |= s->parts[side] == s->parts[side + 1];
    return STOKESLET_OK;
}

static stokeslet_status add_owned(sorting *s, uint32_t part, size_t a, size_t b, size_t c) {
    stokeslet_soup *soup = s->body->draft->soup;
    STOKESLET_TRY(stokeslet_reserve(&s->body->owners, &s->owner_capacity, soup->triangle_count + 1,
                                    sizeof *s->body->owners));
    s->body->owners[soup->triangle_count] = part;
    return stokeslet_soup_add_triangle(soup, a, b, c);
}

static stokeslet_status add_lid(void *context, uint32_t part, const uint32_t *loop, size_t count) {
    sorting *s = context;
    stokeslet_soup *soup = s->body->draft->soup;
    vec3 apex = stokeslet_lid_apex(&s->shells, loop, count);
    s->body->parts[part].has_holes = true;
    s->body->draft->mesh->info.holes++;
    STOKESLET_TRY(stokeslet_soup_add_vertex(soup, (const double[3]){apex.x, apex.y, apex.z}));
    for (size_t i = 0; i < count; i++)
        STOKESLET_TRY(add_owned(s, part, soup->vertex_count - 1, loop[i], loop[(i + 1) % count]));
    return STOKESLET_OK;
}

/* Overlapping parts need each their own copy of a face that they share, to be closed. */
static stokeslet_status restore_copies(sorting *s) {
    stokeslet_body *body = s->body;
    const stokeslet_patches *patches = &s->shells.patches;
    for (size_t t = 0, count = body->triangle_count; t < count; t++) {
        size_t patch = patches->of_triangle[t];
        bool ahead = s->parts[2 * patch + 1] != STOKESLET_NONE;
        bool flips = ahead != (patches->signs[t] < 0);
        for (size_t layer = 1; layer < patches->all[patch].layers; layer++) {
            const uint32_t *corners = body->draft->soup->triangles + 3 * t;
            STOKESLET_TRY(add_owned(s, s->parts[2 * patch + ahead], corners[0], corners[1 + flips],
                                    corners[2 - flips]));
            body->triangle_count++;
            body->draft->mesh->info.doubled_triangles -=
                body->draft->mesh->info.doubled_triangles > 0;
        }
    }
    return STOKESLET_OK;
}

/* Parts are wound outward, and a sheet the way that most of it was. */
static void orient(sorting *s, size_t count) {
    stokeslet_body *body = s->body;
    const stokeslet_patches *patches = &s->shells.patches;
    for (size_t t = 0; t < count; t++) {
        size_t patch = patches->of_triangle[t];
        bool ahead = s->parts[2 * patch + 1] != STOKESLET_NONE;
        uint32_t part = body->owners[t] = s->parts[2 * patch + ahead];
        bool reversed = part == STOKESLET_NONE ? patches->all[patch].agreement < 0 : ahead;
        bool flips = reversed != (patches->signs[t] < 0);
        if (flips)
            stokeslet_flip(body->draft->soup, t);
        body->draft->mesh->info.flipped_triangles += flips;
        if (part != STOKESLET_NONE)
            body->parts[part].flipped += flips, body->parts[part].triangles++;
    }
}

static stokeslet_status count_connected(const stokeslet_patches *patches, size_t *count) {
    STOKESLET_SCOPED uint32_t *groups = NULL;
    STOKESLET_TRY(stokeslet_connect_patches(patches, false, &groups));
    for (size_t patch = 0; patch < patches->count; patch++)
        *count += groups[patch] == patch;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_find_parts(stokeslet_body *body) {
    STOKESLET_SCOPED_BY(release_sorting) sorting s = {.body = body};
    size_t count = s.owner_capacity = body->triangle_count;
    bool is_crowded = body->draft->edges.nonmanifold;
    STOKESLET_TRY(stokeslet_shells_find(&s.shells, body->draft));
    STOKESLET_TRY(count_connected(&s.shells.patches, &body->draft->mesh->info.parts));
    if (is_crowded)
        STOKESLET_TRY(stokeslet_merge_overlapping(&s.shells));
    STOKESLET_NEW(s.depths, 2 * s.shells.patches.count);
    STOKESLET_TRY(stokeslet_find_depths(&s.shells, s.depths, &body->has_doubtful_solid));
    if (is_crowded) {
        STOKESLET_TRY(find_tangles(&s));
        STOKESLET_TRY(find_pinches(&s));
    }
    STOKESLET_TRY(number_parts(&s));
    STOKESLET_NEW(body->owners, count);
    if (body->draft->edges.copies)
        STOKESLET_TRY(restore_copies(&s));
    STOKESLET_TRY(stokeslet_visit_loops(&s.shells.patches, s.parts, add_lid, &s));
    orient(&s, count);
    return STOKESLET_OK;
}
