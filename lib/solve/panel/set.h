/* The panels of one level: measured, sorted so that neighbors are together, and searchable. */
#ifndef STOKESLET_SOLVE_PANEL_SET_H
#define STOKESLET_SOLVE_PANEL_SET_H

#include "solve/operator.h"
#include "solve/panel/quadrature.h"
#include "solve/panel/search.h"

/* Points of different panels may all but coincide. Sums soften the kernel below this distance, so
 * that what the near blocks take out again is never huge. */
#define STOKESLET_SOFTENING 0x1p-13

typedef struct stokeslet_panel_list {
    stokeslet_panel *panels;
    size_t count, capacity;
} stokeslet_panel_list;

stokeslet_status stokeslet_panel_list_add(stokeslet_panel_list *list, const stokeslet_panel *panel);
void stokeslet_panel_list_release(stokeslet_panel_list *list);

typedef struct stokeslet_panel_set {
    size_t count;
    stokeslet_quadrature rules;
    stokeslet_panel *panels;
    stokeslet_panel_geometry *geometry;
    double *positions, *areas;
    double spacing;        /* the root of a typical area */
    uint32_t *first_point; /* with points and shares: the far rules, as in an operator */
    double *points, *shares;
    stokeslet_packed_points *packed;
    stokeslet_panel_search search;
    stokeslet_point_rule image_rule; /* beside a plane; see solve/panel/image.h */
} stokeslet_panel_set;

/* Release the set even after a failure. */
stokeslet_status stokeslet_panel_set_build(const stokeslet_panel_list *list, double tolerance,
                                           stokeslet_panel_set *set);
void stokeslet_panel_set_release(stokeslet_panel_set *set);

/* The far field alone: no diagonal and no near blocks. */
stokeslet_operator stokeslet_panel_set_operator(const stokeslet_panel_set *set);

/* Whether the integrals over a source need double precision on a target that is near. */
static inline bool stokeslet_is_too_thin(const stokeslet_panel_set *set, size_t source,
                                         size_t target) {
    const stokeslet_panel_geometry *s = set->geometry + source, *t = set->geometry + target;
    return s->area * s->plane.shrink <
           set->rules.thinnest * fmax(s->lengths[s->along], t->lengths[t->along]);
}

/* The nearest point at which sums have exact differences. */
static inline vec3 stokeslet_snap(vec3 point) {
    const double large = STOKESLET_SUM_GRID * 0x1.8p52;
    const vec3 shift = {large, large, large};
    return vec3_sub(vec3_add(point, shift), shift);
}

#endif
