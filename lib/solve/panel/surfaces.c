#include "solve/panel/surfaces.h"

#include "core/memory.h"
#include "solve/panel/coarsening.h"
#include "solve/panel/gap.h"
#include "solve/panel/patches.h"
#include "solve/panel/seed.h"
#include "solve/panel/spheres.h"
#include "solve/proximity.h"

/* More take over a minute. */
#define MOST_ADDED_PANELS 60000

/* A surface that is too rough for its gap gets this many times less roughness, which divides its
 * departure by about four. */
#define SMOOTHING 8

/* A tank at the distance d moves the resistance by its departure over d^2, so it may be rougher
 * than a body: by up to this. */
#define ROUGHEST_TANK 30

/* Of the facets of a true surface, over the tolerance. It costs about a quarter of that. */
#define PATCH_ROUGHNESS 0.02

static double first_roughness(const stokeslet_problem *problem, const stokeslet_placed_body *body) {
    if (body->mesh->curved)
        return PATCH_ROUGHNESS * problem->tolerance;
    double own = stokeslet_first_roughness(body->mesh, problem->tolerance), d = 1 + problem->gap;
    return body->is_tank ? own * fmin(d * d / body->radius, ROUGHEST_TANK) : own;
}

double stokeslet_greatest_roughness(const stokeslet_problem *problem) {
    double greatest = 0;
    for (size_t b = 0; b < problem->body_count; b++)
        greatest = fmax(greatest, first_roughness(problem, problem->bodies + b));
    return greatest;
}

typedef struct seeding {
    const stokeslet_problem *problem;
    const stokeslet_panel_set *alone;
    size_t most;
    stokeslet_run *run;
    double roughness;
    stokeslet_panel_list *list;
    const stokeslet_panel_list *facing; /* the panels that the facets of true surfaces follow */
} seeding;

static stokeslet_status cover_true_surface(const seeding *s, const stokeslet_placed_body *body) {
    STOKESLET_SCOPED_BY(stokeslet_proximity_release)
    stokeslet_proximity facing = {.problem = s->problem};
    STOKESLET_TRY(stokeslet_outline_panels(s->facing->panels, s->facing->count, s->run, &facing));
    return stokeslet_seed_patches(body, s->roughness * first_roughness(s->problem, body), &facing,
                                  s->most, s->list);
}

static stokeslet_status cover_body(const seeding *s, const stokeslet_placed_body *body) {
    if (s->alone && body == s->problem->bodies) {
        for (size_t i = 0; i < s->alone->count; i++)
            STOKESLET_TRY(stokeslet_panel_list_add(s->list, s->alone->panels + i));
        return STOKESLET_OK;
    }
    if (body->mesh->radii)
        return stokeslet_seed_beads(body->mesh, s->most, s->run, s->list);
    if (body->mesh->curved)
        return cover_true_surface(s, body);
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

/* A tank comes first: a body's facets follow their distance from it. */
static stokeslet_status seed_bodies(const seeding *s) {
    for (size_t body = s->problem->body_count; body-- > 0;)
        STOKESLET_TRY(seed_body(s, body));
    return STOKESLET_OK;
}

/* Bodies that face each other are seeded twice, so that each has seen all the others. */
static stokeslet_status seed_facing_bodies(seeding s) {
    const stokeslet_problem *problem = s.problem;
    STOKESLET_SCOPED_BY(stokeslet_panel_list_release) stokeslet_panel_list first = {0};
    STOKESLET_TRY(seed_bodies(&s));
    bool unseen = false;
    for (size_t body = 1; body < problem->body_count; body++)
        unseen |= problem->bodies[body].mesh->curved && !problem->bodies[body].is_tank;
    if (!unseen || !stokeslet_flows_cancel(problem))
        return STOKESLET_OK;
    first = *s.list, *s.list = (stokeslet_panel_list){0}, s.facing = &first;
    return seed_bodies(&s);
}

static stokeslet_status cut_to_gap(const seeding *s, bool *too_rough) {
    size_t most = s->list->count + MOST_ADDED_PANELS;
    for (size_t before = 0; s->list->count > before && !*too_rough;) {
        before = s->list->count;
        STOKESLET_TRY(stokeslet_cut_panels_to_gap(s->problem, s->run, s->list, too_rough));
        if (s->list->count > most)
            return STOKESLET_GAP_TOO_NARROW(most);
        stokeslet_fit_to_beads(s->problem, s->list);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_seed_surfaces(const stokeslet_problem *problem,
                                         const stokeslet_panel_set *alone, size_t most,
                                         stokeslet_run *run, double *roughness,
                                         stokeslet_panel_list *list) {
    seeding s = {problem, alone, most, run, *roughness, list, list};
    for (bool too_rough = true; too_rough; s.roughness /= SMOOTHING, s.alone = NULL) {
        list->count = 0, too_rough = false, *roughness = s.roughness;
        STOKESLET_TRY(seed_facing_bodies(s));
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
