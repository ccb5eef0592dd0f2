/* A panel is a rectangle of a patch's coordinates. It lies where the bilinear map through four
 * Gauss points does, so that its departure from the surface has no mean, across it or at a rim, and
 * costs resistance only to second order.
 *
 * Most such panels follow their patch as they are cut. But where the coordinate lines bend within
 * the surface, as on a disk, panels of unlike size would overlap, which no rule integrates well
 * enough for a film. Those bodies are cut into even facets once, like a coarsened mesh. */
#include "solve/panel/patches.h"

#include "core/memory.h"

/* No first panel is longer, in radii, or turns by more radians. */
#define LONGEST 0.6
#define WIDEST_TURN 0.42

/* Less is rounding. */
#define LEAST_TURN 1e-7

/* Of a parabola less its mean: the mean size over the sag, and the mean slope under it over the
 * angle turned. */
#define MEAN_DEPARTURE 0.26
#define MEAN_SLOPE 0.3

/* Even facets turn by no less. */
#define FINEST_FACET 2e-3

/* The end of a tank reaches this far past its side, so that no crack opens between them. */
#define OVERHANG 1.03

/* A step of this share of a panel's width is blamed for half of its error. Less wastes panels on
 * a cylinder, and with no blame a disk stalls at 2e-4. */
#define TELLING_STEP 0.08

static vec3 patch_point(const stokeslet_curved_surface *surface, const stokeslet_panel *panel,
                        double u, double v) {
    const float(*range)[2] = panel->range;
    return stokeslet_curved_point(surface, panel->facet, (1 - u) * range[0][0] + u * range[0][1],
                                  (1 - v) * range[1][0] + v * range[1][1]);
}

/* The angle that a coordinate line turns by, and its length. */
static double turn_along(const stokeslet_curved_surface *surface, const stokeslet_panel *panel,
                         int direction, double *length) {
    vec3 points[3];
    for (int k = 0; k < 3; k++)
        points[k] = patch_point(surface, panel, direction ? 0.5 : 0.5 * k, direction ? 0.5 * k : 0);
    vec3 first = vec3_sub(points[1], points[0]), second = vec3_sub(points[2], points[1]);
    *length = vec3_norm(first) + vec3_norm(second);
    return 2 * atan2(vec3_norm(vec3_cross(first, second)), vec3_dot(first, second));
}

/* How far the surface departs from the chord along a direction, in radii. */
static double sag_along(const stokeslet_curved_surface *surface, const stokeslet_panel *panel,
                        int direction) {
    double length, turn = turn_along(surface, panel, direction, &length);
    return turn > LEAST_TURN ? turn * length / 8 : 0;
}

/* The angle of the circle that a revolution's coordinate line is an image of; 0 for any other. */
static double arc_along(const stokeslet_curved_surface *surface, const stokeslet_panel *panel,
                        int direction) {
    const stokeslet_revolution *r = &surface->patches[panel->facet].revolution;
    double share = panel->range[direction][1] - panel->range[direction][0];
    if (!surface->revolved || (direction && r->tube == 0))
        return 0;
    return share * (direction ? fabs(r->to[0] - r->from[0]) : M_PI_2);
}

/* Where the line through Gauss's points ends, from the first in units of their distance. Equal
 * chords of a circle then meet. */
static double end_of_chord(double arc) {
    return (1 + (arc > LEAST_TURN ? tan(arc / 2) / tan(arc / sqrt(12.0)) : sqrt(3.0))) / 2;
}

