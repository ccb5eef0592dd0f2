/* Blocked Gaussian elimination with partial pivoting. It ignores the symmetry, at twice the work.
 * The right-hand sides are eliminated along the way, so no earlier panel is needed again. */
#include "core/lapack/plain_lu.h"

#include "core/lapack/tiles.h"
#include "core/memory.h"

#include <math.h>

enum { PANEL_WIDTH = 48, COLUMNS_A_TASK = 128 };

typedef struct elimination {
    const stokeslet_tile_steps *steps;
    size_t n, first, end; /* the panel is columns first to end */
    double *a;
    double *rows;               /* the panel's rows of U, transposed: n x PANEL_WIDTH */
    size_t pivots[PANEL_WIDTH]; /* the row that each of the panel's was exchanged with */
} elimination;

static void exchange(double *x, size_t i, size_t j) {
    double held = x[i];
    x[i] = x[j], x[j] = held;
}

/* Does to column x, above row `bottom`, what the panel's columns before `end` call for. */
static void eliminate(const elimination *e, size_t end, size_t bottom, double *x) {
    for (size_t j = e->first; j < end; j++)
        exchange(x, j, e->pivots[j - e->first]);
    for (size_t j = e->first; j < end; j++)
        for (size_t i = j + 1; i < bottom; i++)
            x[i] -= e->a[j * e->n + i] * x[j];
}

static bool factor_panel(elimination *e) {
    for (size_t j = e->first; j < e->end; j++) {
        double *x = e->a + j * e->n;
        eliminate(e, j, e->n, x);
        size_t pivot = j;
        for (size_t i = j + 1; i < e->n; i++)
            pivot = fabs(x[i]) > fabs(x[pivot]) ? i : pivot;
        if (x[pivot] == 0)
            return false;
        e->pivots[j - e->first] = pivot;
        for (size_t k = e->first; k <= j; k++)
            exchange(e->a + k * e->n, j, pivot);
        for (size_t i = j + 1; i < e->n; i++)
            x[i] /= x[j];
    }
    return true;
}

static stokeslet_status update_columns(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const elimination *e = context;
    size_t n = e->n, left = e->end + begin;
    for (size_t j = left; j < e->end + end; j++) {
        eliminate(e, e->end, e->end, e->a + j * n);
        for (size_t i = e->first; i < e->end; i++)
            e->rows[(i - e->first) * n + j] = e->a[j * n + i];
    }
    e->steps->update(&(stokeslet_tiling){.order = n}, n - e->end, end - begin, e->end - e->first,
                     e->a + e->first * n + e->end, e->rows + left, e->a + left * n + e->end);
    return STOKESLET_OK;
}

static void substitute_back(size_t n, const double *u, double *x) {
    for (size_t j = n; j-- > 0;) {
        x[j] /= u[j * n + j];
        for (size_t i = 0; i < j; i++)
            x[i] -= u[j * n + i] * x[j];
    }
}

stokeslet_status stokeslet_plain_lu_solve(size_t n, double *a, size_t columns, double *b,
                                          stokeslet_run *run, bool *regular) {
    STOKESLET_SCOPED double *rows = NULL;
    STOKESLET_NEW(rows, n * PANEL_WIDTH);
    for (size_t j = 0; j < n; j++)
        for (size_t i = j + 1; i < n; i++)
            a[i * n + j] = a[j * n + i];
    elimination e = {STOKESLET_PICK_VARIANT(stokeslet_plain_steps, run->isa), n, .a = a,
                     .rows = rows};
    for (; e.first < n; e.first = e.end) {
        e.end = n - e.first < PANEL_WIDTH ? n : e.first + PANEL_WIDTH;
        *regular = factor_panel(&e);
        if (!*regular)
            return STOKESLET_OK;
        for (size_t side = 0; side < columns; side++)
            eliminate(&e, e.end, n, b + side * n);
        STOKESLET_TRY(stokeslet_parallel_for(run, n - e.end, COLUMNS_A_TASK, update_columns, &e));
    }
    for (size_t side = 0; side < columns; side++)
        substitute_back(n, a, b + side * n);
    return STOKESLET_OK;
}
