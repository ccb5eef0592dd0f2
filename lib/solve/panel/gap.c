#include "solve/panel/gap.h"

#include "core/memory.h"
#include "solve/proximity.h"

/* No panel is longer than this many times its distance from what faces it. A uniform traction needs
 * that in a gap anyway; the far rules then serve for the images, and the residual's waves are too
 * short to feel the other side. On a tank the whole traction changes over that distance. */
#define BODY_LENGTH 1.5
#define TANK_LENGTH 1.0

/* A coarse surface may depart from the true one by this share of that distance. */
#define LARGEST_DEPARTURE 0.1

/* A film is no wider, in radii, and the cosine of its sides' slopes is at least the second number.
 */
#define WIDEST_FILM 0.25
#define LEAST_FACING 0.5

/* A panel's own compliance goes as its size, and a film's as its width cubed over its area. This
 * factor is right to a third under a cube and a sphere. */
#define CANCELLATION_A_PANEL 0.08

stokeslet_status stokeslet_outline_panels(const stokeslet_panel *panels, size_t count,
                                          stokeslet_run *run, stokeslet_proximity *proximity) {
    for (size_t i = 0; i < count; i++)
        STOKESLET_TRY(stokeslet_proximity_add(proximity, panels[i].body, panels[i].corners));
    return stokeslet_proximity_index(proximity, run);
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
    /* The facets of a true surface were made for the gap. */
    *too_rough |= !proximity->problem->bodies[panel->body].mesh->curved &&
                  fmaxf(panel->departure, panel->rim_shift) > LARGEST_DEPARTURE * distance;
    return lengths[along] > allowed * distance ? along : -1;
}

static stokeslet_status cut_panel(const stokeslet_proximity *proximity, size_t i, int cuts,
                                  stokeslet_panel_list *list, bool *too_rough) {
    int direction = cuts ? choose_cut(proximity, list->panels + i, too_rough) : -1;
    if (direction < 0)
        return STOKESLET_OK;
    stokeslet_panel second = stokeslet_panel_slice(list->panels + i, direction, 0.5, 1);
    list->panels[i] = stokeslet_panel_slice(list->panels + i, direction, 0, 0.5);
    STOKESLET_TRY(stokeslet_panel_list_add(list, &second));
    STOKESLET_TRY(cut_panel(proximity, list->count - 1, cuts - 1, list, too_rough));
    return cut_panel(proximity, i, cuts - 1, list, too_rough);
}

stokeslet_status stokeslet_cut_panels_to_gap(const stokeslet_problem *problem, stokeslet_run *run,
                                             stokeslet_panel_list *list, bool *too_rough) {
    STOKESLET_SCOPED_BY(stokeslet_proximity_release)
    stokeslet_proximity proximity = {.problem = problem};
    STOKESLET_TRY(stokeslet_outline_panels(list->panels, list->count, run, &proximity));
    for (size_t i = 0, count = list->count; i < count; i++) {
        STOKESLET_TRY(stokeslet_report_step(run, "cutting panels to the gap", i, count));
        STOKESLET_TRY(cut_panel(&proximity, i, 3, list, too_rough));
    }
    return STOKESLET_OK;
}

static stokeslet_film_side film_side(const stokeslet_proximity *proximity,
                                     const stokeslet_panel *panel,
                                     const stokeslet_panel_geometry *g) {
    vec3 across = stokeslet_proximity_offset(proximity, panel->body, g->centroid);
    double width = vec3_norm(across), facing = vec3_dot(g->normal, across) / width;
    double sign = !panel->solid                                     ? copysign(1, facing)
                  : proximity->problem->bodies[panel->body].is_tank ? -1
                                                                    : 1;
    if (!(width < WIDEST_FILM && sign * facing > LEAST_FACING))
        return (stokeslet_film_side){0};
    return (stokeslet_film_side){vec3_scale(g->normal, sign),
                                 vec3_add_scaled(g->centroid, 0.5, across),
                                 fmax(width, proximity->problem->gap)};
}

stokeslet_status stokeslet_film_cancellation(const stokeslet_problem *problem,
                                             const stokeslet_panel_list *list, stokeslet_run *run,
                                             double *cancellation) {
    *cancellation = 0;
    if (!(problem->gap > 0 && problem->gap < WIDEST_FILM / 2))
        return STOKESLET_OK;
    STOKESLET_SCOPED_BY(stokeslet_proximity_release)
    stokeslet_proximity proximity = {.problem = problem};
    STOKESLET_TRY(stokeslet_outline_panels(list->panels, list->count, run, &proximity));
    for (const stokeslet_panel *panel = list->panels; panel < list->panels + list->count; panel++) {
        stokeslet_panel_geometry g;
        stokeslet_panel_measure(panel, &g);
        double width = film_side(&proximity, panel, &g).width;
        if (width > 0)
            *cancellation += CANCELLATION_A_PANEL * pow(g.area, 1.5) * problem->gap / pow(width, 4);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_find_film(const stokeslet_problem *problem,
                                     const stokeslet_panel_set *set, stokeslet_run *run,
                                     stokeslet_film_side **sides) {
    *sides = NULL;
    STOKESLET_SCOPED_BY(stokeslet_proximity_release)
    stokeslet_proximity proximity = {.problem = problem};
    STOKESLET_TRY(stokeslet_outline_panels(set->panels, set->count, run, &proximity));
    STOKESLET_NEW(*sides, set->count);
    bool any = false;
    for (size_t i = 0; i < set->count; i++) {
        (*sides)[i] = film_side(&proximity, set->panels + i, set->geometry + i);
        any |= (*sides)[i].width > 0;
    }
    if (!any)
        free(*sides), *sides = NULL;
    return STOKESLET_OK;
}
