/* The flow of one element's modes at a point, however near. */
#ifndef STOKESLET_SOLVE_CURVED_RULE_H
#define STOKESLET_SOLVE_CURVED_RULE_H

#include "solve/curved/basis.h"
#include "solve/curved/map.h"

enum { STOKESLET_MOST_GRADED = 1024, STOKESLET_GRADED_PADDING = 8 };

/* The padding repeats the last node, with no weight. */
typedef struct stokeslet_graded_rule {
    size_t count;
    double nodes[STOKESLET_MOST_GRADED + STOKESLET_GRADED_PADDING];
    double weights[STOKESLET_MOST_GRADED + STOKESLET_GRADED_PADDING];
} stokeslet_graded_rule;

typedef struct stokeslet_product_rule {
    vec3 target;
    bool pressure;
    const stokeslet_green_function *image; /* unless NULL; the target is then the mirrored one */
    double softening;                      /* added to squared distances */
    stokeslet_graded_rule lines[2];
} stokeslet_product_rule;

typedef struct stokeslet_curved_target {
    vec3 point;
    const double *at;                      /* its s and t if it is on this element; else NULL */
    double accuracy;                       /* relative to the element's flow on itself */
    bool pressure;                         /* wanted in place of the velocity */
    const stokeslet_green_function *image; /* wanted in place of the stokeslet, unless NULL */
} stokeslet_curved_target;

/* Of a block: the stokeslet's is symmetric. */
static inline size_t stokeslet_block_entries(const stokeslet_green_function *image) {
    return image ? 9 : 6;
}

/* moments is modes x entries: a block, or the pressure's three entries and zeros. */
void stokeslet_curved_moments(const stokeslet_curved_map *map, const stokeslet_basis *basis,
                              const stokeslet_curved_target *wanted, double *moments);

/* The distance from the element past which forces at its nodes give its flow to that accuracy. */
double stokeslet_curved_reach(const stokeslet_curved_map *map, size_t order, double accuracy);

#endif
