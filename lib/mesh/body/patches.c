#include "mesh/body/patches.h"

#include "mesh/body/body.h"
#include "mesh/body/sets.h"

/* Winds all that it can reach like the first triangle. A triangle is reached once it has a sign. */
static stokeslet_status flood(stokeslet_patches *patches, uint32_t first, uint32_t *stack,
                              size_t *reached) {
    const stokeslet_draft *draft = patches->draft;
    const uint32_t *triangles = draft->soup->triangles;
    size_t pending = 0;
    stack[pending++] = first;
    patches->signs[first] = 1;
    while (pending) {
        STOKESLET_TRY(stokeslet_report_step(draft->run, "orienting", (*reached)++,
                                            draft->soup->triangle_count));
        size_t t = stack[--pending];
        patches->of_triangle[t] = (uint32_t)patches->count;
        for (size_t corner = 3 * t; corner < 3 * t + 3; corner++) {
            uint32_t twin = draft->edges.ring[corner];
            if (patches->signs[twin / 3] || !stokeslet_is_paired(&draft->edges, corner))
                continue;
            bool agrees = triangles[twin] != triangles[corner];
            patches->signs[twin / 3] = (int8_t)(agrees ? patches->signs[t] : -patches->signs[t]);
            stack[pending++] = twin / 3;
        }
    }
    return STOKESLET_OK;
}

static void measure_patches(stokeslet_patches *patches) {
    const stokeslet_draft *draft = patches->draft;
    for (size_t t = 0; t < draft->soup->triangle_count; t++) {
        stokeslet_patch *patch = patches->all + patches->of_triangle[t];
        vec3 p[3];
        stokeslet_soup_triangle(draft->soup, t, p);
        vec3 normal = vec3_area_normal(p[0], p[1], p[2]);
        vec3 middle = vec3_sub(stokeslet_middle(p), draft->center);
        double area = vec3_norm(normal) / 2;
        patch->area += area;
        patch->volume += patches->signs[t] * vec3_dot(middle, normal) / 6;
        patch->centroid = vec3_add_scaled(patch->centroid, area, middle);
        patch->agreement += patches->signs[t];
        patch->written +=
            patches->signs[t] * (draft->edges.copies ? 1 + draft->edges.copies[t] : 1);
        patch->doubled |= draft->edges.copies && draft->edges.copies[t];
        patch->triangles++;
        patch->layers = 1;
    }
    for (stokeslet_patch *patch = patches->all; patch < patches->all + patches->count; patch++)
        if (patch->area > 0)
            patch->centroid = vec3_scale(patch->centroid, 1 / patch->area);
}

/* Besides open and crowded edges, these are the seams of one-sided surfaces. */
static stokeslet_status list_borders(stokeslet_patches *patches) {
    const stokeslet_edges *edges = &patches->draft->edges;
    for (uint32_t corner = 0; corner < 3 * patches->draft->soup->triangle_count; corner++) {
        uint32_t twin = edges->ring[corner];
        if (twin > corner ||
            (stokeslet_is_paired(edges, corner) &&
             stokeslet_direction(patches, corner) != stokeslet_direction(patches, twin)))
            continue;
        STOKESLET_TRY(stokeslet_reserve(&patches->borders, &patches->border_capacity,
                                        patches->border_count + 1, sizeof *patches->borders));
        patches->borders[patches->border_count++] = corner;
        patches->all[patches->of_triangle[corner / 3]].has_rim |= twin == corner;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_patches_find(stokeslet_patches *patches, const stokeslet_draft *draft) {
    STOKESLET_SCOPED uint32_t *stack = NULL;
    size_t count = draft->soup->triangle_count, reached = 0;
    patches->draft = draft;
    STOKESLET_NEW(patches->of_triangle, count);
    STOKESLET_NEW(patches->signs, count);
    STOKESLET_NEW(stack, count);
    for (uint32_t t = 0; t < count; t++)
        if (!patches->signs[t]) {
            STOKESLET_TRY(flood(patches, t, stack, &reached));
            patches->count++;
        }
    STOKESLET_NEW(patches->all, patches->count);
    measure_patches(patches);
    return list_borders(patches);
}

stokeslet_status stokeslet_connect_patches(const stokeslet_patches *patches, bool only_leaning,
                                           uint32_t **groups) {
    STOKESLET_TRY(stokeslet_sets_create(groups, patches->count));
    for (size_t b = 0; b < patches->border_count; b++) {
        uint32_t corner = patches->borders[b], first = STOKESLET_NONE;
        do {
            uint32_t patch = patches->of_triangle[corner / 3];
            if (only_leaning && !patches->all[patch].leans)
                continue;
            first = first == STOKESLET_NONE ? patch : first;
            stokeslet_sets_join(*groups, first, patch);
        } while ((corner = patches->draft->edges.ring[corner]) != patches->borders[b]);
    }
    for (uint32_t patch = 0; patch < patches->count; patch++)
        (*groups)[patch] = stokeslet_sets_root(*groups, patch);
    return STOKESLET_OK;
}

void stokeslet_patches_release(stokeslet_patches *patches) {
    free(patches->of_triangle);
    free(patches->signs);
    free(patches->all);
    free(patches->borders);
}
