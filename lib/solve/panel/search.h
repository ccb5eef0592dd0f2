/* Finds the panels whose far rules do not serve in a region. */
#ifndef STOKESLET_SOLVE_PANEL_SEARCH_H
#define STOKESLET_SOLVE_PANEL_SEARCH_H

#include "core/run.h"
#include "core/simd.h"
#include "solve/panel/panel.h"

/* Doubles in the widest vector. */
#define STOKESLET_SEARCH_PADDING 8

/* The panels' capsules by columns, each padded, and a tree of balls around them. */
typedef struct stokeslet_panel_search {
    size_t count;
    double *middle[3], *axis[3], *half_length, *radius;
    double *reach, *length; /* from which the far rule serves; of the panel */
    struct stokeslet_search_node *nodes;
} stokeslet_panel_search;

/* Enter every panel, in the order of a k-d tree, and then index them. Release it even after a
 * failure. */
stokeslet_status stokeslet_search_allocate(size_t count, stokeslet_panel_search *search);
void stokeslet_search_enter(stokeslet_panel_search *search, size_t i,
                            const stokeslet_panel_geometry *panel, double reach);
void stokeslet_search_index(stokeslet_panel_search *search);
void stokeslet_search_release(stokeslet_panel_search *search);

typedef struct stokeslet_near_panel {
    uint32_t index;
    float gap; /* between the capsules */
} stokeslet_near_panel;

typedef struct stokeslet_near_list {
    stokeslet_near_panel *panels;
    size_t count, capacity;
} stokeslet_near_list;

void stokeslet_near_list_release(stokeslet_near_list *list);

/* Appends, in order, the panels that reach a point. */
stokeslet_status stokeslet_panels_near_point(const stokeslet_panel_search *search, vec3 point,
                                             stokeslet_isa isa, stokeslet_near_list *found);

/* Appends, in order, the longer panels that reach a panel or that it reaches. */
stokeslet_status stokeslet_panels_near_panel(const stokeslet_panel_search *search, size_t panel,
                                             stokeslet_isa isa, stokeslet_near_list *found);

typedef struct stokeslet_search_query {
    stokeslet_capsule region;
    double reach;    /* the region's own */
    double shortest; /* of the panels wanted; those of just this length only below `index` */
    size_t index;
} stokeslet_search_query;

typedef struct stokeslet_search_loops {
    /* Tries the panels from first to end, for all of which there is room. Returns how many it
     * keeps. */
    size_t (*scan)(const stokeslet_panel_search *search, const stokeslet_search_query *query,
                   size_t first, size_t end, stokeslet_near_panel *found);
} stokeslet_search_loops;

STOKESLET_DECLARE_VARIANTS(stokeslet_search_loops, stokeslet_searches);

#endif