static void fit_panel(const stokeslet_placed_body *body, stokeslet_panel *panel) {
    static const int ends[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    const stokeslet_curved_surface *surface = body->mesh->curved;
    const double gauss[2] = {(1 - 1 / sqrt(3.0)) / 2, (1 + 1 / sqrt(3.0)) / 2};
    double u = end_of_chord(arc_along(surface, panel, 0)),
           v = end_of_chord(arc_along(surface, panel, 1));
    vec3 nodes[4], *c = panel->corners;
    for (int k = 0; k < 4; k++)
        nodes[k] = stokeslet_place(
            body, patch_point(surface, panel, gauss[ends[k][0]], gauss[ends[k][1]]));
    for (int k = 0; k < 4; k++)
        c[k] = stokeslet_panel_point(nodes, ends[k][0] ? u : 1 - u, ends[k][1] ? v : 1 - v);
    if (panel->range[1][1] == 1 &&
        surface->patches[panel->facet].sides[1][1] == STOKESLET_SIDE_POLE)
        c[2] = c[3] = vec3_mix(c[2], c[3], 0.5);
    vec3 normal = vec3_unit(vec3_cross(vec3_sub(c[2], c[0]), vec3_sub(c[3], c[1])));
    vec3 middle = stokeslet_panel_point(c, 0.5, 0.5);
    for (int k = 0; k < 4; k++)
        c[k] = vec3_add_scaled(c[k], -vec3_dot(vec3_sub(c[k], middle), normal), normal);
    double length = fmax(vec3_distance(c[0], c[1]), vec3_distance(c[0], c[3]));
    double sag = body->radius * (sag_along(surface, panel, 0) + sag_along(surface, panel, 1));
    panel->curvature = (float)(8 * sag / (length * length));
}

void stokeslet_fit_to_patches(const stokeslet_problem *problem, stokeslet_panel_list *list) {
    for (stokeslet_panel *panel = list->panels; panel < list->panels + list->count; panel++)
        if (stokeslet_follows_patch(problem->bodies + panel->body, panel))
            fit_panel(problem->bodies + panel->body, panel);
}

bool stokeslet_has_even_facets(const stokeslet_placed_body *body) {
    const stokeslet_curved_surface *surface = body->mesh->curved;
    return surface->revolved && !body->is_tank &&
           stokeslet_side_is_sharp(surface->patches->sides[1][0]);
}

typedef struct seeding {
    stokeslet_placed_body body; /* about its centroid, in units of its radius */
    double gap;
    stokeslet_panel_list *list;
} seeding;

/* Cuts it while it is too long or, if it follows its patch, turns too far. */
static stokeslet_status add_panel(const seeding *s, const stokeslet_panel *panel) {
    for (int d = 0; d < 2; d++) {
        double length = vec3_distance(panel->corners[0], panel->corners[d ? 3 : 1]), turn = 0;
        if (panel->curvature > 0 && panel->range[d][1] - panel->range[d][0] > FINEST_FACET)
            turn = turn_along(s->body.mesh->curved, panel, d, &length);
        if (turn <= WIDEST_TURN && length <= LONGEST)
            continue;
        for (int half = 0; half < 2; half++) {
            stokeslet_panel slice = stokeslet_panel_slice(panel, d, 0.5 * half, 0.5 * half + 0.5);
            if (slice.curvature > 0)
                fit_panel(&s->body, &slice);
            STOKESLET_TRY(add_panel(s, &slice));
        }
        return STOKESLET_OK;
    }
    return stokeslet_panel_list_add(s->list, panel);
}

/* In a film a ripple longer than the gap costs its square over that, not times its slope. */
static void describe_facet(const seeding *s, stokeslet_panel *facet) {
    for (int d = 0; d < 2; d++) {
        double length, turn = turn_along(s->body.mesh->curved, facet, d, &length);
        double departure = MEAN_DEPARTURE * turn * length / 8;
        facet->departure += (float)departure;
        facet->roughness +=
            (float)(departure * (MEAN_SLOPE * turn + (s->gap > 0 ? departure / s->gap : 0)));
    }
    facet->rim_shift = facet->departure / (float)MEAN_DEPARTURE;
}

/* They turn by at most that angle. */
static stokeslet_status add_even_facets(const seeding *s, const stokeslet_panel *patch,
                                        double turn) {
    const stokeslet_curved_surface *surface = s->body.mesh->curved;
    double length, across = turn_along(surface, patch, 1, &length);
    if (surface->patches[patch->facet].revolution.bend != 0)
        across = length * surface->radius / fabs(surface->patches[patch->facet].revolution.bend);
    size_t columns = (size_t)ceil(M_PI_2 / turn), rows = (size_t)fmax(ceil(across / turn), 1);
    for (size_t k = 0; k < columns * rows; k++) {
        size_t row = k / columns, column = k % columns;
        stokeslet_panel strip = stokeslet_panel_slice(patch, 0, (double)column / (double)columns,
                                                      (double)(column + 1) / (double)columns);
        stokeslet_panel facet = stokeslet_panel_slice(&strip, 1, (double)row / (double)rows,
                                                      (double)(row + 1) / (double)rows);
        fit_panel(&s->body, &facet);
        facet.curvature = 0;
        if (s->body.is_tank)
            for (int c = 0; c < 2; c++)
                facet.corners[c] = vec3_mix(facet.corners[2], facet.corners[c], OVERHANG);
        else
            describe_facet(s, &facet);
        STOKESLET_TRY(add_panel(s, &facet));
    }
    return STOKESLET_OK;
}

static stokeslet_panel whole_patch(const stokeslet_placed_body *body, uint32_t patch) {
    stokeslet_panel panel = {.facet = patch,
                             .solid = body->mesh->curved->patches[patch].solid,
                             .range = {{0, 1}, {0, 1}}};
    for (int k = 0; k < 4; k++) {
        stokeslet_side side = stokeslet_patch_side(body, patch, k / 2, k % 2);
        /* An edge is taken as a right angle. */
        panel.powers[stokeslet_panel_side(k / 2, k % 2)] = side == STOKESLET_SIDE_RIM ? 1
                                                           : side == STOKESLET_SIDE_EDGE
                                                               ? 4.0f / 3
                                                               : STOKESLET_SMOOTH;
    }
    fit_panel(body, &panel);
    return panel;
}

stokeslet_status stokeslet_seed_patches(const stokeslet_placed_body *body, double roughness,
                                        double gap, stokeslet_panel_list *list) {
    const stokeslet_curved_surface *surface = body->mesh->curved;
    seeding s = {stokeslet_lone_body(body->mesh), gap, list};
    s.body.is_tank = body->is_tank;
    double turn =
        fmin(fmax(cbrt(8 * roughness / (MEAN_DEPARTURE * MEAN_SLOPE)), FINEST_FACET), WIDEST_TURN);
    for (uint32_t p = 0; p < surface->count; p++) {
        stokeslet_panel patch = whole_patch(&s.body, p);
        bool flat_end = surface->revolved && surface->patches[p].revolution.tube == 0 &&
                        surface->patches[p].sides[1][1] == STOKESLET_SIDE_POLE;
        STOKESLET_TRY(stokeslet_has_even_facets(body) ? add_even_facets(&s, &patch, turn)
                      : flat_end                      ? add_even_facets(&s, &patch, WIDEST_TURN)
                                                      : add_panel(&s, &patch));
    }
    return STOKESLET_OK;
}

/* Itself, or a neighbor that touches it. */
static size_t most_bent(const stokeslet_panel_set *set, const stokeslet_sparse *near,
                        const stokeslet_indicator *sags, size_t i) {
    size_t found = i;
    for (size_t k = 0, count = stokeslet_sparse_degree(near, i); k < count; k++) {
        size_t other = stokeslet_sparse_neighbor(near, i, k);
        if (sags[other][0] + sags[other][1] > 1.5 * (sags[found][0] + sags[found][1]) &&
            set->panels[other].body == set->panels[i].body &&
            stokeslet_capsule_gap(&set->geometry[i].capsule, &set->geometry[other].capsule, NULL) <
                0)
            found = other;
    }
    return found;
}

stokeslet_status stokeslet_blame_steps(const stokeslet_problem *problem,
                                       const stokeslet_panel_set *set, const stokeslet_sparse *near,
                                       stokeslet_indicator *parts) {
    STOKESLET_SCOPED stokeslet_indicator *sags = NULL;
    STOKESLET_SCOPED float *passed = NULL;
    STOKESLET_NEW(sags, set->count);
    STOKESLET_NEW(passed, set->count);
    for (size_t k = 0; k < 2 * set->count; k++) {
        const stokeslet_panel *panel = set->panels + k / 2;
        const stokeslet_placed_body *body = problem->bodies + panel->body;
        if (stokeslet_follows_patch(body, panel))
            sags[k / 2][k % 2] =
                (float)(body->radius * sag_along(body->mesh->curved, panel, k % 2));
    }
    for (size_t i = 0; i < set->count; i++) {
        if (!stokeslet_follows_patch(problem->bodies + set->panels[i].body, set->panels + i))
            continue;
        size_t bent = most_bent(set, near, (const stokeslet_indicator *)sags, i);
        for (int d = 0; d < 2; d++) {
            double step =
                (sags[bent][0] + sags[bent][1]) / (TELLING_STEP * set->geometry[i].lengths[d]);
            float moved = parts[i][d] * (float)(step * step / (1 + step * step));
            parts[i][d] -= moved, passed[bent] += moved;
        }
    }
    for (size_t i = 0; i < set->count; i++)
        for (int d = 0; d < 2 && passed[i] > 0; d++)
            parts[i][d] += passed[i] * sags[i][d] / (sags[i][0] + sags[i][1]);
    return STOKESLET_OK;
}
