/* From the solver's forces to physical ones. A panel's force is the jump of the stress across it,
 * and the fluid that the method leaves inside a solid may have any uniform pressure. */
#include "solve/panel/traction.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/panel/field.h"
#include "solve/tall.h"

#include <string.h>

/* About this many panels of each part sample its inner pressure. */
#define PROBES 64

typedef struct part {
    double area, passed, probes;
    double pressure[STOKESLET_ALL_MODES];
} part;

static uint32_t find_root(uint32_t *parent, uint32_t vertex) {
    while (parent[vertex] != vertex)
        vertex = parent[vertex] = parent[parent[vertex]];
    return vertex;
}

/* Numbers the connected parts of the surface from 1, for each panel; 0 is for panels of sheets. */
static stokeslet_status label_parts(const stokeslet_panel_set *set,
                                    const stokeslet_surface *surface, uint32_t *labels,
                                    size_t *count) {
    STOKESLET_SCOPED uint32_t *parent = NULL;
    STOKESLET_SCOPED uint32_t *numbers = NULL;
    STOKESLET_NEW(parent, surface->vertex_count);
    STOKESLET_NEW(numbers, surface->vertex_count);
    for (uint32_t vertex = 0; vertex < surface->vertex_count; vertex++)
        parent[vertex] = vertex;
    for (size_t k = 0; k < 3 * surface->triangle_count; k++) {
        uint32_t first = find_root(parent, surface->triangles[k - k % 3]);
        parent[find_root(parent, surface->triangles[k])] = first;
    }
    *count = 1;
    for (size_t i = 0; i < set->count; i++) {
        size_t facet = set->panels[i].facet;
        if (!(surface->exposure[facet] & STOKESLET_SOLID_BEHIND))
            continue;
        uint32_t root = find_root(parent, surface->triangles[3 * facet]);
        if (!numbers[root])
            numbers[root] = (uint32_t)(*count)++;
        labels[i] = numbers[root];
    }
    return STOKESLET_OK;
}

/* Each bead counts as a part. */
static size_t label_beads(const stokeslet_panel_set *set, uint32_t *labels) {
    size_t count = 1;
    for (size_t i = 0; i < set->count; i++) {
        labels[i] = set->panels[i].facet + 1;
        count = labels[i] < count ? count : labels[i] + 1;
    }
    return count;
}

static stokeslet_status probe_pressures(const stokeslet_level *level, size_t m,
                                        const uint32_t *labels, part *parts, stokeslet_run *run) {
    const stokeslet_panel_set *set = &level->set;
    STOKESLET_SCOPED uint32_t *probed = NULL;
    STOKESLET_SCOPED double *targets = NULL;
    STOKESLET_SCOPED double *velocities = NULL;
    STOKESLET_SCOPED double *pressures = NULL;
    STOKESLET_NEW(probed, set->count);
    STOKESLET_NEW(targets, 3 * set->count);
    /* Systematic sampling by area: evenly spread, since neighbors are together. */
    for (size_t i = 0; i < set->count; i++)
        parts[labels[i]].area += set->areas[i];
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++) {
        part *own = parts + labels[i];
        /* A bead needs one probe, at its center. */
        double curvature = set->panels[i].curvature, depth = curvature > 0 ? 1 / curvature : 1e-8;
        own->passed += (curvature > 0 ? 1 : PROBES) * set->areas[i] / own->area;
        if (!labels[i] || own->passed < own->probes + 0.5)
            continue;
        const stokeslet_panel_geometry *g = set->geometry + i;
        own->probes++;
        probed[count] = labels[i];
        vec3_store(targets + 3 * count++, vec3_add_scaled(g->centroid, -depth, g->normal));
    }
    if (!count)
        return STOKESLET_OK;
    STOKESLET_NEW(velocities, 3 * m * count);
    STOKESLET_NEW(pressures, m * count);
    stokeslet_field field = {m, level->forces, targets, count, false, 1e-3, velocities, pressures};
    STOKESLET_TRY(stokeslet_panel_field(set, &field, run));
    for (size_t k = 0; k < count * m; k++)
        parts[probed[k / m]].pressure[k % m] += pressures[k] / parts[probed[k / m]].probes;
    return STOKESLET_OK;
}

