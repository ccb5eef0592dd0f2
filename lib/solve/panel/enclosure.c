/* A quick, rough result for many beads, with a bound on its error. A body resists no less than one
 * that fits inside it (by Helmholtz's theorem of least dissipation), so the union lies between a
 * few of its own beads and a few spheres that enclose them all. */
#include "core/memory.h"
#include "mesh/box.h"
#include "solve/methods.h"

#include <string.h>

/* More spheres narrow the bounds only as their cube root, and each costs up to 54 panels. */
#define SPHERES 32

typedef struct spheres {
    double centers[3 * SPHERES], radii[SPHERES];
    size_t count;
} spheres;

static vec3 center_of(const stokeslet_mesh *beads, size_t bead) {
    return vec3_load(beads->vertices + 3 * bead);
}

/* From the largest bead on, each time the one that sticks farthest out of all those chosen. Each
 * bead joins the cluster of the one that it sticks out of least. */
static stokeslet_status choose_beads(const stokeslet_mesh *beads, spheres *chosen,
                                     uint8_t *clusters) {
    size_t count = beads->info.beads, next = 0;
    STOKESLET_SCOPED double *overhangs = NULL;
    STOKESLET_NEW(overhangs, count);
    for (size_t i = 0; i < count; i++) {
        overhangs[i] = beads->radii[i] > 0 ? INFINITY : -INFINITY;
        next = beads->radii[i] > beads->radii[next] ? i : next;
    }
    while (chosen->count < SPHERES && overhangs[next] > 0) {
        size_t cluster = chosen->count++;
        vec3 center = center_of(beads, next);
        vec3_store(chosen->centers + 3 * cluster, center);
        chosen->radii[cluster] = beads->radii[next];
        for (size_t i = 0; i < count; i++) {
            double overhang = vec3_distance(center_of(beads, i), center) + beads->radii[i] -
                              chosen->radii[cluster];
            if (overhang < overhangs[i])
                overhangs[i] = overhang, clusters[i] = (uint8_t)cluster;
        }
        for (size_t i = 0; i < count; i++)
            next = overhangs[i] > overhangs[next] ? i : next;
    }
    return STOKESLET_OK;
}

static spheres enclose_clusters(const stokeslet_mesh *beads, const uint8_t *clusters,
                                size_t count) {
    spheres around = {.count = count};
    box3 boxes[SPHERES];
    for (size_t k = 0; k < SPHERES; k++)
        boxes[k] = box3_empty();
    for (size_t i = 0; i < beads->info.beads; i++) {
        box3 own = box3_widen((box3){center_of(beads, i), center_of(beads, i)}, beads->radii[i]);
        if (beads->radii[i] > 0)
            boxes[clusters[i]] = box3_join(boxes[clusters[i]], own);
    }
    for (size_t i = 0; i < beads->info.beads; i++) {
        if (beads->radii[i] == 0)
            continue;
        size_t k = clusters[i];
        vec3 center = box3_center(boxes[k]);
        vec3_store(around.centers + 3 * k, center);
        around.radii[k] =
            fmax(around.radii[k], vec3_distance(center_of(beads, i), center) + beads->radii[i]);
    }
    return around;
}

/* In the frame of the beads, and with their warnings. */
static stokeslet_status solve_instead(const stokeslet_mesh *beads, spheres *instead,
                                      const stokeslet_mobility_options *options, stokeslet_run *run,
                                      stokeslet_solution **solution) {
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *mesh = NULL;
    STOKESLET_NEW(mesh, 1);
    STOKESLET_NEW(mesh->vertices, 3 * (size_t)SPHERES);
    STOKESLET_NEW(mesh->radii, SPHERES);
    memcpy(mesh->vertices, instead->centers, sizeof instead->centers);
    memcpy(mesh->radii, instead->radii, sizeof instead->radii);
    mesh->info = beads->info, mesh->info.name = mesh->name;
    mesh->info.vertices = mesh->info.beads = instead->count;
    STOKESLET_TRY(stokeslet_warnings_append(&mesh->warnings, &beads->warnings));
    return stokeslet_solve_elements(mesh, &stokeslet_flat_element, options, run, solution);
}

bool stokeslet_is_worth_enclosing(const stokeslet_mesh *mesh) {
    return mesh->info.beads > (size_t)2 * SPHERES;
}

stokeslet_status stokeslet_solve_enclosure(const stokeslet_mesh *beads,
                                           const stokeslet_mobility_options *options,
                                           stokeslet_run *run, stokeslet_solution **solution) {
    STOKESLET_SCOPED uint8_t *clusters = NULL;
    STOKESLET_NEW(clusters, beads->info.beads);
    spheres chosen = {0};
    STOKESLET_TRY(choose_beads(beads, &chosen, clusters));
    spheres around = enclose_clusters(beads, clusters, chosen.count);
    STOKESLET_SCOPED_BY(stokeslet_solution_free_at) stokeslet_solution *lower = NULL;
    STOKESLET_SCOPED_BY(stokeslet_solution_free_at) stokeslet_solution *upper = NULL;
    STOKESLET_TRY(solve_instead(beads, &chosen, options, run, &lower));
    STOKESLET_TRY(solve_instead(beads, &around, options, run, &upper));
    double gap = 0;
    STOKESLET_TRY(stokeslet_solution_distance(lower, upper, &gap));
    upper->error_estimate =
        (1 + gap) * (1 + lower->error_estimate) * (1 + upper->error_estimate) - 1;
    *solution = stokeslet_solution_share(upper);
    return STOKESLET_OK;
}
