/* The single layer is the jump of the stress across the surface, and the fluid that it leaves
 * inside a solid may have any uniform pressure. That is measured under the elements' middles. */
#include "solve/curved/traction.h"

#include "core/memory.h"
#include "solve/curved/field.h"

#include <string.h>

/* At most about this many elements of a solid are probed. */
#define PROBES 32

/* The depth of a probe, in widths of its element or thicknesses of the solid. Deeper ones feel less
 * of the traction's error, but may come out on the far side. */
#define DEPTH 0.1
#define BLIND_DEPTH 0.01

typedef struct solid {
    double area, passed, weight;
} solid;

typedef struct survey {
    const stokeslet_curved_set *set;
    size_t *labels; /* one an element: its solid among all the bodies', from 1; 0 on a sheet */
    size_t solids;
    double *normals;   /* one a node, as long as its area */
    double *pressures; /* solids x columns */
} survey;

static void survey_release(survey *s) {
    free(s->labels);
    free(s->normals);
    free(s->pressures);
}

static stokeslet_status label_solids(survey *s) {
    const stokeslet_curved_set *set = s->set;
    STOKESLET_SCOPED size_t *before = NULL;
    STOKESLET_NEW(before, set->body_count + 1);
    for (size_t b = 0; b < set->body_count; b++)
        before[b + 1] = before[b] + set->bodies[b].mesh->curved->solids;
    s->solids = before[set->body_count] + 1;
    for (size_t e = 0; e < set->count; e++) {
        const stokeslet_curved_cell *cell = set->cells + e;
        uint32_t own = set->bodies[cell->body].mesh->curved->patches[cell->patch].solid;
        s->labels[e] = own ? before[cell->body] + own : 0;
    }
    return STOKESLET_OK;
}

static vec3 probe_under(const stokeslet_curved_set *set, size_t element) {
    const stokeslet_placed_body *body = set->bodies + set->cells[element].body;
    const stokeslet_curved_surface *surface = body->mesh->curved;
    stokeslet_map_point at = stokeslet_map_at(set->maps[element], set->basis.isa, 0, 0);
    double width = 2 * fmin(vec3_norm(at.tangents[0]), vec3_norm(at.tangents[1]));
    double thickness = surface->thickness / surface->radius * body->radius;
    double depth = thickness > 0 ? DEPTH * fmin(width, thickness) : BLIND_DEPTH * width;
    return vec3_add_scaled(at.point, -depth, vec3_unit(stokeslet_map_normal(&at)));
}

static double element_area(const survey *s, size_t element) {
    size_t modes = s->set->basis.modes;
    double area = 0;
    for (size_t k = element * modes; k < (element + 1) * modes; k++)
        area += vec3_norm(vec3_load(s->normals + 3 * k));
    return area;
}

/* Systematic sampling by area: an element weighs as many probes as fall on it. */
static size_t choose_probes(const survey *s, solid *solids, size_t *probed, double *weights,
                            double *targets) {
    size_t count = 0;
    for (size_t e = 0; e < s->set->count; e++)
        solids[s->labels[e]].area += element_area(s, e);
    for (size_t e = 0; e < s->set->count; e++) {
        solid *own = solids + s->labels[e];
        own->passed += PROBES * element_area(s, e) / own->area;
        double weight = round(own->passed) - own->weight;
        if (!s->labels[e] || weight <= 0)
            continue;
        own->weight += weight, weights[count] = weight / PROBES, probed[count] = s->labels[e];
        vec3_store(targets + 3 * count++, probe_under(s->set, e));
    }
    return count;
}

