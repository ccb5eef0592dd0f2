/* Rules for averaging over a panel. Weights add up to 1. */
#ifndef STOKESLET_SOLVE_PANEL_QUADRATURE_H
#define STOKESLET_SOLVE_PANEL_QUADRATURE_H

#include "solve/panel/panel.h"

#define STOKESLET_MOST_GAUSS 10
#define STOKESLET_SHAPES 3
#define STOKESLET_FAR_POINTS 4
#define STOKESLET_MOST_PIECES 4
#define STOKESLET_MOST_CROSS_PIECES 3
#define STOKESLET_RULE_PADDING 16 /* lanes in the widest vector */
#define STOKESLET_RULE_POINTS                                                                      \
    (STOKESLET_MOST_PIECES * STOKESLET_MOST_CROSS_PIECES * STOKESLET_MOST_GAUSS *                  \
         STOKESLET_MOST_GAUSS +                                                                    \
     STOKESLET_RULE_PADDING)

typedef struct stokeslet_quadrature {
    /* n points along a length serve from a distance of reach[n] times that length: in near rules
     * and in far ones, on compact, oblong and slender panels. */
    double near_reach[STOKESLET_SHAPES][STOKESLET_MOST_GAUSS + 1],
        far_reach[STOKESLET_SHAPES][STOKESLET_MOST_GAUSS + 1];
    int touching;    /* points along a direction between panels that touch */
    double thinnest; /* the least width over distance for integrals in single precision */
    double nodes[STOKESLET_MOST_GAUSS + 1][STOKESLET_MOST_GAUSS];
    double weights[STOKESLET_MOST_GAUSS + 1][STOKESLET_MOST_GAUSS];
} stokeslet_quadrature;

/* For a resistance that is wanted to `tolerance`. */
void stokeslet_quadrature_init(stokeslet_quadrature *rules, double tolerance);

/* The few points that stand for a panel at distances beyond *reach. Returns their number. */
size_t stokeslet_far_rule(const stokeslet_quadrature *rules, const stokeslet_panel_geometry *panel,
                          vec3 *points, double *weights, double *reach);

/* How to integrate along one direction: plain Gauss, or with nodes crowded toward the cuts. */
typedef struct stokeslet_line_plan {
    int order, pieces; /* no pieces: plain */
    double cuts[STOKESLET_MOST_PIECES + 1];
} stokeslet_line_plan;

typedef struct stokeslet_rule_plan {
    stokeslet_line_plan lengthwise, crosswise;
    /* Sides of the source that lie over the target, as where parts overlap or a wall is thin. */
    int crossings;
    stokeslet_capsule sides[4];
} stokeslet_rule_plan;

/* Past count, the weights are 0 for a vector's length. */
typedef struct stokeslet_rule {
    size_t count;
    double at[3][STOKESLET_RULE_POINTS], weights[STOKESLET_RULE_POINTS];
} stokeslet_rule;

/* For the flow of source, which is near, over target. The gap is between their capsules. */
void stokeslet_plan_near_rule(const stokeslet_quadrature *rules,
                              const stokeslet_panel_geometry *target,
                              const stokeslet_panel_geometry *source, double gap,
                              stokeslet_rule_plan *plan);
void stokeslet_make_rule(const stokeslet_quadrature *rules, const stokeslet_panel_geometry *panel,
                         const stokeslet_rule_plan *plan, stokeslet_rule *rule);

/* The same for plans that give the same rule; 0 for one that is cut to its source. */
static inline int stokeslet_rule_key(const stokeslet_rule_plan *plan) {
    if (plan->crossings || plan->lengthwise.pieces > 1)
        return 0;
    return 64 * (2 * plan->lengthwise.order + plan->lengthwise.pieces) + 2 * plan->crosswise.order +
           plan->crosswise.pieces;
}

#endif
