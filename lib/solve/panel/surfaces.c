#include "solve/panel/surfaces.h"

#include "core/memory.h"
#include "solve/panel/coarsening.h"
#include "solve/panel/patches.h"
#include "solve/panel/seed.h"
#include "solve/panel/spheres.h"
#include "solve/proximity.h"

/* No panel is longer than this many times its distance from what faces it. A uniform traction needs
 * that in a gap anyway; the far rules then serve for the images, and the residual's waves are too
 * short to feel the other side. On a tank the whole traction changes over that distance. */
#define BODY_LENGTH 1.5
#define TANK_LENGTH 1.0

/* More take over a minute. */
#define MOST_ADDED_PANELS 60000

/* A coarse surface may depart from the true one by this share of that distance. If it does more,
 * the roughness is divided by the second number, which divides the departure by about four. */
#define LARGEST_DEPARTURE 0.1
#define SMOOTHING 8

/* A tank at the distance d moves the resistance by its departure over d^2, so it may be rougher
 * than a body: by up to this. */
#define ROUGHEST_TANK 30

static double first_roughness(const stokeslet_problem *problem, const stokeslet_placed_body *body) {
    if (body->mesh->curved)
        return 0;
    double own = stokeslet_first_roughness(body->mesh, problem->tolerance), d = 1 + problem->gap;
    return body->is_tank ? own * fmin(d * d / body->radius, ROUGHEST_TANK) : own;
}

double stokeslet_greatest_roughness(const stokeslet_problem *problem) {
    double greatest = 0;
    for (size_t b = 0; b < problem->body_count; b++)
        greatest = fmax(greatest, first_roughness(problem, problem->bodies + b));
    return greatest;
}

void stokeslet_fit_panels(const stokeslet_problem *problem, stokeslet_panel_list *list) {
    stokeslet_fit_to_beads(problem, list);
    stokeslet_fit_to_patches(problem, list);
}

typedef struct seeding {
    const stokeslet_problem *problem;
    const stokeslet_panel_set *alone;
    size_t most;
    stokeslet_run *run;
    double roughness;
    stokeslet_panel_list *list;
} seeding;

static stokeslet_status cover_body(const seeding *s, const stokeslet_placed_body *body) {
    if (s->alone && body == s->problem->bodies) {
        for (size_t i = 0; i < s->alone->count; i++)
            STOKESLET_TRY(stokeslet_panel_list_add(s->list, s->alone->panels + i));
        return STOKESLET_OK;
    }
    if (body->mesh->radii)
        return stokeslet_seed_beads(body->mesh, s->most, s->run, s->list);
    if (body->mesh->curved)
        return stokeslet_seed_patches(body, s->list);
    STOKESLET_SCOPED_BY(stokeslet_surface_release) stokeslet_surface surface = {0};
    STOKESLET_TRY(stokeslet_coarsen(body->mesh, s->roughness * first_roughness(s->problem, body),
                                    s->run, &surface));
    return stokeslet_seed_panels(&surface, body->is_tank, s->list);
}

static stokeslet_status seed_body(const seeding *s, size_t body) {
    const stokeslet_placed_body *placed = s->problem->bodies + body;
    stokeslet_panel_list *list = s->list;
    size_t first = list->count;
    STOKESLET_TRY(cover_body(s, placed));
    for (stokeslet_panel *panel = list->panels + first; panel < list->panels + list->count;
         panel++) {
        for (int k = 0; k < 4; k++)
            panel->corners[k] = stokeslet_place(placed, panel->corners[k]);
        panel->offset *= (float)placed->radius, panel->roughness *= (float)placed->radius;
        panel->departure *= (float)placed->radius, panel->rim_shift *= (float)placed->radius;
        panel->body = (uint32_t)body;
    }
    return STOKESLET_OK;
}

