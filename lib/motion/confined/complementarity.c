/* The active-set method of Lawson and Hanson (1974, chapter 23). */
#include "motion/confined/complementarity.h"

#include "core/matrix.h"

#include <math.h>

enum { MOST = STOKESLET_MOST_CONTACTS };

/* Of the diagonal. It shares the load among redundant contacts, such as a cube's four corners. */
#define COMPLIANCE 1e-11
/* Of the greatest need: a shortfall that is rounding. */
#define NEGLIGIBLE 1e-9

typedef struct problem {
    size_t count;
    const double *matrix, *needed;
    bool active[MOST];
} problem;

/* The forces that meet the active needs exactly; the others are 0. */
static bool solve_active(const problem *p, double *forces) {
    size_t n = p->count;
    double factor[MOST * MOST];
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < i; j++)
            factor[i * n + j] = p->active[i] && p->active[j] ? p->matrix[i * n + j] : 0;
        factor[i * n + i] = p->active[i] ? (1 + COMPLIANCE) * p->matrix[i * n + i] : 1;
        forces[i] = p->active[i] ? p->needed[i] : 0;
    }
    if (!stokeslet_matrix_cholesky(n, factor))
        return false;
    stokeslet_matrix_forward(n, 1, factor, forces);
    for (size_t i = n; i-- > 0;) {
        for (size_t j = i + 1; j < n; j++)
            forces[i] -= factor[j * n + i] * forces[j];
        forces[i] /= factor[i * n + i];
    }
    return true;
}

/* The inactive contact that falls shortest, or count if none does. */
static size_t most_violated(const problem *p, const double *forces) {
    size_t worst = p->count;
    double most = 0;
    for (size_t i = 0; i < p->count; i++)
        most = fmax(most, NEGLIGIBLE * p->needed[i]);
    for (size_t i = 0; i < p->count; i++) {
        double shortfall = p->needed[i];
        for (size_t j = 0; j < p->count; j++)
            shortfall -= p->matrix[i * p->count + j] * forces[j];
        if (!p->active[i] && shortfall > most)
            most = shortfall, worst = i;
    }
    return worst;
}

/* Moves the forces toward the solution for the active set, and releases the first contact that
 * would pull. False once there is none. */
static bool release_one(problem *p, double *forces) {
    double target[MOST], share = 1;
    size_t released = p->count;
    if (!solve_active(p, target))
        return false;
    for (size_t i = 0; i < p->count; i++)
        if (target[i] < 0 && forces[i] / (forces[i] - target[i]) < share)
            share = forces[i] / (forces[i] - target[i]), released = i;
    for (size_t i = 0; i < p->count; i++)
        forces[i] = fmax(forces[i] + share * (target[i] - forces[i]), 0);
    if (released == p->count)
        return false;
    forces[released] = 0, p->active[released] = false;
    return true;
}

void stokeslet_solve_complementarity(size_t count, const double *matrix, const double *needed,
                                     double *forces) {
    problem p = {count, matrix, needed, {false}};
    for (size_t i = 0; i < count; i++)
        forces[i] = 0;
    for (size_t round = 0; round < 3 * count; round++) {
        size_t added = most_violated(&p, forces);
        if (added == count)
            return;
        p.active[added] = true;
        while (release_one(&p, forces))
            continue;
    }
}
