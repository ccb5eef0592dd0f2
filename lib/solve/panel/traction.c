/* From the solver's forces to physical ones. A panel's force is the jump of the stress across it,
 * and the fluid that the method leaves inside a solid may have any uniform pressure. */
#include "solve/panel/traction.h"

#include "core/memory.h"
#include "solve/panel/field.h"
#include "solve/panel/level.h"

#include <string.h>

/* About this many panels of each part sample its inner pressure. */
#define PROBES 64

typedef struct part {
    double area, passed, probes;
} part;

/* Numbers the solids of all bodies from 1, for each panel; 0 is for panels of sheets. */
static stokeslet_status label_parts(const stokeslet_panel_set *set, size_t bodies, uint32_t *labels,
                                    size_t *count) {
    STOKESLET_SCOPED uint32_t *before = NULL;
    STOKESLET_NEW(before, bodies + 1);
    for (const stokeslet_panel *panel = set->panels; panel < set->panels + set->count; panel++)
        if (panel->solid > before[panel->body + 1])
            before[panel->body + 1] = panel->solid;
    for (size_t body = 0; body < bodies; body++)
        before[body + 1] += before[body];
    for (size_t i = 0; i < set->count; i++)
        labels[i] = set->panels[i].solid ? before[set->panels[i].body] + set->panels[i].solid : 0;
    *count = before[bodies] + 1;
    return STOKESLET_OK;
}

/* inner is parts x columns. */
static stokeslet_status probe_pressures(const stokeslet_panel_level *level,
                                        const stokeslet_green_function *green,
                                        const uint32_t *labels, part *parts, stokeslet_run *run,
                                        double *inner) {
    size_t m = level->columns;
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
    stokeslet_field field = {m,    level->forces, targets,   count, NULL,
                             1e-3, velocities,    pressures, green};
    STOKESLET_TRY(stokeslet_panel_field(set, &field, run));
    for (size_t k = 0; k < count * m; k++)
        inner[probed[k / m] * m + k % m] += pressures[k] / parts[probed[k / m]].probes;
    return STOKESLET_OK;
}

static stokeslet_status remove_inner_pressure(const stokeslet_problem *problem,
                                              const stokeslet_panel_level *level,
                                              stokeslet_run *run, double *forces) {
    const stokeslet_panel_set *set = &level->set;
    STOKESLET_SCOPED uint32_t *labels = NULL;
    STOKESLET_SCOPED part *parts = NULL;
    STOKESLET_SCOPED double *inner = NULL;
    size_t part_count = 0, m = level->columns;
    STOKESLET_NEW(labels, set->count);
    STOKESLET_TRY(label_parts(set, problem->body_count, labels, &part_count));
    STOKESLET_NEW(parts, part_count);
    STOKESLET_NEW(inner, part_count * m);
    STOKESLET_TRY(probe_pressures(level, problem->green, labels, parts, run, inner));
    for (size_t i = 0; i < set->count; i++) {
        double normal[3];
        vec3_store(normal, vec3_scale(set->geometry[i].normal, set->areas[i]));
        for (size_t axis = 0; axis < 3; axis++)
            for (size_t c = 0; c < m; c++)
                forces[(3 * i + axis) * m + c] += inner[labels[i] * m + c] * normal[axis];
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_panel_tractions(const stokeslet_problem *problem,
                                           const stokeslet_level *level, stokeslet_run *run,
                                           stokeslet_tractions *tractions) {
    const stokeslet_panel_level *panels = level->discretization;
    const stokeslet_panel_set *set = &panels->set;
    size_t count = tractions->count = set->count, size = 3 * level->columns * count;
    STOKESLET_NEW(tractions->positions, 3 * count);
    STOKESLET_NEW(tractions->areas, count);
    STOKESLET_NEW(tractions->corners, 12 * count);
    STOKESLET_NEW(tractions->forces, size);
    STOKESLET_NEW(tractions->bodies, count);
    for (size_t i = 0; i < count; i++)
        tractions->bodies[i] = set->panels[i].body;
    memcpy(tractions->positions, set->positions, 3 * count * sizeof(double));
    memcpy(tractions->areas, set->areas, count * sizeof(double));
    memcpy(tractions->forces, panels->forces, size * sizeof(double));
    for (size_t k = 0; k < 4 * count; k++)
        vec3_store(tractions->corners + 3 * k, set->panels[k / 4].corners[k % 4]);
    return remove_inner_pressure(problem, panels, run, tractions->forces);
}
