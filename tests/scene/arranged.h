/* An arrangement of bodies without a scene, for the suites on gaps and contacts. */
#ifndef TESTS_SCENE_ARRANGED_H
#define TESTS_SCENE_ARRANGED_H

#include "scene/gaps.h"
#include "support/soups.h"
#include "support/surroundings.h"

enum { MOST_SHAPES = 8, MOST_BODIES = 10000 };

static const quat upright = {.w = 1};

typedef struct arranged {
    stokeslet_body_shape shapes[MOST_SHAPES];
    uint32_t shape_of[MOST_BODIES];
    stokeslet_pose poses[MOST_BODIES];
    stokeslet_surroundings *surroundings;
    stokeslet_arrangement bodies;
    stokeslet_gap_finder *finder;
    stokeslet_gap_list list;
    stokeslet_run run;
    uint32_t culprits[2];
} arranged;

/* Takes the surroundings, which may be NULL. */
static inline arranged *arranged_in(stokeslet_surroundings *surroundings) {
    arranged *it = calloc(1, sizeof *it);
    ck_assert_ptr_nonnull(it);
    it->surroundings = surroundings;
    it->bodies =
        (stokeslet_arrangement){it->shapes, 0, 0, it->shape_of, it->poses, surroundings, 1};
    ASSERT_OK(stokeslet_gap_finder_create(&it->finder));
    ASSERT_OK(stokeslet_run_start(&it->run, NULL));
    return it;
}

static inline void free_arranged_at(arranged **it) {
    stokeslet_gap_finder_free_at(&(*it)->finder);
    stokeslet_gap_list_release(&(*it)->list);
    for (size_t i = 0; i < (*it)->bodies.shape_count; i++)
        stokeslet_mesh_free((*it)->shapes[i].mesh);
    stokeslet_surroundings_free((*it)->surroundings);
    free(*it);
}

#define SCOPED_ARRANGED STOKESLET_SCOPED_BY(free_arranged_at) arranged *

/* Takes the mesh. Its reference point is the origin of its coordinates. */
static inline uint32_t add_shape(arranged *it, stokeslet_mesh *mesh) {
    double scale = it->bodies.scale;
    it->shapes[it->bodies.shape_count] =
        (stokeslet_body_shape){mesh, vec3_scale(vec3_load(mesh->info.centroid), scale),
                               .radius = scale * mesh->info.radius};
    return (uint32_t)it->bodies.shape_count++;
}

static inline void add_body(arranged *it, uint32_t shape, vec3 position, quat orientation) {
    it->shape_of[it->bodies.count] = shape;
    it->poses[it->bodies.count++] = (stokeslet_pose){position, orientation};
}

static inline void add_upright(arranged *it, stokeslet_mesh *mesh, vec3 position) {
    add_body(it, add_shape(it, mesh), position, upright);
}

static inline size_t find_gaps(arranged *it) {
    ASSERT_OK(stokeslet_find_gaps(it->finder, &it->bodies, &it->run, &it->list));
    return it->list.count;
}

static inline stokeslet_status require_apart(arranged *it) {
    find_gaps(it);
    return stokeslet_require_apart(it->finder, &it->bodies, &it->list, &it->run, it->culprits);
}

static inline stokeslet_gap least_gap(arranged *it) {
    stokeslet_gap least;
    ASSERT_OK(require_apart(it));
    ASSERT_OK(stokeslet_least_gap(it->finder, &it->bodies, &it->list, &it->run, &least));
    return least;
}

static inline quat any_turn(uint64_t *random) {
    return quat_from_turn(vec3_scale(random_vector(random), 3));
}

static inline stokeslet_mesh *faceted_cube(double half, int cells) {
    stokeslet_soup soup = {0};
    soup_box(&soup, (vec3){-half, -half, -half}, (vec3){half, half, half}, cells);
    return soup_build(&soup);
}

static inline stokeslet_mesh *faceted(const char *name, const char *parameters) {
    stokeslet_soup soup = {0};
    soup_shape(&soup, name, parameters, (vec3){0, 0, 0});
    return soup_build(&soup);
}

static inline stokeslet_mesh *beads(const double *centers, const double *radii, size_t count) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_beads(centers, radii, count, NULL, &mesh));
    return mesh;
}

#endif
