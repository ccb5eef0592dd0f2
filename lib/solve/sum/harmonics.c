#include "solve/sum/harmonics.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { DEGREES = STOKESLET_DEGREES, WIDEST = 2 * DEGREES - 1 };

typedef struct factorials {
    double of[2 * DEGREES];
    double norm[DEGREES][DEGREES]; /* sqrt((n + m)! (n - m)!) */
} factorials;

/* A derivative in double precision, with places counted within the degree below. */
typedef struct derivative {
    int place[2];
    double weight[2];
} derivative;

static void fill_factorials(factorials *f) {
    f->of[0] = 1;
    for (int n = 1; n < 2 * DEGREES; n++)
        f->of[n] = n * f->of[n - 1];
    for (int n = 0; n < DEGREES; n++)
        for (int m = 0; m <= n; m++)
            f->norm[n][m] = sqrt(f->of[n + m] * f->of[n - m]);
}

static double sign_of_power(int n) {
    return n % 2 ? -1 : 1;
}

static void fill_shifts(stokeslet_harmonics *tables, const factorials *f, int m) {
    for (int n = m; n < DEGREES; n++) {
        for (int j = m; j < DEGREES; j++)
            tables->across.at[m][n][j] =
                (float)(sign_of_power(j + m) * f->of[n + j] / (f->norm[n][m] * f->norm[j][m]));
        for (int j = m; j <= n; j++) {
            double weight = f->norm[n][m] / (f->norm[j][m] * f->of[n - j]);
            tables->down.at[m][n][j] = (float)weight;
            tables->up.at[m][j][n] = (float)(sign_of_power(n - j) * weight);
        }
    }
}

static void fill_recurrence(stokeslet_harmonics *tables, int m) {
    tables->rise[m][m] = m < 2 ? 1 : (float)sqrt(1 - 0.5 / m);
    for (int n = m + 1; n < DEGREES; n++) {
        double root = sqrt(n * n - m * m);
        tables->rise[n][m] = (float)((2 * n - 1) / root);
        tables->fall[n][m] = (float)(sqrt((n - 1) * (n - 1) - m * m) / root);
    }
}

/* With Y[n][m] = r^n P[n][m] exp(i m phi) / (n + m)!, one degree down d/dz gives Y[m],
 * d/dx gives (Y[m - 1] - Y[m + 1]) / 2 and d/dy gives i (Y[m - 1] + Y[m + 1]) / 2. */
static derivative differentiate(const factorials *f, int n, int place, int axis) {
    int m = (place + 1) / 2;
    bool sine = STOKESLET_IS_SINE(place), to_sine = sine != (axis == 1);
    derivative d = {{0, 0}, {0, 0}};
    for (int side = 0; side < (axis == 2 ? 1 : 2); side++) {
        int to = axis == 2 ? m : m - 1 + 2 * side;
        if (to < (to_sine ? 1 : 0) || to >= n)
            continue;
        double share = axis == 2 ? 1 : m == 0 || to == 0 ? M_SQRT1_2 : 0.5;
        bool negative = axis == 0 ? side == 1 : axis == 1 && !sine;
        d.place[side] = to == 0 ? 0 : 2 * to - !to_sine;
        d.weight[side] = (negative ? -share : share) * f->norm[n][m] / f->norm[n - 1][to];
    }
    return d;
}

/* The exchange commutes with the gradient, whose rows are orthogonal with squared length
 * n (2n - 1): that gives each degree's matrix from the one before. */
static double swap_entry(int n, const derivative row[3], const derivative column[3],
                         double below[WIDEST][WIDEST]) {
    static const int exchanged[3] = {0, 2, 1};
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) {
        const derivative *a = row + exchanged[axis], *b = column + axis;
        for (int i = 0; i < 2; i++)
            for (int j = 0; j < 2; j++)
                sum += a->weight[i] * b->weight[j] * below[a->place[i]][b->place[j]];
    }
    return sum / (n * (2 * n - 1));
}

static void fill_gradient(stokeslet_harmonics *tables, const factorials *f, int n,
                          derivative gradient[WIDEST][3]) {
    for (int k = 0; k <= 2 * n; k++) {
        for (int axis = 0; axis < 3; axis++) {
            derivative d = gradient[k][axis] = differentiate(f, n, k, axis);
            stokeslet_derivative *to = &tables->gradient[n * n + k][axis];
            for (int side = 0; side < 2; side++) {
                to->index[side] = (uint16_t)((n - 1) * (n - 1) + d.place[side]);
                to->weight[side] = (float)d.weight[side];
            }
        }
    }
}

void stokeslet_harmonics_fill(stokeslet_harmonics *tables) {
    factorials f;
    fill_factorials(&f);
    for (int m = 0; m < DEGREES; m++) {
        fill_shifts(tables, &f, m);
        fill_recurrence(tables, m);
    }
    double swaps[2][WIDEST][WIDEST] = {{{1}}};
    int entries = 1;
    tables->swap[0] = 1;
    for (int n = 1; n < DEGREES; n++) {
        derivative gradient[WIDEST][3];
        fill_gradient(tables, &f, n, gradient);
        tables->swap_start[n] = entries;
        memset(swaps[n % 2], 0, sizeof swaps[0]);
        for (int k = 0; k <= 2 * n; k++) {
            for (int link = STOKESLET_FIRST_LINK(n, k); link <= 2 * n; link += 4) {
                int l = link < 0 ? 0 : link;
                swaps[n % 2][k][l] = swap_entry(n, gradient[k], gradient[l], swaps[(n - 1) % 2]);
                tables->swap[entries++] = (float)swaps[n % 2][k][l];
            }
        }
    }
}
