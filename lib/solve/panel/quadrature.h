/* Rules for averaging over a panel. Weights add up to 1. */
#ifndef STOKESLET_SOLVE_PANEL_QUADRATURE_H
#define STOKESLET_SOLVE_PANEL_QUADRATURE_H

#include "solve/panel/panel.h"

#define STOKESLET_MOST_GAUSS 8
#define STOKESLET_FAR_POINTS 4
#define STOKESLET_NEAR_POINTS (4 * STOKESLET_MOST_GAUSS * 3 * STOKESLET_MOST_GAUSS)

typedef struct stokeslet_quadrature {
    /* n points along a length serve from a distance of reach[n] times that length. */
    double reach[STOKESLET_MOST_GAUSS + 1];
    int touching; /* points along a direction between panels that touch */
    double nodes[STOKESLET_MOST_GAUSS + 1][STOKESLET_MOST_GAUSS];
    double weights[STOKESLET_MOST_GAUSS + 1][STOKESLET_MOST_GAUSS];
} stokeslet_quadrature;

/* For a resistance that is wanted to `tolerance`. */
void stokeslet_quadrature_init(stokeslet_quadrature *rules, double tolerance);

/* The few points that stand for a panel at distances beyond *reach. Returns their number. */
size_t stokeslet_far_rule(const stokeslet_quadrature *rules, const stokeslet_panel_geometry *panel,
                          vec3 *points, double *weights, double *reach);

/* Points on target for the flow of source, which is near. Returns their number. */
size_t stokeslet_near_rule(const stokeslet_quadrature *rules,
                           const stokeslet_panel_geometry *target,
                           const stokeslet_panel_geometry *source, vec3 *points, double *weights);

#endif
