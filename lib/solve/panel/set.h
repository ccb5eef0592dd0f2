/* The panels of one level: measured, sorted so that neighbors are together, and searchable. */
#ifndef STOKESLET_SOLVE_PANEL_SET_H
#define STOKESLET_SOLVE_PANEL_SET_H

#include "solve/operator.h"
#include "solve/panel/quadrature.h"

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
    uint32_t *first_point; /* with points and shares: the far rules, as in an operator */
    double *points, *shares;
    struct stokeslet_panel_bounds *bounds;
} stokeslet_panel_set;

/* Release the set even after a failure. */
stokeslet_status stokeslet_panel_set_build(const stokeslet_panel_list *list, double tolerance,
                                           stokeslet_panel_set *set);
void stokeslet_panel_set_release(stokeslet_panel_set *set);

/* The far field alone: no diagonal and no near blocks. */
stokeslet_operator stokeslet_panel_set_operator(const stokeslet_panel_set *set);

typedef struct stokeslet_index_list {
    uint32_t *indices;
    size_t count, capacity;
} stokeslet_index_list;

void stokeslet_index_list_release(stokeslet_index_list *list);

/* Appends, in order, the panels whose far rules do not serve all over a region. */
stokeslet_status stokeslet_panels_near_region(const stokeslet_panel_set *set,
                                              const stokeslet_capsule *region,
                                              stokeslet_index_list *found);

/* Appends, in order, the shorter panels with which one has a near block. */
stokeslet_status stokeslet_panels_near_panel(const stokeslet_panel_set *set, size_t panel,
                                             stokeslet_index_list *found);

/* The nearest point at which sums have exact differences. */
static inline vec3 stokeslet_snap(vec3 point) {
    const double large = STOKESLET_SUM_GRID * 0x1.8p52;
    const vec3 shift = {large, large, large};
    return vec3_sub(vec3_add(point, shift), shift);
}

#endif