static stokeslet_status measure_pressures(survey *s, const stokeslet_green_function *green,
                                          stokeslet_run *run) {
    const stokeslet_curved_set *set = s->set;
    size_t m = set->columns;
    STOKESLET_SCOPED solid *solids = NULL;
    STOKESLET_SCOPED size_t *probed = NULL;
    STOKESLET_SCOPED double *weights = NULL;
    STOKESLET_SCOPED double *targets = NULL;
    STOKESLET_SCOPED double *flows = NULL;
    STOKESLET_NEW(s->pressures, s->solids * m);
    STOKESLET_NEW(solids, s->solids);
    STOKESLET_NEW(probed, set->count);
    STOKESLET_NEW(weights, set->count);
    STOKESLET_NEW(targets, 3 * set->count);
    size_t count = choose_probes(s, solids, probed, weights, targets);
    if (!count)
        return STOKESLET_OK;
    STOKESLET_NEW(flows, 4 * m * count);
    stokeslet_point_flow flow = {.columns = m,
                                 .targets = targets,
                                 .target_count = count,
                                 .tolerance = set->accuracy,
                                 .velocities = flows + m * count,
                                 .pressures = flows};
    STOKESLET_TRY(stokeslet_curved_field(set, green, set->coefficients, flow, run));
    for (size_t k = 0; k < count * m; k++)
        s->pressures[probed[k / m] * m + k % m] += weights[k / m] * flows[k];
    return STOKESLET_OK;
}

/* Each node's piece is as wide as its weight. */
static void cut_pieces(const survey *s, size_t element, stokeslet_tractions *tractions) {
    const stokeslet_curved_set *set = s->set;
    const stokeslet_curved_cell *cell = set->cells + element;
    size_t n = set->basis.order;
    const stokeslet_line_rule *gauss = set->basis.gauss + n;
    bool pole = stokeslet_cell_side(set->bodies, cell, 1, 1) == STOKESLET_SIDE_POLE;
    double lines[STOKESLET_MOST_ORDER + 1] = {-1};
    vec3 grid[STOKESLET_MOST_ORDER + 1][STOKESLET_MOST_ORDER + 1];
    for (size_t a = 0; a < n; a++)
        lines[a + 1] = a + 1 < n ? lines[a] + 2 * gauss->weights[a] : 1;
    for (size_t a = 0; a <= n; a++)
        for (size_t b = 0; b <= n; b++)
            grid[a][b] =
                stokeslet_cell_point(set->bodies, cell, pole && b == n ? 0 : lines[a], lines[b]);
    for (size_t a = 0, k = element * n * n; a < n; a++)
        for (size_t b = 0; b < n; b++, k++) {
            stokeslet_map_point at = stokeslet_map_at(set->maps[element], set->basis.isa,
                                                      gauss->nodes[a], gauss->nodes[b]);
            vec3 normal =
                vec3_scale(stokeslet_map_normal(&at), gauss->weights[a] * gauss->weights[b]);
            vec3_store(s->normals + 3 * k, normal);
            vec3_store(tractions->positions + 3 * k, at.point);
            tractions->areas[k] = vec3_norm(normal);
            for (size_t c = 0; c < 4; c++)
                vec3_store(tractions->corners + 12 * k + 3 * c,
                           grid[a + (c == 1 || c == 2)][b + c / 2]);
        }
}

stokeslet_status stokeslet_curved_tractions(const stokeslet_curved_set *set,
                                            const stokeslet_green_function *green,
                                            stokeslet_run *run, stokeslet_tractions *tractions) {
    size_t modes = set->basis.modes, count = tractions->count = set->count * modes,
           m = set->columns;
    STOKESLET_SCOPED_BY(survey_release) survey s = {.set = set};
    STOKESLET_NEW(s.labels, set->count);
    STOKESLET_NEW(s.normals, 3 * count);
    STOKESLET_NEW(tractions->positions, 3 * count);
    STOKESLET_NEW(tractions->areas, count);
    STOKESLET_NEW(tractions->corners, 12 * count);
    STOKESLET_NEW(tractions->forces, 3 * m * count);
    STOKESLET_NEW(tractions->bodies, count);
    for (size_t k = 0; k < count; k++)
        tractions->bodies[k] = set->cells[k / modes].body;
    for (size_t e = 0; e < set->count; e++)
        cut_pieces(&s, e, tractions);
    STOKESLET_TRY(label_solids(&s));
    STOKESLET_TRY(measure_pressures(&s, green, run));
    stokeslet_basis_apply(&set->basis, &set->basis.forces_to_nodes, set->count, 3 * m,
                          set->coefficients, tractions->forces);
    for (size_t k = 0; k < 3 * count; k++)
        for (size_t c = 0; c < m; c++)
            tractions->forces[k * m + c] +=
                s.pressures[s.labels[k / 3 / modes] * m + c] * s.normals[k];
    return STOKESLET_OK;
}