/* The longer direction if the panel is too long, else -1. */
static int choose_cut(const stokeslet_proximity *proximity, const stokeslet_panel *panel,
                      bool *too_rough) {
    const vec3 *c = panel->corners;
    double lengths[2] = {fmax(vec3_distance(c[0], c[1]), vec3_distance(c[3], c[2])),
                         fmax(vec3_distance(c[0], c[3]), vec3_distance(c[1], c[2]))};
    int along = lengths[1] > lengths[0];
    double allowed = proximity->problem->bodies[panel->body].is_tank ? TANK_LENGTH : BODY_LENGTH;
    double distance =
        stokeslet_proximity_at(proximity, panel->body, stokeslet_panel_point(c, 0.5, 0.5));
    for (int k = 0; k < 4 && lengths[along] > allowed * (distance - lengths[along]); k++)
        distance = fmin(distance, stokeslet_proximity_at(proximity, panel->body, c[k]));
    *too_rough |= fmax(panel->departure, panel->rim_shift) > LARGEST_DEPARTURE * distance;
    return lengths[along] > allowed * distance ? along : -1;
}

/* Three cuts a panel at most, since those that stand for curved surfaces move as they are cut. */
static stokeslet_status cut_round(const seeding *s, bool *too_rough) {
    stokeslet_panel_list *list = s->list;
    STOKESLET_SCOPED_BY(stokeslet_proximity_release)
    stokeslet_proximity proximity = {.problem = s->problem};
    for (const stokeslet_panel *panel = list->panels; panel < list->panels + list->count; panel++)
        STOKESLET_TRY(stokeslet_proximity_add(&proximity, panel->body, panel->corners));
    STOKESLET_TRY(stokeslet_proximity_index(&proximity, s->run));
    for (size_t i = 0, count = list->count; i < count; i++) {
        size_t first = list->count;
        for (int pass = 0; pass < 3 && (!pass || list->count > first); pass++)
            for (size_t k = first, end = list->count; k <= end; k++) {
                stokeslet_panel *panel = list->panels + (k < end ? k : i);
                int direction = choose_cut(&proximity, panel, too_rough);
                if (direction < 0)
                    continue;
                stokeslet_panel second = stokeslet_panel_slice(panel, direction, 0.5, 1);
                *panel = stokeslet_panel_slice(panel, direction, 0, 0.5);
                STOKESLET_TRY(stokeslet_panel_list_add(list, &second));
            }
    }
    return STOKESLET_OK;
}

static stokeslet_status cut_to_gap(const seeding *s, bool *too_rough) {
    size_t most = s->list->count + MOST_ADDED_PANELS;
    for (size_t before = 0; s->list->count > before && !*too_rough;) {
        before = s->list->count;
        STOKESLET_TRY(cut_round(s, too_rough));
        if (s->list->count > most)
            return STOKESLET_GAP_TOO_NARROW(most);
        stokeslet_fit_panels(s->problem, s->list);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_seed_surfaces(const stokeslet_problem *problem,
                                         const stokeslet_panel_set *alone, size_t most,
                                         stokeslet_run *run, double *roughness,
                                         stokeslet_panel_list *list) {
    seeding s = {problem, alone, most, run, *roughness, list};
    for (bool too_rough = true; too_rough; s.roughness /= SMOOTHING, s.alone = NULL) {
        list->count = 0, too_rough = false, *roughness = s.roughness;
        for (size_t body = 0; body < problem->body_count; body++)
            STOKESLET_TRY(seed_body(&s, body));
        stokeslet_fit_to_patches(problem, list);
        if (problem->gap > 0)
            STOKESLET_TRY(cut_to_gap(&s, &too_rough));
    }
    if (list->count > most)
        return STOKESLET_FAIL(
            STOKESLET_ERROR_MEMORY,
            "this body needs at least %zu panels, and only %zu fit in %.3g GB of memory",
            list->count, most, (double)run->memory_limit / 1e9);
    return STOKESLET_OK;
}
