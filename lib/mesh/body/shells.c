#include "mesh/body/shells.h"

#include "mesh/body/body.h"
#include "mesh/body/sets.h"

#include <string.h>

static vec3 vertex_at(const stokeslet_shells *s, uint32_t vertex) {
    return vec3_load(s->patches.draft->soup->vertices + 3 * (size_t)vertex);
}

vec3 stokeslet_lid_apex(const stokeslet_shells *s, const uint32_t *loop, size_t count) {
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
    stokeslet_shells *s = context;
    vec3 apex = stokeslet_lid_apex(s, loop, count);
    for (size_t i = 0; i < count; i++) {
        vec3 normal =
            vec3_area_normal(apex, vertex_at(s, loop[i]), vertex_at(s, loop[(i + 1) % count]));
        s->all[label].lid_area += vec3_norm(normal) / 2;
        s->all[label].volume += vec3_dot(vec3_sub(apex, s->patches.draft->center), normal) / 6;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_shells_measure(stokeslet_shells *s) {
    size_t sides = 2 * s->patches.count;
    free(s->all);
    STOKESLET_NEW(s->all, sides);
    for (uint32_t side = 0; side < sides; side++) {
        const stokeslet_patch *patch = s->patches.all + side / 2;
        if (s->labels[side] == STOKESLET_NONE)
            continue;
        s->all[s->labels[side]].area += patch->area;
        s->all[s->labels[side]].volume +=
            patch->layers * (side % 2 ? -patch->volume : patch->volume);
    }
    return stokeslet_visit_loops(&s->patches, s->labels, measure_lid, s);
}

/* Less than this is no more than the noise in the coordinates. */
static double least_volume(const stokeslet_shells *s, double area) {
    return 0.25 * s->patches.draft->mesh->contact * area;
}

static bool seems_flat(const stokeslet_shells *s, const stokeslet_patch *patch) {
    return !patch->has_rim && !patch->leans && fabs(patch->volume) <= least_volume(s, patch->area);
}

/* A closed patch of no volume may be two lobes that are wound opposite ways, as in a figure of
 * eight. They have a moment, which over the body's size is a lower bound on the space in them. */
static stokeslet_status find_cancelling_lobes(const stokeslet_shells *s) {
    const stokeslet_patches *patches = &s->patches;
    const stokeslet_draft *draft = patches->draft;
    bool any = false;
    for (size_t p = 0; p < patches->count; p++)
        any |= seems_flat(s, patches->all + p);
    if (!any)
        return STOKESLET_OK;
    STOKESLET_SCOPED vec3 *moments = NULL;
    STOKESLET_NEW(moments, patches->count);
    for (size_t t = 0; t < draft->soup->triangle_count; t++) {
        vec3 p[3], *moment = moments + patches->of_triangle[t];
        stokeslet_soup_triangle(draft->soup, t, p);
        vec3 middle = vec3_sub(stokeslet_middle(p), draft->center);
        double cone = patches->signs[t] * vec3_dot(middle, vec3_area_normal(p[0], p[1], p[2])) / 6;
        *moment = vec3_add_scaled(*moment, 0.75 * cone, middle);
    }
    double size =
        vec3_distance(vec3_load(draft->mesh->info.lower), vec3_load(draft->mesh->info.upper));
    for (size_t p = 0; p < patches->count; p++)
        if (seems_flat(s, patches->all + p))
            patches->all[p].volume = vec3_norm(moments[p]) / size;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_shells_find(stokeslet_shells *s, const stokeslet_draft *draft) {
    STOKESLET_TRY(stokeslet_patches_find(&s->patches, draft));
    STOKESLET_TRY(stokeslet_sets_create(&s->labels, 2 * s->patches.count));
    STOKESLET_TRY(stokeslet_join_facing_sides(&s->patches, s->labels));
    for (uint32_t side = 0; side < 2 * s->patches.count; side++)
        s->labels[side] = stokeslet_sets_root(s->labels, side);
    STOKESLET_TRY(find_cancelling_lobes(s));
    return stokeslet_shells_measure(s);
}

void stokeslet_shells_release(stokeslet_shells *s) {
    stokeslet_patches_release(&s->patches);
    free(s->labels);
    free(s->all);
}

bool stokeslet_is_cell(const stokeslet_shells *s, uint32_t label) {
    const stokeslet_shell *it = s->all + label;
    return it->lid_area <= STOKESLET_LARGEST_HOLES * it->area &&
           it->volume >= -least_volume(s, s->all[label].area);
}

bool stokeslet_has_room(const stokeslet_shells *s, uint32_t label) {
    return stokeslet_is_cell(s, label) &&
           s->all[label].volume > least_volume(s, s->all[label].area);
}

stokeslet_status stokeslet_walk_inward(const stokeslet_shells *s, const uint32_t *labels,
                                       bool by_weight, int *levels) {
    size_t sides = 2 * s->patches.count, queued = 0;
    STOKESLET_SCOPED uint32_t *first_side = NULL, *next_side = NULL, *queue = NULL;
    STOKESLET_SCOPED bool *reached = NULL;
    STOKESLET_NEW(first_side, sides);
    STOKESLET_NEW(next_side, sides);
    STOKESLET_NEW(queue, sides);
    STOKESLET_NEW(reached, sides);
    memset(first_side, 0xff, sides * sizeof *first_side);
    memset(levels, 0, sides * sizeof *levels);
    for (uint32_t side = 0; side < sides; side++) {
        uint32_t label = labels[side];
        next_side[side] = first_side[label], first_side[label] = side;
        if (!reached[label] && !stokeslet_is_cell(s, label))
            reached[label] = true, queue[queued++] = label;
    }
    for (size_t i = 0; i < queued; i++)
        for (uint32_t side = first_side[queue[i]]; side != STOKESLET_NONE; side = next_side[side]) {
            uint32_t beyond = labels[side ^ 1];
            if (reached[beyond])
                continue;
            int step = by_weight
                           ? (side % 2 ? 1 : -1) * stokeslet_net_winding(s->patches.all + side / 2)
                           : 1;
            levels[beyond] = levels[queue[i]] + step;
            reached[beyond] = true, queue[queued++] = beyond;
        }
    return STOKESLET_OK;
}