static stokeslet_status remove_inner_pressure(const stokeslet_level *level,
                                              const stokeslet_surface *surface, size_t m,
                                              stokeslet_run *run, double *forces) {
    const stokeslet_panel_set *set = &level->set;
    STOKESLET_SCOPED uint32_t *labels = NULL;
    STOKESLET_SCOPED part *parts = NULL;
    size_t part_count = 0;
    STOKESLET_NEW(labels, set->count);
    if (!surface->triangle_count)
        part_count = label_beads(set, labels);
    else
        STOKESLET_TRY(label_parts(set, surface, labels, &part_count));
    STOKESLET_NEW(parts, part_count);
    STOKESLET_TRY(probe_pressures(level, m, labels, parts, run));
    for (size_t i = 0; i < set->count; i++) {
        double normal[3];
        vec3_store(normal, vec3_scale(set->geometry[i].normal, set->areas[i]));
        for (size_t axis = 0; axis < 3; axis++)
            for (size_t mode = 0; mode < m; mode++)
                forces[(3 * i + axis) * m + mode] += parts[labels[i]].pressure[mode] * normal[axis];
    }
    return STOKESLET_OK;
}

/* Mixes in a little of the rigid modes, so that force and torque add up to the resistance's. */
static stokeslet_status balance(const stokeslet_solution *solution, stokeslet_run *run,
                                double *forces) {
    enum { RIGID = STOKESLET_RIGID_MODES };
    size_t m = solution->modes;
    stokeslet_tall shape = {3 * solution->count, m, run};
    STOKESLET_SCOPED double *velocities = NULL;
    STOKESLET_NEW(velocities, shape.rows * m);
    stokeslet_mode_velocities(solution->positions, solution->count, m, velocities);
    double rigid[RIGID * RIGID], mobility[RIGID * RIGID] = {0};
    stokeslet_rigid_resistance(solution, rigid);
    stokeslet_matrix_invert(RIGID, rigid, mobility);
    /* Each pass leaves the square of the mismatch. */
    for (int pass = 0; pass < 3; pass++) {
        double missing[STOKESLET_MODE_MATRIX], mix[STOKESLET_MODE_MATRIX] = {0};
        STOKESLET_TRY(stokeslet_tall_gram(shape, velocities, forces, missing));
        for (size_t k = 0; k < RIGID * m; k++)
            missing[k] = solution->resistance[k] - missing[k];
        stokeslet_matrix_multiply(RIGID, RIGID, m, mobility, missing, mix);
        STOKESLET_TRY(stokeslet_tall_combine(shape, forces, forces, mix, forces));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_store_panels(const stokeslet_level *level,
                                        const stokeslet_surface *surface, stokeslet_run *run,
                                        stokeslet_solution *solution) {
    const stokeslet_panel_set *set = &level->set;
    size_t count = solution->count = set->count, size = 3 * solution->modes * count;
    solution->solver = level->solver, solution->iterations = level->iterations;
    STOKESLET_NEW(solution->positions, 3 * count);
    STOKESLET_NEW(solution->areas, count);
    STOKESLET_NEW(solution->corners, 12 * count);
    STOKESLET_NEW(solution->forces, size);
    STOKESLET_NEW(solution->layer, size);
    memcpy(solution->positions, set->positions, 3 * count * sizeof(double));
    memcpy(solution->areas, set->areas, count * sizeof(double));
    memcpy(solution->forces, level->forces, size * sizeof(double));
    memcpy(solution->layer, level->forces, size * sizeof(double));
    for (size_t k = 0; k < 4 * count; k++)
        vec3_store(solution->corners + 3 * k, set->panels[k / 4].corners[k % 4]);
    STOKESLET_TRY(remove_inner_pressure(level, surface, solution->modes, run, solution->forces));
    STOKESLET_TRY(balance(solution, run, solution->forces));
    return balance(solution, run, solution->layer);
}
