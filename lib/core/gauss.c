#include "core/gauss.h"

#include <math.h>

/* Newton's method on the Legendre polynomial. */
void stokeslet_gauss_legendre(int n, double *nodes, double *weights) {
    for (int i = 0; i < n; i++) {
        double x = -cos(M_PI * (i + 0.75) / (n + 0.5)), slope = 1;
        for (int newton = 0; newton < 6; newton++) {
            double value = 1, previous = 0;
            for (int k = 1; k <= n; k++) {
                double next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
                previous = value, value = next;
            }
            slope = n * (x * value - previous) / (x * x - 1);
            x -= value / slope;
        }
        nodes[i] = (1 + x) / 2, weights[i] = 1 / ((1 - x * x) * slope * slope);
    }
}

enum { LOGARITHMS = 2, MOST = STOKESLET_MOST_LOG_NODES };

/* The n functions, symmetric about 1/2 and of mean 0 but for the first, that the rule integrates:
 * even Legendre polynomials, then the logarithms. */
static void symmetric_functions(int n, double x, double *values, double *slopes) {
    double t = 2 * x - 1, value = 1, previous = 0, slope = 0;
    for (int k = 0; k < 2 * (n - LOGARITHMS); k++) {
        if (k % 2 == 0)
            values[k / 2] = value, slopes[k / 2] = 2 * slope;
        double next = ((2 * k + 1) * t * value - k * previous) / (k + 1);
        slope = t * slope + (k + 1) * value, previous = value, value = next;
    }
    for (int k = 1; k <= LOGARITHMS; k++) {
        double y = 1 - x, left = pow(x, k - 1), right = pow(y, k - 1);
        values[n - k] = x * left * log(x) + y * right * log(y) + 2.0 / ((k + 1) * (k + 1));
        slopes[n - k] = left * (k * log(x) + 1) - right * (k * log(y) + 1);
    }
}

/* Gauss-Jordan elimination; the solution replaces column n. */
static void eliminate(int n, double rows[MOST][MOST + 1]) {
    for (int k = 0; k < n; k++) {
        int pivot = k;
        for (int i = k; i < n; i++)
            pivot = fabs(rows[i][k]) > fabs(rows[pivot][k]) ? i : pivot;
        for (int j = n; j >= k; j--) {
            double scaled = rows[pivot][j] / rows[pivot][k];
            rows[pivot][j] = rows[k][j], rows[k][j] = scaled;
        }
        for (int i = 0; i < n; i++)
            for (int j = n; i != k && j >= k; j--)
                rows[i][j] -= rows[i][k] * rows[k][j];
    }
}

/* Newton's method on the lower half of the nodes and weights, from those of Gauss and Legendre. No
 * step moves a node by more than a tenth of its distance from 0. */
void stokeslet_gauss_logarithmic(int n, double *nodes, double *weights) {
    int half = n / 2;
    stokeslet_gauss_legendre(n, nodes, weights);
    for (int newton = 0; newton < 20; newton++) {
        double rows[MOST][MOST + 1] = {{0}}, values[MOST] = {0}, slopes[MOST] = {0}, longest = 0.1;
        rows[0][n] = -0.5;
        for (int i = 0; i < half; i++) {
            symmetric_functions(n, nodes[i], values, slopes);
            for (int k = 0; k < n; k++) {
                rows[k][i] = weights[i] * slopes[k], rows[k][half + i] = values[k];
                rows[k][n] += weights[i] * values[k];
            }
        }
        eliminate(n, rows);
        for (int i = 0; i < half; i++)
            longest = fmax(longest, fabs(rows[i][n]) / nodes[i]);
        for (int i = 0; i < half; i++) {
            nodes[i] -= 0.1 / longest * rows[i][n], weights[i] -= 0.1 / longest * rows[half + i][n];
            nodes[n - 1 - i] = 1 - nodes[i], weights[n - 1 - i] = weights[i];
        }
    }
}
